import { methods } from "../../../ui/strokes.js";
import type { Figure, Lesson, Tools } from "../lesson.js";
import { withCosts } from "../medians.js";
import { flowChart, timeLabel } from "../pipe.js";
import { leak, model, type Name, type Result } from "./model.js";
import text from "./text.math.html";

const strokes = [methods.exact.stroke, methods.pid.stroke];

function contest(tools: Tools<Name>): Figure<Name, Result> {
  const output = tools.chart({ title: "The flow", xLabel: timeLabel });
  const input = tools.chart({ title: "The valve", xLabel: timeLabel });
  const costs = withCosts(output.element, input.element, "The cost of each run.");
  return {
    element: costs.element,
    knobs: ["delay", "gain", "integral", "derivative"],
    show({ runs, reference }): void {
      const rules = [
        { label: "leak", axis: "x", at: leak.at, stroke: { color: "muted", width: 1 } },
      ] as const;
      const flow = flowChart(runs, strokes, reference);
      const curves = flow.series.slice(0, runs.length);
      output.update({ ...flow, rules });
      input.update({ series: curves.map((one, i) => ({ ...one, y: runs[i]?.u.flat() ?? [] })), rules });
      costs.show(
        curves,
        runs.map(({ cost }): number => cost),
      );
    },
  };
}

export const lesson: Lesson<Name, Result> = {
  name: "Dead time",
  title: "Dead time: a PID against prediction",
  model,
  seeded: true,
  text,
  figures: (tools) => [contest(tools)],
};
