//! How good a behavior is: its predictions of held-out data, its noise, and its likely tilt.

use super::{Behavior, IdentifySettings, estimate};
use crate::error::{Code, Result};
use crate::grassmann::chordal;
use crate::linalg::{self, Affine, Matrix, column, columns, identity, norm, pick_rows};
use crate::numbers::{Rows, to_rows};
use crate::signal::{Data, rows_of};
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
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Diagnosis {
    /// Missing when the recording is too short to hold samples out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub validation: Option<Validation>,
    /// The estimated chordal distance from the basis to the true subspace, to set beside ρ.
    pub distance: f64,
    /// The estimated standard deviation of each output's noise.
    pub noise: Vec<f64>,
}

/// Judges a behavior on its own recording. The distance is the mean one to models that fit the data.
pub fn diagnose(behavior: &Behavior) -> Result<Diagnosis> {
    let (basis, models) = (&behavior.subspace()?.basis, behavior.plausible()?);
    let mut distance = 0.0;
    for model in models {
        distance += chordal(basis, &model.trajectories(behavior.depth())?.0) / models.len() as f64;
    }
    let noise = behavior.output_sizes(&behavior.fit()?.noise);
    Ok(Diagnosis { validation: validate(behavior)?, distance, noise })
}

fn validate(behavior: &Behavior) -> Result<Option<Validation>> {
    let saved = behavior.saved();
    let mut training = Data::several(&saved.recordings)?;
    let longest = (0..training.runs.len()).max_by_key(|&i| training.runs[i].ncols()).unwrap_or(0);
    let whole = training.runs[longest].clone();
    let cut = whole.ncols() - (HELD_OUT * whole.ncols() as f64) as usize;
    training.runs[longest] = columns(&whole, 0..cut);
    let roomy = |horizon: &usize| {
        let depth = saved.past + horizon;
        4 * training.window_count(depth) >= 5 * (saved.inputs * depth + saved.order + 1)
            && saved.order < saved.outputs * depth
    };
    let Some(horizon) =
        (1..=saved.horizon).rev().find(roomy).filter(|_| cut >= saved.past && cut + 2 <= whole.ncols())
    else {
        return Ok(None);
    };
    let (past, order) = (Some(saved.past), Some(saved.order));
    let settings = IdentifySettings {
        past,
        horizon: Some(horizon),
        order,
        raw: Some(saved.raw),
        estimator: Some(saved.estimator),
    };
    match estimate(&training, settings) {
        Ok(trained) => predict(&trained, &whole, cut).map(Some),
        Err(error) if error.code == Code::InsufficientData => Ok(None),
        Err(error) => Err(error),
    }
}

/// Predicts the samples from `cut` on by the trajectory that has their inputs and best matches their past.
fn predict(behavior: &Behavior, samples: &Matrix, cut: usize) -> Result<Validation> {
    let (saved, units, basis) = (behavior.saved(), &behavior.units, &behavior.subspace()?.basis);
    let (m, q, past, depth, horizon) =
        (saved.inputs, behavior.channels(), saved.past, behavior.depth(), saved.horizon);
    let mut nearest = Affine::everything(basis.ncols(), q * depth);
    for known in [rows_of(q, 0..m, 0..depth), rows_of(q, m..q, 0..past)] {
        nearest = nearest.narrow(&pick_rows(basis, &known), &pick_rows(&identity(q * depth), &known))?;
    }
    let wanted = rows_of(q, m..q, past..depth);
    let predictor = pick_rows(basis, &wanted) * nearest.point;
    let futures: Vec<Vec<f64>> = (cut..samples.ncols())
        .map(|now| {
            // Past the end of the recording, the last input is held.
            let sample = |row: usize| samples[(row % q, (now - past + row / q).min(samples.ncols() - 1))];
            let window: Vec<f64> =
                (0..q * depth).map(|row| units.to_scaled(row % q, sample(row)) - saved.origin[row]).collect();
            linalg::times(&predictor, &window)
                .iter()
                .zip(&wanted)
                .map(|(value, &row)| units.to_user(row % q, value + saved.origin[row]))
                .collect()
        })
        .collect();
    let measured = linalg::block(samples, m..q, cut..samples.ncols()).transpose();
    let one_step = measured.map_with_location(|time, i, _| futures[time][i]);
    let multi_step = measured
        .map_with_location(|time, i, _| futures[time - time % horizon][time % horizon * saved.outputs + i]);
    let fit = |predicted: &Matrix| {
        let output = |i: usize| {
            let (measured, mean) = (column(&measured, i), measured.column(i).mean());
            let spread = norm(&measured.iter().map(|value| value - mean).collect::<Vec<_>>());
            // A held-out stretch at rest has no variation to explain.
            if spread > 0.0 {
                1.0 - norm(&linalg::difference(measured, column(predicted, i))) / spread
            } else {
                0.0
            }
        };
        (0..saved.outputs).map(output).collect()
    };
    let (fit, multi_step_fit) = (fit(&one_step), fit(&multi_step));
    Ok(Validation {
        fit,
        multi_step_fit,
        measured: to_rows(&measured),
        one_step: to_rows(&one_step),
        multi_step: to_rows(&multi_step),
        horizon,
    })
}
