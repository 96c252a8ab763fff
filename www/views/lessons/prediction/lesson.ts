import { html } from "../../../ui/dom.js";
import { formatNumber } from "../../../ui/format.js";
import type { Figure, Lesson, Tools } from "../lesson.js";
import { horizon, model, type Name, type Result } from "./model.js";
import text from "./text.math.html";

/** The times of a signal that ends just before `end`. Time 0 is now. */
function timesOf(signal: readonly number[], end: number): number[] {
  return signal.map((_: number, i: number): number => end - signal.length + i);
}

function forecast(tools: Tools<Name>): Figure<Name, Result> {
  const output = tools.chart({ title: "Output", xLabel: "time from now", yLabel: "y", height: 250 });
  const input = tools.chart({
    title: "Input, past and planned",
    xLabel: "time from now",
    yLabel: "u",
    height: 140,
    legend: false,
  });
  return {
    element: html("div", { class: "stack" }, output.element, input.element),
    knobs: ["past", "noise"],
    show({ u, truth, measured, predicted, error }, { past }): void {
      const shared = {
        xRange: [horizon - truth.length - 0.5, horizon - 1] as const,
        spans: [{ label: "past", from: -past - 0.5, to: -0.5, color: "past" as const }],
      };
      output.update({
        ...shared,
        title: `Output: the prediction is off by ${formatNumber(Number((100 * error).toFixed(1)), 2)}%`,
        series: [
          {
            label: "Measured",
            x: timesOf(measured, 0),
            y: measured,
            stroke: { color: "past" },
            shape: "points",
          },
          {
            label: "Predicted",
            x: timesOf(predicted, horizon),
            y: predicted,
            stroke: { color: "estimate", dash: [6, 4], width: 2.5 },
            clip: true,
          },
          {
            label: "What really happens",
            x: timesOf(truth, horizon),
            y: truth,
            stroke: { color: "truth", width: 1.5 },
          },
        ],
      });
      input.update({
        ...shared,
        series: [
          {
            label: "Input",
            x: timesOf(u, horizon),
            y: u,
            stroke: { color: "noise", width: 1.5 },
            shape: "steps",
          },
        ],
      });
    },
  };
}

export const lesson: Lesson<Name, Result> = {
  name: "Prediction",
  title: "Predicting without a model",
  model,
  seeded: true,
  text,
  figures: (tools) => [forecast(tools)],
};
