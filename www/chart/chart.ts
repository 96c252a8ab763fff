import type uPlot from "uplot";
import { type Child, fill, html } from "../ui/dom.js";
import type { Paint } from "../ui/palette.js";
import { onThemeChange, paintOf } from "../ui/theme.js";
import { createFigure } from "./figure.js";
import { createLegend } from "./legend.js";
import { chartPicture } from "./picture.js";
import { createPlot, type PlotSource, plotStructure, updatePlot } from "./plot.js";
import { compose, type Scene } from "./scene.js";
import { describe, type Table, tabulate, valuesAt } from "./text.js";
import type { ChartData, ChartOptions } from "./types.js";

export interface Chart {
  element: HTMLElement;
  /** Lies exactly over the plotting area, for handles and pointer events. */
  overlay: HTMLElement;
  update(data: ChartData): void;
  dispose(): void;
}

/** A live chart. Its canvas appears with the first `update`, and follows its width and the theme. */
export function createChart(options: ChartOptions): Chart {
  let data: ChartData | undefined;
  let plot: uPlot | undefined;
  let structure = "";
  let width = 0;

  const legend = createLegend((): void => {
    render();
    options.onLegend?.(legend.hidden);
  });
  let scene: Scene = compose(options, { series: [] }, legend.hidden);
  const area = html("div", { class: "plot" });
  area.style.setProperty("--height", `${options.height ?? 260}px`);
  const tip = html("div", { class: "tip", "aria-hidden": "true", hidden: true });
  const overlay = html("div", { class: "overlay" }, tip);
  const figure = createFigure(
    {
      title: options.title,
      picture: (paint: Paint): SVGSVGElement => chartPicture(scene, paint),
      table: (): Table => tabulate(scene),
    },
    options.legend !== false && legend.element,
    area,
  );
  figure.setText({ caption: options.caption });

  const source: PlotSource = {
    scene: (): Scene => scene,
    paint: (): Paint => paintOf(area),
    onHover(x: number | undefined): void {
      const lines = x === undefined ? [] : valuesAt(scene, x);
      tip.hidden = lines.length === 0;
      tip.classList.toggle("left", (plot?.cursor.left ?? 0) > width / 2);
      fill(tip, ...lines.map((line: string): Child => html("div", {}, line)));
    },
  };

  let height = 0;
  function draw(): void {
    if (!data || width === 0) return;
    if (plot && structure === plotStructure(scene)) {
      if (plot.width !== width || plot.height !== height) plot.setSize({ width, height });
      updatePlot(plot, scene);
      return;
    }
    plot?.destroy();
    structure = plotStructure(scene);
    plot = createPlot(area, width, height, source);
    plot.over.append(overlay);
  }

  function render(): void {
    if (!data) return;
    scene = compose(options, data, legend.hidden);
    const { title, caption } = scene;
    figure.setText({ title, caption, description: data.description ?? describe(scene) });
    legend.update(data);
    draw();
  }

  const observer = new ResizeObserver(([entry]): void => {
    width = Math.floor(entry?.contentRect.width ?? 0);
    height = Math.floor(entry?.contentRect.height ?? 0);
    draw();
  });
  observer.observe(area);
  const stopListening = onThemeChange(draw);

  return {
    element: figure.element,
    overlay,
    update(next: ChartData): void {
      data = next;
      render();
    },
    dispose(): void {
      observer.disconnect();
      stopListening();
      plot?.destroy();
      [data, plot] = [undefined, undefined];
    },
  };
}
