//! Fitting curves, backlash and cycles, and deciding whether the log shows any.

// Each group imports only from those above it.
mod shape;

mod candidate;
mod log;

mod predictor;

mod changes;
mod likelihood;
mod start;

mod cycles;

mod realize;
mod search;

use super::NonlinearModel;
use crate::error::Result;
use crate::linalg::complex::modulus;
use crate::linalg::marquardt::LeastSquares;
use crate::linalg::{self, Complex, Matrix, StreamingQr, block, eigenvalues, largest};
use crate::model::process::ProcessModel;
use crate::progress::Progress;
use crate::random::{Random, Stream};
use crate::signal::Data;
use candidate::{Candidate, Chain, MAX_ORDER, SlowMode, Tap, Wave};
use likelihood::Evaluated;
use log::Log;
use search::{penalty, score};
use shape::Shape;

const MOST_SAMPLES: usize = 4_000;
const LEAST_SAMPLES: usize = 100;
/// Of sources times outputs. A larger plant's search would take minutes.
const MOST_PATHS: usize = 12;
/// A linear model can mimic a cycle with a mode, which predicts well and cannot be controlled. Where it has a pole
/// within the first share of a cycle's frequency, the cycle wins even with the second share more variance.
const NEAR_CYCLE: f64 = 0.25;
const CYCLE_ALLOWANCE: f64 = 0.25;
/// One unexplained event can pass for a curve, so the gain must remain without the best of this many stretches.
const STRETCHES: usize = 6;
/// The factor on the linear model's variance in a free run at which curves are turned down.
const WORSE_RUN: f64 = 1.5;
/// A structure whose score is within this of the best is not ruled out.
const RIVAL: f64 = 10.0;
/// The errors of a wrong structure are not white, so the parameters are this much less sure than they seem.
const CAUTION: f64 = 1.5;

/// A plant that explains the log better than the linear model does.
pub struct Found {
    pub model: NonlinearModel,
    /// Others that the log cannot rule out.
    pub plausible: Vec<NonlinearModel>,
    /// How far its score lies below the linear model's. One unit is one standard deviation, squared.
    pub lead: f64,
}

/// Straight chains with the linear model's dead times, and no dynamics yet.
fn outline(linear: &ProcessModel, runs: usize) -> Candidate {
    let length = linear.longest_dead_time() + linear.core.states() + 2;
    let responses: Vec<Matrix> =
        (0..linear.sources()).map(|source| linear.step_response(source, length)).collect();
    let chain = |output: usize| {
        let tap = |(source, response): (usize, &Matrix)| {
            let response = linalg::column(response, output);
            let lag = response.iter().position(|value| value.abs() > 1e-3 * largest(response) + 1e-12)?;
            Some(Tap {
                source,
                delay: lag.max(1) - 1,
                gains: [0.0; MAX_ORDER],
                direct: (lag == 0).then_some(0.0),
            })
        };
        Chain {
            order: 1,
            pace: 1.0,
            a: [0.0; MAX_ORDER],
            integrates: false,
            taps: responses.iter().enumerate().filter_map(tap).collect(),
            constant: 0.0,
            noise_gain: std::array::from_fn(|row| f64::from(row == 0)),
            colour: [0.0; 2],
            initial: vec![[0.0; MAX_ORDER]; runs],
            levels: vec![],
            additive: false,
            following: vec![],
            waves: vec![],
        }
    };
    Candidate {
        shapes: vec![Shape::STRAIGHT; linear.sources() + linear.outputs()],
        backlash: vec![None; linear.inputs],
        chains: (0..linear.outputs()).map(chain).collect(),
        slow_mode: None,
    }
}

