import { quantile } from "../tally.js";

/** The step from each known time to the next. */
export function stepsOf(times: Float64Array): Float64Array {
  const known = times.filter((time) => !Number.isNaN(time));
  return known.subarray(1).map((time, i) => time - (known[i] ?? 0));
}

/** The median size of the steps that are not zero. */
export function typicalStep(steps: Float64Array): number {
  return quantile(steps.filter((step) => step !== 0).map(Math.abs), 0.5);
}

/** The number with the fewest digits that is within `tolerance` of a value, and has five at most. */
export function simplest(value: number, tolerance: number): number {
  const roundings = [1, 2, 3, 4].map((digits) => Number(value.toPrecision(digits)));
  return roundings.find((rounded) => Math.abs(rounded - value) <= tolerance) ?? Number(value.toPrecision(5));
}
