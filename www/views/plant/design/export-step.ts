import { codeBlock } from "../../../ui/code.js";
import { button, disclosure } from "../../../ui/controls.js";
import { type Child, html } from "../../../ui/dom.js";
import { download } from "../../../ui/download.js";
import { installing } from "../../installing.js";
import { verdicts } from "../../margins/words.js";
import { type Step, standing } from "../path.js";
import type { Checked, Design } from "./design.js";
import type { Exported } from "./jobs.js";
import { methodChoice } from "./method.js";
import { snippetOf } from "./snippet.js";
import type { StepContext } from "./stops.js";
import { trialOf } from "./trial.js";

const savedName = "controller";

function section(title: string, text: string, ...children: Child[]): HTMLElement {
  return html(
    "section",
    { class: "takeaway" },
    html("h4", {}, title),
    html("p", { class: "lede" }, text),
    ...children,
  );
}

const row = (...children: Child[]): HTMLElement => html("div", { class: "row" }, ...children);

/** The controller as a file and as JavaScript. */
export function exportStep(context: StepContext, design: Design): Step {
  const exported = design.derived<Exported & Checked>();
  const state = standing({ working: "Tuning both controllers…", empty: "There is no data yet." });
  const method = methodChoice(design);
  const verdict = html("p", { class: "verdict" });
  let shown: (Exported & Checked) | undefined;

  const code = codeBlock("run.mjs");

  const action = (label: string, act: (ready: Exported & Checked) => void, kind?: "primary"): HTMLElement =>
    button(label, (): void => shown && act(shown), kind);
  const body = html(
    "div",
    { class: "stack" },
    section(
      "The file",
      "It holds the whole controller. The command “geodpc control controller.json” runs it beside a program in any language, with one line of JSON for each sample.",
      row(action("Save the controller", ({ saved }) => download(savedName, "json", saved), "primary")),
    ),
    section("JavaScript", `For Node, with the file beside it. ${installing}`, code.element),
    disclosure(
      "Go further",
      html(
        "p",
        { class: "hint" },
        "The behavior is what was learned from the data, for designing other controllers. The Experiment view runs other methods on it.",
      ),
      row(
        action("Save the behavior", ({ model }) =>
          download("behavior", "json", JSON.stringify(model.behavior)),
        ),
        action("Open as an experiment", (ready) => context.open(trialOf(ready))),
      ),
    ),
  );

  function drawFiles({ analysis, model }: Exported & Checked): void {
    verdict.textContent = verdicts[analysis.verdict].words;
    code.set(snippetOf(model, `${savedName}.json`));
  }

  function draw(): void {
    const checked = design.checked();
    // What stands in while the tuning goes on must not be taken away.
    const source = { ...checked, working: checked.working || checked.value?.isFinal === false };
    const outcome = exported.from(source, [], async (ready: Checked) => {
      const result = await design.quick.run("exportController", [ready.model.behavior, ready.options]);
      return result && { ...ready, ...result };
    });
    method.draw();
    state.show(outcome, [...design.warnings("margins")], verdict, body);
    if (outcome.value && outcome.value !== shown) drawFiles(outcome.value);
    shown = outcome.value;
    // Dimmed, it still holds the files of the settings before.
    for (const one of body.querySelectorAll("button")) one.disabled = outcome.working === true;
  }

  return {
    element: html("div", { class: "stack" }, row(method.element, verdict), state.element, body),
    draw,
  };
}
