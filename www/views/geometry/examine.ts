import { robustLeastSquares, type SolverStatus, worstCase } from "geodpc";
import { problemOf, type Setting } from "./problem.js";
import { normalOf, type Point } from "./vectors.js";

/** Who chooses x: the reader, Algorithm 1 starting from the reader's x, or the exact solver. */
export type Chooser = "reader" | "gradient" | "exact";

export interface Question extends Setting {
  x: Point;
  chooser: Chooser;
  /** The most that Algorithm 1 may take. */
  iterations: number;
}

/** A subspace, by its normal, and what x costs on it. */
export interface Outcome {
  normal: Point;
  cost: number;
}

export interface Finding {
  question: Question;
  /** The chosen x. */
  x: Point;
  worst: Outcome;
  /** What x would cost if the estimate were right. */
  trustingCost: number;
  best: { x: Point; cost: number; lowerBound: number; status: SolverStatus };
  /** Algorithm 1's iterates, and the subspace that it takes for the worst at the last of them. */
  descent?: Outcome & { path: Point[] };
}

export function examine(question: Question): Finding {
  const problem = problemOf(question);
  const exact = robustLeastSquares(problem);
  const run =
    question.chooser === "gradient"
      ? robustLeastSquares({
          ...problem,
          method: "gradient",
          x0: question.x,
          // The default step lands in two or three iterations, which leaves no path to see.
          stepSize: 0.15 / (1 + question.gamma),
          maxIterations: question.iterations,
          recordPath: true,
        })
      : undefined;
  const x = question.chooser === "exact" ? exact.x : (run?.x ?? question.x);
  const worst = worstCase(problem, x);
  return {
    question,
    x,
    worst: { normal: normalOf(worst.basis), cost: worst.cost },
    trustingCost: worstCase({ ...problem, rho: 0 }, x).cost,
    best: { x: exact.x, cost: exact.cost, lowerBound: exact.lowerBound, status: exact.status },
    descent: run && { path: run.history.x, normal: normalOf(run.worstBasis), cost: run.cost },
  };
}
