//! The subspace method with no refinement. Where no model is right, the least one-step errors can cost the slow
//! response, which a method that predicts far ahead keeps.

use super::state_space::candidate;
use crate::error::Result;
use crate::linalg::{Matrix, column, columns, rows};
use crate::model::arx::Arx;
use crate::model::estimate::candidate::{Candidate, DOUBTED};
use crate::model::estimate::screen::Evidence;
use crate::model::fit::{Fit, MAX_ORDER};
use crate::model::process::ProcessModel;
use crate::model::transfer::{realize, without_end};
use crate::progress::Progress;
use crate::signal::Data;

/// It takes too long on more.
const MOST_SAMPLES: usize = 10_000;
/// In standard deviations of the F test against the ARX predictor.
const EVIDENT: f64 = 4.0;
/// An order that misses by at most this many times the least is as good.
const AS_GOOD: f64 = 1.02;

/// Only where the leader lacks fit, and this follows a held-out part of the log better than the transfer functions do.
pub fn propose(evidence: &Evidence, leader: &Candidate, progress: Progress) -> Result<Vec<Candidate>> {
    let (data, lags) = (&evidence.data, evidence.baseline.lags);
    let is_settled = leader.nonlinear.is_some() || leader.strikes_out.is_some() || leader.is_exact();
    // Under feedback later inputs betray later noise, so a wrong plant can forecast better than the true one.
    let may_be_judged = evidence.feedback.allows_direct() && data.samples() <= MOST_SAMPLES;
    if is_settled || !may_be_judged || !lacks_fit(data, &leader.least_errors(evidence), lags)? {
        return Ok(vec![]);
    }
    progress.report(0.0)?;
    let delays = vec![0; data.inputs];
    let fitted = |data: &Data, orders| {
        let fits = Fit::unrefined(data, lags, true, orders).into_iter().flatten();
        fits.map(|fit| candidate("subspace", evidence, leader, fit, &delays))
    };
    let starts = data.runs.iter().map(|run| columns(run, 0..run.ncols() - run.ncols() / 3));
    let trials = fitted(&Data { runs: starts.collect(), ..*data }, 1..=MAX_ORDER);
    let misses: Vec<_> = trials.map(|trial| (trial.model.core.states(), miss(&trial.model, data))).collect();
    let least = misses.iter().map(|trial| trial.1).fold(f64::INFINITY, f64::min);
    let rival = transfers_miss(evidence).unwrap_or(0.0);
    let best = misses.into_iter().find(|trial| trial.1 <= AS_GOOD * least).filter(|trial| trial.1 < rival);
    let whole = best.and_then(|(order, _)| fitted(data, order..=order).next());
    let kept = whole.filter(|whole| miss(&whole.model, data) < rival);
    Ok(kept.map(|kept| Candidate { strikes_out: Some(DOUBTED), ..kept }).into_iter().collect())
}

/// Whether the ARX predictor's errors in some output are smaller than these by more than chance allows.
fn lacks_fit(data: &Data, errors: &[f64], lags: usize) -> Result<bool> {
    let arx = Arx::fit(data, lags, true)?;
    let chance = (2.0 * (arx.lags * data.channels()) as f64).sqrt();
    let excess = |(error, noise): (&f64, &f64)| 2.0 * data.samples() as f64 * (error / noise).ln();
    Ok(errors.iter().zip(&arx.noise).map(excess).any(|excess| excess > EVIDENT * chance))
}

/// The [`miss`] of the transfer functions, once they too have not seen the end.
fn transfers_miss(evidence: &Evidence) -> Option<f64> {
    let refit = |output: usize| without_end(&evidence.record(output), &evidence.rankings[output][0]);
    let refits: Vec<_> = (0..evidence.data.outputs).map(refit).collect::<Option<_>>()?;
    let model = realize(&refits.iter().collect::<Vec<_>>(), &evidence.data);
    Some(miss(&model, &evidence.data)).filter(|miss| miss.is_finite())
}

/// What a free run leaves of each recording's last third, apart from a level. Infinite if the model runs away.
fn miss(model: &ProcessModel, data: &Data) -> f64 {
    let of = |run: &Matrix| {
        let (outputs, length) = (rows(run, data.inputs..data.channels()), run.ncols());
        let free = model.simulate(&rows(run, 0..data.inputs), column(&outputs, 0)).ok()?;
        let end = columns(&(free - outputs), length - length / 3..length);
        let size: f64 = end.row_iter().map(|row| row.variance().sqrt()).sum();
        (size.is_finite() && model.is_tame(length)).then_some(size * length as f64)
    };
    data.runs.iter().map(of).sum::<Option<f64>>().unwrap_or(f64::INFINITY)
}
