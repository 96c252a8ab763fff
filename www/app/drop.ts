import { isTyping } from "../ui/dom.js";
import type { Dropped } from "../views/view.js";

/** Hands over the files or the table that are dropped or pasted on `area`, unless something in it took them. */
export function takeDrops(area: HTMLElement, wanted: () => boolean, take: (dropped: Dropped) => void): void {
  const carriesFiles = (event: DragEvent): boolean =>
    !event.defaultPrevented && event.dataTransfer?.types.includes("Files") === true && wanted();
  area.addEventListener("dragover", (event: DragEvent): void => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    area.classList.add("dropping");
  });
  area.addEventListener("dragleave", (): void => area.classList.remove("dropping"));
  area.addEventListener("drop", (event: DragEvent): void => {
    area.classList.remove("dropping");
    if (!carriesFiles(event)) return;
    event.preventDefault();
    take([...(event.dataTransfer?.files ?? [])]);
  });
  area.addEventListener("paste", (event: ClipboardEvent): void => {
    const text = event.clipboardData?.getData("text") ?? "";
    // Spreadsheets copy a picture along with the text, so text comes first.
    const dropped = text.includes("\n") ? text : [...(event.clipboardData?.files ?? [])];
    if (event.defaultPrevented || dropped.length === 0 || isTyping(event) || !wanted()) return;
    event.preventDefault();
    take(dropped);
  });
}
