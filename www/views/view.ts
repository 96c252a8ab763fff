import type { Experiment } from "geodpc";
import type { Chart } from "../chart/chart.js";
import type { ChartOptions } from "../chart/types.js";
import type { Batch } from "../workers/batch.js";
import type { Lane } from "../workers/lane.js";
import type { Jobs } from "./jobs.js";

/** Files, or the text of a table, that were dropped or pasted. */
export type Dropped = File[] | string;

interface SaveOptions {
  /** False for a change that is not the user's own doing, such as an animation's position. */
  undoable?: boolean;
}

/** What a view gets from its element. Lanes, batches and charts made here end with the view. */
export interface ViewContext<State, Kept = unknown> {
  /** The state to open with. */
  readonly state: State;
  /**
   * Keeps the state for the link, the browser's storage and undo, which mounts the view again.
   * Give a new object each time. Cheap enough to call during a drag.
   */
  save(state: State, options?: SaveOptions): void;
  /** What `keep` was last given, as `parseKept` read it. */
  readonly kept: Kept | undefined;
  /**
   * As `save`, for what no link should hold: logs, drafts, answers. Anything that `structuredClone` takes
   * will do. It is copied at each call, which costs nothing for a `Blob` or a `File`.
   */
  keep(kept: Kept, options?: SaveOptions): void;

  /** The experiment to open with. The Experiment, Lab and Many seeds views share it. */
  readonly experiment: Experiment;
  /** Keeps an experiment that has run without error. */
  saveExperiment(experiment: Experiment): void;
  /** The user's own experiment, after a preset has taken its place. */
  ownExperiment(): Experiment | undefined;
  /** Leaves for another view, by default Experiment, with this experiment or with the shared one. */
  open(experiment: Experiment | undefined, view?: string): void;
  /** Leaves for the registry's `fileView`, as if this had been dropped. */
  drop(dropped: Dropped): void;
  /** While held, undo and dropped files cannot take the view away: for a view that drives a device. */
  hold(held: boolean): void;
  /** For the registry's `fileView`: takes what is dropped or pasted anywhere. Call it during `mount`. */
  onDrop(take: (dropped: Dropped) => void): void;

  lane(): Lane<Jobs>;
  batch(): Batch<Jobs>;
  chart(options: ChartOptions): Chart;
  onDispose(action: () => void): void;

  /** Whether the element's `controls` attribute asks for this control. Without the attribute, true. */
  shows(control: string): boolean;
  /** Sends plain data to the embedding page, as a `geodpc-result` event. */
  report(result: unknown): void;
  /** Shows an error that belongs to no control, above the view, until the next change is saved. */
  fail(error: unknown): void;
}

/** `State` is plain JSON. Links freeze its shape, so keep it small and name it well. */
export interface View<State, Kept = unknown> {
  /** Adopted by the element's shadow root while the view is open. */
  css: string;
  initial: State;
  /** Checks a state from a link or the storage, which may hold anything. Throws an error that names the fault. */
  parse(saved: unknown): State;
  /** Checks what `keep` stored, perhaps in an earlier release. Without it, `kept` is `undefined`. */
  parseKept?(stored: unknown): Kept;
  /** Fills `root`, starting with an `h2`. */
  mount(root: HTMLElement, context: ViewContext<State, Kept>): void;
}
