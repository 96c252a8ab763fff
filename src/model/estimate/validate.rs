//! The winner is the candidate with the least score among those that pass validation.

use super::candidate::Candidate;
use crate::linalg::ascending;
use serde::{Deserialize, Serialize};

/// A model that was fitted to the log, and what became of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CandidateReport {
    /// Such as "transfer functions", "output error" or "state space".
    pub kind: String,
    /// Its states, without those of the dead times.
    pub states: usize,
    /// Schwarz's criterion, less the chosen one's. Less is better, and a difference of 10 is strong evidence.
    pub score: f64,
    /// Whether it is the behavior's model.
    pub chosen: bool,
    /// Why it won or lost.
    pub reason: String,
}

/// The place of the winner, and a report on each.
pub fn choose(candidates: &[Candidate]) -> (usize, Vec<CandidateReport>) {
    let faults: Vec<_> = candidates.iter().map(|candidate| fault(candidate, candidates)).collect();
    let order = ascending(&candidates.iter().map(|candidate| candidate.score).collect::<Vec<_>>());
    let winner = order.iter().copied().find(|&index| faults[index].is_none()).unwrap_or(order[0]);
    let reason = |index: usize| match faults[index] {
        _ if index == winner && winner == order[0] => "it has the least score",
        _ if index == winner => "it has the least score of those that pass validation",
        Some(fault) => fault,
        None => "its score is higher",
    };
    let report = |(index, candidate): (usize, &Candidate)| CandidateReport {
        kind: candidate.kind.to_owned(),
        states: candidate.model.core.states(),
        score: candidate.score - candidates[winner].score,
        chosen: index == winner,
        reason: reason(index).to_owned(),
    };
    (winner, candidates.iter().enumerate().map(report).collect())
}

/// Why a candidate may not win, whatever its score.
pub fn fault(candidate: &Candidate, all: &[Candidate]) -> Option<&'static str> {
    let mut later = all.iter().rev().take_while(|other| !std::ptr::eq(*other, candidate));
    if let Some(reason) = later.find_map(|other| other.strikes_out) {
        return Some(reason);
    }
    if candidate.repeats_a_mode {
        return Some(
            "it holds an integrating or unstable mode twice, and no controller could steer both copies",
        );
    }
    let has_fewer_states = |other: &Candidate| other.model.core.states() < candidate.model.core.states();
    let has_leaner_rival = all.iter().any(|other| other.kind == "state space" && has_fewer_states(other));
    (candidate.is_overfitted && has_leaner_rival)
        .then_some("it has too many states for so short a log, and fewer do nearly as well")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Matrix;
    use crate::model::Model;
    use crate::model::process::ProcessModel;

    fn candidate(kind: &'static str, states: usize, score: f64) -> Candidate {
        let zeros = Matrix::zeros;
        let core = Model::linear(zeros(states, states), zeros(states, 1), zeros(1, states), zeros(1, 1));
        Candidate {
            kind,
            model: ProcessModel::undelayed(core, 0, vec![0.1]),
            errors: vec![0.1],
            parameters: 2 * states,
            score,
            repeats_a_mode: false,
            explained: vec![0.0],
            strikes_out: None,
            is_overfitted: false,
            draw: Box::new(|_, _| vec![]),
            nonlinear: None,
        }
    }

    #[test]
    fn the_least_score_wins_among_those_that_pass() {
        let mut all = [candidate("transfer functions", 4, 10.0), candidate("state space", 2, 25.0)];
        assert_eq!(choose(&all).0, 0);
        all[0].repeats_a_mode = true;
        let (winner, reports) = choose(&all);
        assert_eq!((winner, reports[0].score, reports[1].chosen), (1, -15.0, true));
        assert!(reports[0].reason.contains("twice"));
        assert_eq!(choose(&all[..1]).0, 0);
    }

    #[test]
    fn a_better_forecast_strikes_out_only_those_before_it() {
        let better = Candidate { strikes_out: Some("outrun"), ..candidate("output error", 2, 50.0) };
        let all = [candidate("transfer functions", 2, 0.0), better, candidate("curves", 2, 20.0)];
        assert_eq!((choose(&all[..2]).0, choose(&all).0), (1, 2));
    }
}
