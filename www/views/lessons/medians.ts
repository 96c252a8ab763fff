import { type Child, fill, html } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import type { Stroke } from "../../ui/strokes.js";
import { score } from "../reading/scores.js";

export interface Costs {
  element: HTMLElement;
  show(curves: readonly { label: string; stroke: Stroke }[], costs: readonly number[]): void;
}

/** Two figures side by side, and under them each curve's cost in its color. */
export function withCosts(left: HTMLElement, right: HTMLElement, meaning: string): Costs {
  const list = html("dl", { class: "costs" });
  const caption = html("p", { class: "hint" }, meaning);
  return {
    element: html(
      "div",
      { class: "stack" },
      html("div", { class: "columns pictures" }, left, right),
      html("div", {}, list, caption),
    ),
    show(curves, costs): void {
      const entries = curves.map(
        ({ label, stroke }, i: number): Child =>
          score(label, stroke.color, formatNumber(costs[i] ?? Number.NaN)),
      );
      fill(list, ...entries);
    },
  };
}

export function withMedians(left: HTMLElement, right: HTMLElement): Costs {
  return withCosts(left, right, "Median cost over nine recordings. The run drawn is the first.");
}
