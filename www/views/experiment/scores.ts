import type { Analysis } from "geodpc";
import { swatch } from "../../chart/swatch.js";
import { type Child, fill, html } from "../../ui/dom.js";
import { count, formatMicroseconds, formatNumber } from "../../ui/format.js";
import { table } from "../../ui/table.js";
import { throttled } from "../../ui/throttle.js";
import { methodOf, summaries } from "../loop/contenders.js";
import type { Editor } from "./editor.js";
import { gainsTable } from "./gains.js";
import type { Entry } from "./runner.js";
import { type Safety, safetyCells } from "./safety.js";

function row({ label, stroke, contender, run, pending }: Entry): Child[] {
  const summary = html("span", { class: "hint summary" }, summaries[methodOf(contender)]);
  const name = html("span", { class: "named" }, swatch({ stroke }), label, summary);
  if (pending || !run) return [name, "…", "…", "…", "…"];
  const time = run.stepTime === undefined ? "…" : formatMicroseconds(run.stepTime);
  if (run.status === "diverged") return [name, "diverged", "–", "–", time];
  return [name, formatNumber(run.cost), formatNumber(run.error), formatNumber(run.effort), time];
}

function troubles({ label, run, pending }: Entry): string[] {
  if (pending || !run) return [];
  if (run.status === "diverged") return [`${label} diverged after ${count(run.y.length, "step")}.`];
  return run.infeasibleSteps > 0
    ? [`${label} could not meet a limit at ${count(run.infeasibleSteps, "step")}.`]
    : [];
}

/** Says who won, and by how much the exact controller lost if it did. */
function verdict(entries: Entry[]): string {
  const cost = (entry: Entry): number => (entry.run?.status === "completed" ? entry.run.cost : Infinity);
  const [best] = entries.toSorted((a, b): number => cost(a) - cost(b));
  if (!best || cost(best) === Infinity || entries.length < 2) return "";
  const ours = entries.find(({ contender }): boolean => methodOf(contender) === "exact");
  const ratio = ours ? cost(ours) / cost(best) : 1;
  const loss =
    ratio >= 1.005 && ratio < Infinity
      ? `, and ${ours?.label} costs ${formatNumber(ratio)} times as much`
      : "";
  return `On this one seed, ${best.label} has the lowest cost${loss}.`;
}

/** An unstable loop can look well for the length of a run. */
function instability(entries: Entry[], safety: Safety): string {
  const unstable = entries.filter(
    (entry): boolean => (safety.of(entry) as Analysis | undefined)?.verdict === "unstable",
  );
  const labels = unstable.map(({ label }): string => label).join(", ");
  return labels && `Unstable, even if the run is too short to show it: ${labels}.`;
}

/** The table of cost, error, effort and time, with what to make of it. */
export function scores(editor: Editor, safety: Safety): HTMLElement {
  const [holder, summary] = [html("div", { class: "stack" }), html("p", { class: "verdict" })];
  const drawing = throttled((): void => {
    const entries = editor.outcome?.entries ?? [];
    fill(
      holder,
      table(
        "Scores",
        ["Controller", "Cost", "Error", "Effort", "Time per step", "Verdict", "Gain margin"],
        entries.map((entry) => [...row(entry), ...safetyCells(safety.of(entry))]),
      ),
      editor.outcome && gainsTable(editor.outcome),
    );
    const settled = entries.filter(({ pending }): boolean => !pending);
    summary.textContent = [verdict(settled), ...entries.flatMap(troubles), instability(entries, safety)].join(
      " ",
    );
  });
  safety.listen(drawing.flush);
  // Laying out a table takes longer than drawing the charts, so during a drag it follows at its own pace.
  editor.onOutcome(({ complete }): void =>
    complete || !holder.hasChildNodes() ? drawing.flush() : drawing.request(),
  );
  const key =
    "Cost adds up the weighted squares of tracking error, input and the input’s moves over the run. Error and effort are the root mean squares of the first two. The gain margin is how far the plant’s gain may change before the loop is unstable.";
  return html("div", { class: "scores" }, holder, summary, html("p", { class: "hint" }, key));
}
