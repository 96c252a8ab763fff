//! From a log to a behavior: fit a model, choose the window for it, and take the subspace.

use super::advice::Review;
use super::classic::estimate_labelled_classic;
use super::compressed::Compressed;
use super::fitted::Fitted;
use super::fitted::conditions::Conditions;
use super::log::{Labels, Log, Signals};
use super::readings::Screened;
use super::settings::Request;
use super::window::{self, Pace};
use super::{Behavior, Estimator, IdentifySettings, SavedBehavior, choose, direct, verdict};
use crate::check;
use crate::error::Result;
use crate::linalg::{self, Matrix, Svd};
use crate::progress::Progress;
use crate::signal::{Data, Recording, Units};
use crate::warning::behavior as warn;

/// Beside a model, the Hankel matrix takes in only so much of a long log: samples × rows², about a second.
const HANKEL_WORK: f64 = 1.5e9;

/// Estimates the subspace of a plant's trajectories from recorded inputs and outputs.
pub fn identify(recordings: &[Recording], settings: IdentifySettings) -> Result<Behavior> {
    estimate(&Data::several(recordings)?, settings, &Labels::default(), Progress::NONE)
}

/// As [`identify`], for a log that may have measured disturbances, channel names and a sample time.
pub fn identify_log(log: &Log, settings: IdentifySettings) -> Result<Behavior> {
    let labels = Labels { names: log.names.clone(), sample_time: log.sample_time };
    estimate(&Signals::several(&log.recordings)?, settings, &labels, Progress::NONE)
}

pub(crate) fn estimate(
    log: &Data,
    request: impl Into<Request>,
    labels: &Labels,
    progress: Progress,
) -> Result<Behavior> {
    let Request { settings, linear } = request.into();
    labels.check(log)?;
    progress.report(0.0)?;
    if settings.raw == Some(true) {
        return estimate_labelled_classic(log, settings, labels, progress);
    }
    verdict::check_settings(log, settings)?;
    let mut screened = Screened::new(log);
    let curves = (settings.order.is_none() && settings.estimator != Some(Estimator::Svd)).then_some(!linear);
    let pooled = if log.runs.len() > 1 { 0.4 } else { 0.75 };
    let mut fitted =
        Fitted::new(&mut screened, labels, (curves, settings.order), progress.part(0.0, pooled))?;
    let conditions =
        curves.map(|_| Conditions::find(&fitted, labels, progress.part(pooled, 0.75))).transpose()?;
    let conditions = conditions.flatten().map(|found| found.replace(&mut fitted));
    let mut warnings = vec![];
    let bad_readings = screened.report(log, labels, &mut warnings);
    let (data, progress) = (&screened.data, progress.part(0.75, 1.0));

    warnings.extend(fitted.order_warning()?);
    let (model, lags) = (fitted.estimate.model(), fitted.estimate.baseline().lags);
    let pace = Pace::of(model, data.samples());
    let window = window::choose(data, model, &pace, lags, settings);
    let by_svd = direct::behavior(data, &fitted.estimate, settings, window, labels, progress.part(0.0, 0.5))?;
    let mut behavior = match by_svd {
        Some(behavior) => behavior,
        None => {
            if !fitted.estimate.is_sound(usize::MAX) {
                warnings.push(warn::poor_model());
            }
            let mut units = fitted.units.clone();
            let shares = pace.output_units(&fitted.estimate.best().errors, settings.horizon);
            units.scale[data.inputs..].iter_mut().zip(shares).for_each(|(scale, share)| *scale *= share);
            fitted.behavior(data, units, window, settings.order, labels, progress.part(0.5, 1.0))?
        }
    };
    if behavior.saved.estimator == Estimator::Model {
        verdict::warn_of_short_recordings(log, behavior.depth(), "add little", &mut behavior.saved.warnings);
    }
    let (data_of_size_1, units, estimate) = (&fitted.data, &fitted.units, &fitted.estimate);
    warnings.extend(Review { data: data_of_size_1, units, labels, estimate, pace: &pace }.warnings());
    behavior.saved.warnings.extend(warnings);
    behavior.saved.bad_readings = (!bad_readings.is_empty()).then_some(bad_readings);
    behavior.keep_models(data, &fitted.estimate, &fitted.units);
    if let (Some(found), Estimator::Model) = (&estimate.best().nonlinear, behavior.saved.estimator) {
        behavior.keep_nonlinear(found, units);
    }
    if let Some(conditions) = conditions {
        behavior.keep_conditions(conditions, units);
    }
    progress.report(1.0)?;
    Ok(behavior)
}

impl Fitted {
    /// The behavior whose subspace is the model's. The Hankel matrix is there for the direct methods.
    fn behavior(
        &self,
        data: &Data,
        units: Units,
        (past, horizon): (usize, usize),
        order: Option<usize>,
        labels: &Labels,
        progress: Progress,
    ) -> Result<Behavior> {
        let depth = choose::check_window(data, past, horizon)?;
        verdict::check_rows(data, depth)?;
        verdict::check_order(data, depth, order)?;
        let model = self.estimate.model().rescaled(&self.units, &units);
        let free = model.free_responses(depth)?;
        let (states, most) = (free.ncols(), data.outputs * depth - 1);
        let order = check::count("order", order.unwrap_or(states.min(most)), 0, most)?;
        let (basis, origin) = model.trajectories_with(&with_columns(free, order));

        let part = data.excerpt(
            ((HANKEL_WORK / (data.channels() * depth).pow(2) as f64) as usize)
                .max(super::EXCERPT)
                .max(depth + 2 * basis.ncols()),
        );
        let compressed = Compressed::new(&part, &units, depth, true, progress.part(0.0, 0.6))?;
        // The direct methods' regularisers expect a matrix that grows with the whole log.
        let factor = compressed.factor() * (data.samples() as f64 / part.samples() as f64).sqrt();
        let mut warnings = vec![];
        let unexciting = verdict::first_unexciting_sample(&compressed, &part, depth, verdict::UNEXCITED);
        let is_exciting = unexciting.is_none() && data.window_count(depth) > basis.ncols();
        // Steps repeat nothing, but a few sinusoids leave the plant unknown between their frequencies.
        if let Some(sample) = unexciting
            .filter(|&sample| !data.has_steps(sample % data.inputs) && sample / data.inputs <= 2 * states + 2)
        {
            warnings.push(verdict::describe_unexciting(sample, data, labels, ""));
        }
        let lag = model.longest_dead_time() + model.observability_lag();
        if states > data.outputs * past {
            warnings.push(warn::short_past(past, states, lag));
        }
        let saved = SavedBehavior {
            estimator: Estimator::Model,
            singular_values: Svd::values_of(&factor)?,
            exciting: Some(is_exciting),
            warnings,
            ..SavedBehavior::new(data, labels, &units, (past, horizon), (basis, origin), factor)
        };
        Behavior::fresh(saved, units)
    }
}

/// Cuts orthonormal free responses down to `count`, or adds modes that die out at once: the earliest samples.
pub(super) fn with_columns(mut free: Matrix, count: usize) -> Matrix {
    for row in 0..free.nrows() {
        if free.ncols() >= count {
            break;
        }
        let pulse = Matrix::from_fn(free.nrows(), 1, |i, _| f64::from(i == row));
        let (wider, lengths) = linalg::orthonormalize(&linalg::beside(&[&free, &pulse]));
        if lengths[free.ncols()] > 1e-3 {
            free = wider;
        }
    }
    linalg::columns(&free, 0..count.min(free.ncols()))
}
