import type { Progress } from "geodpc";
import type { ChartData, ChartOptions } from "../../chart/types.js";

/** Figures of one run, to set beside the paper's. The first column names the rows. */
export interface Measurements {
  head: string[];
  rows: string[][];
}

export interface Computed {
  charts: (ChartOptions & ChartData)[];
  measurements: Measurements;
}

export type Compute = (seed: number, progress: Progress) => Computed;

/** The progress of the `nth` of `count` equal parts. */
export function part(progress: Progress, nth: number, count: number): Progress {
  return (fraction: number): void => progress((nth + fraction) / count);
}
