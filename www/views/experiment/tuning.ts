import type { Contender, Experiment, Surface, Tuning } from "geodpc";
import { createHeatMap } from "../../chart/heatmap.js";
import { button, disclosure } from "../../ui/controls.js";
import { type Child, html } from "../../ui/dom.js";
import { count, formatNumber, messageOf } from "../../ui/format.js";
import { notice } from "../../ui/notice.js";
import { progressBar } from "../../ui/progress.js";
import { contendersOf, gammaPair, labelOf } from "../loop/contenders.js";
import type { ViewContext } from "../view.js";
import type { Editor } from "./editor.js";
import { tunableOptions, untuned } from "./tunable.js";

export interface Tuner {
  /** The button with its progress, for the panel. */
  control: HTMLElement;
  /** The chosen values and the cost surface, hidden until there are some. */
  report: HTMLElement;
}

const names: Record<string, string> = {
  rho: "ρ",
  gamma: "γ",
  "gamma.u": "γ on inputs",
  "gamma.y": "γ on outputs",
  terminal: "terminal weight",
  loadTime: "load time",
  ridge: "ridge",
  beta2: "β₂",
  beta3: "β₃",
  regularizer: "regulariser",
  lambdaG: "weight on g",
  lambdaY: "weight on slack",
  lambdaAlpha: "weight on α",
  lambdaSigma: "weight on slack",
};

/** The tuned options belong together, so all are taken but those that the experiment sets. */
function withTuning(contender: Contender, { options }: Tuning): Contender {
  const { reference, limits, Q, R, moveWeight, ...chosen } = options;
  return { ...untuned(contender), ...chosen };
}

function chosenText(contender: Contender): string {
  const parts = tunableOptions(contender).flatMap((key): [string, unknown][] => {
    const { gamma, pid = [] } = contender;
    if (key === "pid") return [pid].flat().flatMap(({ Kc, Ti, Td }) => Object.entries({ Kc, Ti, Td }));
    if (key !== "gamma" || typeof gamma !== "object") return [[key, contender[key]]];
    return Object.entries(gamma).map(([side, value]): [string, unknown] => [`gamma.${side}`, value]);
  });
  const shown = ([key, value]: [string, unknown]): string =>
    `${names[key] ?? key} ${typeof value === "number" ? formatNumber(value) : value}`;
  const texts = parts.filter(([, value]): boolean => value !== undefined).map(shown);
  return `${labelOf(contender)}: ${texts.join(", ")}.`;
}

/** Sets an option by its name on the surface, such as "gamma.y". */
function withValue(contender: Contender, name: string, value: number | undefined): Contender {
  const [key = "", side] = name.split(".");
  return { ...contender, [key]: side ? { ...gammaPair(contender.gamma), [side]: value } : value };
}

/** Tunes every controller that can be, each on the same budget, and shows the first one's cost surface. */
export function tuner(context: ViewContext<null>, editor: Editor): Tuner {
  const lane = context.lane();
  const progress = progressBar("Tuning", stop);
  const problem = notice("danger");
  const done = html("p", { class: "hint", role: "status" });
  const chosen = html("p", { class: "verdict" });
  const doubts = notice("warning");
  const map = createHeatMap(tryCell);
  const report = disclosure("What tuning found", chosen, doubts.element, map.element);
  report.hidden = true;
  /** The experiment that is being tuned, or that the report is about. */
  let subject: Experiment | undefined;
  /** The experiment that `problem` is about. */
  let tried: Experiment | undefined;
  let plotted: { contender: Contender; surface: Surface } | undefined;

  function stop(): void {
    lane.cancel();
    progress.hide();
    done.textContent = "";
  }

  function tryCell(row: number, column: number): void {
    if (!plotted) return;
    const {
      contender,
      surface: { x, y },
    } = plotted;
    const moved = withValue(withValue(contender, x.name, x.values[column]), y.name, y.values[row]);
    const swap = (one: Contender): Contender => (labelOf(one) === labelOf(contender) ? moved : one);
    editor.edit({ ...editor.draft, controllers: contendersOf(editor.draft).map(swap) });
  }

  function show(results: [Contender, Tuning][]): void {
    const [[contender, { surface, evaluations }]] = results as [[Contender, Tuning]];
    const axis = ({ name, values }: Surface["x"]) => ({ label: names[name] ?? name, values });
    const warnings = new Set(results.flatMap(([, tuning]): string[] => tuning.warnings));
    chosen.textContent = results.map(([one]): string => chosenText(one)).join(" ");
    doubts.show(...[...warnings].map((warning: string): Child => html("p", {}, `Take care: ${warning}.`)));
    plotted = { contender, surface };
    map.update({
      title: `${labelOf(contender)}: cost on fitted models`,
      caption: `${count(evaluations, "setting")} were tried on models fitted to the data, so these costs are estimates, not proof. Lighter is better, the lowest is outlined, and × diverged. The chosen setting may lie between cells. Choose a cell to try it.`,
      x: axis(surface.x),
      y: axis(surface.y),
      cost: surface.cost,
      outline: "lowest",
    });
    [report.hidden, report.open] = [false, true];
    done.textContent = `Tuned ${results.map(([one]) => labelOf(one)).join(" and ")}. What was found is shown further down.`;
  }

  async function run(): Promise<void> {
    const experiment = editor.draft;
    const chosenOnes = contendersOf(experiment).filter((one): boolean => tunableOptions(one).length > 0);
    if (chosenOnes.length === 0)
      throw new Error("None of these controllers has anything to tune. Switch on Exact, for one.");
    subject = experiment;
    const tuned = new Map<Contender, [Contender, Tuning]>();
    for (const [i, contender] of chosenOnes.entries()) {
      const advance = (share: number): void =>
        progress.show((i + share) / chosenOnes.length, `Tuning ${labelOf(contender)}`);
      advance(0);
      const tuning = await lane.run("tune", [experiment, contender], advance);
      if (!tuning || editor.draft !== experiment) return;
      tuned.set(contender, [withTuning(contender, tuning), tuning]);
    }
    const controllers = contendersOf(experiment).map((one): Contender => tuned.get(one)?.[0] ?? one);
    subject = { ...experiment, controllers };
    editor.edit(subject);
    progress.hide();
    show([...tuned.values()]);
  }

  function start(): void {
    stop();
    problem.show();
    tried = editor.draft;
    run().catch((error: unknown): void => {
      progress.hide();
      problem.show(messageOf(error));
    });
  }

  // Any edit ends a tuning in progress. A finished one stays on show while only controllers change.
  editor.onSettings((): void => {
    if (tried !== editor.draft) problem.show();
    if (!subject || subject === editor.draft) return;
    stop();
    const { controllers, ...rest } = editor.draft;
    const differs = ([key, value]: [string, unknown]): boolean =>
      value !== subject?.[key as keyof Experiment];
    if (Object.entries(rest).some(differs)) report.hidden = true;
  });

  const action = button("Tune from the data", start, "primary");
  action.title = "Chooses ρ, γ and the other weights by rehearsing on models fitted to the recording";
  return {
    control: html("div", { class: "tune" }, action, progress.element, done, problem.element),
    report,
  };
}
