import { type Run, runExperiment } from "geodpc";
import { formatNumber } from "../../../ui/format.js";
import type { Model } from "../model.js";
import { pipe } from "../pipe.js";

export type Name = "factor" | "size";

export interface Result {
  /** The frozen controller, then the learning one. */
  runs: Omit<Run, "plans" | "states">[];
  reference: number[];
  /** Each one's sum of squared errors over the last two periods. */
  errors: number[];
}

const delay = 5;
/** The reference steps every `period` seconds, and the plant changes at `changeAt`. */
const period = 60;
const periods = 8;
export const changeAt = 90;
/** The plant's states: the lag, and one for each second of dead time. */
const order = 1 + delay;
const goal = { factor: 0.35, distance: 0.25 };

export const model: Model<Name, Result> = {
  knobs: {
    factor: {
      label: "The plant’s new gain",
      min: 0.25,
      max: 3,
      step: 0.05,
      start: 0.35,
      readout: (): string => "times",
    },
    size: { label: "Size of the reference’s steps", min: 0, max: 1, step: 0.01, start: 0 },
  },
  sample: { size: 1 },

  compute({ factor, size }, seed): Result {
    const schedule = Array.from({ length: periods }, (_, nth) => ({
      at: nth * period,
      y: (nth % 2) * size,
    }));
    const { runs, reference } = runExperiment(
      {
        ...pipe(delay, seed),
        identify: { order },
        moveWeight: 10,
        steps: periods * period,
        reference: size > 0 ? schedule : { y: 0 },
        limits: { u: { min: -3, max: 3 } },
        changes: [{ at: changeAt, gain: factor }],
        controllers: [{ name: "Frozen" }, { name: "Learning", adapt: true }],
      },
      { trace: true },
    );
    const wanted = reference.y.flat();
    const errorOf = ({ y }: Run): number =>
      y.reduce(
        (sum, [flow = 0], t): number =>
          sum + (t < (periods - 2) * period ? 0 : (flow - (wanted[t] ?? 0)) ** 2),
        0,
      );
    return {
      runs: runs.map(({ plans, states, ...run }) => run),
      reference: wanted,
      errors: runs.map(errorOf),
    };
  },

  check({ factor }, { runs }) {
    if (factor > goal.factor)
      return { passed: false, message: `Keep the new gain at ${goal.factor} or less.` };
    const [frozen = 1, learning = 1] = runs.map(({ distances }) => distances?.at(-1));
    const measured = `The learning controller ends ${formatNumber(learning, 2)} from the truth, and the frozen one ${formatNumber(frozen, 2)}.`;
    const passed = learning <= goal.distance * frozen;
    return { passed, message: passed ? measured : `${measured} Give it more to learn from.` };
  },
};
