//! A planner that starts from the state of a known model, which a time-varying Kalman filter estimates.

use super::condensed::{self, Condensed};
use super::planner::Planner;
use crate::control::feedback::Solution;
use crate::error::Result;
use crate::linalg::{self, Matrix};
use crate::model::Model;
use crate::qp::{Bounds, Outcome};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Filtered {
    pub planner: Arc<Condensed>,
    pub model: Model,
    /// The filter's gain at each sample. The last one holds.
    pub gains: Vec<Matrix>,
}

impl Filtered {
    pub fn start(self: &Arc<Self>) -> Box<dyn Planner> {
        let (state, innovation) = (vec![0.0; self.model.states()], vec![0.0; self.model.outputs()]);
        let (law, planner) = (self.clone(), self.planner.start());
        Box::new(Running { law, planner, time: 0, next: state.clone(), state, innovation })
    }
}

struct Running {
    law: Arc<Filtered>,
    planner: condensed::Running,
    time: usize,
    state: Vec<f64>,
    next: Vec<f64>,
    innovation: Vec<f64>,
}

impl Running {
    fn channels(&self) -> usize {
        self.law.model.inputs() + self.law.model.outputs()
    }

    fn update(&mut self, sample: &[f64]) {
        let Filtered { model, gains, .. } = &*self.law;
        let (input, output) = sample.split_at(model.inputs());
        model.output(&self.state, input, &mut self.innovation);
        self.innovation
            .iter_mut()
            .zip(output)
            .for_each(|(expected, measured)| *expected = measured - *expected);
        model.advance(&self.state, input, &mut self.next);
        linalg::add_product(&mut self.next, &gains[self.time], &self.innovation);
        std::mem::swap(&mut self.state, &mut self.next);
        self.time = (self.time + 1).min(gains.len() - 1);
    }
}

impl Planner for Running {
    fn set_reference(&mut self, future: &[f64]) {
        self.planner.set_reference(future);
    }

    fn solve(&mut self, _: &[f64], bounds: &Bounds, input: &mut [f64]) -> Outcome {
        self.planner.solve(&self.state, bounds, input)
    }

    fn solution(&mut self, _: &[f64]) -> Result<Solution> {
        self.planner.solution(&self.state)
    }

    fn restart(&mut self, past: &[f64]) {
        self.planner.restart(past);
        self.state.fill(0.0);
        self.time = 0;
        past.chunks_exact(self.channels()).for_each(|sample| self.update(sample));
    }

    fn observe(&mut self, past: &[f64]) {
        self.update(&past[past.len() - self.channels()..]);
    }
}
