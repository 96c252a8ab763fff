import {
  type Analysis,
  analyze,
  type Behavior,
  Controller,
  type ControllerOptions,
  type Experiment,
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
    if (!(error instanceof GeodpcError)) throw error;
    return { exact, pid: { warnings: [error.message] } };
  }
}

function exportController([behavior, options]: [Behavior, ControllerOptions]): Exported {
  return { saved: JSON.stringify(new Controller(behavior, options).save()) };
}

export const designJobs = {
  fitModel,
  tuneRivals,
  rehearse: (trial: Experiment): Run[] => runExperiment(trial).runs,
  loopMargins: ([behavior, options]: [Behavior, ControllerOptions]): Analysis => analyze(behavior, options),
  exportController,
};
