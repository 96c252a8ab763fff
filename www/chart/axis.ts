import { formatNumber } from "../ui/format.js";
import type { Interval } from "./types.js";

export interface Axis {
  label: string;
  log: boolean;
  range: Interval;
  /** Every value is a whole number, so ticks are too. */
  whole: boolean;
}

/** The smallest interval that holds the values, widened by the share `margin` on each side. */
export function extent(values: Iterable<number | null>, log: boolean, margin: number): Interval {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value === null) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (low > high) return log ? [1, 10] : [0, 1];
  if (log) [low, high] = [Math.log10(low), Math.log10(high)];
  const flat = high - low <= 1e-9 * Math.max(Math.abs(low), Math.abs(high));
  const pad = flat ? (log ? 0.5 : Math.abs(high) / 10 || 1) : margin * (high - low);
  return log ? [10 ** (low - pad), 10 ** (high + pad)] : [low - pad, high + pad];
}

/** Where a value lies along the axis, from 0 to 1. */
export function share({ log, range: [low, high] }: Axis, value: number): number {
  return log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.min(Math.floor(high / step + 1e-9) - first + 1, 50);
  return Array.from({ length }, (_: unknown, i: number): number => (first + i) * step + 0);
}

function roundValues({ log, whole, range: [low, high] }: Axis, most: number): number[] {
  const decades = log ? Math.log10(high / low) : 0;
  if (decades >= 1) {
    const powers = multiples(Math.ceil(decades / most), Math.log10(low) - 1, Math.log10(high));
    const leading = decades * 3 <= most || decades < 2 ? [1, 2, 5] : [1];
    return powers
      .flatMap((power: number): number[] =>
        leading.map((digit: number): number => Number(`${digit}e${power}`)),
      )
      .filter((value: number): boolean => value >= low && value <= high);
  }
  const rough = (high - low) / most;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((digit: number): boolean => digit * unit >= rough) ?? 10);
  return multiples(whole ? Math.max(step, 1) : step, low, high);
}

/** About `most` round values along the axis, or more where that leaves one, which gives no scale. */
export function ticks(axis: Axis, most: number): number[] {
  const found = roundValues(axis, most);
  return found.length > 1 ? found : roundValues(axis, 2 * most);
}

export function tickLabel(value: number): string {
  return formatNumber(value, 7);
}
