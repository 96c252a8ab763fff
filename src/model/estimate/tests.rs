//! Each stage by itself, on logs of known plants.

use super::candidate::Candidate;
use super::screen::{Evidence, screen};
use super::{Brief, Estimate, PLAUSIBLE_MODELS, compare, estimate, kinds};
use crate::linalg::Matrix;
use crate::model::process::ProcessModel;
use crate::progress::Progress;
use crate::random::{Random, Stream};
use crate::signal::Data;

const BRIEF: Brief = Brief { longest_lag: 40, curves: None, order: None };

/// Lags side by side, each a gain and a time constant, after a dead time of 3 samples.
struct Rig {
    lags: &'static [(f64, f64)],
    noise: f64,
    /// Of each sample's change in a load on the input.
    drift: f64,
}

const LAG: Rig = Rig { lags: &[(1.0, 8.0)], noise: 0.03, drift: 0.0 };

impl Rig {
    /// `law` gives the input from the time, the reading and a fresh normal number.
    fn log(&self, samples: usize, seed: u64, mut law: impl FnMut(usize, f64, f64) -> f64) -> Data {
        let (mut random, mut states) = (Random::new(seed, Stream::Search), vec![0.0; self.lags.len()]);
        let (mut run, mut load) = (Matrix::zeros(2, samples), 0.0);
        for time in 0..samples {
            run[(1, time)] = states.iter().sum::<f64>() + self.noise * random.normal();
            run[(0, time)] = law(time, run[(1, time)], random.normal());
            load += self.drift * random.normal();
            let felt = time.checked_sub(3).map_or(0.0, |then| run[(0, then)]) + load;
            for (state, (gain, lag)) in states.iter_mut().zip(self.lags) {
                *state += (gain * felt - *state) / lag;
            }
        }
        Data { runs: vec![run], inputs: 1, outputs: 1, disturbances: 0 }
    }

    fn under_binary_input(&self, samples: usize, seed: u64) -> Data {
        let mut level = 0.0;
        self.log(samples, seed, |time, _, draw| {
            level = if time % 10 == 0 { draw.signum() } else { level };
            level
        })
    }
}

fn screened(mut data: Data) -> Evidence {
    screen(&mut data, &mut [vec![]], BRIEF, Progress::NONE).unwrap()
}

fn gain(model: &ProcessModel) -> f64 {
    model.steady_gains().map_or(f64::INFINITY, |gains| gains[(0, 0)])
}

#[test]
fn screening_mends_a_wrong_reading() {
    let mut data = LAG.under_binary_input(400, 1);
    let (right, mut missing) = (data.runs[0][(1, 200)], [vec![]]);
    data.runs[0][(1, 200)] += 1.5;
    screen(&mut data, &mut missing, BRIEF, Progress::NONE).unwrap();
    assert_eq!(missing, [[(0, 200)]]);
    assert!((data.runs[0][(1, 200)] - right).abs() < 4.0 * LAG.noise);
}

#[test]
fn screening_tells_open_loop_from_feedback_with_and_without_a_reference() {
    let under_pi = |step: f64| {
        let mut sum = 0.0;
        LAG.log(600, 2, move |time, y, _| {
            sum += (step * ((time / 100) % 2) as f64 - y) / 10.0;
            sum - 0.6 * y
        })
    };
    let found =
        [LAG.under_binary_input(600, 2), under_pi(1.0), under_pi(0.0)].map(|log| screened(log).feedback);
    assert_eq!(found.each_ref().map(|feedback| feedback.allows_direct()), [true, false, false]);
    assert_eq!(found.map(|feedback| feedback.unexcited), [None, None, Some(0)]);
}

#[test]
fn an_input_with_a_rhythm_is_no_sign_of_feedback() {
    let rig = Rig { lags: &[(1.0, 25.0)], noise: 0.1, drift: 0.01 };
    for seed in 0..3 {
        let square = rig.log(1_000, seed, |time, _, _| ((time / 30) % 2) as f64);
        for log in [rig.under_binary_input(2_000, seed), square] {
            assert!(screened(log).feedback.allows_direct(), "seed {seed}");
        }
    }
}

