import { html } from "../../ui/dom.js";

/** Shows one of our own `.math.html` texts. Never give it anything that a user or a link wrote. */
export function prose(markup: string): HTMLElement {
  const element = html("div", { class: "prose" });
  element.innerHTML = markup;
  return element;
}
