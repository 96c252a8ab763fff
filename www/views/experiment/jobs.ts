import {
  type Behavior,
  type Contender,
  type ControllerOptions,
  type Diagnosis,
  diagnose,
  type Experiment,
  type ExperimentResult,
  type Progress,
  type Rows,
  runExperiment,
  type Tuning,
  tune,
} from "geodpc";
import { extent } from "../../chart/axis.js";
import type { Interval } from "../../chart/types.js";
import { refuseEmpty } from "../check.js";
import { columns, scheduleOf } from "../loop/channels.js";
import { ownJobs } from "./own/jobs.js";
import { tunableOptions } from "./tunable.js";

/** A behavior without its large matrices, which would be copied to the page at every move of a slider. */
export type Estimate = Omit<Behavior, "basis" | "origin" | "recordings" | "factor">;

export interface SlimResult extends Omit<ExperimentResult, "behavior"> {
  behavior: Estimate;
  /** The range of each input in the behavior's recordings. Empty unless `fitted`. */
  recordedInputs: Interval[];
}

function run([experiment, timing]: [Experiment, boolean], onProgress: Progress): SlimResult {
  refuseEmpty(experiment);
  const result = runExperiment(experiment, { timing, onProgress });
  const { basis, origin, recordings, factor, ...behavior } = result.behavior;
  const inputs = result.fitted ? recordings.flatMap(({ u }): Rows => u) : [];
  const recordedInputs = columns(inputs).map((values): Interval => extent(values, false, 0));
  return { ...result, behavior, recordedInputs };
}

function behaviorOf(experiment: Experiment): Behavior {
  return runExperiment({ ...experiment, steps: 1, controllers: [{ method: "exact" }] }).behavior;
}

/** Tunes one controller afresh, for the experiment's weights, limits and first reference. */
function tuneOne([experiment, contender]: [Experiment, Contender], onProgress: Progress): Tuning {
  const given = { ...contender };

  for (const option of ["name", "tune", ...tunableOptions(contender)] as const) delete given[option];
  const { Q, R, limits } = experiment;
  const [first] = scheduleOf(experiment);
  const reference = first && { u: first.u, y: first.y };
  return tune(
    behaviorOf(experiment),
    { Q, R, limits, reference, ...(given as ControllerOptions) },
    { onProgress },
  );
}

export const experimentJobs = {
  run,
  behaviorOf,
  diagnose: (experiment: Experiment): Diagnosis => diagnose(behaviorOf(experiment)),
  tune: tuneOne,
  ...ownJobs,
};
