import { quantile, select, tabulate } from "../tally.js";

/** The step from each known time to the next. */
export function stepsOf(times: Float64Array): Float64Array {
  const known = times.includes(Number.NaN) ? select(times, (time) => !Number.isNaN(time)) : times;
  return tabulate(Math.max(known.length - 1, 0), (i) => (known[i + 1] ?? 0) - (known[i] ?? 0));
}

/** The median size of the steps that are not zero. */
export function typicalStep(steps: Float64Array): number {
  const moving = select(steps, (step) => step !== 0);
  return quantile(
    tabulate(moving.length, (i) => Math.abs(moving[i] ?? 0)),
    0.5,
  );
}

/** The number with the fewest digits that is within `tolerance` of a value, and has five at most. */
export function simplest(value: number, tolerance: number): number {
  const roundings = [1, 2, 3, 4].map((digits) => Number(value.toPrecision(digits)));
  return roundings.find((rounded) => Math.abs(rounded - value) <= tolerance) ?? Number(value.toPrecision(5));
}
