import type { Problem, Rows } from "geodpc";
import type { Point } from "./vectors.js";

/** Two coordinates make the subspaces lines, and three make them planes. The first is the past. */
export interface Setting {
  b: Point;
  rho: number;
  gamma: number;
  /** The estimate's angle from the first axis towards the second, in degrees. Default `firstTilt`. */
  tilt?: number;
}

/** A slope of 0.6. */
export const firstTilt = (Math.atan(0.6) * 180) / Math.PI;

/** The estimate's unit direction in the first two coordinates. A plane also holds the third axis. */
export function directionOf({ b, tilt = firstTilt }: Setting): Point {
  const angle = (tilt * Math.PI) / 180;
  return [Math.cos(angle), Math.sin(angle), 0].slice(0, b.length);
}

/** The tilt, from −90 to 90, of the estimate that passes through a point. */
export function tiltThrough([past = 0, future = 0]: Point): number {
  return Number(((Math.atan(future / past || 0) * 180) / Math.PI).toFixed(1));
}

/** The estimate Ŷ. */
export function estimateOf({ b, tilt = firstTilt }: Setting): Rows {
  const slope = Number(Math.tan((tilt * Math.PI) / 180).toPrecision(12));
  return b.length === 2
    ? [[1], [slope]]
    : [
        [1, 0],
        [slope, 0],
        [0, 1],
      ];
}

export function problemOf(setting: Setting): Problem {
  const { b, rho, gamma } = setting;
  return { basis: estimateOf(setting), b, rho, gamma, pastRows: 1 };
}
