// Figure 8: TSRGDA against Algorithm 1 on Gr(37, 70).
import {
  type History,
  type Problem,
  type Progress,
  robustLeastSquares,
  runExperiment,
  type Solution,
  worstCase,
} from "geodpc";
import type { Series } from "../../chart/types.js";
import { formatNumber } from "../../ui/format.js";
import { methods, referenceStroke } from "../../ui/strokes.js";
import { column } from "../loop/channels.js";
import { paperCase } from "./cases.js";
import type { Computed } from "./figure.js";
import { thinned } from "./thinned.js";

const [n, k] = [70, 37];

/** The paper gives the ball but neither b nor x₀. Here b is standard normal, and x₀ is zero. */
export function raceProblem(seed: number): Problem {
  // A recording's input is the package's own seeded white noise.
  const { behavior } = runExperiment(paperCase("double-integrator", 0.1, seed, []));
  const b = column(behavior.recordings[0]?.u ?? []).slice(0, n);
  const basis = b.map((_: number, row: number): number[] =>
    Array.from({ length: k }, (_: unknown, j: number): number => Number(row === j)),
  );
  return { basis, b, rho: Math.sin(Math.PI / 8), x0: b.map((): number => 0), tolerance: 1e-5 };
}

export const racers = {
  gradient: { method: "gradient", stepSize: 0.1 },
  tsrgda: { method: "tsrgda" },
} as const satisfies Record<string, Partial<Problem>>;

const labels = { gradient: "Algorithm 1", tsrgda: "TSRGDA (reconstruction)" };

export function race(seed: number, progress: Progress): Computed {
  const problem = raceProblem(seed);
  const best = robustLeastSquares(problem);
  const entries = (["gradient", "tsrgda"] as const).map((method, i: number) => {
    progress(i / 2);
    const solution: Solution = robustLeastSquares({ ...problem, ...racers[method] });
    return { label: labels[method], stroke: methods[method].stroke, solution };
  });
  const chart = (title: string, key: Exclude<keyof History, "x">): Computed["charts"][number] => ({
    title,
    xLabel: "iterate (1 is the start)",
    xLog: true,
    height: 220,
    series: entries.map(
      ({ label, stroke, solution }): Series => ({ label, stroke, ...thinned(solution.history[key]) }),
    ),
  });
  return {
    charts: [
      { ...chart("Gradient norm in x", "gradientNorm"), yLog: true },
      { ...chart("Gradient norm in the subspace", "subspaceGradientNorm"), yLog: true },
      {
        ...chart("Cost", "cost"),
        rules: [{ label: "exact", axis: "y", at: best.cost, stroke: { color: "exact", width: 1 } }],
      },
      {
        ...chart("Distance from the estimate", "distance"),
        rules: [{ label: "ρ", axis: "y", at: problem.rho, stroke: { ...referenceStroke, color: "ball" } }],
      },
    ],
    measurements: {
      head: ["Method", "Iterations", "Reported cost", "Worst case of its x", "Last distance"],
      rows: [
        ...entries.map(({ label, solution: { iterations, cost, x, history } }): string[] => [
          label,
          iterations.toLocaleString("en"),
          formatNumber(cost, 4),
          formatNumber(worstCase(problem, x).cost, 4),
          formatNumber(history.distance.at(-1) ?? Number.NaN),
        ]),
        ["Exact", "0", formatNumber(best.cost, 4), formatNumber(worstCase(problem, best.x).cost, 4), "–"],
      ],
    },
  };
}
