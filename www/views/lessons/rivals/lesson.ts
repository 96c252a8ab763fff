import type { Run } from "geodpc";
import type { Series } from "../../../chart/types.js";
import { fill, html } from "../../../ui/dom.js";
import { formatNumber } from "../../../ui/format.js";
import { methods, referenceStroke } from "../../../ui/strokes.js";
import { limitRules } from "../../loop/channels.js";
import type { Figure, Lesson, Tools } from "../lesson.js";
import { model, type Name, type Result } from "./model.js";
import text from "./text.math.html";

function contest(tools: Tools<Name>): Figure<Name, Result> {
  const output = tools.chart({ title: "The cart’s position", xLabel: "step" });
  const input = tools.chart({ title: "The force", xLabel: "step" });
  const scores = html("dl", { class: "costs" });
  const charts = html("div", { class: "columns pictures" }, output.element, input.element);
  const caption = html(
    "p",
    { class: "hint" },
    "Median cost over nine recordings. The charts show the first.",
  );
  return {
    element: html("div", { class: "stack" }, charts, html("div", {}, scores, caption)),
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
      const score = ({ method }: Run, i: number): HTMLElement =>
        html(
          "div",
          {},
          html("dt", {}, methods[method].label),
          html("dd", { style: `color: var(--${method})` }, formatNumber(costs[i] ?? Number.NaN)),
        );
      fill(scores, ...runs.map(score));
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
