import type { Contender, Experiment } from "geodpc";
import { methods } from "../../../ui/strokes.js";
import type { LoopMethod } from "../../loop/contenders.js";

export interface Arrival {
  /** Not checked yet. */
  experiment: unknown;
  /** It comes with no settings of its own, so it is tuned at once. */
  fresh: boolean;
  warnings?: readonly string[];
}

/** Checks an experiment and shows it. Rejects, having changed nothing, when it is refused. */
export type Adopt = (arrival: Arrival) => Promise<void>;

/** An experiment that leaves every number to the data. */
export function freshExperiment(source: Omit<Experiment, "version">, rivals: LoopMethod[]): Experiment {
  const contender = (method: LoopMethod): Contender => ({ name: methods[method].label, method });
  return { version: 1, seed: 1, ...source, controllers: ["exact" as const, ...rivals].map(contender) };
}
