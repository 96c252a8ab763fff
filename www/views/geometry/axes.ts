import type { Pen } from "./pen.js";
import { type Point, scale } from "./vectors.js";

const faint = { color: "border", width: 1 } as const;

/** The flat picture's two axes, named at the frame's edges. */
export function flatAxes(pen: Pen, across: string, up: string): SVGElement[] {
  const axis = (direction: Point): SVGElement => pen.line([scale(direction, -9), scale(direction, 9)], faint);
  return [
    axis([1, 0]),
    axis([0, 1]),
    pen.note([2.8, 0], across, "muted", 0, 13, "end"),
    pen.note([0, 2.32], up, "muted", -7, 0, "end"),
  ];
}

/** Three axes from the origin, each named at its tip. */
export function spaceAxes(pen: Pen, length: number, names: readonly string[]): SVGElement[] {
  return names.flatMap((name: string, i: number): SVGElement[] => {
    const tip = [0, 1, 2].map((j: number): number => (i === j ? length : 0));
    return [
      pen.line([[0, 0, 0], tip], { color: "muted", width: 1, opacity: 0.6 }),
      pen.note(scale(tip, 1.04), name, "muted", 0, i === 1 ? -6 : 9),
    ];
  });
}
