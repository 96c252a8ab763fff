import type { PerChannel, Rows, Weight } from "./data.js";
import type { History } from "./robust.js";

export type Method = "exact" | "gradient" | "gradient-dense" | "nominal" | "ddmpc" | "deepc" | "spc";

export interface Reference {
  /** The steady input. Derived from the data when left out. */
  u?: PerChannel;
  y: PerChannel;
}

/** A side that is left out, `null` or infinite is free. */
export interface Range {
  min?: number | ArrayLike<number | null>;
  max?: number | ArrayLike<number | null>;
}

export interface Limits {
  /** Inputs. Never broken. */
  u?: Range;
  /** The change of the input from one step to the next. Never broken. */
  du?: Range;
  /** Outputs. They give way when they cannot be met, and the plan's status says so. */
  y?: Range;
}

/** A method ignores the options of other methods. docs/api.md lists the defaults. */
export interface ControllerOptions {
  /** Default `"exact"`. */
  method?: Method;
  /** Default: the recording's mean output, or zero on a raw behavior. */
  reference?: Reference;
  /** The output weight, in your units. Default: 1 in scaled units. */
  Q?: Weight;
  /** The input weight, in your units. */
  R?: Weight;
  /** The radius of the ball of subspaces: the sine of an angle. */
  rho?: number;
  /** The extra weight on matching the past: one number, or one each for inputs and outputs. */
  gamma?: number | { u: number; y: number };
  /** The weight on the horizon's last samples, as a multiple of the largest weight. 0 is none. */
  terminal?: number;
  /** Plan about the steady state, so that robustness does not pull the output towards zero. */
  center?: boolean;
  /** Estimate and cancel a constant load on the inputs. */
  offsetFree?: boolean;
  /** Algorithm 1 refuses limits. */
  limits?: Limits;
  /** `deepc`: the weight on ‖g‖². */
  lambdaG?: number;
  /** `deepc`: the weight on the past outputs' slack. Positive. */
  lambdaY?: number;
  /** `deepc`: penalise all of g (default), or only its part outside the row space of [Uₚ; Yₚ; U_f]. */
  regularizer?: "norm" | "projection";
  /** `ddmpc`: the weight on ‖α‖², the paper's λ_α ε̄. */
  lambdaAlpha?: number;
  /** `ddmpc`: the weight on the output slack. Positive. */
  lambdaSigma?: number;
  /** `ddmpc`: pin the horizon's last `past` samples to the reference. */
  terminalConstraint?: boolean;
  /** Algorithm 1: as in `robustLeastSquares`. */
  stepSize?: number;
  tolerance?: number;
  maxIterations?: number;
}

/** As `SolverStatus`, or for example `"infeasible: limits.y.max on output 0"`. */
export type PlanStatus =
  "optimal" | "bounded" | "converged" | "max-iterations" | "diverged" | `infeasible: ${string}`;

/** What the controller intends over the horizon. `u[0]` is the input that it last returned. */
export interface Plan {
  u: Rows;
  y: Rows;
  /** For `exact`, the certified worst case over the ball. Otherwise the method's own objective. */
  cost: number;
  /** The robust methods' max-min value without limits; for the others, `cost` without limits. */
  lowerBound: number;
  status: PlanStatus;
  /** Robust methods: how far the worst subspace moves the plan, ‖P*x − P̂x‖, in scaled units. */
  shift?: number;
  /** Algorithm 1: this step's iterations. */
  history?: History;
}

/** Cost over two of the tuned options, with the others at their chosen values. */
export interface Surface {
  x: { name: string; values: number[] };
  y: { name: string; values: number[] };
  /** `cost[i][j]` is at `y.values[i]` and `x.values[j]`; `null` where a loop diverged. */
  cost: (number | null)[][];
}

export interface Tuning {
  /** The given options, completed. Ready for `new Controller`. */
  options: ControllerOptions;
  /** The mean closed-loop cost on the fitted models: an estimate, not a proof. */
  cost: number;
  surface: Surface;
  /** The number of settings tried. */
  evaluations: number;
  warnings: string[];
}
