import type { Matrix, Rows, Vector } from "./data.js";

/** Minimise over x the largest (Px − b)ᵀW(Px − b) among subspaces within `rho` of `basis`. */
export interface Problem {
  /** n×k, with 0 < k < n. The columns need not be orthonormal. */
  basis: Matrix;
  b: Vector;
  /** The ball's radius: the sine of an angle. */
  rho: number;
  /** W is 1 + `gamma` on the first `pastRows` rows and 1 on the rest. Default 0. */
  gamma?: number;
  pastRows?: number;
  /** W itself, a diagonal or a matrix, in place of `gamma`. */
  weight?: Vector | Matrix;
  /** Default `"exact"`. The gradient methods are the paper's Algorithm 1; `"tsrgda"` needs W = I. */
  method?: "exact" | "gradient" | "gradient-dense" | "tsrgda";
  /** Where an iterative method starts. Default `b`. */
  x0?: Vector;
  /** Default 0.5/λmax(W), which is the paper's 0.1 at γ = 4; 1e-4 for `"tsrgda"`. */
  stepSize?: number;
  /** Stop at this gradient norm. Default 1e-6; 1e-5 for `"tsrgda"`. */
  tolerance?: number;
  /** Default 10,000; 200,000 for `"tsrgda"`. */
  maxIterations?: number;
  /** The paper's continuation: double γ, up to 1e8, until `violation` is under this. */
  maxViolation?: number;
  /** Keep every iterate in `history.x`. */
  recordPath?: boolean;
}

/** One entry per iterate, from x₀ on. Empty for the exact solver. */
export interface History {
  cost: number[];
  /** The norm of the gradient in x. */
  gradientNorm: number[];
  /** The norm of the Riemannian gradient, in the subspace, of the function that the method maximises. */
  subspaceGradientNorm: number[];
  /** The ball's multiplier λ*. */
  lambda: number[];
  /** The chordal distance from the iterate's subspace to `basis`. */
  distance: number[];
  /** The iterates, with `recordPath`. */
  x: Rows;
}

/**
 * - `optimal`: `cost` and `lowerBound` meet.
 * - `bounded`: the optimum lies between them.
 * - `converged`, `max-iterations`, `diverged`: how an iterative method ended.
 * - `violation-too-large`: no γ met `maxViolation`.
 */
export type SolverStatus =
  "optimal" | "bounded" | "converged" | "max-iterations" | "diverged" | "violation-too-large";

export interface Solution {
  x: number[];
  /** The plan w: the projection of x on the worst subspace, when the bounds meet. */
  trajectory: number[];
  /** An orthonormal basis of the worst subspace found. */
  worstBasis: Rows;
  /** Exact solver: no subspace in the ball makes x cost more. Others: what x costs on `worstBasis`. */
  cost: number;
  /** No x has a smaller worst case. */
  lowerBound: number;
  status: SolverStatus;
  /** Updates of x. */
  iterations: number;
  history: History;
  /** The γ used, which continuation may have raised. */
  gamma: number;
  /** The distance from `trajectory` to `b` on the past rows. */
  violation: number;
}

export interface WorstCase {
  cost: number;
  basis: Rows;
}
