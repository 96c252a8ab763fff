import type { ExperimentResult } from "geodpc";
import { fill, html } from "../../ui/dom.js";
import { methods } from "../../ui/strokes.js";
import type { View, ViewContext } from "../view.js";

export const view: View<null> = {
  css: "",
  initial: null,
  parse: (): null => null,
  mount(root: HTMLElement, context: ViewContext<null>): void {
    const chart = context.chart({ title: "Output", xLabel: "step" });
    fill(root, html("h2", {}, context.experiment.title), chart.element);
    function show(result: ExperimentResult | undefined): void {
      if (!result) return;
      const series = result.runs.map(({ name, method, y }) => ({
        label: name,
        y: y.map((row: number[]): number | null => row[0] ?? null),
        stroke: methods[method].stroke,
      }));
      chart.update({ series });
    }
    context.lane().run("run", context.experiment).then(show, context.fail);
  },
};
