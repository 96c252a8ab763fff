import type { Experiment } from "geodpc";

/** The experiment on the nth seed after its own. */
export function onSeed(experiment: Experiment, nth: number): Experiment {
  const seed = experiment.seed ?? 0;
  return { ...experiment, seed: nth > Number.MAX_SAFE_INTEGER - seed ? nth - 1 : seed + nth };
}
