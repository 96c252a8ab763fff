import type { Analysis, Run } from "geodpc";
import { type Child, html } from "../../ui/dom.js";
import { messageOf } from "../../ui/format.js";
import { gainRange, verdicts } from "../margins/words.js";
import type { ViewContext } from "../view.js";
import type { Editor } from "./editor.js";
import type { Entry, Outcome } from "./runner.js";

/** The analysis of each run. It is asked for once the runs are complete, so that it never slows a drag. */
export class Safety {
  readonly #found = new WeakMap<Run, Analysis | string>();
  readonly #listeners: (() => void)[] = [];

  constructor(context: ViewContext<null>, editor: Editor) {
    const lane = context.lane();
    editor.onOutcome(async ({ experiment, entries, complete }: Outcome): Promise<void> => {
      const runs = entries.flatMap(({ run }): Run[] => (run && !this.#found.has(run) ? [run] : []));
      if (!complete || runs.length === 0) return;
      const results = await lane
        .run("analyzeRuns", [experiment, runs.map(({ options }) => options)])
        .catch((error: unknown): string[] => runs.map((): string => messageOf(error)));
      for (const [i, result] of results?.entries() ?? []) this.#found.set(runs[i] as Run, result);
      for (const listener of this.#listeners) listener();
    });
  }

  /** A string says why there is no analysis, and `undefined` that it is on its way. */
  of({ run, pending }: Entry): Analysis | string | undefined {
    return run && !pending ? this.#found.get(run) : undefined;
  }

  listen(listener: () => void): void {
    this.#listeners.push(listener);
  }
}

/** The verdict and the gain margin, as two cells of a table. */
export function safetyCells(analysis: Analysis | string | undefined): Child[] {
  if (analysis === undefined) return ["…", "…"];
  if (typeof analysis === "string") return [html("span", { title: analysis }, "–"), "–"];
  const { verdict, stable, gainMargin, reasons } = analysis;
  const word = html("strong", { title: reasons[0] }, verdict);
  word.style.color = `var(--${verdicts[verdict].tone})`;
  return [word, stable ? gainRange(gainMargin) : "–"];
}
