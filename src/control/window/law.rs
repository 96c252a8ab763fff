//! The matrices of a window law.

use super::centered::{CenteredLaw, PlannerLaw};
use super::condensed::Condensed;
use super::design::Design;
use super::rows::LimitRows;
use super::steady::SteadyMaps;
use crate::error::Result;
use crate::linalg::{self, Matrix, columns};
use crate::signal::{causal_rows, rows_of};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A predicted violation of an output limit is noise within this many standard deviations.
const NOISE_MARGIN: f64 = 2.0;
const ROUNDING_MARGIN: f64 = 1e-7;
/// A violation's square weighs the inverse of this, as a multiple of s.
const SOFTNESS: f64 = 1e-5;
/// Version 1 behaviors promise their inputs, so their laws still aim at a reference that breaks an output
/// limit by no more than this many of the output's recorded spreads.
const CLASSIC_OVERREACH: f64 = 3.0;

/// Judges whether the limits can be met, and plans when they cannot.
///
/// A method that may bend the past meets any output limit on paper, by pretending that the plant is
/// elsewhere. The fallback predicts causally from the past as it was measured.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fallback {
    pub planner: CenteredLaw,
    /// Per output: a predicted violation within this is noise.
    pub margins: Vec<f64>,
    pub softness: f64,
    /// Whether there are output limits, which it judges at every step.
    pub judges: bool,
}

impl Fallback {
    pub fn new(design: &Design, planner: CenteredLaw, noise: &[f64]) -> Self {
        Self {
            planner,
            margins: noise.iter().map(|noise| NOISE_MARGIN * noise + ROUNDING_MARGIN).collect(),
            softness: SOFTNESS / design.heaviest(),
            judges: design.goal.limits.has_outputs(),
        }
    }

    fn from_data(design: &Design) -> Result<Self> {
        let (behavior, arx) = (design.behavior, design.behavior.predictor()?);
        let (saved, past_rows) = (behavior.saved(), behavior.past_rows());
        let prediction = arx.unroll(saved.past, saved.horizon);
        let planner =
            Condensed::predicting(design, columns(&prediction, 0..prediction.ncols() - 1), past_rows)?;
        let mut planner = CenteredLaw::new(design, PlannerLaw::Condensed(Arc::new(planner)), false);
        // Measuring from one of the predictor's own trajectories takes care of its constant term.
        let rows = causal_rows(&behavior.data, saved.past, saved.horizon);
        let causes: Vec<f64> = rows.into_iter().map(|row| saved.origin[row]).chain([1.0]).collect();
        planner.center[past_rows..].copy_from_slice(&linalg::times(&prediction, &causes));
        Ok(Self::new(design, planner, &arx.noise))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WindowLaw {
    pub channels: usize,
    pub past: usize,
    pub horizon: usize,
    pub planner: CenteredLaw,
    pub fallback: Option<Fallback>,
    pub rows: LimitRows,
    pub steady: SteadyMaps,
    /// With `offsetFree`: the share of the newest load estimate that each step takes in.
    pub load_share: Option<f64>,
    /// Per output, a column of its coefficients on the past, the next sample's sources, and 1.
    pub predictor: Matrix,
    /// What a load on the inputs adds to that prediction.
    pub load_predictor: Matrix,
    /// The standard deviation of that prediction's error.
    pub noise: Vec<f64>,
    /// For a behavior with classic defaults: how far a reference may break each output's limit unchanged.
    pub overreach: Option<Vec<f64>>,
}

impl WindowLaw {
    /// `cramped` planners have equality constraints that can leave too little freedom even for input limits.
    pub fn new(design: &Design, planner: PlannerLaw, cramped: bool) -> Result<Self> {
        let needed = design.goal.limits.has_outputs() || (cramped && !design.rows.is_empty());
        let fallback = needed.then(|| Fallback::from_data(design)).transpose()?;
        Self::assemble(design, CenteredLaw::new(design, planner, design.horizon.center), fallback)
    }

    pub fn assemble(design: &Design, planner: CenteredLaw, fallback: Option<Fallback>) -> Result<Self> {
        let (behavior, arx) = (design.behavior, design.behavior.predictor()?);
        let (m, p, q, saved) = (behavior.inputs(), behavior.outputs(), behavior.channels(), behavior.saved());
        let predictor = linalg::rows(&arx.unroll(saved.past, 1), q - p..q);
        let on_input = |i, input| -> f64 {
            rows_of(q, input..input + 1, 0..saved.past + 1).into_iter().map(|j| predictor[(i, j)]).sum()
        };
        let overreach = || {
            behavior.data.moments().scale[q - p..].iter().map(|spread| CLASSIC_OVERREACH * spread).collect()
        };
        Ok(Self {
            channels: q,
            past: saved.past,
            horizon: saved.horizon,
            planner,
            fallback,
            rows: design.rows.clone(),
            steady: SteadyMaps::new(design)?,
            load_share: design.goal.offset_free.then_some((1.0 / design.horizon.load_time).min(1.0)),
            load_predictor: Matrix::from_fn(p, m, on_input),
            predictor: predictor.transpose(),
            noise: arx.noise.clone(),
            overreach: behavior.defaults().overreach.then(overreach),
        })
    }
}
