import type { Contender, Experiment } from "geodpc";
import type { Tuned } from "./design.js";
import { type Rival, rivalNames, rivals } from "./settings.js";

/** Both controllers on the same noise and load, scored by the same weights. */
export function trialOf({ model: { data, behavior }, task, tunings }: Tuned): Experiment {
  const controllers = rivals.flatMap((rival: Rival): Contender[] => {
    const { options } = tunings[rival];
    if (!options) return [];
    const { reference, Q, moveWeight, limits, ...own } = options;
    return [{ ...own, name: rivalNames[rival] }];
  });
  const { title, names, truth, warnings } = data;
  const about = { title, description: warnings.join(" ") || undefined, names };
  return {
    version: 2,
    seed: 1,
    ...about,
    ...truth,
    behavior,
    ...task.options,
    ...task.rehearsal,
    controllers,
  };
}
