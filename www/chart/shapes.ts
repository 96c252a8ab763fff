import type { Color } from "../ui/palette.js";
import type { Stroke } from "../ui/strokes.js";
import { share, tickLabel } from "./axis.js";
import type { Scene } from "./scene.js";
import type { Values } from "./types.js";

export const fontFamily = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif';

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** `path` is SVG path data, which a canvas takes too. */
export type Shape =
  | { kind: "area"; path: string; color: Color; opacity: number }
  | { kind: "line"; path: string; stroke: Stroke }
  | { kind: "text"; text: string; x: number; y: number; color: Color; anchor: "start" | "middle" | "end" };

/** Converts the scene's values to pixels. Far-off points are drawn in, as some renderers drop them. */
function pixels(scene: Scene, box: Box): { x(value: number): number; y(value: number): number } {
  const round = (value: number): number => Math.round(Math.max(-1e5, Math.min(value, 1e5)) * 100) / 100;
  return {
    x: (value: number): number => round(box.left + box.width * share(scene.x, value)),
    y: (value: number): number => round(box.top + box.height * (1 - share(scene.y, value))),
  };
}

type Pixel = readonly [x: number, y: number];

/** Of the points in each column of pixels, the first, the last and the extremes: a long log looks the same. */
function thinned(points: Pixel[]): Pixel[] {
  const kept: Pixel[] = [];
  let column: Pixel[] = [];
  function close(): void {
    const top = column.reduce((best, one): Pixel => (one[1] < best[1] ? one : best));
    const bottom = column.reduce((best, one): Pixel => (one[1] > best[1] ? one : best));
    kept.push(
      ...column.filter((one, i) => i === 0 || i === column.length - 1 || one === top || one === bottom),
    );
    column = [];
  }
  for (const point of points) {
    if (column[0] && Math.floor(column[0][0]) !== Math.floor(point[0])) close();
    column.push(point);
  }
  close();
  return kept;
}

/** The stretches of a curve between its gaps, as "x y" pairs. */
function stretches(scene: Scene, box: Box, x: readonly number[], y: Values, steps: boolean): string[][] {
  const to = pixels(scene, box);
  const all: Pixel[][] = [];
  y.forEach((value: number | null, i: number): void => {
    if (value === null) return;
    const before = y[i - 1] ?? null;
    const at = to.x(x[i] ?? 0);
    if (before === null) all.push([]);
    else if (steps) all.at(-1)?.push([at, to.y(before)]);
    all.at(-1)?.push([at, to.y(value)]);
  });
  const crowded = y.length > 4 * box.width;
  return all.map((points): string[] => (crowded ? thinned(points) : points).map(([x, y]) => `${x} ${y}`));
}

/** The grid at these ticks, their values, and the x axis' label. */
export function grid(scene: Scene, box: Box, xTicks: number[], yTicks: number[]): Shape[] {
  const to = pixels(scene, box);
  const { left, top, width, height } = box;
  const sharp = (at: number): number => Math.floor(at) + 0.5;
  const lines = [
    ...xTicks.map((value): string => `M${sharp(to.x(value))} ${top}v${height}`),
    ...yTicks.map((value): string => `M${left} ${sharp(to.y(value))}h${width}`),
  ];
  const label = (text: string, x: number, y: number, anchor: "middle" | "end" = "middle"): Shape => ({
    kind: "text",
    text,
    x,
    y,
    color: "muted",
    anchor,
  });
  return [
    { kind: "line", path: lines.join(""), stroke: { color: "grid", width: 1 } },
    ...xTicks.map((value): Shape => label(tickLabel(value), to.x(value), top + height + 17)),
    ...yTicks.map((value): Shape => label(tickLabel(value), left - 7, to.y(value) + 4, "end")),
    label(scene.x.label, left + width / 2, top + height + 36),
  ];
}

/** Spans, bands and rules: everything that lies under the curves. */
export function backdrop(scene: Scene, box: Box): Shape[] {
  const to = pixels(scene, box);
  const { left, top, width, height } = box;
  const shapes: Shape[] = [];
  for (const [i, { label, from, to: until, color }] of scene.spans.entries()) {
    const [start, end] = [Math.max(to.x(from), left), Math.min(to.x(until), left + width)];
    if (end <= start) continue;
    shapes.push({ kind: "area", path: `M${start} ${top}H${end}v${height}H${start}z`, color, opacity: 0.1 });
    if (end - start < 7 * label.length) continue;
    const covered = scene.spans.slice(0, i).some((other): boolean => other.from < until && from <= other.to);
    shapes.push({
      kind: "text",
      text: label,
      x: start + 4,
      y: covered ? top + height - 5 : top + 13,
      color,
      anchor: "start",
    });
  }
  for (const { x, low, high, color, opacity = 0.16, shape } of scene.bands) {
    const edge = (values: Values, other: Values): string[][] => {
      const both = values.map((value, i): number | null => (other[i] === null ? null : value));
      return stretches(scene, box, x, both, shape === "steps");
    };
    const lower = edge(low, high);
    const outline = (upper: string[], i: number): string =>
      `M${[...upper, ...(lower[i] ?? []).reverse()].join("L")}z`;
    shapes.push({ kind: "area", path: edge(high, low).map(outline).join(""), color, opacity });
  }
  for (const { label: text, axis, at, stroke } of scene.rules) {
    const { color } = stroke;
    if (axis === "y") {
      const y = to.y(at);
      shapes.push({ kind: "line", path: `M${left} ${y}h${width}`, stroke });
      const beside = y < top + 16 ? y + 13 : y - 4;
      shapes.push({ kind: "text", text, x: left + width - 4, y: beside, color, anchor: "end" });
    } else {
      const x = to.x(at);
      const anchor = x > left + width - 7 * text.length - 8 ? "end" : "start";
      shapes.push({ kind: "line", path: `M${x} ${top}v${height}`, stroke });
      shapes.push({ kind: "text", text, x: x + (anchor === "end" ? -4 : 4), y: top + 13, color, anchor });
    }
  }
  return shapes;
}

const dotRadius = 2.5;

/** A dot about the point "x y", as path data. */
export function dot(point: string): string {
  const arc = `a${dotRadius} ${dotRadius} 0 1 0`;
  return `M${point}m${-dotRadius} 0${arc} ${2 * dotRadius} 0${arc} ${-2 * dotRadius} 0`;
}

/** The curves, with the first on top. */
export function curves(scene: Scene, box: Box): Shape[] {
  return scene.series.toReversed().map(({ x, y, stroke, shape }): Shape => {
    const parts = stretches(scene, box, x, y, shape === "steps");
    if (shape !== "points" && shape !== "rings") {
      return { kind: "line", path: parts.map((part): string => `M${part.join("L")}`).join(""), stroke };
    }
    const path = parts.flat().map(dot).join("");
    if (shape === "rings") return { kind: "line", path, stroke: { ...stroke, dash: [], width: 1 } };
    return { kind: "area", path, color: stroke.color, opacity: stroke.opacity ?? 1 };
  });
}
