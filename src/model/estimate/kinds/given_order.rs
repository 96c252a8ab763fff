//! A state-space model of the order that the user gave, where the log shows another.

use super::state_space::fit;
use crate::error::Result;
use crate::model::estimate::candidate::{Candidate, GIVEN};
use crate::model::estimate::screen::Evidence;
use crate::model::fit::MAX_ORDER;
use crate::progress::Progress;

/// Further states may raise the errors by this factor. They are better left idle than fitted badly.
const HARMLESS: f64 = 1.002;

pub fn propose(evidence: &Evidence, leader: &Candidate, _: Progress) -> Result<Vec<Candidate>> {
    let Some(order @ 1..=MAX_ORDER) = evidence.brief.order else { return Ok(vec![]) };
    let shown = leader.model.order()?;
    if order == shown || (order > shown && leader.is_exact()) {
        return Ok(vec![]);
    }
    let refit = fit(evidence, leader, order, vec![0; evidence.data.inputs])
        .filter(|refit| order < shown || refit.loss(leader) < HARMLESS)
        .map(|refit| Candidate { strikes_out: Some(GIVEN), ..refit });
    Ok(refit.into_iter().collect())
}
