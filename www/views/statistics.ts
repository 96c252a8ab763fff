/** Of two values that have an equal claim, such as the middle two of an even count. */
export type Tie = "lower" | "upper";

export function sorted(values: readonly number[]): Float64Array {
  return Float64Array.from(values).sort();
}

/** The nearest-rank percentile: always one of the values, so that infinite costs need no special care. */
export function percentile(ascending: Float64Array, percent: number, tie: Tie = "lower"): number {
  const rank = (percent * ascending.length) / 100;
  const index = tie === "lower" ? Math.ceil(rank) - 1 : Math.floor(rank);
  return ascending[Math.max(Math.min(index, ascending.length - 1), 0)] ?? Number.NaN;
}

export function median(values: readonly number[]): number {
  return percentile(sorted(values), 50);
}
