//! From a log to a behavior: fit a model, choose the window for it, and take the subspace.

use super::advice::Review;
use super::classic::estimate_labelled_classic;
use super::compressed::Compressed;
use super::log::{Labels, Log, Signals};
use super::readings::Screened;
use super::window::{self, Pace};
use super::{Behavior, Estimator, Hankel, IdentifySettings, SavedBehavior, choose, verdict};
use crate::check;
use crate::error::{Code, Result};
use crate::linalg::{self, Matrix, Svd};
use crate::model::arx::{self, Arx};
use crate::model::estimate::{Brief, Estimate, estimate as fit};
use crate::model::fit::MAX_ORDER;
use crate::model::joint;
use crate::progress::Progress;
use crate::signal::{Data, Recording, Units};

/// A model is sound unless its one-step errors are this many times a long linear predictor's.
const UNSOUND: f64 = 2.0;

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
    settings: IdentifySettings,
    labels: &Labels,
    progress: Progress,
) -> Result<Behavior> {
    labels.check(log)?;
    progress.report(0.0)?;
    if settings.raw == Some(true) {
        return estimate_labelled_classic(log, settings, labels, progress);
    }
    verdict::check_settings(log, settings)?;
    let mut screened = Screened::new(log);
    let mut fitted = Fitted::new(&mut screened, labels, progress.part(0.0, 0.75))?;
    let mut warnings = vec![];
    let bad_readings = screened.report(log, labels, &mut warnings);
    let (data, progress) = (&screened.data, progress.part(0.75, 1.0));

    let found_order = fitted.estimate.model.order()?;
    let keeps_its_order = fitted.take_order(settings.order, found_order, &mut warnings);
    let pace = Pace::of(&fitted.estimate.model, data.samples());
    let (past, horizon) =
        window::choose(data, &fitted.estimate.model, &pace, fitted.yardstick.lags, settings);
    let review =
        Review { data: &fitted.data, units: &fitted.units, labels, estimate: &fitted.estimate, pace: &pace };
    let (advice, is_sound) = (review.warnings(), fitted.is_sound());

    let wants_svd =
        settings.estimator.map_or(!is_sound || !keeps_its_order, |estimator| estimator == Estimator::Svd);
    let by_svd = wants_svd.then(|| {
        // The SVD's own choices do not see a dead time, and a model's are no guide unless it is sound.
        let sees_more = is_sound && fitted.estimate.model.longest_dead_time() > 0;
        let order =
            settings.order.or(sees_more.then(|| found_order.min(data.outputs * (past + horizon) - 1)));
        let (past, horizon) =
            if is_sound { (Some(past), Some(horizon)) } else { (settings.past, settings.horizon) };
        let settings = IdentifySettings { past, horizon, order, raw: None, estimator: Some(Estimator::Svd) };
        estimate_labelled_classic(data, settings, labels, progress)
    });
    let mut behavior = match by_svd {
        Some(Ok(behavior)) => behavior,
        Some(Err(error)) if settings.estimator.is_some() || error.code != Code::InsufficientData => {
            return Err(error);
        }
        _ => {
            if !is_sound {
                warnings.push(
                    "the fitted model forecasts the log far worse than a plain linear predictor does, so the plant may \
                     have more states than it can hold; record a random input, and try estimator \"svd\""
                        .to_owned(),
                );
            }
            let mut units = fitted.units.clone();
            let shares = pace.output_units(&fitted.estimate.errors, settings.horizon);
            units.scale[data.inputs..].iter_mut().zip(shares).for_each(|(scale, share)| *scale *= share);
            fitted.behavior(data, units, (past, horizon), settings.order, labels, progress)?
        }
    };
    if behavior.saved.estimator == Estimator::Model {
        verdict::warn_of_short_recordings(log, behavior.depth(), "add little", &mut behavior.saved.warnings);
    }
    warnings.extend(advice);
    behavior.saved.warnings.extend(warnings);
    behavior.saved.bad_readings = (!bad_readings.is_empty()).then_some(bad_readings);
    behavior.keep_models(data, &fitted.estimate, &fitted.units);
    progress.report(1.0)?;
    Ok(behavior)
}

/// A model of a log, and that log at size 1.
pub(super) struct Fitted {
    pub data: Data,
    pub units: Units,
    pub estimate: Estimate,
    yardstick: Arx,
}

