//! When the subspace comes straight from the Hankel matrix, and the fitted model only stands beside it.

use super::classic::estimate_labelled_classic;
use super::log::Labels;
use super::{Behavior, Estimator, IdentifySettings};
use crate::error::{Code, Result};
use crate::model::estimate::Estimate;
use crate::model::fit::MAX_ORDER;
use crate::progress::Progress;
use crate::signal::Data;

/// The SVD's behavior, if it is asked for, or if the plant or the given order is beyond what a fit can refine.
/// `window` is the model's past and horizon.
pub fn behavior(
    data: &Data,
    estimate: &Estimate,
    settings: IdentifySettings,
    (past, horizon): (usize, usize),
    labels: &Labels,
    progress: Progress,
) -> Result<Option<Behavior>> {
    let (is_sound, found) = (estimate.is_sound(MAX_ORDER), estimate.model().order()?);
    let is_needed = !is_sound || settings.order.is_some_and(|order| order < found);
    if !settings.estimator.map_or(is_needed, |estimator| estimator == Estimator::Svd) {
        return Ok(None);
    }
    let by_svd = |past, horizon, order| {
        let settings = IdentifySettings { past, horizon, order, raw: None, estimator: Some(Estimator::Svd) };
        estimate_labelled_classic(data, settings, labels, progress)
    };
    let result = if is_sound {
        // The SVD's own choice of order does not see a dead time.
        let has_delay = estimate.model().longest_dead_time() > 0;
        let order = has_delay.then(|| found.min(data.outputs * (past + horizon) - 1));
        by_svd(Some(past), Some(horizon), settings.order.or(order))
    } else {
        // It takes no more states than half the past can fix.
        let past = settings.past.unwrap_or(2 * estimate.baseline().lags + 2);
        by_svd(Some(past), settings.horizon, settings.order).or_else(|error| match error.code {
            Code::InsufficientData => by_svd(settings.past, settings.horizon, settings.order),
            _ => Err(error),
        })
    };
    match result {
        result if settings.estimator.is_some() => result.map(Some),
        Err(error) if error.code == Code::InsufficientData => Ok(None),
        result => Ok(Some(result?).filter(|behavior| is_sound || behavior.saved.warnings.is_empty())),
    }
}
