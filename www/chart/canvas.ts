import type { Paint } from "../ui/palette.js";
import { tickLabel, ticks } from "./axis.js";
import type { Scene } from "./scene.js";
import { type Box, backdrop, curves, fontFamily, grid, type Shape } from "./shapes.js";

/** In CSS pixels: the margins, a row of text, and a digit's width. */
const room = { top: 6, right: 14, ticks: 24, label: 18, digit: 7 };
/** The least distance between ticks, in CSS pixels. */
const spacing = { x: 80, y: 42 };

function draw(context: CanvasRenderingContext2D, shape: Shape, paint: Paint): void {
  if (shape.kind === "line") {
    const { color, dash = [], width = 2, opacity = 1 } = shape.stroke;
    Object.assign(context, { strokeStyle: paint(color), lineWidth: width, globalAlpha: opacity });
    context.setLineDash(dash);
    context.stroke(new Path2D(shape.path));
  } else if (shape.kind === "area") {
    Object.assign(context, { fillStyle: paint(shape.color), globalAlpha: shape.opacity });
    context.fill(new Path2D(shape.path));
  } else {
    const textAlign = shape.anchor === "middle" ? "center" : shape.anchor;
    Object.assign(context, { fillStyle: paint(shape.color), globalAlpha: 1, textAlign });
    context.fillText(shape.text, shape.x, shape.y);
  }
}

/** Draws the scene over the whole canvas, and gives the plotting area. Sizes are in CSS pixels. */
export function drawScene(
  canvas: HTMLCanvasElement,
  { width, height }: Pick<Box, "width" | "height">,
  scene: Scene,
  paint: Paint,
): Box {
  const xTicks = ticks(scene.x, Math.max(3, width / spacing.x));
  const yTicks = ticks(scene.y, Math.max(3, height / spacing.y));
  const digits = Math.max(5, ...yTicks.map((value: number): number => tickLabel(value).length));
  const left = 8 + room.digit * digits + (scene.y.label ? room.label : 0);
  const below = room.ticks + (scene.x.label ? room.label : 0);
  const box = { left, top: room.top, width: width - left - room.right, height: height - room.top - below };

  // Setting the size also clears the canvas and its state.
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, { font: `12px ${fontFamily}`, lineJoin: "round" });
  for (const shape of grid(scene, box, xTicks, yTicks)) draw(context, shape, paint);

  context.save();
  context.rotate(-Math.PI / 2);
  const middle = -box.top - box.height / 2;
  draw(
    context,
    { kind: "text", text: scene.y.label, x: middle, y: 13, color: "muted", anchor: "middle" },
    paint,
  );
  context.restore();

  context.rect(box.left, box.top - 1, box.width, box.height + 2);
  context.clip();
  for (const shape of [...backdrop(scene, box), ...curves(scene, box)]) draw(context, shape, paint);
  return box;
}
