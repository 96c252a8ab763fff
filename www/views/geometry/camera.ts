import { dot, type Point } from "./vectors.js";

/** Every picture's size in its own units. It is scaled to fit. */
export const frame = { width: 440, height: 380 };

/** A view without perspective. `right`, `up` and `toward` are the screen's directions in the scene. */
export interface Camera {
  right: Point;
  up: Point;
  toward: Point;
  /** The length of one unit of the scene in the frame. */
  zoom: number;
  place(point: Point): readonly [number, number];
}

function camera(right: Point, up: Point, toward: Point, zoom: number, left: number, top: number): Camera {
  const place = (point: Point): [number, number] => [
    left + zoom * dot(point, right),
    top - zoom * dot(point, up),
  ];
  return { right, up, toward, zoom, place };
}

export const flatCamera: Camera = camera([1, 0, 0], [0, 1, 0], [0, 0, 1], 110, 125, 270);

const elevation = (20 * Math.PI) / 180;

/** Looks from a little above, after walking `turn` degrees around the upright second axis. */
export function orbitCamera(turn: number, zoom: number, top: number): Camera {
  const [sin, cos] = [Math.sin((turn * Math.PI) / 180), Math.cos((turn * Math.PI) / 180)];
  const [rise, run] = [Math.sin(elevation), Math.cos(elevation)];
  const up = [-rise * sin, run, -rise * cos];
  return camera([cos, 0, -sin], up, [run * sin, rise, run * cos], zoom, frame.width / 2, top);
}
