import type { Rows, Vector } from "./data.js";
import type { Contender, Experiment, ExperimentResult, Run } from "./generated.js";

/** A controller of your own, for an experiment. It is called as a `Controller` is. */
export interface CustomController {
  /** Default `"custom"`. */
  readonly name?: string;
  /** Called before `reset`, and when the reference changes. With `preview`, `y` has a row for every step. */
  setReference?(reference: { y: number[] | Rows }): void;
  /** Takes the samples before step 0, and gives the first input. */
  reset(uPast: Rows, yPast: Rows, dPast?: Rows): number | Vector;
  /** Takes the sample just made, with `null` for a missing measurement, and gives the next input. */
  step(u: number[], y: (number | null)[], d?: number[]): number | Vector;
}

export interface CustomExperiment extends Omit<Experiment, "controllers"> {
  controllers?: readonly (Contender | CustomController)[];
}

export interface CustomExperimentResult extends Omit<ExperimentResult, "runs"> {
  runs: (Omit<Run, "method"> & { method: Run["method"] | "custom" })[];
}
