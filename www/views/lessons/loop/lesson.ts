import type { Run } from "geodpc";
import type { Series } from "../../../chart/types.js";
import { methods, referenceStroke, type Stroke } from "../../../ui/strokes.js";
import type { Figure, Lesson, Tools } from "../lesson.js";
import { withMedians } from "../medians.js";
import { spread } from "../spread.js";
import { model, type Name, type Result, radii } from "./model.js";
import text from "./text.math.html";

const strokes: readonly Stroke[] = [
  methods.exact.stroke,
  { color: "noise", dash: [6, 3], width: 1.5 },
  methods.nominal.stroke,
];

function tradeOff(tools: Tools<Name>): Figure<Name, Result> {
  const output = tools.chart({ title: "The cart’s position", xLabel: "step", height: 300 });
  const curve = tools.chart({ title: "The cost of the whole run", xLabel: "radius ρ", height: 300 });
  const medians = withMedians(output.element, curve.element);
  return {
    element: medians.element,
    knobs: ["rho"],
    show({ runs, costs, sweep }, { rho }): void {
      const series = runs.map(
        ({ name, y }: Run, i: number): Series => ({
          label: name,
          y: y.flat(),
          stroke: strokes[i] ?? referenceStroke,
        }),
      );
      medians.show(series, costs);
      output.update({
        series,
        rules: [{ label: "", axis: "y", at: 1, stroke: referenceStroke }],
        yRange: [-0.3, 1.7],
      });
      const { low, middle, high } = spread(sweep);
      const label = "Nine recordings: median and range";
      curve.update({
        x: radii,
        series: [
          { label: "Yours", x: [rho], y: costs.slice(0, 1), stroke: { color: "text" }, shape: "points" },
          { label, y: middle, stroke: methods.exact.stroke },
        ],
        bands: [{ label, low, high, color: "exact" }],
        rules: [{ label: "ρ", axis: "x", at: rho, stroke: { color: "ball", width: 1 } }],
        yRange: [0, 1.15 * Math.max(...middle)],
      });
    },
  };
}

export const lesson: Lesson<Name, Result> = {
  name: "Closing the loop",
  title: "Where robustness helps, and where it hurts",
  model,
  seeded: true,
  text,
  figures: (tools) => [tradeOff(tools)],
};
