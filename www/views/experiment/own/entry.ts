import { button } from "../../../ui/controls.js";
import { html } from "../../../ui/dom.js";
import type { ViewContext } from "../../view.js";
import type { Editor } from "../editor.js";
import type { Adopt } from "./adopt.js";
import { type DataDialog, openDataDialog } from "./data-dialog.js";
import { openPlantDialog } from "./plant-dialog.js";

/** The buttons for one's own plant and data. A file dropped or pasted anywhere on `root` works too. */
export function ownButtons(
  root: HTMLElement,
  context: ViewContext<null>,
  editor: Editor,
  adopt: Adopt,
): HTMLElement {
  const lane = context.lane();
  let dialog: DataDialog | undefined;
  function data(): DataDialog {
    if (!dialog?.element.open) dialog = openDataDialog(root, lane, adopt);
    return dialog;
  }

  const carriesFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") === true;
  root.addEventListener("dragover", (event: DragEvent): void => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    root.classList.add("dropping");
  });
  root.addEventListener("dragleave", (): void => root.classList.remove("dropping"));
  root.addEventListener("drop", (event: DragEvent): void => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    root.classList.remove("dropping");
    data().take([...(event.dataTransfer?.files ?? [])]);
  });
  root.addEventListener("paste", (event: ClipboardEvent): void => {
    const files = [...(event.clipboardData?.files ?? [])];
    const text = event.clipboardData?.getData("text") ?? "";
    const typing = event.target instanceof HTMLTextAreaElement || event.target instanceof HTMLInputElement;
    // Spreadsheets copy a picture along with the text, so text comes first.
    const source = text.includes("\n") ? text : files;
    if (source.length === 0 || (typing && !dialog?.element.open)) return;
    event.preventDefault();
    data().take(source);
  });

  return html(
    "div",
    { class: "pairs" },
    button("Your plant…", (): void =>
      openPlantDialog(root, editor.outcome?.experiment ?? editor.draft, adopt),
    ),
    button("Your data…", data),
  );
}
