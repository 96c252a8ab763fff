//! The min-max problem as users state it, and its answer.

use super::progress::{History, Status};
use crate::linalg::Matrix;
use crate::numbers::{Numbers, as_rows};
use serde::{Deserialize, Serialize};

/// How to solve a [`Problem`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Solver {
    /// The stated problem, with an upper and a lower bound and no iteration over x.
    #[default]
    Exact,
    /// The paper's Algorithm 1, with a 4×4 inner step.
    Gradient,
    /// Algorithm 1 as printed: full eigendecompositions, and bisection on λ.
    GradientDense,
    /// A reconstruction of the descent-ascent method that the paper compares with. Needs W = I.
    Tsrgda,
    /// The least worst case where `Exact` can only bound it, by minimising against a growing set of bad subspaces.
    Exchange,
}

/// Minimise over x the largest (Px − b)ᵀW(Px − b) among subspaces within `rho` of `basis`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Problem {
    /// n×k, with 0 < k < n. The columns need not be orthonormal.
    #[cfg_attr(test, ts(type = "Matrix"))]
    pub basis: Numbers,
    /// The target, a list of n.
    #[cfg_attr(test, ts(type = "Vector"))]
    pub b: Numbers,
    /// The ball's radius: the sine of an angle.
    pub rho: f64,
    /// W is 1 + `gamma` on the first `past_rows` rows and 1 on the rest. Default 0.
    pub gamma: Option<f64>,
    /// The number of leading rows that `gamma` weighs.
    pub past_rows: Option<usize>,
    /// W itself, a diagonal or a matrix, in place of `gamma`.
    #[cfg_attr(test, ts(type = "Vector | Matrix", optional))]
    pub weight: Option<Numbers>,
    /// Default: exact.
    pub method: Option<Solver>,
    /// Where a gradient method starts. Default `b`.
    #[cfg_attr(test, ts(type = "Vector", optional))]
    pub x0: Option<Numbers>,
    /// Default 0.5/λmax(W); 1e-4 for TSRGDA.
    pub step_size: Option<f64>,
    /// Stop at this gradient norm. Default 1e-6; 1e-5 for TSRGDA. For the exchange method, at this
    /// gap between the bounds, as a share of the cost.
    pub tolerance: Option<f64>,
    /// Default 10,000; 200,000 for TSRGDA; 500 for the exchange method.
    pub max_iterations: Option<usize>,
    /// The paper's continuation: double γ, up to 1e8, until the violation is under this.
    pub max_violation: Option<f64>,
    /// Keep every iterate in the history.
    pub record_path: Option<bool>,
}

/// The answer to a [`Problem`].
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Solution {
    /// The minimiser when the status is "optimal". Otherwise another x may have a smaller worst case.
    pub x: Vec<f64>,
    /// The plan w: the projection of x on the worst subspace, when the bounds meet.
    pub trajectory: Vec<f64>,
    /// An orthonormal basis of the worst subspace found.
    #[serde(serialize_with = "as_rows")]
    #[cfg_attr(test, ts(type = "Rows"))]
    pub worst_basis: Matrix,
    /// Exact solver: no subspace in the ball makes x cost more. Others: what x costs on `worst_basis`.
    pub cost: f64,
    /// No x has a smaller worst case.
    pub lower_bound: f64,
    /// How the solve ended.
    pub status: Status,
    /// Updates of x.
    pub iterations: usize,
    /// Empty for the exact solver.
    pub history: History,
    /// The γ used, which continuation may have raised.
    pub gamma: f64,
    /// The distance from `trajectory` to `b` on the past rows.
    pub violation: f64,
}

/// The worst subspace found for one x.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct WorstCase {
    /// What x costs there.
    pub cost: f64,
    /// An orthonormal basis.
    #[serde(serialize_with = "as_rows")]
    #[cfg_attr(test, ts(type = "Rows"))]
    pub basis: Matrix,
}
