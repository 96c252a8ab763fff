import type { Problem, Rows } from "geodpc";
import type { Point } from "./vectors.js";

/** Two coordinates make the subspaces lines, and three make them planes. The first is the past. */
export interface Setting {
  b: Point;
  rho: number;
  gamma: number;
}

const line: Rows = [[1], [0.6]];
const plane: Rows = [
  [1, 0],
  [0.6, 0],
  [0, 1],
];

/** The estimate Ŷ.  */
export function estimateOf({ b }: Setting): Rows {
  return b.length === 2 ? line : plane;
}

export function problemOf(setting: Setting): Problem {
  const { b, rho, gamma } = setting;
  return { basis: estimateOf(setting), b, rho, gamma, pastRows: 1 };
}
