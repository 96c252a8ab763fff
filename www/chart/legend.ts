import { fill, html } from "../ui/dom.js";
import type { Hiding } from "./hiding.js";
import { legendEntries, swatch } from "./swatch.js";
import type { Band, ChartData, Series } from "./types.js";

export interface Legend {
  element: HTMLElement;
  update(data: ChartData): void;
}

/** One button for each label, which shows or hides its curves. */
export function createLegend(hiding: Hiding): Legend {
  const element = html("div", { class: "legend" });
  let shown = "";

  function entry(mark: Series | Band): HTMLElement {
    const toggle = html("button", { type: "button" }, swatch(mark), mark.label);
    toggle.addEventListener("click", (): void => hiding.toggle(mark.label));
    return toggle;
  }

  return {
    element,
    update({ series, bands }: ChartData): void {
      const marks = legendEntries(series, bands);
      const key = JSON.stringify(
        marks.map((m): unknown => [m.label, "stroke" in m ? { ...m.stroke, opacity: 1 } : m.color]),
      );
      if (key !== shown) fill(element, ...marks.map(entry));
      shown = key;
      marks.forEach(({ label }, i: number): void => {
        element.children[i]?.setAttribute("aria-pressed", String(!hiding.labels.has(label)));
      });
    },
  };
}
