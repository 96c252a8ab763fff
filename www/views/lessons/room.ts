// The plant of lessons 1 and 3, small enough for its subspace to be drawn.
import type { Plant } from "geodpc";
import { type Point, unit } from "../geometry/vectors.js";
import type { Knob } from "./model.js";
import type { Recorded } from "./record.js";

const [kept, gain] = [0.6, 0.8];

/** y(t + 1) = 0.6·y(t) + 0.8·u(t). */
export const room: Plant = { A: [[kept]], B: [[gain]], C: [[1]] };
export const roomWindow = { past: 1, horizon: 1, order: 1 };

/** Of the plane that holds every point (u(t), y(t + 1), y(t)). */
export const roomNormal: Point = unit([-gain, 1, -kept]);

export function cloudOf({ u, y }: Recorded): Point[] {
  return y.slice(1).map((next: number, t: number): Point => [u[t] ?? 0, next, y[t] ?? 0]);
}

export const turnKnob: Knob = {
  label: "Turn the view",
  hint: "Or drag the picture.",
  min: -180,
  max: 180,
  step: 1,
  start: -65,
};
