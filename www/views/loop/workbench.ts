import { type Child, html } from "../../ui/dom.js";

/** The layout of the three views of a loop. `controls` come after `first` where there is no room beside it. */
export function workbench(first: Child[], rest: Child[], controls: Child[]): HTMLElement {
  const stack = (parts: Child[]): Child => parts.length > 0 && html("div", { class: "stack" }, ...parts);
  return html(
    "div",
    { class: "workbench" },
    html("div", { class: "figures" }, stack(first), stack(rest)),
    controls.some(Boolean) && html("div", { class: "panel stack" }, ...controls),
  );
}
