import type { Table } from "../../chart/text.js";
import { svg } from "../../ui/dom.js";
import { spaceAxes } from "../geometry/axes.js";
import { orbitCamera } from "../geometry/camera.js";
import { Pen } from "../geometry/pen.js";
import type { Point } from "../geometry/vectors.js";

const names = ["u(t)", "y(t + 1)", "y(t)"];

export const cloudRadius = 3.1;

export function cloudPen(turn: number): Pen {
  return new Pen(orbitCamera(turn, 52, 195));
}

/** The axes, and every point as one mark: a thousand elements would slow a drag. */
export function drawCloud(pen: Pen, points: readonly Point[]): SVGElement[] {
  const dot = (point: Point): string =>
    `M${pen.camera.place(point).map((at: number): string => at.toFixed(1))}h0`;
  const dots = svg("path", {
    d: points.map(dot).join(""),
    stroke: "var(--text)",
    "stroke-width": points.length > 300 ? 2.5 : 4.5,
    "stroke-linecap": "round",
    "stroke-opacity": 0.6,
  });
  return [...spaceAxes(pen, 3.3, names), dots];
}

export function cloudTable(points: readonly Point[]): Table {
  return [names, ...points.map((point: Point): number[] => [...point])];
}
