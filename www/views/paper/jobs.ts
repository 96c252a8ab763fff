import type { Progress } from "geodpc";
import type { Compute, Computed } from "./figure.js";
import { convergence, multipliers } from "./iterations.js";
import { regulation, regulationInputs, tracking } from "./loops.js";
import { race } from "./race.js";

/** In the paper's order. */
const figures: readonly Compute[] = [
  tracking,
  regulation,
  regulationInputs,
  (seed, progress) => convergence("double-integrator", seed, progress),
  (seed, progress) => convergence("laplacian", seed, progress),
  (seed, progress) => multipliers("double-integrator", seed, progress),
  (seed, progress) => multipliers("laplacian", seed, progress),
  race,
];

export const paperJobs = {
  paperFigure({ figure, seed }: { figure: number; seed: number }, progress: Progress): Computed {
    const compute = figures[figure - 1];
    if (!compute) throw new Error(`The paper has no figure ${figure}.`);
    return compute(seed, progress);
  },
};
