import { type Problem, robustLeastSquares, type Solution, worstCase } from "geodpc";
import { problemOf, type Setting } from "./problem.js";
import { normalOf, type Point } from "./vectors.js";

/** Who chooses x: the reader, Algorithm 1 starting from the reader's x, the exact solver, or the exchange method. */
export type Chooser = "reader" | "gradient" | "exact" | "exchange";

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

export type Bounds = Pick<Solution, "x" | "cost" | "lowerBound" | "status">;

function solve(problem: Problem): Bounds {
  const { x, cost, lowerBound, status } = robustLeastSquares(problem);
  return { x, cost, lowerBound, status };
}

export interface Finding {
  question: Question;
  /** The chosen x. */
  x: Point;
  worst: Outcome;
  /** What x would cost if the estimate were right. */
  trustingCost: number;
  /** The least worst case, by the exchange method. */
  best: Bounds;
  /** The exact solver's answer, which is the best only where its bounds meet. */
  exact: Bounds;
  /** Algorithm 1's iterates, and the subspace that it takes for the worst at the last of them. */
  descent?: Outcome & { path: Point[] };
}

export function examine(question: Question): Finding {
  const problem = problemOf(question);
  const solved = { exact: solve(problem), exchange: solve({ ...problem, method: "exchange" }) };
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
  const x =
    question.chooser === "exact" || question.chooser === "exchange"
      ? solved[question.chooser].x
      : (run?.x ?? question.x);
  const worst = worstCase(problem, x);
  return {
    question,
    x,
    worst: { normal: normalOf(worst.basis), cost: worst.cost },
    trustingCost: worstCase({ ...problem, rho: 0 }, x).cost,
    best: solved.exchange,
    exact: solved.exact,
    descent: run && { path: run.history.x, normal: normalOf(run.worstBasis), cost: run.cost },
  };
}
