import { fontFamily } from "../../chart/shapes.js";
import type { Table } from "../../chart/text.js";
import { type Child, svg } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import type { Color, Paint } from "../../ui/palette.js";

/** One input's loop, as points of the complex plane from low frequency to high. */
export interface Curve {
  name: string;
  re: readonly (number | null)[];
  im: readonly (number | null)[];
}

export interface Nyquist {
  curves: readonly Curve[];
  /** Where the disk of the disk margin meets the real axis. */
  disk?: readonly [number, number];
}

/** The part of the plane around −1, and its size in pixels. */
const view = { left: -2.6, right: 1.1, bottom: -1.7, top: 1.2, unit: 100 };
const [width, height] = [(view.right - view.left) * view.unit, (view.top - view.bottom) * view.unit];
/** A point further out is drawn at this distance, in its own direction. */
const farthest = 1000;
const colors: readonly Color[] = ["exact", "nominal", "ddmpc", "gradient"];
const dashes = [undefined, "7 4", "2 3", "10 3 2 3"];

const x = (re: number): number => Math.round(10 * (re - view.left) * view.unit) / 10;
const y = (im: number): number => Math.round(10 * (view.top - im) * view.unit) / 10;

function points({ re, im }: Curve): [number, number][] {
  return re.flatMap((real, k): [number, number][] => {
    const imaginary = im[k] ?? null;
    return real === null || imaginary === null ? [] : [[real, imaginary]];
  });
}

function pathOf(curve: Curve): string {
  const places = points(curve).map(([re, im]): string => {
    const shrink = Math.min(1, farthest / Math.hypot(re, im));
    return `${x(re * shrink)},${y(im * shrink)}`;
  });
  return places.length > 0 ? `M${places.join("L")}` : "";
}

export function nyquistPicture({ curves, disk }: Nyquist, paint: Paint): SVGSVGElement {
  const label = (text: string, re: number, im: number, color: Color, anchor = "middle"): Child =>
    svg("text", { x: x(re), y: y(im), fill: paint(color), "text-anchor": anchor }, text);
  const axes = `M0,${y(0)}H${width}M${x(0)},0V${height}`;
  const [from = 0, to = 0] = (disk ?? []).map((end: number): number => Math.max(-farthest, end));
  return svg(
    "svg",
    {
      viewBox: `0 0 ${width} ${height}`,
      class: "nyquist",
      "aria-hidden": "true",
      "font-family": fontFamily,
      "font-size": 12,
    },
    svg("rect", { width, height, fill: paint("background"), stroke: paint("grid") }),
    disk &&
      svg("circle", {
        cx: x((from + to) / 2),
        cy: y(0),
        r: (Math.abs(to - from) / 2) * view.unit,
        fill: paint("limit"),
        "fill-opacity": 0.12,
      }),
    svg("path", { d: axes, stroke: paint("border") }),
    svg("circle", {
      cx: x(0),
      cy: y(0),
      r: view.unit,
      fill: "none",
      stroke: paint("border"),
      "stroke-dasharray": "3 3",
    }),
    ...curves.flatMap((curve: Curve, i: number): Child[] => {
      const color = colors[i % colors.length] ?? "exact";
      const line = {
        fill: "none",
        stroke: paint(color),
        "stroke-width": 2,
        "stroke-dasharray": dashes[i % dashes.length],
      };
      const row = view.top - 0.16 * (i + 1);
      const key = [
        svg("path", { d: `M8,${y(row)}h22`, ...line }),
        label(curve.name, view.left + 0.36, row - 0.04, color, "start"),
      ];
      return [svg("path", { d: pathOf(curve), ...line }), ...(curves.length > 1 ? key : [])];
    }),
    svg("circle", { cx: x(-1), cy: y(0), r: 4, fill: paint("limit") }),
    label("−1", -1.1, 0.1, "limit"),
    label("−2", -2, 0.06, "muted"),
    label("real", view.right - 0.04, 0.06, "muted", "end"),
    label("imaginary", 0.05, view.top - 0.14, "muted", "start"),
  );
}

export function nyquistTable({ curves }: Nyquist): Table {
  const rows = curves.flatMap((curve: Curve) => points(curve).map((point) => [curve.name, ...point]));
  return [["input", "real", "imaginary"], ...rows];
}

export function nyquistDescription({ curves }: Nyquist): string {
  const nearest = (curve: Curve): number =>
    Math.min(...points(curve).map(([re, im]) => Math.hypot(re + 1, im)));
  return curves
    .map(
      (curve) => `The loop at ${curve.name} passes −1 at a distance of ${formatNumber(nearest(curve), 2)}.`,
    )
    .join(" ");
}