#[test]
fn the_score_is_the_log_likelihood_and_a_penalty_for_each_parameter() {
    let evidence = screened(LAG.under_binary_input(1_000, 3));
    let model = kinds::first(&evidence).model;
    let score = |error: f64, parameters| {
        Candidate::new("", &evidence, model.clone(), (vec![error], parameters), Box::new(|_, _| vec![])).score
    };
    assert!((score(0.2, 3) - score(0.1, 3) - 1_000.0 * 4f64.ln()).abs() < 1e-9);
    assert!((score(0.1, 4) - score(0.1, 3) - (1_000f64.ln() - 1.0)).abs() < 1e-9);
}

#[test]
fn no_further_kind_takes_a_drifting_lag_from_the_transfer_functions() {
    for seed in 0..6 {
        let mut data = Rig { drift: 0.01, ..LAG }.under_binary_input(600, seed);
        let found = estimate(&mut data, &mut [vec![]], BRIEF, Progress::NONE).unwrap();
        assert_eq!(found.best().kind, "transfer functions", "seed {seed}");
        assert!((gain(found.model()) - 1.0).abs() < 0.05, "seed {seed}");
    }
}

#[test]
fn the_gain_of_a_slow_mode_is_found_beside_drift() {
    for seed in 0..4 {
        let rig = Rig { lags: &[(1.0, 5.0), (1.5, 120.0)], noise: 0.1, drift: 0.003 };
        let found = estimate(&mut rig.under_binary_input(3_000, seed), &mut [vec![]], BRIEF, Progress::NONE);
        let gain = gain(found.unwrap().model());
        assert!((gain - 2.5).abs() < 0.5, "seed {seed}: {gain}");
    }
}

#[test]
fn nine_spreads_in_ten_hold_a_dead_time_that_hides_behind_an_inverse_response() {
    let rig = Rig { lags: &[(1.5, 14.0), (-0.5, 3.0)], noise: 0.25, drift: 0.0 };
    let is_prompt = |model: &ProcessModel| model.step_response(0, 5).iter().any(|&y| y.abs() > 1e-9);
    let holds = |&seed: &u64| {
        let found = estimate(&mut rig.under_binary_input(400, seed), &mut [vec![]], BRIEF, Progress::NONE);
        let plausible = found.unwrap().plausible;
        assert_eq!(plausible.len(), PLAUSIBLE_MODELS);
        plausible.iter().any(is_prompt)
    };
    let count = (0..40).filter(holds).count();
    assert!(count >= 36, "{count} of 40");
}

const TWO_LAGS: Rig = Rig { lags: &[(1.0, 2.0), (1.5, 25.0)], noise: 0.03, drift: 0.0 };

#[test]
fn the_subspace_method_takes_over_from_a_search_that_stopped_short_which_stays_plausible() {
    for seed in 0..4 {
        let mut evidence = screened(TWO_LAGS.log(1_500, seed, |_, _, draw| draw));
        // One lag and white noise, so that no other kind is asked for.
        evidence.rankings[0].retain(|fit| fit.order() == 1 && fit.colour.is_none());
        evidence.rankings[0].iter_mut().for_each(|fit| fit.drift = None);
        let Estimate { candidates, winner, plausible, .. } = compare(evidence, Progress::NONE).unwrap();
        assert_eq!(candidates[winner].kind, "subspace", "seed {seed}");
        assert!((gain(&candidates[winner].model) - 2.5).abs() < 0.1, "seed {seed}");
        assert!(plausible.iter().any(|other| other.longest_dead_time() > 0), "seed {seed}");
    }
}

#[test]
fn a_given_order_strikes_out_the_others_and_the_one_that_the_log_shows_is_still_known() {
    let (mut data, brief) = (TWO_LAGS.under_binary_input(600, 1), Brief { order: Some(3), ..BRIEF });
    let found = estimate(&mut data, &mut [vec![]], brief, Progress::NONE).unwrap();
    // Two lags and three samples of dead time.
    assert_eq!([found.model(), &found.shown().model].map(|model| model.order().unwrap()), [3, 5]);
    assert!(found.reports[0].score < 0.0 && found.reports[0].reason.contains("order"));
}
