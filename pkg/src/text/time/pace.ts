// Finds the sample time, and the steps that are gaps.
import { count, indices, quantile, select } from "../tally.js";
import { simplest, stepsOf, typicalStep } from "./steps.js";

/** One lost sample doubles a step. Jitter stays under this. */
export const GAP = 1.75;
/** Steps further than this from the sample time are reported. */
const JITTER = 0.02;
/** With this share of steps at zero, the stamps are coarser than the sampling. */
const COARSE = 0.2;
/** With this share of steps far from the sample time, the log was not sampled evenly. */
const UNEVEN = 0.1;

export interface Pace {
  sampleTime: number;
  /** The rows that time jumps into. */
  jumps: number[];
  /** The shortest and the longest step that is no jump, when they are not both the sample time. */
  jitter?: [number, number];
  /** The step of the stamps' last digit, when it is too coarse to show every lost sample. */
  resolution?: number;
  uneven: boolean;
}

/** Rounded times step by two neighbouring multiples of their last digit, and the rarer step comes round regularly. */
function roundedSteps(
  steps: Float64Array,
  digit: number | undefined,
): { low: number; high: number } | undefined {
  const typical = typicalStep(steps);
  const near = (step: number, size: number): boolean => Math.abs(step - size) < 1e-3 * typical;
  const others = select(steps, (step) => step >= 0 && !near(step, typical));
  const other = quantile(others, 0.5);
  const tick = Math.abs(other - typical);
  const isDigit = [digit ?? 60, 10 ** Math.round(Math.log10(tick))].some(
    (size) => Math.abs(tick / size - 1) < 0.01,
  );
  const places = indices(steps.length, (i) => near(steps[i] ?? 0, other));
  if (!isDigit || places.length < 2) return undefined;
  const spacings = places.slice(1).map((place, i) => place - (places[i] ?? 0));
  const spacing = quantile(spacings, 0.5);
  const slack = 1 + (places.length > 4 ? 0.3 * spacing : 0);
  const ends = Math.max(places[0] ?? 0, steps.length - 1 - (places.at(-1) ?? 0));
  const regular = count(spacings, (each) => Math.abs(each - spacing) <= slack) >= 0.8 * spacings.length;
  if (!regular || ends > spacing + slack || (places.length < 4 && spacing > 10)) return undefined;
  return { low: Math.min(other, typical), high: Math.max(other, typical) };
}

/** The mean of the steps that are no jumps, to the digits that stamps rounded to `tick` can tell. */
function meanStep(steps: Float64Array, isJump: (step: number) => boolean, tick: number): number {
  // From one change of stamp to another, so that no part of a tick is left over at the ends.
  const from = steps.some((step) => step === 0) ? steps.findIndex((step) => step > 0) + 1 : 0;
  const span = steps.subarray(from, steps.findLastIndex((step) => step > 0) + 1);
  const kept = select(span, (step) => !isJump(step));
  const mean = kept.reduce((sum, step) => sum + step, 0) / kept.length;
  const error = ((1 + count(span, isJump)) * (from > 0 ? mean : tick)) / kept.length;
  return mean > 0 ? simplest(mean, Math.min(0.99 * error, 0.04 * mean)) : tick;
}

/** A sample that was stamped late is followed, or preceded, by short steps that make up for it. */
function isMadeUp(steps: Float64Array, at: number, sampleTime: number): boolean {
  const spans = [
    [at - 1, at + 1],
    [at, at + 2],
    [at, at + 3],
  ] as const;
  return spans.some(([from, to]) => {
    const span = steps.subarray(Math.max(from, 0), to);
    return (
      span.every((step) => step >= 0) &&
      Math.abs(span.reduce((sum, step) => sum + step / sampleTime - 1, 0)) < 0.35
    );
  });
}

/** `times` rise, and none is missing. `exact` says that they count samples, and so were not rounded. */
export function paceOf(times: Float64Array, rounding: number | undefined, exact: boolean): Pace {
  const steps = stepsOf(times);
  const typical = typicalStep(steps);
  const jumpsBy = (test: (step: number, at: number) => boolean): number[] =>
    indices(steps.length, (at) => test(steps[at] ?? 0, at)).map((at) => at + 1);

  const rounded = exact ? undefined : roundedSteps(steps, rounding || undefined);
  const zeros = count(steps, (step) => step === 0);
  if (rounded || (zeros >= COARSE * steps.length && zeros > 1)) {
    const tick = rounded ? rounded.high - rounded.low : typical;
    const longest =
      rounded && rounded.low > 0 ? Math.max(rounded.high + tick / 2, GAP * rounded.low) : GAP * typical;
    const isJump = (step: number): boolean => step < 0 || step > longest;
    const sampleTime = meanStep(steps, isJump, tick);
    return {
      sampleTime,
      jumps: jumpsBy(isJump),
      uneven: false,
      ...(tick > sampleTime / 2 && { resolution: tick }),
    };
  }

  // Subtracting two large times leaves rounding in the last digits.
  const noise = Math.max(rounding ?? 0, 2 * Number.EPSILON * Math.abs(times[0] ?? 0));

  const jumps = jumpsBy((step, at) => step < 0 || (step > GAP * typical && !isMadeUp(steps, at, typical)));
  const jumped = new Set(jumps);
  const kept = select(steps, (_, at) => !jumped.has(at + 1));
  const jitter: [number, number] = [
    kept.reduce((a, b) => Math.min(a, b), typical),
    kept.reduce((a, b) => Math.max(a, b), typical),
  ];
  const far = count(steps, (step) => step > 1.5 * typical || (step >= 0 && step < 0.6 * typical));
  const even = jitter.every((step) => Math.abs(step - typical) <= JITTER * typical + noise);
  const uneven = far > 2 && far > UNEVEN * steps.length;
  // Stamps that come in ticks of a coarse timer have a median step that is off by part of a tick.
  const mean = kept.reduce((sum, step) => sum + step, 0) / kept.length;
  const skewed = !uneven && kept.length >= 20 && Math.abs(mean / typical - 1) > 2 * JITTER;
  const sampleTime = skewed
    ? simplest(mean, 0.01 * mean)
    : simplest(typical, Math.min(noise, 0.04 * typical));
  return { sampleTime, jumps, uneven, ...(!even && { jitter }) };
}
