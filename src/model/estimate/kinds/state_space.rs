//! One state for all outputs. A fit per output holds a mode once for each output that shows it, which wastes
//! data, and which no controller can stabilise if the mode is unstable or integrates.

use crate::error::Result;
use crate::linalg::{Matrix, largest};
use crate::model::balance::hankel_values;
use crate::model::estimate::candidate::{Candidate, PLAUSIBLE_MODELS, SHORT_LOG};
use crate::model::estimate::screen::Evidence;
use crate::model::fit::{Fit, MAX_ORDER};
use crate::model::process::{Path, ProcessModel};
use crate::model::transfer::EXACT;
use crate::progress::Progress;
use crate::random::Random;
use crate::signal::Data;

/// Multiplications in one iteration of a joint fit, above which it is tried only when it is needed.
const AFFORDABLE: f64 = 1e8;
/// A fit whose errors are this many times the transfer functions' has failed.
const TOLERABLE: f64 = 1.5;
/// The fit has a free initial state, which takes the place of a step that comes sooner than this.
const REST: usize = 20;

/// The samples of rest that a step test lacks before its first step.
fn missing_rest(data: &Data) -> usize {
    (0..data.inputs)
        .filter_map(|source| data.step_time(source))
        .min()
        .map_or(0, |first| REST.saturating_sub(first))
}

/// A state-space fit of that order, with one dead time for each source.
pub fn fit(evidence: &Evidence, like: &Candidate, order: usize, delays: Vec<usize>) -> Option<Candidate> {
    let data = &evidence.data;
    // The first samples answer to inputs from before the log, unless it is a step test, which starts at rest.
    let is_step_test = (0..data.inputs).any(|source| data.is_stepped(source));
    let lost = if is_step_test { 0 } else { delays.iter().copied().max().unwrap_or(0) };
    let added = missing_rest(data);
    let shift = |run: &Matrix| {
        Matrix::from_fn(run.nrows(), run.ncols() + added - lost, |i, time| {
            run[(i, (time + lost).saturating_sub(added + delays.get(i).unwrap_or(&0)))]
        })
    };
    let shifted =
        Data { runs: data.runs.iter().filter(|run| run.ncols() > lost).map(shift).collect(), ..*data };
    let fit = Fit::with(&shifted, order, true, evidence.feedback.allows_direct()).ok()?;
    Some(candidate("state space", evidence, like, fit, &delays))
}

/// It takes the wandering of the loads from `like`.
pub fn candidate(
    kind: &'static str,
    evidence: &Evidence,
    like: &Candidate,
    fit: Fit,
    delays: &[usize],
) -> Candidate {
    let model = ProcessModel {
        core: fit.model.clone(),
        paths: delays.iter().enumerate().map(|(from, &delay)| Path { from, delay }).collect(),
        noise_gain: fit.noise_gain(),
        noise: fit.noise.clone(),
        ..like.model.clone()
    };
    let (centre, size) = (model.clone(), (fit.noise.clone(), fit.parameters()));
    let draw = move |_: &Evidence, random: &mut Random| {
        (0..PLAUSIBLE_MODELS)
            .map(|_| ProcessModel { core: fit.plausible(random), ..centre.clone() })
            .collect()
    };
    Candidate::new(kind, evidence, model, size, Box::new(draw))
}

/// Fits of rising order, until one is no better than the last.
pub fn propose(evidence: &Evidence, leader: &Candidate, progress: Progress) -> Result<Vec<Candidate>> {
    let (model, data) = (&leader.model, &evidence.data);
    let is_needed = leader.repeats_a_mode || leader.errors.iter().any(|&error| error <= EXACT);
    // Added rest has no noise, so the scores would not compare.
    if data.outputs == 1 || (!is_needed && missing_rest(data) > 0) {
        return Ok(vec![]);
    }
    let shortest =
        |from: usize| model.paths.iter().filter(|path| path.from == from).map(|path| path.delay).min();
    let delays: Vec<usize> = (0..data.inputs).map(|from| shortest(from).unwrap_or(0)).collect();
    let mut rest = model.clone();
    rest.paths.iter_mut().for_each(|path| path.delay -= delays[path.from]);
    let states = rest.core.states() + (0..data.inputs).map(|from| rest.longest_delay(from)).sum::<usize>();
    let least = evidence.rankings.iter().map(|ranking| ranking[0].order()).max().unwrap_or(1);
    let values =
        if states <= 8 * MAX_ORDER { hankel_values(&rest.expanded())? } else { vec![f64::INFINITY; states] };
    let above = |floor: f64| values.iter().filter(|&&value| value > floor).count().max(1);
    let orders = match () {
        _ if leader.is_exact() => above(1e-8 * values[0])..(above(1e-8 * values[0]) + 1).min(states),
        _ if is_needed => least..states + 1,
        // In a short log even a fit with far fewer states may be the better one.
        _ if data.samples() < SHORT_LOG => (least / 2).max(2)..model.core.states(),
        _ => above(4.0 * largest(&leader.errors)).max(least.saturating_sub(1))..model.core.states(),
    };
    let within = |fit: &Candidate, factor: f64| {
        fit.errors
            .iter()
            .zip(&evidence.rankings)
            .all(|(new, old)| *new <= factor * old[0].variance.sqrt().max(EXACT))
    };
    let mut fits: Vec<Candidate> = vec![];
    for order in orders.clone().take_while(|&order| order <= MAX_ORDER) {
        let unknowns = (order + data.outputs) * (order + data.channels());
        let is_hopeful = order * data.channels() <= leader.parameters
            && ((unknowns * unknowns * data.outputs) as f64) < AFFORDABLE / data.samples() as f64;
        if !(is_hopeful || is_needed) || fits.last().is_some_and(|last| within(last, 1.01)) {
            break;
        }
        progress.item(order - orders.start, orders.len()).report(0.0)?;
        match fit(evidence, leader, order, delays.clone()) {
            Some(next) if fits.last().is_none_or(|last| next.score < last.score) => fits.push(next),
            _ => break,
        }
    }
    fits.retain(|fit| within(fit, TOLERABLE));
    Ok(fits)
}
