import { type Attributes, type Child, html, setAttributes, svg } from "../ui/dom.js";
import type { Paint } from "../ui/palette.js";
import { share, tickLabel, ticks } from "./axis.js";
import { fontFamily } from "./plot.js";
import type { Scene } from "./scene.js";
import { type Box, backdrop, curves, type Shape } from "./shapes.js";
import { legendEntries, shapeToSvg, swatch, swatchWidth } from "./swatch.js";

/** Pictures are 16:9, and small enough that their text is readable when they fill a slide. */
export const slide = { width: 720, height: 405 };

/** A picture that stands alone, with a background and a title. */
export function slidePicture(title: string, paint: Paint, ...content: Child[]): SVGSVGElement {
  const { width, height } = slide;
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, width, height, "font-family": fontFamily, "font-size": 13 },
    svg("title", {}, title),
    svg("rect", { width, height, fill: paint("background") }),
    svg("text", { x: 20, y: 30, fill: paint("text"), "font-size": 17, "font-weight": 600 }, title),
    ...content,
  );
}

function textWidth(text: string): number {
  const context = html("canvas").getContext("2d") as CanvasRenderingContext2D;
  context.font = `13px ${fontFamily}`;
  return context.measureText(text).width;
}

/** The legend, in as many lines as it needs, and where it ends. */
function legend(scene: Scene, paint: Paint): [SVGElement[], number] {
  const parts: SVGElement[] = [];
  let [x, y] = [20, 44];
  for (const mark of legendEntries(scene.series, scene.bands)) {
    const width = swatchWidth + 24 + textWidth(mark.label);
    if (x > 20 && x + width > slide.width) [x, y] = [20, y + 20];
    const sample = swatch(mark, paint);
    setAttributes(sample, { x, y });
    parts.push(sample, svg("text", { x: x + swatchWidth + 6, y: y + 10.5, fill: paint("text") }, mark.label));
    x += width;
  }
  return [parts, y + 26];
}

function axes(scene: Scene, { left, top, width, height }: Box, paint: Paint): SVGElement {
  const group = svg("g", { fill: paint("muted"), "text-anchor": "middle" });
  const text = (content: string, at: Attributes): void => group.append(svg("text", at, content));
  const line = (d: string): void => group.append(svg("path", { d, stroke: paint("grid") }));
  for (const value of ticks(scene.x, 9)) {
    const x = left + width * share(scene.x, value);
    line(`M${x} ${top}v${height}`);
    text(tickLabel(value), { x, y: top + height + 18 });
  }
  for (const value of ticks(scene.y, 7)) {
    const y = top + height * (1 - share(scene.y, value));
    line(`M${left} ${y}h${width}`);
    text(tickLabel(value), { x: left - 8, y: y + 4, "text-anchor": "end" });
  }
  text(scene.x.label, { x: left + width / 2, y: top + height + 40 });
  text(scene.y.label, { transform: `translate(22 ${top + height / 2}) rotate(-90)` });
  return group;
}

/** The chart as a vector picture. */
export function chartPicture(scene: Scene, paint: Paint): SVGSVGElement {
  const [entries, top] = legend(scene, paint);
  const box = { left: 76, top, width: slide.width - 100, height: slide.height - top - 54 };
  const { left: x, width, height } = box;
  // A nested picture clips what leaves it.
  const plot = svg(
    "svg",
    { x, y: top, width, height, viewBox: `${x} ${top} ${width} ${height}` },
    ...[...backdrop(scene, box), ...curves(scene, box)].map(
      (shape: Shape): Child => shapeToSvg(shape, paint),
    ),
  );
  return slidePicture(scene.title, paint, ...entries, axes(scene, box, paint), plot);
}
