import { button } from "./controls.js";
import { html } from "./dom.js";

export interface ProgressBar {
  element: HTMLElement;
  show(fraction: number, text?: string): void;
  hide(): void;
}

/** A bar with a Cancel button, hidden until `show`. */
export function progressBar(label: string, onCancel: () => void): ProgressBar {
  const bar = html("progress", { max: 1, "aria-label": label });
  const caption = html("span", { class: "hint" });
  const element = html("div", { class: "progress", hidden: true }, caption, bar, button("Cancel", onCancel));
  return {
    element,
    show(fraction: number, text: string = label): void {
      element.hidden = false;
      bar.value = fraction;
      caption.textContent = text;
    },
    hide(): void {
      element.hidden = true;
    },
  };
}
