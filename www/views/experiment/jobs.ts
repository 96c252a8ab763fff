import {
  type Behavior,
  type Contender,
  type ControllerOptions,
  type Diagnosis,
  diagnose,
  type Experiment,
  type ExperimentResult,
  type Progress,
  runExperiment,
  type Tuning,
  tune,
} from "geodpc";
import { refuseEmpty } from "../check.js";
import { scheduleOf } from "../loop/channels.js";
import { behaviorOf } from "../loop/jobs.js";
import { untuned } from "./tunable.js";

/** A behavior without its large matrices, which would be copied to the page at every move of a slider. */
export type Estimate = Omit<
  Behavior,
  "basis" | "origin" | "recordings" | "recordedDisturbances" | "factor" | "model" | "plausibleModels"
>;

export interface SlimResult extends Omit<ExperimentResult, "behavior"> {
  behavior: Estimate;
}

function run([experiment, timing]: [Experiment, boolean], onProgress: Progress): SlimResult {
  refuseEmpty(experiment);
  const result = runExperiment(experiment, { timing, onProgress });
  const { basis, origin, recordings, recordedDisturbances, factor, model, plausibleModels, ...behavior } =
    result.behavior;
  return { ...result, behavior };
}

/** Tunes one controller afresh, for the experiment's weights, limits and first reference. */
function tuneOne([experiment, contender]: [Experiment, Contender], onProgress: Progress): Tuning {
  const { name, ...given } = untuned(contender);
  const { Q, R, moveWeight, limits } = experiment;
  const [first] = scheduleOf(experiment);
  const reference = first && { u: first.u, y: first.y };
  return tune(
    behaviorOf(experiment),
    { Q, R, moveWeight, limits, reference, ...(given as ControllerOptions) },
    { onProgress },
  );
}

export const experimentJobs = {
  run,
  diagnose: (experiment: Experiment): Diagnosis => diagnose(behaviorOf(experiment)),
  tune: tuneOne,
};
