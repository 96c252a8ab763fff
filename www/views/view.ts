import type { Experiment } from "geodpc";
import type { Chart } from "../chart/chart.js";
import type { ChartOptions } from "../chart/types.js";
import type { Batch } from "../workers/batch.js";
import type { Lane } from "../workers/lane.js";
import type { Jobs } from "./jobs.js";

/** What a view gets from its element. Lanes, batches and charts made here end with the view. */
export interface ViewContext<State> {
  /** The state to open with. */
  readonly state: State;
  /** Keeps the state for the link, and for the reader's return. Cheap enough to call during a drag. */
  save(state: State): void;

  /** The experiment to open with. The Experiment, Lab and Many seeds views share it. */
  readonly experiment: Experiment;
  /** Keeps an experiment that has run without error. */
  saveExperiment(experiment: Experiment): void;
  /** Leaves for the Experiment view, with this experiment. */
  open(experiment: Experiment): void;

  lane(): Lane<Jobs>;
  batch(): Batch<Jobs>;
  chart(options: ChartOptions): Chart;
  onDispose(action: () => void): void;

  /** Whether the element's `controls` attribute asks for this control. Without the attribute, true. */
  shows(control: string): boolean;
  /** Sends plain data to the embedding page, as a `geodpc-result` event. */
  report(result: unknown): void;
  /** Shows an error that belongs to no control, above the view. */
  fail(error: unknown): void;
}

/** `State` is plain JSON. Links freeze its shape, so keep it small and name it well. */
export interface View<State> {
  /** Adopted by the element's shadow root while the view is open. */
  css: string;
  initial: State;
  /** Checks a state from a link, which may hold anything. Throws an error that names the fault. */
  parse(saved: unknown): State;
  /** Fills `root`, starting with an `h2`. */
  mount(root: HTMLElement, context: ViewContext<State>): void;
}
