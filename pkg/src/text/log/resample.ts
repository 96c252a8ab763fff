// Puts readings that came at uneven times on an even grid.
import { checkSize } from "../refusals.js";
import { MAX_CELLS, MAX_LINES } from "../table/grid.js";
import { count, indices, quantile } from "../tally.js";
import { GAP } from "../time/pace.js";
import { simplest, stepsOf, typicalStep } from "../time/steps.js";
import type { Timeline } from "../time/timeline.js";
import type { Span } from "./gaps.js";

/** A silence of this many usual steps is an outage if an output moved meanwhile. Otherwise the plant was at rest. */
const LONG_SILENCE = 10;
/** A silence of this many is an outage in any case. */
const OUTAGE = 1000;
/** Times this close, as a share of the step, are the same time. */
const ROUNDING = 1e-6;

export interface Channel {
  /** One per row. */
  values: Float64Array;
  /** The rows that say something of this channel: a value, or that there is none. */
  rows: number[];
  /** An output moves between its readings. An input stays where it was put. */
  isOutput: boolean;
}

/** Samples, evenly spaced apart from the `jumps`. */
export interface Samples {
  signals: Float64Array[];
  jumps: number[];
  /** Each sample's row in the table, and its time. */
  rowOf(sample: number): number;
  times: Float64Array | undefined;
}

/** The step that loses nothing of a log that stores only changes, and the sample time of any other. */
export function naturalStep({ times, sampleTime, uneven }: Timeline): number {
  if (!uneven) return simplest(sampleTime, 0.005 * sampleTime);
  const steps = stepsOf(times).filter((step) => step > 0);
  const short = quantile(steps, 0.05);
  const onGrid =
    count(steps, (step) => Math.abs(step / short - Math.round(step / short)) < 0.01) > 0.9 * steps.length;
  return onGrid ? simplest(short, 0.001 * short) : simplest(sampleTime, 0.1 * sampleTime);
}

/** The runs of rows between restarts of the clock and outages of the logger. */
function sessionsOf(times: Float64Array, channels: readonly Channel[]): Span[] {
  const usual = typicalStep(stepsOf(times));
  const outputs = channels
    .filter(({ isOutput }) => isOutput)
    .map(({ values }) => {
      const moves = stepsOf(values).map(Math.abs);
      return { values, largest: 2 * quantile(moves, 0.95) };
    });
  const isBreak = (row: number): boolean => {
    const step = (times[row] ?? 0) - (times[row - 1] ?? 0);
    if (step < 0 || step > OUTAGE * usual) return true;
    const moved = outputs.some(
      ({ values, largest }) => Math.abs((values[row] ?? 0) - (values[row - 1] ?? 0)) > largest,
    );
    return step > LONG_SILENCE * usual && moved;
  };
  const starts = indices(times.length, (row) => row === 0 || isBreak(row));
  return starts.map((start, i) => ({ start, end: starts[i + 1] ?? times.length }));
}

/** A function that gives a channel's value at each of a rising series of times. */
function follower(
  { values, rows, isOutput }: Channel,
  times: Float64Array,
  straight: boolean,
  slack: number,
): (time: number) => number {
  const at = (i: number): number => times[rows[i] ?? -1] ?? Number.POSITIVE_INFINITY;
  // Nothing stored means nothing changed, so an output moves only in the last scan before its next reading.
  const scan = quantile(
    stepsOf(Float64Array.from(rows, (_, i) => at(i))).filter((step) => step > 0),
    0.1,
  );
  let next = 0;
  return (time) => {
    while (at(next) <= time + slack) next++;
    const [before, after] = [next - 1, next].map((i) => values[rows[i] ?? -1] ?? Number.NaN) as [
      number,
      number,
    ];
    const silence = at(next) - at(next - 1);
    if (!isOutput || Number.isNaN(after) || time <= at(next - 1) + slack) return before;
    const ramp = straight || silence <= GAP * scan ? silence : scan;
    const left = at(next) - time;
    return left >= ramp - slack ? before : after + ((before - after) * left) / ramp;
  };
}

export function resample(
  channels: readonly Channel[],
  timeline: Timeline,
  step: number,
  straight: boolean,
): Samples {
  const { times, sampleTime } = timeline;
  const sessions = sessionsOf(times, channels);
  const sizeOf = ({ start, end }: Span): number =>
    Math.floor(((times[end - 1] ?? 0) - (times[start] ?? 0)) / step + ROUNDING) + 1;
  const length = sessions.reduce((sum, session) => sum + sizeOf(session), 0);
  checkSize(
    "resample",
    length,
    Math.min(MAX_LINES, Math.floor(MAX_CELLS / channels.length)),
    "samples at that step",
  );
  // Over a step that spans several readings, the plant feels an input's mean.
  const parts =
    step > GAP * sampleTime && !timeline.uneven ? Math.min(Math.round(step / sampleTime), times.length) : 1;

  const signals = channels.map(() => new Float64Array(length));
  const [grid, rows] = [new Float64Array(length), new Uint32Array(length)];
  const jumps: number[] = [];
  const taken = channels.map(() => 0);
  let offset = 0;
  for (const session of sessions) {
    const [size, origin] = [sizeOf(session), times[session.start] ?? 0];
    for (let k = 0, row = session.start; k < size; k++) {
      grid[offset + k] = origin + k * step;
      while (row + 1 < session.end && (times[row + 1] ?? 0) <= origin + (k + ROUNDING) * step) row++;
      rows[offset + k] = row;
    }
    channels.forEach((channel, c) => {
      const from = taken[c] ?? 0;
      let to = from;
      while ((channel.rows[to] ?? session.end) < session.end) to++;
      taken[c] = to;
      const valueAt = follower(
        { ...channel, rows: channel.rows.slice(from, to) },
        times,
        straight,
        ROUNDING * step,
      );
      const shares = indices(channel.isOutput ? 1 : parts);
      const sample = (k: number): number =>
        shares.reduce((sum, part) => sum + valueAt(origin + (k + part / parts) * step), 0) / shares.length;
      signals[c]?.set(indices(size).map(sample), offset);
    });
    if (offset > 0) jumps.push(offset);
    offset += size;
  }
  return { signals, jumps, times: grid, rowOf: (sample) => rows[sample] ?? 0 };
}
