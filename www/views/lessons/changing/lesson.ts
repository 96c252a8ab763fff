import { changeStroke, learningStroke, methods } from "../../../ui/strokes.js";
import type { Figure, Lesson, Tools } from "../lesson.js";
import { withCosts } from "../medians.js";
import { flowChart, timeLabel } from "../pipe.js";
import { changeAt, model, type Name, type Result } from "./model.js";
import text from "./text.math.html";

const strokes = [methods.exact.stroke, learningStroke];
const rules = [{ label: "change", axis: "x", at: changeAt, stroke: changeStroke }] as const;

function sideBySide(tools: Tools<Name>): Figure<Name, Result> {
  const output = tools.chart({ title: "The flow", xLabel: timeLabel });
  const distance = tools.chart({ title: "Distance from the true subspace", xLabel: timeLabel });
  const costs = withCosts(
    output.element,
    distance.element,
    "The sum of squared errors over the last two minutes.",
  );
  return {
    element: costs.element,
    knobs: ["factor", "size"],
    show({ runs, reference, errors }): void {
      const flow = flowChart(runs, strokes, reference);
      const curves = flow.series.slice(0, runs.length);
      output.update({ ...flow, rules });
      distance.update({ series: curves.map((one, i) => ({ ...one, y: runs[i]?.distances ?? [] })), rules });
      costs.show(curves, errors);
    },
  };
}

export const lesson: Lesson<Name, Result> = {
  name: "A changing plant",
  title: "Learning while the loop runs",
  model,
  seeded: true,
  text,
  figures: (tools) => [sideBySide(tools)],
};
