import { html } from "../../ui/dom.js";
import type { Color } from "../../ui/palette.js";

/** One large number under its label, for a `<dl class="costs">`. */
export function score(label: string, color: Color, value: string): HTMLElement {
  const number = html("dd", {}, value);
  number.style.color = `var(--${color})`;
  return html("div", {}, html("dt", {}, label), number);
}
