//! A state-space model with more states than the other kinds hold, where none of them is sound.

use super::state_space::{candidate, fit};
use crate::error::Result;
use crate::model::estimate::candidate::Candidate;
use crate::model::estimate::screen::{BASELINE_SAMPLES, Evidence};
use crate::model::fit::{Fit, MAX_ORDER};
use crate::progress::Progress;

/// The order is that of the subspace method's best score, since refining each would take too long.
pub fn propose(evidence: &Evidence, leader: &Candidate, _: Progress) -> Result<Vec<Candidate>> {
    if evidence.is_sound(&leader.least_errors(evidence)) {
        return Ok(vec![]);
    }
    let (data, delays) = (evidence.data.excerpt(BASELINE_SAMPLES), vec![0; evidence.data.inputs]);
    let (lags, direct) = (2 * evidence.baseline.lags, evidence.feedback.allows_direct());
    let fits = Fit::unrefined(&data, lags, direct, 1..=2 * MAX_ORDER).into_iter().flatten();
    let scored = fits.map(|fit| candidate("subspace", evidence, leader, fit, &delays));
    let best = scored.min_by(|a, b| a.score.total_cmp(&b.score));
    Ok(best.and_then(|best| fit(evidence, leader, best.model.core.states(), delays)).into_iter().collect())
}
