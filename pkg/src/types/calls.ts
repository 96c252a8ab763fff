import type { Progress, Recording, Signal } from "./data.js";
import type { IdentifySettings } from "./generated.js";

export type IdentifyOptions = IdentifySettings &
  ({ u: Signal; y: Signal; recordings?: never } | { recordings: readonly Recording[]; u?: never; y?: never });

export interface ProgressSettings {
  /** What it throws stops the work, and comes out of the call as it is. */
  onProgress?: Progress;
}

export interface RunSettings extends ProgressSettings {
  /** Keep each step's plan and plant state. */
  trace?: boolean;
  /** Measure `stepTime`, the one result that the seed does not fix. */
  timing?: boolean;
}
