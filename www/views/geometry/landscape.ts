// The worst-case cost is convex in x, so each contour meets each ray from the lowest point once.
import { robustLeastSquares, worstCase } from "geodpc";
import { problemOf, type Setting } from "./problem.js";
import { add, distance, type Point } from "./vectors.js";

export interface Contour {
  cost: number;
  /** In order around the lowest point. A contour that runs far off the picture is cut short there. */
  points: Point[];
}

export interface Landscape {
  lowest: Point;
  /** Highest first. In space they lie in the slice through `lowest` at its third coordinate. */
  contours: Contour[];
}

/** Heights are square roots of costs, which grow almost linearly along a ray. */
const rises = [2.6, 1.8, 1.15, 0.65, 0.27, 0.01];
const reach = 8;
const firstRays = 12;
const mostHalvings = 6;
/** How far a contour may stray from the straight piece drawn for it. */
const straightness = 0.01;

/** Where a convex height first falls to each level, coming inwards. Secants from outside never overshoot. */
function radii(height: (radius: number) => number, levels: readonly number[]): number[] {
  const top = height(reach);
  let outer = { radius: 1.1 * reach, height: height(1.1 * reach) };
  let inner = { radius: reach, height: top };
  return levels.map((level: number): number => {
    for (let tries = 0; tries < 12 && inner.height - level > 2e-4 && outer.height > inner.height; tries++) {
      const slope = (outer.height - inner.height) / (outer.radius - inner.radius);
      const radius = Math.max(inner.radius - (inner.height - level) / slope, 0);
      [outer, inner] = [inner, { radius, height: height(radius) }];
    }
    return inner.radius;
  });
}

/** The distance from `middle` to the line through `a` and `b`. */
function bulge(a: Point, middle: Point, b: Point): number {
  const [[p = 0, q = 0], [r = 0, s = 0]] = [add(middle, a, -1), add(b, a, -1)];
  return Math.abs(p * s - q * r) / (distance(a, b) || 1);
}

export function survey(setting: Setting): Landscape {
  const problem = problemOf(setting);
  const lowest = robustLeastSquares({ ...problem, method: "exchange" }).x;
  const heightAt = (x: Point): number => Math.sqrt(Math.max(worstCase(problem, x).cost, 0));
  const floor = heightAt(lowest);
  const levels = rises.map((rise: number): number => floor + rise);

  function ray(angle: number): Point[] {
    const at = (radius: number): Point => add(lowest, [Math.cos(angle), Math.sin(angle)], radius);
    return radii((radius: number): number => heightAt(at(radius)), levels).map(at);
  }

  /** The rays from `first` up to, not including, `last`: more of them where a contour bends. */
  function fan(from: number, first: Point[], to: number, last: Point[], halvings: number): Point[][] {
    const angle = (from + to) / 2;
    const middle = ray(angle);
    const bends = middle.some(
      (point: Point, i: number): boolean =>
        distance(point, lowest) < reach / 2 &&
        bulge(first[i] ?? point, point, last[i] ?? point) > straightness,
    );
    if (!bends || halvings === mostHalvings) return [first, middle];
    return [...fan(from, first, angle, middle, halvings + 1), ...fan(angle, middle, to, last, halvings + 1)];
  }

  const step = (2 * Math.PI) / firstRays;
  const spokes = Array.from({ length: firstRays }, (_: unknown, i: number): Point[] => ray(i * step));
  const rays = spokes.flatMap((spoke: Point[], i: number): Point[][] =>
    fan(i * step, spoke, (i + 1) * step, spokes[(i + 1) % firstRays] ?? spoke, 1),
  );
  const contours = levels.map(
    (level: number, i: number): Contour => ({
      cost: level ** 2,
      points: rays.map((points: Point[]): Point => points[i] ?? lowest),
    }),
  );
  return { lowest, contours };
}
