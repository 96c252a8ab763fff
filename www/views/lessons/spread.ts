export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a: number, b: number): number => a - b);
  const at = (index: number): number => sorted[index] ?? Number.NaN;
  return (at((sorted.length - 1) >> 1) + at(sorted.length >> 1)) / 2;
}

/** The least, the median and the greatest of each group: a curve and its band. */
export function spread(groups: readonly number[][]): Record<"low" | "middle" | "high", number[]> {
  return {
    low: groups.map((group: number[]): number => Math.min(...group)),
    middle: groups.map(median),
    high: groups.map((group: number[]): number => Math.max(...group)),
  };
}