/// By how much `best` beats both the linear model, whose errors have these sizes, and its own straight form.
fn lead(best: &Evaluated, straight: &Evaluated, (linear, errors): (&ProcessModel, &[f64])) -> f64 {
    let (log, samples) = (best.log, best.log.samples as f64);
    let freedom = 1.0 - best.count as f64 / (samples * errors.len() as f64);
    let gains = (0..errors.len())
        .map(|i| ((errors[i].powi(2) * freedom + log.negligible[i]) / best.variances[i]).ln());
    let poles = eigenvalues::of_real(linear.core.a.clone()).unwrap_or_default();
    let is_mimicked = |wave: &Wave| {
        let turn = Complex::new(wave.frequency.cos(), wave.frequency.sin());
        poles.iter().any(|pole| modulus(pole - turn) < NEAR_CYCLE * wave.frequency)
    };
    let mimicked = best.candidate.chains.iter().filter(|chain| chain.waves.iter().any(is_mimicked));
    let allowance = CYCLE_ALLOWANCE * mimicked.count() as f64;
    let over_linear = samples * (gains.sum::<f64>() + allowance)
        - penalty(log) * best.candidate.nonlinear_parameters() as f64;

    let mut stretches = [0.0; STRETCHES];
    for ((new, old), variance) in best.errors.iter().zip(&straight.errors).zip(&straight.variances) {
        for (time, (new, old)) in new.iter().zip(old).enumerate() {
            stretches[STRETCHES * time / log.samples] += (old * old - new * new) / variance;
        }
    }
    over_linear.min(score(straight) - score(best) - stretches.into_iter().fold(0.0, f64::max))
}

/// Whether a model answers the inputs alone clearly worse than the linear one. Its predictions then lean on its noise model.
fn runs_worse(model: &NonlinearModel, linear: &ProcessModel, data: &Data) -> Result<bool> {
    let Some(run) = data.runs.iter().max_by_key(|run| run.ncols()) else { return Ok(false) };
    let (sources, outputs) =
        (linalg::rows(run, 0..data.inputs), linalg::rows(run, data.inputs..data.channels()));
    let miss = |free: Option<Matrix>| {
        free.map_or(f64::INFINITY, |free| (free - &outputs).row_iter().map(|row| row.variance()).sum())
    };
    let usual = if linear.settling_bound().is_some() {
        miss(linear.simulate(&sources, linalg::column(&outputs, 0)).ok())
    } else {
        f64::INFINITY
    };
    Ok(miss(model.simulate(&sources, &outputs)?) > WORSE_RUN * usual)
}

/// The fit moved at random as far as the log allows, in pairs of opposite moves.
fn draws<'a>(fit: &Evaluated<'a>, pairs: usize, random: &mut Random) -> Vec<Evaluated<'a>> {
    let (count, parameters) = (fit.count, fit.candidate.parameters());
    let Some(triangle) = fit.normal_equations(0) else { return vec![] };
    // A number that the log says nothing about stays within its usual size.
    let prior =
        linalg::diagonal(&parameters.iter().map(|(_, parameter)| 1.0 / parameter.size).collect::<Vec<_>>());
    let triangle = StreamingQr::of(&linalg::stack(&[&block(&triangle, 0..count, 0..count), &prior]));
    let steps = linalg::solve_upper(&triangle, &random.normals(&vec![CAUTION; count], pairs));
    let likely = score(fit) + 3.0 * CAUTION * CAUTION * count as f64;
    let draw = |(pair, sign): (usize, f64)| {
        let shorter = |halvings: i32| {
            let step: Vec<f64> =
                linalg::column(&steps, pair).iter().map(|x| sign * x * 0.5f64.powi(halvings)).collect();
            fit.moved(&step).filter(|moved| score(moved) < likely)
        };
        (0..8).find_map(shorter)
    };
    (0..pairs).flat_map(|pair| [(pair, 1.0), (pair, -1.0)]).filter_map(draw).collect()
}

