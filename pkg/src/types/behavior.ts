import type { Recording, Rows, Signal } from "./data.js";

/** `"svd"` truncates the Hankel matrix, as the paper does. `"model"` fits a state-space model. */
export type Estimator = "svd" | "model";

/** Whatever is left out is chosen from the data. */
export interface IdentifySettings {
  /** Samples that the controller looks back. */
  past?: number;
  /** Samples that it plans ahead. */
  horizon?: number;
  /** The plant's number of states. */
  order?: number;
  /** Skip offset removal and scaling. Controllers then default to the paper's settings. */
  raw?: boolean;
  /** Default: `"svd"`, unless it forecasts poorly and a model does better. Raw data takes `"svd"`. */
  estimator?: Estimator;
}

export type IdentifyOptions = IdentifySettings &
  ({ u: Signal; y: Signal; recordings?: never } | { recordings: readonly Recording[]; u?: never; y?: never });

/** The trajectories of a plant over `past + horizon` samples. Plain data: it survives JSON. */
export interface Behavior {
  version: 1;
  inputs: number;
  outputs: number;
  past: number;
  horizon: number;
  order: number;
  raw: boolean;
  estimator: Estimator;
  /** Orthonormal, in scaled units. Rows run u(1), y(1), u(2), y(2), … */
  basis: Rows;
  /** Of the Hankel matrix, largest first. The first `inputs·(past + horizon) + order` are signal. */
  singularValues: number[];
  /** What is doubtful in the data, and what to do about it. */
  warnings: string[];
  /** Per channel, inputs first: a scaled value is (value − offset)/scale. */
  offset: number[];
  scale: number[];
  /** The scaled trajectories are `origin` plus the span of `basis`. */
  origin: number[];
  /** The number of samples recorded. */
  samples: number;
  /** The recording, or 2,000 samples of a longer one. */
  recordings: Recording<Rows>[];
  /** The compressed Hankel matrix, kept only when `recordings` is an excerpt. */
  factor?: Rows;
}

/** Predictions of samples that the estimate did not see, one row per sample. */
export interface Validation {
  /** Per output, 1 − ‖e‖/‖y − ȳ‖ one step ahead. 1 is perfect. */
  fit: number[];
  /** The same for `multiStep`. */
  multiStepFit: number[];
  measured: Rows;
  oneStep: Rows;
  /** Predicted `horizon` samples at a time, each stretch from the measurements before it. */
  multiStep: Rows;
  /** The behavior's horizon, or less where the training share is too short for it. */
  horizon: number;
}

export interface Diagnosis {
  /** Missing when the recording is too short to hold samples out. */
  validation?: Validation;
  /** The estimated chordal distance from `basis` to the true subspace, to set beside ρ. */
  distance: number;
  /** The estimated standard deviation of each output's noise. */
  noise: number[];
}
