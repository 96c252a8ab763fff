import { button } from "./controls.js";
import { html } from "./dom.js";

export interface CodeBlock {
  element: HTMLElement;
  set(code: string): void;
}

/** Text to take away, with a button that copies it. */
export function codeBlock(label: string, code = ""): CodeBlock {
  const text = html("pre", { tabindex: 0, role: "group", "aria-label": label }, code);
  const status = html("span", { class: "hint", role: "status" });
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text.textContent ?? "");
      status.textContent = "Copied.";
    } catch {
      getSelection()?.selectAllChildren(text);
      status.textContent = "Selected: press Ctrl+C to copy.";
    }
  }
  const action = button("Copy", copy);
  action.setAttribute("aria-label", `Copy: ${label}`);
  const head = html("div", { class: "row" }, html("span", {}, label), status, action);
  return {
    element: html("div", { class: "code" }, head, text),
    set(next: string): void {
      text.textContent = next;
      status.textContent = "";
    },
  };
}
