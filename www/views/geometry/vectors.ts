/** A point or a direction, in the plane or in space. A coordinate that is missing is zero. */
export type Point = readonly number[];

export function add(a: Point, b: Point, times = 1): Point {
  return a.map((value: number, i: number): number => value + times * (b[i] ?? 0));
}

export function scale(a: Point, times: number): Point {
  return a.map((value: number): number => value * times);
}

export function dot(a: Point, b: Point): number {
  return a.reduce((sum: number, value: number, i: number): number => sum + value * (b[i] ?? 0), 0);
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(...add(a, b, -1));
}

export function unit(a: Point): Point {
  return scale(a, 1 / Math.hypot(...a));
}

export function cross([a = 0, b = 0, c = 0]: Point, [d = 0, e = 0, f = 0]: Point): Point {
  return [b * f - c * e, c * d - a * f, a * e - b * d];
}

/** The unit normal of a line in the plane or of a plane in space, from the rows of its basis. */
export function normalOf(basis: readonly Point[]): Point {
  const column = (j: number): Point => basis.map((row: Point): number => row[j] ?? 0);
  const [across = 0, up = 0] = column(0);
  return unit(basis.length === 2 ? [-up, across] : cross(column(0), column(1)));
}

/** Where `point` lands when dropped along `normal` on the line or plane through the origin. */
export function foot(point: Point, normal: Point): Point {
  return add(point, normal, -dot(point, normal));
}

/** `count` points on the ellipse with the half axes `a` and `b`. */
export function ellipse(center: Point, a: Point, b: Point, count = 72): Point[] {
  return Array.from({ length: count }, (_: unknown, i: number): Point => {
    const angle = (2 * Math.PI * i) / count;
    return add(add(center, a, Math.cos(angle)), b, Math.sin(angle));
  });
}
