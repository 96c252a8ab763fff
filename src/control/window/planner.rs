//! The optimisation inside a window law.

use crate::control::feedback::Solution;
use crate::error::Result;
use crate::qp::{Bounds, Outcome};

/// Works in scaled units, on deviations from a trajectory that the law chooses.
pub trait Planner: Send {
    /// Sets the reference over the horizon. Allocates nothing.
    fn set_reference(&mut self, future: &[f64]);
    /// Writes the first input for this past. Allocates nothing.
    fn solve(&mut self, past: &[f64], bounds: &Bounds, input: &mut [f64]) -> Outcome;
    /// The whole plan behind the last `solve`, which had this past.
    fn solution(&mut self, past: &[f64]) -> Result<Solution>;
    /// Forgets all but this past.
    fn restart(&mut self, past: &[f64]);
    /// Sees each past once, as its newest sample arrives.
    fn observe(&mut self, _past: &[f64]) {}
    /// Appends where its next solve would start.
    fn warm_start(&self, _stored: &mut Vec<f64>) {}
    /// Takes that off the front of `stored`.
    fn set_warm_start(&mut self, _stored: &mut &[f64]) {}
}
