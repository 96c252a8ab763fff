import { button } from "../ui/controls.js";
import { openDialog } from "../ui/dialog.js";
import { html, setAttributes, svg } from "../ui/dom.js";
import type { Stage } from "./stage.js";

function arrowButton(label: string, path: string, onClick: () => void): HTMLButtonElement {
  const element = button("", onClick, "quiet");
  setAttributes(element, { "aria-label": label, title: label });
  element.append(
    svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: path })),
  );
  return element;
}

export function undoButtons(stage: Stage): HTMLElement[] {
  const undo = arrowButton("Undo the last change", "M6 2 2 6l4 4M2 6h8a4 4 0 0 1 0 8H7", () => stage.undo());
  const redo = arrowButton("Redo the last change", "m10 2 4 4-4 4m4-4H6a4 4 0 0 0 0 8h3", () => stage.redo());
  function update(): void {
    [undo.disabled, redo.disabled] = [!stage.canUndo, !stage.canRedo];
  }
  stage.listen(update);
  update();
  return [undo, redo];
}

/** Asks first, in a dialog inside `parent`, since this cannot be undone. */
export function clearButton(parent: Element, clear: () => void): HTMLElement {
  function ask(): void {
    function confirm(): void {
      dialog.close();
      clear();
    }
    const dialog = openDialog(
      parent,
      "Clear your work?",
      html("p", {}, "This removes your logs, settings and answers from this browser. It cannot be undone."),
      html("div", {}, button("Clear everything", confirm, "primary")),
    );
  }
  return button("Clear my work", ask, "quiet");
}
