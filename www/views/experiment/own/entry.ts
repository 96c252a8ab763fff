import { button } from "../../../ui/controls.js";
import { html } from "../../../ui/dom.js";
import { askFor, type Source } from "../../plant/arrival.js";
import type { ViewContext } from "../../view.js";

/** The buttons that lead to the Your plant view. */
export function ownButtons(context: Pick<ViewContext<unknown>, "open">): HTMLElement {
  const leave = (source: Source) => (): void => {
    askFor(source);
    context.open(undefined, "plant");
  };
  return html(
    "div",
    { class: "pairs" },
    button("Your plant…", leave("model")),
    button("Your data…", leave("log")),
  );
}
