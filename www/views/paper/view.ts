import type { Chart } from "../../chart/chart.js";
import { button } from "../../ui/controls.js";
import { fill, html } from "../../ui/dom.js";
import { Figures } from "../../ui/figures.js";
import { notice } from "../../ui/notice.js";
import { progressBar } from "../../ui/progress.js";
import { savedInteger, savedObject } from "../../ui/saved.js";
import { table } from "../../ui/table.js";
import { chapters } from "../reading/chapters.js";
import { prose } from "../reading/prose.js";
import readingCss from "../reading/reading.css";
import { lastSeed, seedControl } from "../reading/seed.js";
import type { View, ViewContext } from "../view.js";
import type { Computed } from "./figure.js";
import notes from "./notes.math.html";
import css from "./paper.css";

interface State {
  /** The paper's number for it. */
  figure: number;
  seed: number;
}

const figures = [
  ["Tracking", "Tracking with the double integrator"],
  ["Regulation", "Regulating the Laplacian plant"],
  ["Inputs", "The Laplacian plant’s inputs"],
  ["Iterations, cart", "Convergence on the double integrator"],
  ["Iterations, Laplacian", "Convergence on the Laplacian plant"],
  ["λ*, cart", "The multiplier on the double integrator"],
  ["λ*, Laplacian", "The multiplier on the Laplacian plant"],
  ["TSRGDA", "Algorithm 1 against a reconstruction of TSRGDA"],
] as const;

const credit =
  "After Bharadwaj, Mishra, Mostajeran, Padoan, Coulson and Banavar (L4DC 2026), with our own software and " +
  "random data. One seed proves little: the manual’s docs/paper.md measures each claim over 100.";

const nextFrame = (): Promise<number> => new Promise(requestAnimationFrame);

function mount(root: HTMLElement, context: ViewContext<State>): void {
  let state = context.state;
  let charts: Chart[] = [];
  const lane = context.lane();
  const names = figures.map(([name]): string => name);
  const menu = chapters("Figures", names, (figure: number): void => open({ figure }));
  const seed = seedControl((seed: number): void => open({ seed }));
  const title = html("h3");
  const grid = html("div", { class: "charts" });
  const note = html("div");
  const measurements = html("div");
  const drawn = new Figures<State>(grid, measurements);
  const stopped = notice("info");
  const progress = progressBar("Computing", (): void => {
    lane.cancel();
    drawn.giveUp();
    progress.hide();
    const again = button("Compute it", (): void => {
      open({});
      title.focus();
    });
    stopped.show("Cancelled. ", again);
    again.focus();
  });

  function clear(): void {
    for (const chart of charts) chart.dispose();
    charts = [];
    fill(grid);
    fill(measurements);
  }

  async function show(asked: State, computed: Computed): Promise<void> {
    if (charts.length === 0) charts = computed.charts.map(context.chart);
    grid.dataset.count = String(charts.length);
    fill(grid, ...charts.map(({ element }: Chart): HTMLElement => element));
    const { head, rows } = computed.measurements;
    fill(measurements, table(`Measured with seed ${asked.seed}`, head, rows));
    drawn.drew(asked);
    // One chart a frame, so that six of them never make one long task.
    for (const [i, data] of computed.charts.entries()) {
      await nextFrame();
      if (state !== asked) return;
      charts[i]?.update(data);
    }
    grid.ariaBusy = "false";
    context.report({ ...asked, ...computed });
  }

  async function compute(asked: State): Promise<void> {
    progress.show(0);
    const onProgress = (fraction: number): void => {
      if (state === asked) progress.show(fraction);
    };
    const computed = await lane.run("paperFigure", asked, onProgress).finally((): void => {
      if (state === asked) progress.hide();
    });
    if (computed && state === asked) await show(asked, computed);
  }

  function render(): void {
    menu.set(state.figure);
    seed.set(state.seed);
    title.textContent = `Figure ${state.figure}. ${figures[state.figure - 1]?.[1]}`;
    fill(note, prose(notes.split("<hr>")[state.figure - 1] ?? ""));
    stopped.show();
    grid.ariaBusy = "true";
    drawn.ask(state);
    compute(state).catch((error: unknown): void => {
      drawn.giveUp();
      context.fail(error);
    });
  }

  function open(part: Partial<State>): void {
    if ((part.figure ?? state.figure) !== state.figure) clear();
    state = { ...state, ...part };
    context.save(state);
    render();
  }

  title.tabIndex = -1;
  fill(
    root,
    html(
      "div",
      { class: "stack" },
      html("h2", {}, "The paper’s figures, live"),
      context.shows("figure") && menu.element,
      html("div", { class: "row heading" }, title, progress.element, context.shows("seed") && seed.element),
      stopped.element,
      grid,
      html("div", { class: "columns remarks" }, context.shows("text") && note, measurements),
      html("p", { class: "hint" }, credit),
    ),
  );
  render();
}

export const view: View<State> = {
  css: readingCss + css,
  initial: { figure: 1, seed: 1 },
  parse(saved: unknown): State {
    const { figure, seed } = savedObject(saved, "state");
    return {
      figure: savedInteger(figure, "figure", 1, figures.length),
      seed: savedInteger(seed, "seed", 0, lastSeed),
    };
  },
  mount,
};
