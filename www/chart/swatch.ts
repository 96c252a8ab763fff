import { svg } from "../ui/dom.js";
import { cssPaint, type Paint } from "../ui/palette.js";
import { dot, type Shape } from "./shapes.js";
import type { Band, Series } from "./types.js";

export function shapeToSvg(shape: Shape, paint: Paint): SVGElement {
  if (shape.kind === "text") {
    const { x, y, anchor, color, text } = shape;
    return svg("text", { x, y, "text-anchor": anchor, fill: paint(color) }, text);
  }
  if (shape.kind === "area") {
    return svg("path", { d: shape.path, fill: paint(shape.color), opacity: shape.opacity });
  }
  const { color, dash, width = 2, opacity } = shape.stroke;
  return svg("path", {
    d: shape.path,
    fill: "none",
    stroke: paint(color),
    "stroke-width": width,
    "stroke-dasharray": dash?.join(" ") || undefined,
    "stroke-linejoin": "round",
    opacity,
  });
}

export type Sample = Pick<Series, "stroke" | "shape"> | Pick<Band, "color" | "opacity">;

export const swatchWidth = 28;

/** A sample of a curve or a band, 12 pixels high. */
export function swatch(mark: Sample, paint: Paint = cssPaint): SVGSVGElement {
  let shape: Shape;
  if (!("stroke" in mark)) {
    shape = { kind: "area", path: `M0 0h${swatchWidth}v12H0z`, color: mark.color, opacity: 0.22 };
  } else if (mark.shape === "points") {
    shape = { kind: "area", path: dot("14 6"), color: mark.stroke.color, opacity: 1 };
  } else if (mark.shape === "rings") {
    shape = { kind: "line", path: dot("14 6"), stroke: { color: mark.stroke.color, width: 1 } };
  } else shape = { kind: "line", path: `M0 6h${swatchWidth}`, stroke: { ...mark.stroke, opacity: 1 } };
  const attributes = { class: "swatch", width: swatchWidth, height: 12, "aria-hidden": "true" };
  return svg("svg", attributes, shapeToSvg(shape, paint));
}

/** The first mark of each label, series before bands. */
export function legendEntries(series: readonly Series[], bands: readonly Band[] = []): (Series | Band)[] {
  const marks = [...series, ...bands];
  return marks.filter(({ label }, i): boolean => marks.findIndex((mark) => mark.label === label) === i);
}
