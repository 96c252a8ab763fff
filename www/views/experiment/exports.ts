import { type Run, resultsToCsv } from "geodpc";
import { codeBlock } from "../../ui/code.js";
import { button } from "../../ui/controls.js";
import { html } from "../../ui/dom.js";
import { download } from "../../ui/download.js";
import { installing } from "../installing.js";
import { namesOf, sampleTimeOf } from "../loop/channels.js";
import type { ViewContext } from "../view.js";
import type { Editor } from "./editor.js";
import type { Outcome } from "./runner.js";
import { snippetOf } from "./snippet.js";

function finishedRuns({ entries }: Outcome): Run[] {
  return entries.flatMap(({ run, label, pending }): Run[] =>
    run && !pending ? [{ ...run, name: label }] : [],
  );
}

function resultsCsv(outcome: Outcome): string {
  const { experiment, reference } = outcome;
  return resultsToCsv(
    { runs: finishedRuns(outcome), reference, sampleTime: sampleTimeOf(experiment) },
    namesOf(experiment),
  );
}

function resultsJson(outcome: Outcome): string {
  const { experiment, seed, fitted, noise, distance, reference, lead } = outcome;
  return JSON.stringify({
    seed,
    fitted,
    names: namesOf(experiment),
    sampleTime: sampleTimeOf(experiment),
    noise,
    distance,
    reference,
    lead,
    runs: finishedRuns(outcome),
  });
}

/** Everything to take away: the experiment, its behavior, its results and its code. */
export function exportsSection(
  context: ViewContext<null>,
  editor: Editor,
  section: HTMLDetailsElement,
): HTMLElement[] {
  const lane = context.lane();
  const code = codeBlock("This set-up in JavaScript");
  const action = (label: string, save: (outcome: Outcome) => unknown): HTMLElement =>
    button(label, (): unknown => editor.outcome && save(editor.outcome));
  const resultsName = ({ fitted }: Outcome): string => (fitted ? "results on a fitted model" : "results");
  const parts = [
    html(
      "div",
      { class: "row" },
      action("Save experiment", ({ experiment }) =>
        download("experiment", "json", JSON.stringify(experiment)),
      ),
      action("Save behavior", async ({ experiment }): Promise<void> => {
        const behavior = await lane.run("behaviorOf", experiment).catch(context.fail);
        if (behavior) download("behavior", "json", JSON.stringify(behavior));
      }),
      action("Results as CSV", (outcome) => download(resultsName(outcome), "csv", resultsCsv(outcome))),
      action("Results as JSON", (outcome) => download(resultsName(outcome), "json", resultsJson(outcome))),
    ),
    html(
      "p",
      { class: "hint" },
      "The behavior is the estimated subspace, ready for new Controller. To load either file again, drop it here or choose “Your data”.",
    ),
    code.element,
    html("p", { class: "hint" }, installing),
  ];
  function update(): void {
    if (section.open && editor.outcome) code.set(snippetOf(editor.outcome.experiment));
  }
  editor.onOutcome(update);
  section.addEventListener("toggle", update);
  update();
  return parts;
}
