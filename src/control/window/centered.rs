//! A planner together with the trajectory that it measures from.

use super::condensed::Condensed;
use super::descent::Descending;
use super::design::Design;
use super::kalman::Filtered;
use super::planner::Planner;
use super::robust::Robust;
use super::rows::{LimitRows, Slack};
use crate::control::feedback::{Demand, Solution};
use crate::error::Result;
use crate::linalg::axpy;
use crate::qp::{Bounds, Outcome};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A planner's matrices.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum PlannerLaw {
    Robust(Arc<Robust>),
    Descending(Arc<Descending>),
    Condensed(Arc<Condensed>),
    Filtered(Arc<Filtered>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CenteredLaw {
    pub planner: PlannerLaw,
    /// Over past and future.
    pub center: Vec<f64>,
    /// Whether the center moves to each reference's steady state.
    pub follows: bool,
}

impl CenteredLaw {
    /// Measures from the behavior's origin, or with `follows` from the steady state.
    pub fn new(design: &Design, planner: PlannerLaw, follows: bool) -> Self {
        Self { planner, center: design.behavior.saved().origin.clone(), follows }
    }
}

pub struct Centered {
    pub planner: Box<dyn Planner>,
    center: Vec<f64>,
    follows: bool,
    past: Vec<f64>,
    future: Vec<f64>,
    bounds: Bounds,
}

impl Centered {
    pub fn new(law: &CenteredLaw, past_rows: usize, limits: &LimitRows) -> Self {
        Self {
            planner: match &law.planner {
                PlannerLaw::Robust(law) => law.start(),
                PlannerLaw::Descending(law) => law.start(),
                PlannerLaw::Condensed(law) => Box::new(law.start()),
                PlannerLaw::Filtered(law) => law.start(),
            },
            center: law.center.clone(),
            follows: law.follows,
            past: vec![0.0; past_rows],
            future: vec![0.0; law.center.len() - past_rows],
            bounds: Bounds::zeros(limits.rows.len()),
        }
    }

    /// Sets the steady sample to plan about, and the reference over the horizon.
    pub fn set_reference(&mut self, steady: &[f64], future: &[f64]) {
        if self.follows {
            self.center.chunks_exact_mut(steady.len()).for_each(|sample| sample.copy_from_slice(steady));
        }
        self.future.copy_from_slice(future);
        axpy(&mut self.future, -1.0, &self.center[self.past.len()..]);
        self.planner.set_reference(&self.future);
    }

    /// Takes the past window, with `load` added to the first entries of each sample.
    #[inline(always)]
    pub fn set_past(&mut self, window: &[f64], load: Option<&[f64]>, channels: usize) {
        self.past
            .iter_mut()
            .zip(window)
            .zip(&self.center)
            .for_each(|((past, value), center)| *past = value - center);
        if let Some(load) = load {
            self.past.chunks_exact_mut(channels).for_each(|sample| axpy(sample, 1.0, load));
        }
    }

    pub fn restart(&mut self) {
        self.planner.restart(&self.past);
    }

    #[inline(always)]
    pub fn observe(&mut self) {
        self.planner.observe(&self.past);
    }

    pub fn set_bounds(&mut self, rows: &LimitRows, demand: &Demand, load: &[f64], slack: Slack) {
        rows.fill(&mut self.bounds, demand, &self.center[self.past.len()..], load, slack);
    }

    #[inline(always)]
    pub fn solve(&mut self, input: &mut [f64]) -> Outcome {
        let outcome = self.planner.solve(&self.past, &self.bounds, input);
        input.iter_mut().zip(&self.center[self.past.len()..]).for_each(|(input, center)| *input += center);
        outcome
    }

    pub fn solution(&mut self) -> Result<Solution> {
        let mut solution = self.planner.solution(&self.past)?;
        solution.future.truncate(self.future.len());
        axpy(&mut solution.future, 1.0, &self.center[self.past.len()..]);
        Ok(solution)
    }
}
