import { median } from "../statistics.js";

/** The least, the median and the greatest of each group: a curve and its band. */
export function spread(groups: readonly number[][]): Record<"low" | "middle" | "high", number[]> {
  return {
    low: groups.map((group: number[]): number => Math.min(...group)),
    middle: groups.map(median),
    high: groups.map((group: number[]): number => Math.max(...group)),
  };
}
