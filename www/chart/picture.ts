import { type Child, html, setAttributes, svg } from "../ui/dom.js";
import type { Paint } from "../ui/palette.js";
import { ticks } from "./axis.js";
import type { Scene } from "./scene.js";
import { backdrop, curves, fontFamily, grid, type Shape } from "./shapes.js";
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
  const axes = grid(scene, box, ticks(scene.x, 9), ticks(scene.y, 7)).map((shape) =>
    shapeToSvg(shape, paint),
  );
  const upright = { transform: `translate(22 ${top + height / 2}) rotate(-90)`, "text-anchor": "middle" };
  const yLabel = svg("text", { ...upright, fill: paint("muted") }, scene.y.label);
  return slidePicture(scene.title, paint, ...entries, ...axes, yLabel, plot);
}
