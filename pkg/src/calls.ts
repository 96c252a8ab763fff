import * as raw from "../generated/geodpc.js";
import { call } from "./runtime.js";
import { checkSettings } from "./settings.js";
import type { IdentifyOptions, RunSettings } from "./types/calls.js";
import type { Matrix, Progress, Vector } from "./types/data.js";
import type {
  Behavior,
  ControllerOptions,
  Diagnosis,
  Experiment,
  ExperimentResult,
  Metric,
  Problem,
  Solution,
  Tuning,
  WorstCase,
} from "./types/generated.js";

/** The distance between the column spans of two n×k matrices, from the sines of their principal angles. */
export function subspaceDistance(a: Matrix, b: Matrix, metric: Metric = "chordal"): number {
  return call(() => raw.subspaceDistance(a, b, metric));
}

/** Solves least squares against the worst subspace in a ball. */
export function robustLeastSquares(problem: Problem): Solution {
  return call(() => raw.robustLeastSquares(problem));
}

/** The worst subspace found in the chordal ball for any `x`, and what `x` costs there. */
export function worstCase(problem: Problem, x: Vector): WorstCase {
  return call(() => raw.worstCase(problem, x));
}

/** Estimates the subspace of a plant's trajectories from recorded inputs and outputs. */
export function identify(options: IdentifyOptions): Behavior {
  return call(() => raw.identify(options));
}

/** How good a behavior is: its predictions of held-out data, its noise, and its likely tilt. */
export function diagnose(behavior: Behavior): Diagnosis {
  return call(() => raw.diagnose(behavior));
}

/** Completes `options` by running closed loops on models fitted to the data. Given values are kept. */
export function tune(
  behavior: Behavior,
  options: ControllerOptions = {},
  settings: { onProgress?: Progress } = {},
): Tuning {
  checkSettings(settings, { onProgress: "function" });
  return call(() => raw.tune(behavior, options, settings.onProgress));
}

/** Runs an experiment. The same seed gives the same bits everywhere. */
export function runExperiment(experiment: Experiment, settings: RunSettings = {}): ExperimentResult {
  checkSettings(settings, { trace: "boolean", timing: "boolean", onProgress: "function" });
  const { trace = false, timing = false, onProgress } = settings;
  return call(() => raw.runExperiment(experiment, trace, timing, onProgress));
}
