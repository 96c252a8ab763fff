import type { Experiment } from "geodpc";
import { button, segmented, select } from "../../ui/controls.js";
import { html } from "../../ui/dom.js";
import { Figures } from "../../ui/figures.js";
import { count, messageOf } from "../../ui/format.js";
import { notice } from "../../ui/notice.js";
import { progressBar } from "../../ui/progress.js";
import { savedChoice, savedInteger, savedObject } from "../../ui/saved.js";
import { controllerPicker } from "../loop/controller-picker.js";
import loopCss from "../loop/loop.css";
import { presetPicker } from "../loop/preset-picker.js";
import { workbench } from "../loop/workbench.js";
import type { View, ViewContext } from "../view.js";
import css from "./seeds.css";
import { spreadStudy } from "./spread.js";
import { sweepStudy } from "./sweep.js";

const studies = {
  seeds: {
    label: "Seeds",
    lede: "One run can be lucky. Each seed draws fresh noise, and every controller meets the same draw.",
  },
  noise: { label: "ρ and noise", lede: "How much robustness is worth having, at each level of noise?" },
  gamma: { label: "ρ and γ", lede: "How do the radius and the trust in the past work together?" },
};

type StudyName = keyof typeof studies;
const studyNames = Object.keys(studies) as StudyName[];

interface SeedsState {
  study: StudyName;
  seeds: number;
}

const mostSeeds = 1000;

function parse(saved: unknown): SeedsState {
  const { study, seeds } = savedObject(saved, "state");
  return {
    study: savedChoice(study, "study", studyNames),
    seeds: savedInteger(seeds, "seeds", 1, mostSeeds),
  };
}

function mount(root: HTMLElement, context: ViewContext<SeedsState>): void {
  let { experiment, state } = context;
  const [spread, sweep] = [spreadStudy(context), sweepStudy(context)];
  const drawn = new Figures<object>(spread.element, sweep.element);
  const lede = html("p", { class: "lede" });
  const problem = notice("danger");
  const status = html("span", { class: "hint", role: "status" });
  const action = button("", run, "primary");
  const idle = html("div", { class: "row" }, action, status);
  const progress = progressBar("Running", (): void => {
    cancel();
    drawn.giveUp();
    rest(
      drawn.current
        ? "Cancelled: the figures show only what had finished."
        : "Cancelled before any run had finished.",
    );
  });

  function cancel(): void {
    spread.cancel();
    sweep.cancel();
  }
  /** Swaps the progress bar for the button, or back, and keeps the keyboard's place. */
  function setRunning(running: boolean): void {
    const focused = (running ? idle : progress.element).matches(":focus-within");
    idle.hidden = running;
    if (running) progress.show(0);
    else progress.hide();
    if (focused) (running ? progress.element : idle).querySelector("button")?.focus();
  }
  function rest(message: string): void {
    setRunning(false);
    status.textContent = message;
  }

  async function run(): Promise<void> {
    const [{ study, seeds }, subject] = [state, experiment];
    const asked = { study, seeds, subject };
    drawn.ask(asked);
    cancel();
    problem.show();
    setRunning(true);
    lede.textContent = studies[study].lede;
    action.textContent = study === "seeds" ? `Run ${count(seeds, "seed")}` : "Run the sweep";
    spread.element.hidden = amount.element.hidden = study !== "seeds";
    sweep.element.hidden = study === "seeds";
    presets.set(subject);
    picker.set(subject);
    function advance(done: number, total: number): void {
      drawn.drew(asked);
      progress.show(done / total, `${done} of ${total} runs`);
    }
    try {
      const result = await (study === "seeds"
        ? spread.run(subject, seeds, advance)
        : sweep.run(subject, study, advance));
      if (result === undefined) return;
      rest("Finished.");
      context.report(result);
    } catch (error: unknown) {
      drawn.giveUp();
      problem.show(messageOf(error));
      rest("");
    }
  }

  const checker = context.lane();
  /** An experiment is kept as soon as it is known to be good, since its study may take long. */
  async function choose(next: Experiment): Promise<void> {
    picker.setError();
    try {
      if (!(await checker.run("check", next))) return;
      experiment = next;
      context.saveExperiment(next);
      await run();
    } catch (error: unknown) {
      picker.set(experiment);
      picker.setError(messageOf(error));
    }
  }
  function change(changes: Partial<SeedsState>): void {
    state = { ...state, ...changes };
    context.save(state);
    void run();
  }

  const presets = presetPicker(context, choose);
  const picker = controllerPicker((controllers): void => {
    picker.set({ ...experiment, controllers });
    void choose({ ...experiment, controllers });
  });
  const amounts = [...new Set([20, 50, 200, mostSeeds, state.seeds])].sort((a, b): number => a - b);
  const amount = select<string>({
    label: "Number of seeds",
    choices: amounts.map(String).map((value) => ({ value, label: value })),
    value: String(state.seeds),
    onChange: (value): void => change({ seeds: Number(value) }),
  });
  const kind = segmented<StudyName>({
    label: "Study",
    choices: studyNames.map((value) => ({ value, label: studies[value].label })),
    value: state.study,
    onChange: (study): void => change({ study }),
  });

  const controls = [
    context.shows("preset") && presets.element,
    context.shows("seed") && amount.element,
    context.shows("controllers") && picker.element,
  ].filter(Boolean);
  const figures = [
    context.shows("text") && html("div", { class: "view-head" }, html("h2", {}, "Many seeds"), lede),
    html("div", { class: "toolbar" }, context.shows("study") && kind.element, idle, progress.element),
    problem.element,
    spread.element,
    sweep.element,
  ];
  const note = html("p", { class: "hint" }, "Every other setting comes from the Experiment view.");
  root.append(workbench(figures, [], controls.length > 0 ? [...controls, note] : []));
  void run();
}

export const view: View<SeedsState> = {
  css: loopCss + css,
  initial: { study: "seeds", seeds: 200 },
  parse,
  mount,
};
