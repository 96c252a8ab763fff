import type { Experiment } from "geodpc";

/** How a study tells the view how far it is. From the first call on, its figures show this run. */
export type Advance = (done: number, total: number) => void;

/** A long computation with figures that fill in as it goes. */
export interface Study<Setting> {
  element: HTMLElement;
  /** Gives the results when it has finished, and `undefined` when cancelled. */
  run(experiment: Experiment, setting: Setting, advance: Advance): Promise<unknown>;
  cancel(): void;
}
