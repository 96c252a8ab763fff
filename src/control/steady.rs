//! Steady states and constant loads, as the subspace sees them.

use super::options::Reference;
use crate::behavior::Behavior;
use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{self, Matrix, Svd, axpy, column, columns, dot};
use crate::signal::Units;

/// The share of the newest load estimate taken in at each step.
const LOAD_FILTER: f64 = 0.05;

pub struct Steady {
    /// One column per input. For a window w, −`input`ᵀ(w − origin) is the least constant that, added to its
    /// inputs, minimises ‖P̂⊥(w − origin)‖.
    input: Matrix,
    /// The same for outputs, where there are more of them than inputs can hold.
    output: Option<Matrix>,
    origin: Vec<f64>,
    channels: usize,
}

/// A reference in scaled units.
#[derive(Clone)]
pub struct Target {
    /// The steady input and the wanted output.
    pub wanted: Vec<f64>,
    /// The same, with an output that this input holds.
    pub held: Vec<f64>,
}

impl Steady {
    pub fn new(behavior: &Behavior) -> Result<Self> {
        let (m, p, q, subspace) =
            (behavior.data.inputs, behavior.data.outputs, behavior.channels(), behavior.subspace()?);
        let constants = Matrix::from_fn(subspace.rows(), q, |row, channel| f64::from(row % q == channel));
        let outside = &constants - &subspace.projector * &constants;
        let solver = |channels, most: usize| -> Result<Matrix> {
            // Inputs beyond the number of outputs have no steady effect, so noise alone raises the rank.
            let svd = Svd::of(&columns(&outside, channels))?;
            Ok(svd.inverse(svd.rank(1e-9).min(most)).transpose())
        };
        let output = (p > m).then(|| solver(m..q, p)).transpose()?;
        Ok(Self { input: solver(0..m, p)?, output, origin: behavior.saved().origin.clone(), channels: q })
    }

    /// Changes `channels` of a constant sample by the least squares that `solver` holds.
    fn settle(&self, solver: &Matrix, sample: &mut [f64], first: usize) {
        let window: Vec<f64> = self
            .origin
            .iter()
            .enumerate()
            .map(|(row, origin)| sample[row % self.channels] - origin)
            .collect();
        axpy(&mut sample[first..], -1.0, &linalg::transposed_times(solver, &window));
    }

    pub fn target(&self, units: &Units, reference: &Reference) -> Result<Target> {
        let m = self.input.ncols();
        let output = reference.y.per_channel("reference.y", self.channels - m)?;
        let input = reference
            .u
            .as_ref()
            .map_or(Ok(units.offset[..m].to_vec()), |u| u.per_channel("reference.u", m))?;
        let mut wanted: Vec<f64> =
            input.iter().chain(&output).enumerate().map(|(i, &value)| units.to_scaled(i, value)).collect();
        if reference.u.is_none() {
            self.settle(&self.input, &mut wanted, 0);
        }
        let mut held = wanted.clone();
        if let Some(solver) = self.output.as_ref().filter(|_| reference.u.is_none()) {
            self.settle(solver, &mut held, m);
        }
        if !held.iter().chain(&wanted).all(|&value| check::is_usable(value)) {
            refuse!(InvalidValue, "reference", "is too far from the recorded values to compute with");
        }
        Ok(Target { wanted, held })
    }

    /// Moves `load` towards the constant input that best explains a whole window.
    pub fn update_load(&self, window: &[f64], load: &mut [f64]) {
        for (i, load) in load.iter_mut().enumerate() {
            let solver = column(&self.input, i);
            *load += LOAD_FILTER * (dot(solver, &self.origin) - dot(solver, window) - *load);
        }
    }
}
