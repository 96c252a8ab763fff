//! Steady states and constant loads, as the subspace sees them.

use super::design::Design;
use crate::control::reachable::SteadyStates;
use crate::error::Result;
use crate::linalg::{self, Matrix, Svd, column, columns, dot};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SteadyMaps {
    /// One column per input. For a window w, −`input`ᵀ(w − origin) is the least constant that, added to its
    /// inputs, minimises ‖P̂⊥(w − origin)‖.
    pub input: Matrix,
    /// The same for outputs, where there are more of them than inputs can hold.
    pub output: Option<Matrix>,
    /// The load on the inputs that a unit of each measured disturbance amounts to.
    pub disturbance: Matrix,
    pub origin: Vec<f64>,
    pub states: SteadyStates,
}

impl SteadyMaps {
    pub fn new(design: &Design) -> Result<Self> {
        let behavior = design.behavior;
        let (m, p, q) = (behavior.inputs(), behavior.outputs(), behavior.channels());
        let subspace = behavior.subspace()?;
        let constants = Matrix::from_fn(subspace.rows(), q, |row, channel| f64::from(row % q == channel));
        let outside = &constants - &subspace.projector * &constants;
        let solver = |channels| -> Result<Matrix> {
            // Inputs beyond the number of outputs have no steady effect, so noise alone raises the rank.
            let svd = Svd::of(&columns(&outside, channels))?;
            Ok(svd.inverse(svd.rank(1e-9).min(p)).transpose())
        };
        let (input, output) = (solver(0..m)?, (p > m).then(|| solver(q - p..q)).transpose()?);
        let chosen = Svd::of(&linalg::beside(&[&columns(&outside, 0..m), &columns(&outside, q - p..q)]))?;
        let weights = &design.goal.objective.scaled;
        Ok(Self {
            disturbance: input.transpose() * columns(&constants, m..q - p),
            states: SteadyStates::new(&columns(&chosen.right, p..p + m), &Matrix::zeros(0, m), weights)?,
            origin: behavior.saved().origin.clone(),
            input,
            output,
        })
    }

    /// Changes the entries of a constant sample from `first` on, by the least squares that `solver` holds.
    pub fn settle(&self, solver: &Matrix, sample: &mut [f64], first: usize, window: &mut [f64]) {
        for (row, (entry, origin)) in window.iter_mut().zip(&self.origin).enumerate() {
            *entry = sample[row % sample.len()] - origin;
        }
        (0..solver.ncols()).for_each(|i| sample[first + i] -= dot(column(solver, i), window));
    }

    /// Moves `load` this share of the way to the constant input that best explains a whole window.
    pub fn update_load(&self, window: &[f64], share: f64, load: &mut [f64]) {
        for (i, load) in load.iter_mut().enumerate() {
            let solver = column(&self.input, i);
            *load += share * (dot(solver, &self.origin) - dot(solver, window) - *load);
        }
    }
}
