import { fill, html } from "../ui/dom.js";
import { legendEntries, swatch } from "./swatch.js";
import type { Band, ChartData, Series } from "./types.js";

export interface Legend {
  element: HTMLElement;
  /** The labels that the reader has switched off. */
  hidden: ReadonlySet<string>;
  update(data: ChartData): void;
}

/** One button for each label, which shows or hides its curves. */
export function createLegend(onToggle: () => void): Legend {
  const element = html("div", { class: "legend" });
  const hidden = new Set<string>();
  let shown = "";

  function entry(mark: Series | Band): HTMLElement {
    const { label } = mark;
    const pressed = String(!hidden.has(label));
    const toggle = html("button", { type: "button", "aria-pressed": pressed }, swatch(mark), label);
    toggle.addEventListener("click", (): void => {
      if (!hidden.delete(label)) hidden.add(label);
      toggle.setAttribute("aria-pressed", String(!hidden.has(label)));
      onToggle();
    });
    return toggle;
  }

  return {
    element,
    hidden,
    update({ series, bands }: ChartData): void {
      const marks = legendEntries(series, bands);
      const key = JSON.stringify(
        marks.map((m): unknown => [m.label, "stroke" in m ? { ...m.stroke, opacity: 1 } : m.color]),
      );
      if (key !== shown) fill(element, ...marks.map(entry));
      shown = key;
    },
  };
}
