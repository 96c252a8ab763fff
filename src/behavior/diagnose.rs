//! How good a behavior is: its predictions of held-out data, its noise, and its likely tilt.

use super::cycles::{FoundCycle, cycles};
use super::fitted::Fitted;
use super::forecast::{Predictor, fit, user_rows};
use super::identify::with_columns;
use super::notes::notes;
use super::range::{self, LoggedRange, SteadyCurve};
use super::readings::Screened;
use super::responses::{Interval, Response, responses};
use super::{Behavior, CandidateReport, IdentifySettings, estimate_classic};
use crate::error::{Code, Result};
use crate::grassmann::chordal;
use crate::linalg::{self, Matrix, columns};
use crate::model::predict::Predictions;
use crate::model::process::ProcessModel;
use crate::numbers::Rows;
use crate::progress::Progress;
use crate::signal::{Data, Units};
use serde::Serialize;

/// The share of the longest recording that is held out, from its end.
const HELD_OUT: f64 = 0.3;

/// Predictions of samples that the estimate did not see, one row per sample.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Validation {
    /// Per output, 1 − ‖e‖/‖y − ȳ‖ one step ahead. 1 is perfect.
    pub fit: Vec<f64>,
    /// The same for `multi_step`.
    pub multi_step_fit: Vec<f64>,
    /// The held-out outputs.
    pub measured: Rows,
    /// Each predicted from the measurements before it.
    pub one_step: Rows,
    /// Predicted `horizon` samples at a time.
    pub multi_step: Rows,
    /// The behavior's horizon, or less where the training share is too short for it.
    pub horizon: usize,
}

/// The verdict of [`diagnose`].
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Diagnosis {
    /// Missing when the recording is too short to hold samples out, or its end shows nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub validation: Option<Validation>,
    /// The estimated chordal distance from the basis to the true subspace, to set beside ρ.
    pub distance: f64,
    /// The estimated standard deviation of each output's noise.
    pub noise: Vec<f64>,
    /// Whether the subspace is that of a fitted model. If not, it comes straight from the Hankel matrix, and
    /// `responses` describes a model that was fitted beside it.
    pub model_based: bool,
    /// For each output in turn, its response to each input and then to each disturbance.
    pub responses: Vec<Response>,
    /// Of each input, disturbance and output.
    pub ranges: Vec<LoggedRange>,
    /// The steady state, gain and lag over the range. Empty unless the log shows that they change.
    pub curves: Vec<SteadyCurve>,
    /// Per input, how far it must turn back before the plant feels it. Null where none was found.
    pub backlash: Vec<Option<Interval>>,
    /// Loads and hum that repeat.
    pub cycles: Vec<FoundCycle>,
    /// What `curves`, `backlash`, `cycles` and `ranges` say, in sentences.
    pub notes: Vec<String>,
    /// The models that were tried, and why one won. Empty for a behavior that does not store them.
    pub candidates: Vec<CandidateReport>,
}

/// Judges a behavior on its own recording. The distance is the mean one to models that fit the data.
pub fn diagnose(behavior: &Behavior) -> Result<Diagnosis> {
    diagnose_reporting(behavior, Progress::NONE)
}

pub(crate) fn diagnose_reporting(behavior: &Behavior, progress: Progress) -> Result<Diagnosis> {
    progress.report(0.0)?;
    let (saved, depth) = (behavior.saved(), behavior.depth());
    let subspaces: Result<Vec<Matrix>> = match saved.model {
        Some(_) => {
            let with_free = |model| Ok((model, ProcessModel::free_responses(model, depth)?));
            let models = behavior.plausible_models()?.iter().step_by(1 + depth * behavior.channels() / 200);
            let mut models = models.map(with_free).collect::<Result<Vec<_>>>()?;
            // Only subspaces of one dimension have a distance, so others are a last resort.
            if models.iter().any(|(_, free)| free.ncols() == saved.order) {
                models.retain(|(_, free)| free.ncols() == saved.order);
            }
            let subspace = |(model, free): (&ProcessModel, _)| {
                model.trajectories_with(&with_columns(free, saved.order)).0
            };
            Ok(models.into_iter().map(subspace).collect())
        }
        None => {
            let models = behavior.plausible_models()?;
            models[..models.len().div_ceil(2)]
                .iter()
                .map(|model| Ok(model.core.trajectories(depth)?.0))
                .collect()
        }
    };
    let (basis, subspaces) = (&behavior.subspace()?.basis, subspaces?);
    let mut diagnosis = Diagnosis {
        validation: match validate(behavior, progress.part(0.1, 0.9)) {
            Err(error) if error.code == Code::InsufficientData => None,
            other => other?,
        },
        distance: subspaces.iter().map(|other| chordal(basis, other) / subspaces.len() as f64).sum(),
        noise: behavior.noise()?,
        model_based: saved.estimator == super::Estimator::Model,
        responses: responses(behavior)?,
        ranges: range::ranges(behavior),
        curves: range::curves(behavior),
        backlash: range::backlash(behavior),
        cycles: cycles(behavior),
        notes: vec![],
        candidates: saved.candidates.clone().unwrap_or_default(),
    };
    diagnosis.notes = notes(behavior, &diagnosis);
    progress.report(1.0).map(|()| diagnosis)
}