/// The fit with the largest slow mode that the log leaves room for.
fn with_slow_mode<'a>(fit: &Evaluated<'a>) -> Option<Evaluated<'a>> {
    let (log, mut allowed) = (fit.log, None::<Evaluated>);
    if fit.candidate.chains.iter().any(|chain| chain.integrates) {
        return None;
    }
    for share in [0.5, 1.0, 2.0, 4.0, 8.0, 16.0] {
        let mut candidate = allowed.as_ref().unwrap_or(fit).candidate.clone();
        let initial = vec![vec![0.0; log.inputs]; log.runs.len()];
        candidate.slow_mode.get_or_insert(SlowMode { share, initial }).share = share;
        let refit = Evaluated::new(log, candidate).map(|start| start.improved(10));
        match refit.filter(|refit| refit.cost < fit.cost + (2.0 * CAUTION).powi(2)) {
            None => break,
            refit => allowed = refit,
        }
    }
    allowed
}

/// Looks for what `linear` misses in data of size 1, where its one-step errors have these sizes.
///
/// With `curves` off it looks for cycles alone. `count` is the number of plausible plants.
pub fn find(
    data: &Data,
    (linear, errors): (&ProcessModel, &[f64]),
    curves: bool,
    count: usize,
    progress: Progress,
) -> Result<Option<Found>> {
    // Each output has states of its own, and two copies of a mode that grows could not both be held.
    let settles = linear.settling_bound().is_some();
    let can_part = data.outputs <= data.chosen() || settles;
    if data.inputs * data.outputs > MOST_PATHS || !can_part {
        return Ok(None);
    }
    let data = data.excerpt(MOST_SAMPLES);
    let longest = outline(linear, 0).chains.iter().flat_map(|chain| &chain.taps).map(|tap| tap.delay).max();
    let log = longest.and_then(|longest| Log::new(&data, longest + start::DELAY_REACH + 1, settles));
    let Some(log) = log.filter(|log| log.samples >= LEAST_SAMPLES) else { return Ok(None) };
    let outline = outline(linear, log.runs.len());
    let Some(starts) = search::straight(&outline, &log, linear.core.states() + 1) else { return Ok(None) };

    let varied: Vec<bool> = (0..data.inputs).map(|source| curves && !data.is_two_level(source)).collect();
    let can_bend = [&varied[..], &vec![varied[..data.chosen()].contains(&true); data.outputs]].concat();
    let straight = starts[1].clone();
    let ranking = search::search(starts, &can_bend, progress)?;
    let (best, lead) = (&ranking[0], lead(&ranking[0], &straight, (linear, errors)));
    if lead <= 0.0 || best.candidate.nonlinear_parameters() + best.candidate.waves() == 0 {
        return Ok(None);
    }
    let model = realize::realize(best);
    let (is_bent, middle) = (model.is_bent()?, model.middle());
    let is_needless = if is_bent {
        runs_worse(&model, linear, &data)?
    } else {
        // A cycle that has taken the place of a plant's resonance can leave the rest of the fit unstable.
        model.cycles.is_empty() || (settles && !model.core.is_tame(log.samples))
    };
    if is_needless {
        return Ok(None);
    }
    let rivals = ranking[1..].iter().take_while(|rival| score(rival) < score(best) + RIVAL).take(count / 3);
    let mut others = draws(best, count.div_ceil(2), &mut Random::new(0, Stream::Search));
    // Rehearsals take the first few, so the other structures stand among those.
    rivals.enumerate().for_each(|(k, rival)| others.insert((2 * k + 1).min(others.len()), rival.clone()));
    others.resize(count, best.clone());
    with_slow_mode(best).into_iter().for_each(|slower| others[count - 1] = slower);
    let kept = |mut plant: NonlinearModel| {
        plant.core.noise = model.core.noise.clone();
        if is_bent { Ok(plant) } else { plant.straightened(&middle) }
    };
    let plausible = others.iter().map(|other| kept(realize::realize(other)));
    Ok(Some(Found { plausible: plausible.collect::<Result<_>>()?, model: kept(model.clone())?, lead }))
}
