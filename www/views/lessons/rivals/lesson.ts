import type { Run } from "geodpc";
import type { Series } from "../../../chart/types.js";
import { methods, referenceStroke } from "../../../ui/strokes.js";
import { limitRules } from "../../loop/channels.js";
import type { Figure, Lesson, Tools } from "../lesson.js";
import { withMedians } from "../medians.js";
import { model, type Name, type Result } from "./model.js";
import text from "./text.math.html";

function contest(tools: Tools<Name>): Figure<Name, Result> {
  const output = tools.chart({ title: "The cart’s position", xLabel: "step" });
  const input = tools.chart({ title: "The force", xLabel: "step" });
  const medians = withMedians(output.element, input.element);
  return {
    element: medians.element,
    knobs: ["limit", "gammaU", "gammaY"],
    show({ runs, costs }, { limit }): void {
      const curves = (side: "u" | "y"): Series[] =>
        runs.map(
          (run: Run): Series => ({
            ...methods[run.method],
            y: run[side].flat(),
            shape: side === "u" ? "steps" : "line",
          }),
        );
      output.update({
        series: curves("y"),
        rules: [{ label: "", axis: "y", at: 1, stroke: referenceStroke }],
      });
      input.update({ series: curves("u"), rules: limitRules({ u: { min: -limit, max: limit } }, "u", 0) });
      medians.show(curves("y"), costs);
    },
  };
}

export const lesson: Lesson<Name, Result> = {
  name: "Rivals",
  title: "Against DeePC and DD-MPC, with limits",
  model,
  seeded: true,
  text,
  figures: (tools) => [contest(tools)],
};
