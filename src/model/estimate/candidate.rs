//! A fitted model of any kind, and the one score by which all are compared.

use super::screen::Evidence;
use crate::model::nonlinear::Found;
use crate::model::process::ProcessModel;
use crate::model::transfer::{EXACT, parameter_penalty};
use crate::random::Random;

/// The number of plants that stand for all those that a log cannot rule out.
pub const PLAUSIBLE_MODELS: usize = 10;

/// In samples.
pub const SHORT_LOG: usize = 400;

/// The reasons for which one candidate strikes out others.
pub const GIVEN: &str = "it does not have the order that was given";
pub const OUTRUN: &str = "another follows a held-out part of the log clearly better, so its noise model stands for part of the plant";
pub const DOUBTED: &str =
    "another follows a held-out part of the log better, though that does not rule it out";

/// Gives [`PLAUSIBLE_MODELS`] plants about a candidate. It is called only for those that matter in the end.
pub type Draw = Box<dyn Fn(&Evidence, &mut Random) -> Vec<ProcessModel>>;

pub struct Candidate {
    /// As `diagnose` names it.
    pub kind: &'static str,
    pub model: ProcessModel,
    /// Per output, the standard deviation of the one-step prediction error.
    pub errors: Vec<f64>,
    pub parameters: usize,
    /// Schwarz's criterion. Less is better.
    pub score: f64,
    /// Whether outputs have an unstable or integrating mode in common, which the model holds once for each.
    pub repeats_a_mode: bool,
    /// Per output, the sum of squares that the sources explain, in units of the error's variance.
    pub explained: Vec<f64>,
    /// Why those that were fitted before it may not win, if they may not.
    pub strikes_out: Option<&'static str>,
    /// Whether it has so many states, each output's its own, that they have fitted the wobbles of a short log.
    pub is_overfitted: bool,
    pub draw: Draw,
    /// The whole plant, where `model` is only its linear form in the middle of the range.
    pub nonlinear: Option<Found>,
}

impl Candidate {
    pub fn new(
        kind: &'static str,
        evidence: &Evidence,
        model: ProcessModel,
        (errors, parameters): (Vec<f64>, usize),
        draw: Draw,
    ) -> Self {
        let samples = evidence.data.samples();
        let misfit: f64 = errors.iter().map(|error| 2.0 * samples as f64 * error.max(EXACT).ln()).sum();
        // Exact fits cannot have followed the noise, and differ only in the states that they waste.
        let states =
            model.core.states() + (0..model.sources()).map(|j| model.longest_delay(j)).sum::<usize>();
        let size = if errors.iter().all(|&error| error <= EXACT) { states } else { parameters };
        Self {
            kind,
            score: misfit + parameter_penalty(samples) * size as f64,
            repeats_a_mode: false,
            explained: evidence.rankings.iter().map(|ranking| ranking[0].explained).collect(),
            strikes_out: None,
            is_overfitted: false,
            model,
            errors,
            parameters,
            draw,
            nonlinear: None,
        }
    }

    /// Its errors, or the transfer functions' where less. One that won on its free run is not the best predictor.
    pub fn least_errors(&self, evidence: &Evidence) -> Vec<f64> {
        let pairs = self.errors.iter().zip(&evidence.rankings);
        pairs.map(|(error, ranking)| error.min(ranking[0].variance.sqrt())).collect()
    }

    /// The largest factor by which an output's errors exceed the other's.
    pub fn loss(&self, other: &Self) -> f64 {
        self.errors.iter().zip(&other.errors).map(|(new, old)| new / old.max(EXACT)).fold(0.0, f64::max)
    }

    pub fn is_exact(&self) -> bool {
        self.errors.iter().all(|&error| error <= EXACT)
    }
}
