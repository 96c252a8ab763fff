import {
  type Analysis,
  analyze,
  type Behavior,
  Controller,
  type ControllerOptions,
  type Experiment,
  exportC,
  GeodpcError,
  type Run,
  runExperiment,
  tune,
} from "geodpc";
import { fitModel } from "./fit.js";
import type { Rival } from "./settings.js";

/** Where there are no `options`, the warnings say why. */
export type Tunings = Record<Rival, { options?: ControllerOptions; warnings: string[] }>;

export interface Exported {
  /** The controller's file. */
  saved: string;
  c?: ReturnType<typeof exportC>;
  /** Why there is no C. */
  refusal?: { message: string; argument?: string };
}

/** The package's refusal of something that the rest can do without. */
function refusalIn(error: unknown): NonNullable<Exported["refusal"]> {
  if (error instanceof GeodpcError) return { message: error.message, argument: error.argument };
  throw error;
}

function tuneRivals([behavior, task]: [Behavior, ControllerOptions]): Tunings {
  function tuned(method: Rival): Tunings[Rival] {
    const { options, warnings } = tune(behavior, { ...task, method });
    return { options, warnings: [...warnings, ...new Controller(behavior, options).warnings] };
  }
  const exact = tuned("exact");
  try {
    return { exact, pid: tuned("pid") };
  } catch (error: unknown) {
    return { exact, pid: { warnings: [refusalIn(error).message] } };
  }
}

function exportController(given: Parameters<typeof exportC>): Exported {
  const saved = JSON.stringify(new Controller(given[0], given[1]).save());
  try {
    return { saved, c: exportC(...given) };
  } catch (error: unknown) {
    return { saved, refusal: refusalIn(error) };
  }
}

export const designJobs = {
  fitModel,
  tuneRivals,
  rehearse: (trial: Experiment): Run[] => runExperiment(trial).runs,
  loopMargins: ([behavior, options]: [Behavior, ControllerOptions]): Analysis => analyze(behavior, options),
  exportController,
};
