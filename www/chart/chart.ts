import { html } from "../ui/dom.js";
import type { Paint } from "../ui/palette.js";
import { onThemeChange, paintOf } from "../ui/theme.js";
import { drawScene } from "./canvas.js";
import { createFigure } from "./figure.js";
import { Hiding } from "./hiding.js";
import { showValuesOnHover } from "./hover.js";
import { createLegend } from "./legend.js";
import { compose, type Scene } from "./scene.js";
import { describe, type Table, tabulate } from "./text.js";
import type { ChartData, ChartOptions } from "./types.js";

export interface Chart {
  element: HTMLElement;
  /** Lies exactly over the plotting area, for handles and pointer events. */
  overlay: HTMLElement;
  update(data: ChartData): void;
  dispose(): void;
}

/** A live chart. Its canvas appears with the first `update`, and follows its width and the theme. */
export function createChart(options: ChartOptions, hiding = new Hiding()): Chart {
  let data: ChartData | undefined;
  let scene: Scene = compose(options, { series: [] }, hiding.labels);
  let size = { width: 0, height: 0 };

  const legend = createLegend(hiding);
  const area = html("div", { class: "plot" });
  area.style.setProperty("--height", `${options.height ?? 260}px`);
  const [canvas, overlay] = [html("canvas"), html("div", { class: "overlay" })];
  const updateHover = showValuesOnHover(overlay, (): Scene => scene);
  const figure = createFigure(
    {
      title: options.title,
      picture: async (paint: Paint) => (await import("./picture.js")).chartPicture(scene, paint),
      table: (): Table => tabulate(scene),
    },
    options.legend !== false && legend.element,
    area,
  );
  figure.setText({ caption: options.caption });

  function draw(): void {
    if (!data || size.width === 0) return;
    if (!canvas.parentNode) area.append(canvas, overlay);
    const box = drawScene(canvas, size, scene, paintOf(area));
    for (const [side, pixels] of Object.entries(box)) overlay.style.setProperty(side, `${pixels}px`);
    updateHover();
  }

  function render(): void {
    if (!data) return;
    scene = compose(options, data, hiding.labels);
    const { title, caption } = scene;
    figure.setText({ title, caption, description: data.description ?? describe(scene) });
    legend.update(data);
    draw();
  }

  const observer = new ResizeObserver(([entry]): void => {
    size = { width: entry?.contentRect.width ?? 0, height: entry?.contentRect.height ?? 0 };
    draw();
  });
  observer.observe(area);
  const listening = [onThemeChange(draw), hiding.listen(render)];

  return {
    element: figure.element,
    overlay,
    update(next: ChartData): void {
      data = next;
      render();
    },
    dispose(): void {
      observer.disconnect();
      for (const stop of listening) stop();
      data = undefined;
    },
  };
}
