//! A planner together with the trajectory that it measures from.

use super::condensed::Condensed;
use super::limits::{Fence, Situation};
use super::planner::{Outline, Planner};
use super::setup::Setup;
use crate::error::Result;
use crate::linalg::{self, axpy, columns};
use crate::qp::{Bounds, Outcome};
use crate::signal::causal_rows;

pub struct Stage {
    planner: Box<dyn Planner>,
    /// Over past and future, in scaled units.
    center: Vec<f64>,
    /// Whether the center moves to each reference's steady state.
    follows: bool,
    past: Vec<f64>,
    bounds: Bounds,
}

impl Stage {
    pub fn new(setup: &Setup, planner: Box<dyn Planner>, follows: bool) -> Self {
        let (center, past) = (setup.behavior.saved().origin.clone(), vec![0.0; setup.behavior.past_rows()]);
        Self { planner, center, follows, past, bounds: setup.fence.bounds() }
    }

    pub fn aim(&mut self, steady: &[f64], future: &[f64]) {
        if self.follows {
            self.center.chunks_exact_mut(steady.len()).for_each(|sample| sample.copy_from_slice(steady));
        }
        self.planner.aim(&linalg::difference(future, &self.center[self.past.len()..]));
    }

    /// Takes the past window, with `load` added to its inputs.
    #[inline]
    pub fn look(&mut self, window: &[f64], load: Option<&[f64]>, channels: usize) {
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

    #[inline]
    pub fn observe(&mut self) {
        self.planner.observe(&self.past);
    }

    pub fn bound(
        &mut self,
        fence: &Fence,
        (load, last_input): (&[f64], &[f64]),
        margins: Option<&[f64]>,
        give: f64,
    ) {
        let now = Situation { center: &self.center[self.past.len()..], load, last_input };
        fence.fill(&mut self.bounds, &now, margins, give);
    }

    #[inline]
    pub fn solve(&mut self, input: &mut [f64]) -> Outcome {
        let outcome = self.planner.solve(&self.past, &self.bounds, input);
        input.iter_mut().zip(&self.center[self.past.len()..]).for_each(|(input, center)| *input += center);
        outcome
    }

    pub fn outline(&mut self) -> Result<Outline> {
        let mut outline = self.planner.outline(&self.past)?;
        axpy(&mut outline.future, 1.0, &self.center[self.past.len()..]);
        Ok(outline)
    }
}

/// Judges whether the limits can be met, and plans when they cannot.
///
/// A method that may bend the past meets any output limit on paper, by pretending that the plant is
/// elsewhere. The guard predicts causally from the past as it was measured.
pub struct Guard {
    pub stage: Stage,
    /// Per output: a predicted violation within this is noise.
    pub margins: Vec<f64>,
    /// The inverse weight on a violation's square.
    pub give: f64,
}

impl Guard {
    pub fn new(setup: &Setup, stage: Stage, noise: &[f64]) -> Self {
        Self {
            stage,
            margins: noise.iter().map(|noise| 2.0 * noise + 1e-7).collect(),
            give: 1e-5 / setup.heaviest,
        }
    }

    pub fn from_data(setup: &Setup) -> Result<Self> {
        let (behavior, arx) = (setup.behavior, setup.behavior.arx()?);
        let (saved, past_rows) = (behavior.saved(), behavior.past_rows());
        let prediction = arx.unroll(saved.past, saved.horizon);
        let planner =
            Condensed::predicting(setup, columns(&prediction, 0..prediction.ncols() - 1), past_rows)?;
        let mut stage = Stage::new(setup, Box::new(planner), false);
        // Measuring from one of the predictor's own trajectories takes care of its constant term.
        let rows = causal_rows(&behavior.data, saved.past, saved.horizon);
        let causes: Vec<f64> = rows.into_iter().map(|row| saved.origin[row]).chain([1.0]).collect();
        stage.center[past_rows..].copy_from_slice(&linalg::times(&prediction, &causes));
        Ok(Self::new(setup, stage, &arx.noise))
    }
}
