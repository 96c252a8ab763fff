import type { Experiment } from "geodpc";
import { html } from "../../ui/dom.js";
import { Figures } from "../../ui/figures.js";
import { sentence } from "../../ui/format.js";
import { verdicts } from "../margins/words.js";
import type { ViewContext } from "../view.js";
import type { Loop } from "./session.js";

/** Whether the loop is stable, which no plan's certificate says. The reader's actions do not change it. */
export function createVerdict(context: Pick<ViewContext<unknown>, "lane" | "fail">): {
  element: HTMLElement;
  show(loop: Loop): void;
} {
  const lane = context.lane();
  const element = html("p", { class: "notice" });
  const figures = new Figures<object>(element);
  let asked: { experiment: Experiment; controller: number } | undefined;

  async function show({ experiment, state: { controller }, trace }: Loop): Promise<void> {
    if (asked?.experiment === experiment && asked.controller === controller) return;
    const mine = { experiment, controller };
    asked = mine;
    figures.ask(mine);
    const [analysis] = (await lane.run("analyzeRuns", [experiment, [trace.options]])) ?? [];
    if (analysis === undefined || asked !== mine) return;
    figures.drew(mine);
    element.hidden = typeof analysis === "string";
    if (typeof analysis === "string") return;
    const { tone, words } = verdicts[analysis.verdict];
    element.className = `notice ${tone}`;
    element.replaceChildren(html("strong", {}, words), ` ${sentence(analysis.reasons[0] ?? "")}`);
  }
  return { element, show: (loop: Loop): void => void show(loop).catch(context.fail) };
}
