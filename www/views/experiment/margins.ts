import { select } from "../../ui/controls.js";
import { type Child, html } from "../../ui/dom.js";
import { Figures } from "../../ui/figures.js";
import { sentence } from "../../ui/format.js";
import { namesOf, sampleTimeOf } from "../loop/channels.js";
import { marginsPanel } from "../margins/panel.js";
import type { ViewContext } from "../view.js";
import type { Editor } from "./editor.js";
import type { Safety } from "./safety.js";

/** One controller's margins in full. They follow the sliders. */
export function marginsSection(context: ViewContext<null>, editor: Editor, safety: Safety): Child[] {
  const panel = marginsPanel(context);
  const note = html("p", { class: "verdict" });
  const figures = new Figures<unknown>(panel.element, note);
  let chosen = "";
  let listed = "";
  const picker = select<string>({
    label: "Margins of",
    choices: [],
    value: chosen,
    onChange(label: string): void {
      chosen = label;
      update();
    },
  });

  function update(): void {
    const { outcome, draft } = editor;
    const entry = outcome?.entries.find(({ label }): boolean => label === chosen) ?? outcome?.entries[0];
    if (!outcome || !entry) return;
    const choices = outcome.entries.map(({ label }) => ({ value: label, label }));
    if (listed !== JSON.stringify(choices)) picker.setChoices(choices);
    listed = JSON.stringify(choices);
    picker.set(entry.label);

    const analysis = outcome.experiment === draft ? safety.of(entry) : undefined;
    figures.ask(analysis ?? draft);
    if (analysis === undefined) return;
    figures.drew(analysis);
    panel.element.hidden = typeof analysis === "string";
    if (typeof analysis === "string") {
      note.textContent = sentence(analysis);
      return;
    }
    const subject =
      analysis.subject === "plant"
        ? "These margins are those of the loop on the true plant."
        : "These margins come from the data alone.";
    note.textContent = [subject, ...analysis.warnings.map(sentence)].join(" ");
    panel.show(analysis, { inputs: namesOf(draft)?.u, sampleTime: sampleTimeOf(draft) });
  }
  safety.listen(update);
  editor.onSettings(update);
  update();
  return [picker.element, note, panel.element];
}