/// Identifies the plant again without the end of the longest recording, and predicts that end.
fn validate(behavior: &Behavior, progress: Progress) -> Result<Option<Validation>> {
    let saved = behavior.saved();
    let mut training = saved.data()?;
    let (m, p) = (training.inputs, training.outputs);
    let longest = (0..training.runs.len()).max_by_key(|&i| training.runs[i].ncols()).unwrap_or(0);
    let whole = training.runs[longest].clone();
    let held_out = whole.ncols() - (HELD_OUT * whole.ncols() as f64) as usize..whole.ncols();
    training.runs[longest] = columns(&whole, 0..held_out.start);
    if held_out.start < saved.past || held_out.len() < 2 {
        return Ok(None);
    }
    let split = |units: &Units| {
        let scaled = &Data { runs: vec![whole.clone()], ..training }.scaled(units).runs[0];
        (linalg::rows(scaled, 0..m), linalg::rows(scaled, m..m + p))
    };
    let judge = |predictor: Predictor, outputs: &Matrix, units: &Units, horizon: usize| {
        let (measured, (one_step, multi_step)) =
            (columns(outputs, held_out.clone()), predictor.along(held_out.clone(), horizon, p));
        Some(Validation {
            fit: fit(&measured, &one_step),
            multi_step_fit: fit(&measured, &multi_step),
            measured: crate::numbers::to_rows(&linalg::block(&whole, m..m + p, held_out.clone()).transpose()),
            one_step: user_rows(&one_step, units),
            multi_step: user_rows(&multi_step, units),
            horizon,
        })
    };

    if behavior.forecasting_model()?.is_some() {
        // The end of a step test is at rest, where only noise is left to predict.
        let end = Data { runs: vec![columns(&whole, held_out.clone())], ..training };
        let (spreads, noise) = (end.moments().scale, behavior.noise()?);
        let is_still = |output: usize| {
            spreads[m + output] < 3.0 * noise[output] + 1e-3 * behavior.units.scale[m + output]
        };
        if (0..m).all(|source| end.changes(source).all(|change| change == 0.0)) && (0..p).any(is_still) {
            return Ok(None);
        }
        let curves = behavior.nonlinear_models().first().map(|plant| !plant.is_linear());
        let trained = Fitted::new(&mut Screened::new(&training), &saved.labels(), (curves, None), progress)?;
        let (sources, outputs) = split(&trained.units);
        let predictor = Predictor::Model(Box::new(match &trained.estimate.best().nonlinear {
            Some(found) => Predictions::nonlinear(&found.model, &sources, &outputs)?,
            None => Predictions::new(trained.estimate.model(), &sources, &outputs)?,
        }));
        return Ok(judge(predictor, &outputs, &trained.units, saved.horizon));
    }
    let roomy = |horizon: &usize| {
        let depth = saved.past + horizon;
        4 * training.window_count(depth) >= 5 * (m * depth + saved.order + 1) && saved.order < p * depth
    };
    let Some(horizon) = (1..=saved.horizon).rev().find(roomy) else { return Ok(None) };
    let (past, order, raw, estimator) =
        (Some(saved.past), Some(saved.order), Some(saved.raw), Some(saved.estimator));
    let trained = estimate_classic(
        &training,
        IdentifySettings { past, horizon: Some(horizon), order, raw, estimator },
    )?;
    let (sources, outputs) = split(&trained.units);
    Ok(judge(Predictor::subspace(&trained, &sources, &outputs)?, &outputs, &trained.units, horizon))
}
