import { type Child, html } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { notice } from "../../ui/notice.js";
import { titleOf } from "../loop/preset-picker.js";
import { cautionsOf } from "./cautions.js";
import type { Editor } from "./editor.js";
import type { Outcome } from "./runner.js";

export interface Heading {
  title: HTMLElement;
  /** What the reader must know before trusting the charts. */
  cautions: HTMLElement;
}

export function heading(editor: Editor): Heading {
  const title = html("h2", {}, titleOf(editor.draft));
  const lede = html("p", { class: "lede" }, editor.draft.description);
  const cautions = notice("warning");
  let shown = "";

  editor.onSettings((): void => {
    title.textContent = titleOf(editor.draft);
  });
  editor.onOutcome((outcome: Outcome): void => {
    const { experiment, behavior } = outcome;
    const samples = count(behavior.samples, "recorded sample");
    const origin =
      behavior.estimator === "model"
        ? `The data-driven controllers see only ${samples}. A model fitted to these stands behind the subspace.`
        : `The data-driven controllers see no equations, only ${samples}.`;
    lede.textContent = `${experiment.description ?? ""} ${origin}`;
    const lines = cautionsOf(outcome);
    if (lines.join() !== shown) cautions.show(...lines.map((line: string): Child => html("p", {}, line)));
    shown = lines.join();
  });
  return {
    title: html("div", { class: "view-head" }, title, lede),
    cautions: cautions.element,
  };
}
