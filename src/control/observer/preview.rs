//! The moves with which the regulator meets a change of reference that it sees coming.

use super::regulator::Regulator;
use crate::control::feedback::Demand;
use crate::control::riccati::solve;
use crate::error::Result;
use crate::linalg::{Matrix, axpy, column, put};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Preview {
    /// Per output, the moves to add for a unit change that lies `steps` ahead: those that lead up to it,
    /// then as many that hold the new steady state.
    pub moves: Matrix,
    pub steps: usize,
    pub lag: usize,
}

impl Preview {
    /// `targets` has the z of a unit of each output.
    pub fn new(regulator: &Regulator, targets: &Matrix, steps: usize) -> Result<Self> {
        let (m, riccati) = (regulator.plant.inputs, &regulator.riccati);
        let (readout, backwards) =
            (solve(&riccati.curvature, &regulator.moves.transpose())?, regulator.closed_loop().transpose());
        let (mut moves, mut costate) =
            (Matrix::zeros(2 * m * steps, targets.ncols()), &riccati.cost * targets);
        let holding = &riccati.gain * targets;
        for step in 0..steps {
            put(&mut moves, m * (steps - 1 - step), 0, &(&readout * &costate));
            put(&mut moves, m * (steps + step), 0, &holding);
            costate = &backwards * costate;
        }
        Ok(Self { moves, steps, lag: regulator.lag })
    }

    /// Adds the moves for the changes in view beyond the dead time. Returns whether there are any.
    #[inline]
    pub fn add(&self, demand: &Demand, moves: &mut [f64]) -> bool {
        let (setpoints, m) = (demand.setpoints, moves.len() / self.steps);
        let seen = &setpoints.list[setpoints.index(self.lag)..=setpoints.index(self.lag + self.steps)];
        for pair in seen.windows(2) {
            let ahead = pair[1].at - setpoints.time - self.lag;
            for (i, limit) in demand.limits.output.iter().enumerate() {
                let change = limit.clamp(pair[1].y[i]) - limit.clamp(pair[0].y[i]);
                axpy(moves, change, &column(&self.moves, i)[m * (self.steps - ahead)..]);
            }
        }
        seen.len() > 1
    }
}
