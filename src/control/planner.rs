//! The one interface behind every control law, and the plan that it makes.

use super::limits::Unmet;
use crate::error::Result;
use crate::numbers::Rows;
use crate::qp::{Bounds, Outcome};
use crate::robust::{History, Status};
use serde::{Serialize, Serializer};

/// Works in scaled units, on deviations from a trajectory that the controller chooses.
pub trait Planner: Send {
    /// Sets the reference over the horizon.
    fn aim(&mut self, future: &[f64]);
    /// Writes the first input for this past. Allocates nothing.
    fn solve(&mut self, past: &[f64], bounds: &Bounds, input: &mut [f64]) -> Outcome;
    /// The whole plan behind the last `solve`, which had this past.
    fn outline(&mut self, past: &[f64]) -> Result<Outline>;
    /// Forgets all but this past.
    fn restart(&mut self, past: &[f64]);
    /// Sees each past once, as its newest sample arrives.
    fn observe(&mut self, _past: &[f64]) {}
}

pub struct Outline {
    pub future: Vec<f64>,
    pub cost: f64,
    pub lower_bound: f64,
    pub status: Status,
    pub shift: Option<f64>,
    pub history: Option<History>,
}

/// How the last step's optimisation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    test,
    derive(ts_rs::TS),
    ts(type = "Exclude<SolverStatus, \"violation-too-large\"> | `infeasible: ${string}`")
)]
pub enum PlanStatus {
    /// Every limit is met.
    Solved(Status),
    /// The plan keeps to the input and rate limits, and comes as near to this one as it can.
    Infeasible(Unmet),
}

impl Serialize for PlanStatus {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Solved(status) => status.serialize(serializer),
            Self::Infeasible(unmet) => serializer.collect_str(&format_args!("infeasible: {unmet}")),
        }
    }
}

/// What the controller intends over the horizon, in your units.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Plan {
    /// The first row is the input last returned.
    pub u: Rows,
    /// The outputs that it expects.
    pub y: Rows,
    /// For the exact method, the certified worst case over the ball. Otherwise the method's own objective.
    pub cost: f64,
    /// The robust methods' max-min value without limits; for the others, `cost` without limits.
    pub lower_bound: f64,
    /// How the optimisation ended.
    pub status: PlanStatus,
    /// Robust methods: how far the worst subspace moves the plan, ‖P*x − P̂x‖, in scaled units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shift: Option<f64>,
    /// Algorithm 1: this step's iterations.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub history: Option<History>,
}
