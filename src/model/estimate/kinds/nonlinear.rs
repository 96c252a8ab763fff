//! Curves, backlash and cycles, found from the best linear model.

use crate::error::Result;
use crate::model::estimate::candidate::{Candidate, PLAUSIBLE_MODELS};
use crate::model::estimate::screen::Evidence;
use crate::model::nonlinear::find;
use crate::progress::Progress;
use crate::random::Random;

pub fn propose(evidence: &Evidence, leader: &Candidate, progress: Progress) -> Result<Vec<Candidate>> {
    let Some(curves) = evidence.brief.curves else { return Ok(vec![]) };
    let errors = leader.least_errors(evidence);
    let Some(found) = find(&evidence.data, (&leader.model, &errors), curves, PLAUSIBLE_MODELS, progress)?
    else {
        return Ok(vec![]);
    };
    let (plant, point) = (&found.model, found.model.middle());
    let plausible: Vec<_> =
        found.plausible.iter().map(|other| other.linearized(&point)).collect::<Result<_>>()?;
    let kind = match (plant.parts.is_curved(), plant.parts.has_backlash(), !plant.cycles.is_empty()) {
        (true, true, true) => "curves, backlash and cycles",
        (true, true, false) => "curves and backlash",
        (true, false, true) => "curves and cycles",
        (true, false, false) => "curves",
        (false, true, true) => "backlash and cycles",
        (false, true, false) => "backlash",
        (false, false, _) => "cycles",
    };
    Ok(vec![Candidate {
        kind,
        model: plant.linearized(&point)?,
        errors: plant.core.noise.clone(),
        parameters: leader.parameters,
        score: leader.score - found.lead,
        repeats_a_mode: false,
        explained: leader.explained.clone(),
        strikes_out: None,
        is_overfitted: false,
        draw: Box::new(move |_: &Evidence, _: &mut Random| plausible.clone()),
        nonlinear: Some(found),
    }])
}
