import type { Experiment } from "geodpc";

export function sorted(values: readonly number[]): Float64Array {
  return Float64Array.from(values).sort();
}

/** The nearest-rank percentile: always one of the values, so that infinite costs need no special care. */
export function percentile(ascending: Float64Array, percent: number): number {
  return ascending[Math.max(Math.ceil((percent * ascending.length) / 100) - 1, 0)] ?? Number.NaN;
}

/** The experiment on the nth seed after its own. */
export function onSeed(experiment: Experiment, nth: number): Experiment {
  const seed = experiment.seed ?? 0;
  return { ...experiment, seed: nth > Number.MAX_SAFE_INTEGER - seed ? nth - 1 : seed + nth };
}
