import uPlot from "uplot";
import type { Paint } from "../ui/palette.js";
import { type Axis, tickLabel, ticks } from "./axis.js";
import type { Scene } from "./scene.js";
import { backdrop, dotRadius, type Shape } from "./shapes.js";
import type { Series } from "./types.js";

export const fontFamily = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif';
const font = `12px ${fontFamily}`;

/** What the plot reads each time that it draws. */
export interface PlotSource {
  scene(): Scene;
  paint(): Paint;
  /** The pointer is over this x, or has left. */
  onHover(x: number | undefined): void;
}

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
    Object.assign(context, { fillStyle: paint(shape.color), globalAlpha: 1, textAlign: shape.anchor });
    context.fillText(shape.text, shape.x, shape.y);
  }
}

function drawBackdrop({ ctx, bbox }: uPlot, source: PlotSource): void {
  const ratio = uPlot.pxRatio;
  const [left, top] = [bbox.left / ratio, bbox.top / ratio];
  const box = { left, top, width: bbox.width / ratio, height: bbox.height / ratio };
  ctx.save();
  ctx.scale(ratio, ratio);
  ctx.beginPath();
  ctx.rect(left, top, box.width, box.height);
  ctx.clip();
  Object.assign(ctx, { font, textBaseline: "alphabetic" });
  for (const shape of backdrop(source.scene(), box)) draw(ctx, shape, source.paint());
  ctx.restore();
}

function axisOptions(side: "x" | "y", source: PlotSource): uPlot.Axis {
  const axis = (): Axis => source.scene()[side];
  const room = (plot: uPlot): number => (side === "x" ? plot.width / 80 : plot.height / 42);
  const widest = (labels: string[] | null): number => Math.max(5, ...(labels ?? []).map((l) => l.length));
  return {
    font,
    labelFont: font,
    label: axis().label || undefined,
    labelSize: 18,
    gap: 6,
    size: side === "x" ? 24 : (_: uPlot, labels: string[] | null): number => 8 + 7 * widest(labels),
    stroke: (): string => source.paint()("muted"),
    grid: { width: 1, stroke: (): string => source.paint()("grid") },
    ticks: { show: false },
    splits: (plot: uPlot): number[] => ticks(axis(), Math.max(3, room(plot))),
    filter: (_: uPlot, splits: number[]): number[] => splits,
    values: (_: uPlot, splits: number[]): string[] => splits.map(tickLabel),
  };
}

function seriesOptions({ stroke, shape = "line" }: Series, source: PlotSource): uPlot.Series {
  const color = (): string => source.paint()(stroke.color);
  const dotted = shape === "points" || shape === "rings";
  const fill = shape === "rings" ? "transparent" : color;
  return {
    stroke: color,
    width: stroke.width ?? 2,
    alpha: stroke.opacity ?? 1,
    dash: stroke.dash?.map((length: number): number => length * uPlot.pxRatio),
    points: { show: dotted, size: 2 * dotRadius + 1, width: 1, fill },
    pxAlign: 0,
    ...(dotted && { paths: (): null => null }),
    ...(shape === "steps" && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
  };
}

/** The columns that uPlot draws: the last first, so that the first series lies on top. */
function plotData({ series, x: axis }: Scene): uPlot.AlignedData {
  // The axis' ends keep the columns from being empty, which would hide the axes.
  const tables = [[axis.range], ...series.toReversed().map(({ x, y }): unknown[] => [x, y])];
  return uPlot.join(tables as uPlot.AlignedData[]);
}

/** A plot must be made again when this changes. Anything else is only new data. */
export function plotStructure({ series, x, y }: Scene): string {
  return JSON.stringify([
    x.label,
    y.label,
    series.map(({ stroke: { opacity, ...line }, shape }): unknown => [line, shape]),
  ]);
}

/** Shows a scene that has the plot's structure. */
export function updatePlot(plot: uPlot, scene: Scene): void {
  scene.series.forEach(({ stroke }: Series, i: number): void => {
    (plot.series.at(-1 - i) as uPlot.Series).alpha = stroke.opacity ?? 1;
  });
  plot.setData(plotData(scene));
}

export function createPlot(parent: HTMLElement, width: number, height: number, source: PlotSource): uPlot {
  const scene = source.scene();
  const scale = (side: "x" | "y"): uPlot.Scale => ({
    time: false,
    distr: scene[side].log ? 3 : 1,
    range: (): uPlot.Range.MinMax => [...source.scene()[side].range],
  });
  const options: uPlot.Options = {
    width,
    height,
    padding: [6, 14, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    scales: { x: scale("x"), y: scale("y") },
    axes: [axisOptions("x", source), axisOptions("y", source)],
    series: [{}, ...scene.series.toReversed().map((one: Series): uPlot.Series => seriesOptions(one, source))],
    hooks: {
      drawAxes: [(plot: uPlot): void => drawBackdrop(plot, source)],
      setCursor: [({ cursor, data }): void => source.onHover(data[0][cursor.idx ?? -1])],
    },
  };
  return new uPlot(options, plotData(scene), parent);
}
