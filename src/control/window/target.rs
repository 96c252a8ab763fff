//! From setpoints to the steady samples that a window law aims at.

use super::steady::SteadyMaps;
use crate::control::limits::Intervals;
use crate::control::reachable::Reachable;
use crate::control::reference::Setpoint;
use crate::linalg::{axpy, column};

/// Samples run u, d, y. Their disturbances are 0, and their inputs include the load.
pub struct Target {
    /// The steady input and the wanted output.
    pub wanted: Vec<f64>,
    /// The same, with an output that this input holds.
    pub held: Vec<f64>,
    /// The inputs to apply, then the outputs.
    pub applied: Vec<f64>,
    reachable: Reachable,
    window: Vec<f64>,
}

impl Target {
    pub fn new(maps: &SteadyMaps, channels: usize) -> Self {
        Self {
            wanted: vec![0.0; channels],
            held: vec![0.0; channels],
            applied: vec![0.0; maps.states.directions.nrows()],
            reachable: Reachable::new(&maps.states),
            window: vec![0.0; maps.origin.len()],
        }
    }

    pub fn set(&mut self, maps: &SteadyMaps, setpoint: &Setpoint) {
        let first_output = self.wanted.len() - setpoint.y.len();
        self.wanted[..first_output].fill(0.0);
        self.wanted[first_output..].copy_from_slice(&setpoint.y);
        match &setpoint.u {
            Some(given) => self.wanted[..given.len()].copy_from_slice(given),
            None => maps.settle(&maps.input, &mut self.wanted, 0, &mut self.window),
        }
        self.held.copy_from_slice(&self.wanted);
        if let Some(solver) = maps.output.as_ref().filter(|_| setpoint.u.is_none()) {
            maps.settle(solver, &mut self.held, first_output, &mut self.window);
        }
    }

    /// Moves to the nearest steady state within the limits. Returns whether it had to.
    pub fn restrict(&mut self, maps: &SteadyMaps, limits: &Intervals, load: &[f64]) -> bool {
        let (m, first_output) = (limits.input.len(), self.held.len() - limits.output.len());
        (0..m).for_each(|i| self.applied[i] = self.held[i] - load[i]);
        self.applied[m..].copy_from_slice(&self.held[first_output..]);
        let Some(correction) = self.reachable.correction(&self.applied, limits) else { return false };
        for (j, share) in correction.iter().enumerate() {
            axpy(&mut self.applied, -share, column(&maps.states.directions, j));
        }
        (0..m).for_each(|i| self.held[i] = self.applied[i] + load[i]);
        self.held[first_output..].copy_from_slice(&self.applied[m..]);
        // The load is estimated by this same least squares, and only their agreement leaves no offset.
        maps.settle(&maps.input, &mut self.held, 0, &mut self.window);
        self.wanted.copy_from_slice(&self.held);
        true
    }
}
