//! From data of size 1 to a plant with dead times, and the others that the data cannot rule out.
//!
//! The stages are in [`estimate`]: screen, propose and fit each kind, score, validate, spread.

// Each imports only from those above it.
mod feedback;

mod screen;

mod candidate;

mod kinds;
mod validate;

#[cfg(test)]
mod tests;

pub use candidate::PLAUSIBLE_MODELS;
pub use screen::Brief;
pub use validate::CandidateReport;

use super::arx::Arx;
use super::process::ProcessModel;
use crate::error::Result;
use crate::progress::Progress;
use crate::random::{Random, Stream};
use crate::signal::Data;
use candidate::{Candidate, DOUBTED, GIVEN};
use screen::Evidence;

/// A score this near the winner's leaves a candidate plausible.
const CLOSE: f64 = 10.0;

pub struct Estimate {
    /// Those that were fitted, in the order in which they were.
    candidates: Vec<Candidate>,
    winner: usize,
    pub evidence: Evidence,
    pub plausible: Vec<ProcessModel>,
    pub reports: Vec<CandidateReport>,
}

/// `missing` lists each output's (recording, row) that hold only a guess. The fit adds the readings that it finds
/// wrong, and writes the likeliest values of them all into `data`.
pub fn estimate(
    data: &mut Data,
    missing: &mut [Vec<(usize, usize)>],
    brief: Brief,
    progress: Progress,
) -> Result<Estimate> {
    compare(screen::screen(data, missing, brief, progress.part(0.0, 0.6))?, progress.part(0.6, 1.0))
}

/// The stages after screening.
fn compare(evidence: Evidence, progress: Progress) -> Result<Estimate> {
    let mut candidates = vec![kinds::first(&evidence)];
    for (index, propose) in kinds::FURTHER.iter().enumerate() {
        let leader = &candidates[validate::choose(&candidates).0];
        candidates.extend(propose(&evidence, leader, progress.item(index, kinds::FURTHER.len()))?);
    }
    let (winner, reports) = validate::choose(&candidates);
    let plausible = spread(&evidence, &candidates, winner);
    Ok(Estimate { plausible, candidates, winner, evidence, reports })
}

/// The winner's draws, of which the last give way to those of a candidate that is not ruled out.
fn spread(evidence: &Evidence, candidates: &[Candidate], winner: usize) -> Vec<ProcessModel> {
    let (best, mut random) = (&candidates[winner], Random::new(0, Stream::Search));
    let mut plausible = (best.draw)(evidence, &mut random);
    let is_rival = |(index, other): &(usize, &Candidate)| {
        let is_close = *index != winner && (other.score - best.score).abs() < CLOSE;
        validate::fault(other, candidates).map_or(is_close, |fault| fault == DOUBTED)
    };
    if let Some((_, rival)) =
        candidates.iter().enumerate().filter(|_| !best.is_exact() && best.nonlinear.is_none()).find(is_rival)
    {
        let half = PLAUSIBLE_MODELS / 2 - 1;
        plausible.splice(half.., (rival.draw)(evidence, &mut random).split_off(half));
    }
    plausible
}

impl Estimate {
    pub fn best(&self) -> &Candidate {
        &self.candidates[self.winner]
    }

    pub fn model(&self) -> &ProcessModel {
        &self.best().model
    }

    /// Changes the winner and the plausible plants alike.
    pub fn change_models(&mut self, change: impl Fn(&ProcessModel) -> ProcessModel) {
        let winner = &mut self.candidates[self.winner].model;
        self.plausible.iter_mut().chain([winner]).for_each(|model| *model = change(model));
    }

    pub fn baseline(&self) -> &Arx {
        &self.evidence.baseline
    }

    /// Whether any candidate with at most that many states in common predicts about as well as the ARX baseline.
    pub fn is_sound(&self, most: usize) -> bool {
        let is_small = |each: &&Candidate| each.kind != "state space" || each.model.core.states() <= most;
        self.candidates.iter().filter(is_small).any(|each| self.evidence.is_sound(&each.errors))
    }

    /// The candidate that would have won, had no order been given.
    pub fn shown(&self) -> &Candidate {
        let is_given = self.best().strikes_out == Some(GIVEN);
        let free = &self.candidates[..self.candidates.len() - usize::from(is_given)];
        &free[validate::choose(free).0]
    }
}
