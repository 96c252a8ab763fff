//! The nearest steady state that the limits allow.
//!
//! A law that aims beyond a limit bends its whole plan towards what it cannot have, and the farther the
//! reference, the worse. So it aims at this steady state instead.

use super::limits::Intervals;
use super::objective::Weights;
use crate::error::Result;
use crate::linalg::{self, Matrix, Svd, largest};
use crate::qp::{Bounds, Qp};
use serde::{Deserialize, Serialize};

/// Among steady states with the same outputs, the nearest input is chosen, by this share of Q.
const INPUT_SHARE: f64 = 1e-8;
/// Output limits that conflict with input limits give way, with this share of their own mobility.
const OUTPUT_SOFTNESS: f64 = 1e-6;

/// The plant's steady states, in coordinates where distance is the tracking cost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SteadyStates {
    /// A unit of each coordinate adds this to the steady inputs and outputs.
    pub directions: Matrix,
    /// The same for the plant's state, where the law has one.
    pub states: Matrix,
}

impl SteadyStates {
    /// `directions` has a row per input, then per output. `states` has the same columns.
    pub fn new(directions: &Matrix, states: &Matrix, weights: &Weights) -> Result<Self> {
        let m = weights.input.nrows();
        let (inputs, outputs) =
            (linalg::rows(directions, 0..m), linalg::rows(directions, m..directions.nrows()));
        let tracking = outputs.transpose() * &weights.output * outputs / largest(weights.output.as_slice());
        let svd = Svd::of(&(tracking + inputs.transpose() * inputs * INPUT_SHARE))?;
        let unit = linalg::scale_columns(&svd.right, |j| svd.values[j].max(1e-30).sqrt().recip());
        Ok(Self { directions: directions * &unit, states: states * unit })
    }

    /// Per input and output, how readily its limit would give way.
    pub fn softness(&self) -> Vec<f64> {
        self.directions.row_iter().map(|row| OUTPUT_SOFTNESS * row.norm_squared().clamp(1e-12, 1.0)).collect()
    }
}

pub struct Reachable {
    qp: Qp,
    bounds: Bounds,
    output_softness: Vec<f64>,
}

impl Reachable {
    pub fn new(steady: &SteadyStates) -> Self {
        Self {
            qp: Qp::new(&steady.directions),
            bounds: Bounds::zeros(steady.directions.nrows()),
            output_softness: steady.softness(),
        }
    }

    /// For steady inputs and outputs that break a limit: what to take from their coordinates to meet it.
    #[inline]
    pub fn correction(&mut self, steady: &[f64], limits: &Intervals) -> Option<&[f64]> {
        let intervals = || limits.input.iter().chain(&limits.output);
        if intervals().zip(steady).all(|(interval, &value)| interval.excess(value) == 0.0) {
            return None;
        }
        for (row, interval) in intervals().enumerate() {
            (self.bounds.low[row], self.bounds.high[row]) = (interval.low, interval.high);
        }
        self.bounds.softness.fill(0.0);
        // A cold start is quick for so few rows, and leaves nothing to save.
        self.qp.forget();
        if self.qp.solve(steady, &self.bounds).is_err() {
            let m = limits.input.len();
            self.bounds.softness[m..].copy_from_slice(&self.output_softness[m..]);
            self.qp.solve(steady, &self.bounds).ok()?;
        }
        Some(self.qp.pull())
    }
}