impl Fitted {
    /// Writes the model's values for bad readings into the log.
    pub fn new(log: &mut Screened, labels: &Labels, progress: Progress) -> Result<Self> {
        verdict::check_fit_length(&log.data)?;
        verdict::check_variation(&log.data, labels)?;
        let units = log.data.standard(true);
        let mut data = log.data.scaled(&units);
        verdict::check_richness(&data, labels)?;
        let predictor = |data: &Data| {
            let excerpt = data.excerpt(super::EXCERPT);
            Arx::fit(&excerpt, arx::choose_lags(&excerpt, (120 / data.channels()).clamp(6, 30), true), true)
        };
        let mut yardstick = predictor(&data)?;
        let brief = Brief { yardstick: &yardstick, longest_lag: window::longest_lag(&data) };
        let estimate = fit(&mut data, &mut log.missing, &brief, progress)?;
        for (channel, missing) in (data.inputs..).zip(&log.missing) {
            for &(run, row) in missing {
                log.data.runs[run][(channel, row)] = units.to_user(channel, data.runs[run][(channel, row)]);
            }
        }
        if log.missing.iter().any(|missing| !missing.is_empty()) {
            yardstick = predictor(&data)?;
        }
        Ok(Self { data, units, estimate, yardstick })
    }

    fn is_sound(&self) -> bool {
        /// Errors this small, in data of size 1, matter to no controller.
        const NEGLIGIBLE: f64 = 1e-6;
        let mut pairs = self.estimate.errors.iter().zip(&self.yardstick.noise);
        pairs.all(|(&error, &yardstick)| error <= (UNSOUND * yardstick).max(NEGLIGIBLE))
    }

    /// Refits at an order that the user gave. Returns whether the model then has no more states than that.
    fn take_order(&mut self, given: Option<usize>, found: usize, warnings: &mut Vec<String>) -> bool {
        let Some(order) = given.filter(|&order| order != found) else { return true };
        if order > found && self.estimate.is_exact() {
            warnings.push(format!(
                "the data spans fewer dimensions than order {order} needs; lower the order to {found}"
            ));
            return true;
        }
        let refit = (1..=MAX_ORDER).contains(&order).then(|| {
            joint::of_order(&self.data, order, &vec![0; self.data.inputs], &self.estimate)
                .ok()
                .map(|refit| refit.0)
        });
        let Some(refit) = refit.flatten() else { return order > found };
        let loss = refit
            .errors
            .iter()
            .zip(&self.estimate.errors)
            .map(|(new, old)| new / old.max(1e-9))
            .fold(0.0, f64::max);
        if order < found && loss > 1.2 {
            warnings.push(format!(
                "order is {order}, but the log shows {found} states, counting one for each sample of dead time; leave it out"
            ));
        }
        // States that the log does not show are better left idle than fitted badly.
        if order < found || loss < 1.002 {
            self.estimate = refit;
        }
        true
    }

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
        verdict::check_work(data, depth)?;
        verdict::check_order(data, depth, order)?;
        let model = self.estimate.model.rescaled(&self.units, &units);
        let free = model.free_responses(depth)?;
        let (states, most) = (free.ncols(), data.outputs * depth - 1);
        let order = check::count("order", order.unwrap_or(states.min(most)), 0, most)?;
        let (basis, origin) = model.trajectories_with(&with_columns(free, order));

        let compressed = Compressed::new(data, &units, depth, true, progress.part(0.0, 0.6))?;
        let factor = compressed.factor();
        let svd = Svd::left_of(&factor)?;
        let mut warnings = vec![];
        let dull = verdict::first_dull_sample(&compressed, data, depth, verdict::UNEXCITED);
        let is_exciting = dull.is_none() && data.window_count(depth) > basis.ncols();
        // Steps repeat nothing, but a few sinusoids leave the plant unknown between their frequencies.
        if let Some(sample) = dull
            .filter(|&sample| !data.is_held(sample % data.inputs) && sample / data.inputs <= 2 * states + 2)
        {
            warnings.push(format!("u {}", verdict::describe_dullness(sample, data, labels, "")));
        }
        let lag = model.longest_dead_time() + model.observability_lag();
        if states > data.outputs * past {
            warnings.push(format!(
                "past is {past}, too short to fix a state of order {states}; use at least {lag}"
            ));
        }
        let saved = SavedBehavior {
            estimator: Estimator::Model,
            singular_values: svd.values.clone(),
            exciting: Some(is_exciting),
            warnings,
            ..SavedBehavior::new(data, labels, &units, (past, horizon), (basis, origin), factor)
        };
        Behavior::with_hankel(saved, units, Hankel::from(svd))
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
