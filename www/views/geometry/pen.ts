import { type Attributes, svg } from "../../ui/dom.js";
import { type Color, cssPaint } from "../../ui/palette.js";
import type { Stroke } from "../../ui/strokes.js";
import type { Camera } from "./camera.js";
import { add, cross, ellipse, type Point, scale, unit } from "./vectors.js";

/** Makes SVG marks from points of the scene. Styles are attributes, so that a saved picture keeps them. */
export class Pen {
  readonly camera: Camera;

  constructor(camera: Camera) {
    this.camera = camera;
  }

  line(points: readonly Point[], { color, width = 2, dash, opacity }: Stroke): SVGElement {
    return svg("path", {
      d: this.#path(points),
      fill: "none",
      stroke: cssPaint(color),
      "stroke-width": width,
      "stroke-dasharray": dash?.join(" "),
      "stroke-opacity": opacity,
      "stroke-linejoin": "round",
    });
  }

  loop(points: readonly Point[], stroke: Stroke): SVGElement {
    return this.line([...points, ...points.slice(0, 1)], stroke);
  }

  area(points: readonly Point[], color: Color, opacity: number): SVGElement {
    return svg("path", { d: `${this.#path(points)}z`, fill: cssPaint(color), "fill-opacity": opacity });
  }

  dot(point: Point, color: Color, radius = 4.5, more: Attributes = {}): SVGElement {
    const [cx, cy] = this.camera.place(point);
    return svg("circle", { cx, cy, r: radius, fill: cssPaint(color), ...more });
  }

  ring(point: Point, color: Color, radius = 4.5): SVGElement {
    return this.dot(point, "background", radius, { stroke: cssPaint(color), "stroke-width": 2 });
  }

  /** A dot with a halo, which says that it can be dragged. */
  grip(point: Point, color: Color): SVGElement {
    return svg("g", {}, this.dot(point, color, 14, { "fill-opacity": 0.16 }), this.dot(point, color, 6.5));
  }

  /** A symbol, moved from `point` by `right` and `down` in the frame. */
  symbol(point: Point, text: string, color: Color, right = 0, down = 0): SVGElement {
    const font = { "font-family": "Charter, Cambria, Georgia, serif", "font-style": "italic" };
    return this.#text(point, text, color, right, down, { ...font, "font-size": 19, "font-weight": 600 });
  }

  note(point: Point, text: string, color: Color, right = 0, down = 0, anchor = "middle"): SVGElement {
    return this.#text(point, text, color, right, down, { "font-size": 13.5, "text-anchor": anchor });
  }

  /** A round piece of the plane through the origin with this normal, ruled so that its slope shows. */
  disc(normal: Point, radius: number, stroke: Stroke, rules = 0): SVGElement {
    const along = unit(cross(normal, [0, 0, 1]));
    const aside = cross(normal, along);
    const rim = ellipse([0, 0, 0], scale(along, radius), scale(aside, radius));
    const group = svg("g", {}, this.area(rim, stroke.color, 0.09), this.loop(rim, stroke));
    const thin = { color: stroke.color, width: 0.75, opacity: 0.3 };
    for (let i = 1; i < rules; i++) {
      const offset = radius * ((2 * i) / rules - 1);
      const half = Math.sqrt(radius ** 2 - offset ** 2);
      const rule = (a: Point, b: Point): SVGElement =>
        this.line([add(scale(a, offset), b, half), add(scale(a, offset), b, -half)], thin);
      group.append(rule(along, aside), rule(aside, along));
    }
    return group;
  }

  #path(points: readonly Point[]): string {
    const pair = (point: Point): string =>
      this.camera
        .place(point)
        .map((value: number): string => value.toFixed(1))
        .join(" ");
    return `M${points.map(pair).join("L")}`;
  }

  #text(point: Point, text: string, color: Color, right: number, down: number, more: Attributes): SVGElement {
    const [x, y] = this.camera.place(point);
    const halo = {
      stroke: cssPaint("background"),
      "stroke-width": 3,
      "stroke-opacity": 0.8,
      "paint-order": "stroke",
    };
    const at = { x: x + right, y: y + down + 5, "text-anchor": "middle", "stroke-linejoin": "round" };
    return svg("text", { ...at, fill: cssPaint(color), ...halo, ...more }, text);
  }
}
