import { button } from "./controls.js";
import { type Child, html, uniqueId } from "./dom.js";

/** Opens a modal dialog inside `parent`. It removes itself when closed. */
export function openDialog(parent: Element, title: string, ...content: Child[]): HTMLDialogElement {
  const id = uniqueId();
  const close = button("Close", (): void => dialog.close(), "quiet");
  const head = html("div", { class: "dialog-head" }, html("h2", { id }, title), close);
  const dialog = html("dialog", { "aria-labelledby": id }, html("div", { class: "stack" }, head, ...content));
  dialog.addEventListener("close", (): void => dialog.remove());
  parent.append(dialog);
  dialog.showModal();
  return dialog;
}
