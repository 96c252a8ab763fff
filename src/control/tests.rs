//! What the public calls cannot reach: laws as plain data, a law swapped in, and the ball's closed form.

use super::Options;
use super::law::{FeedbackLaw, Law};
use super::observer::ball::BallSolver;
use super::runtime::Runtime;
use super::settings::{Settings, design};
use crate::grassmann::Subspace;
use crate::linalg::{self, Matrix};
use crate::random::{Random, Stream};
use crate::robust::spectrum::Spectrum;
use crate::robust::weight::Weight;
use crate::{Behavior, IdentifySettings, PlanStatus, Recording, Status, identify};
use serde_json::{Value, json};

fn plant(state: &mut [f64; 2], input: f64) -> f64 {
    let output = state[1];
    *state = [0.9 * state[0] + input, 0.7 * state[1] + 0.1 * state[0]];
    output
}

fn behavior() -> Behavior {
    let (mut random, mut state) = (Random::new(1, Stream::Excitation), [0.0; 2]);
    let u: Vec<f64> = (0..300).map(|_| random.normal()).collect();
    let y: Vec<f64> = u.iter().map(|&u| plant(&mut state, u) + 0.01 * random.normal()).collect();
    let settings = IdentifySettings { past: Some(6), horizon: Some(15), ..IdentifySettings::default() };
    identify(&[Recording { u: u.into(), y: y.into() }], settings).unwrap()
}

fn designed(behavior: &Behavior, options: Value) -> (Settings, Law) {
    let settings = Settings::resolve(behavior, &serde_json::from_value::<Options>(options).unwrap()).unwrap();
    let law = design(behavior, &settings).unwrap();
    (settings, law)
}

/// The inputs of a loop that gets `swap`'s law halfway.
fn inputs(settings: &Settings, law: &Law, swap: Option<&Law>) -> Vec<f64> {
    let (mut runtime, mut state) = (Runtime::new(law.clone(), settings.goal.setpoints.clone()), [0.0; 2]);
    runtime.restart(&[0.0, 0.0]).unwrap();
    let step = |step| {
        swap.filter(|_| step == 15).inspect(|&law| runtime.set_law(law.clone(), None));
        let input = runtime.input()[0];
        runtime.step(&[input], &[plant(&mut state, input)], &[]).unwrap()[0]
    };
    (0..30).map(step).collect()
}

#[test]
fn a_law_survives_json_and_can_be_swapped_in() {
    let behavior = behavior();
    let limits = json!({ "u": { "max": 0.5 }, "y": { "max": 1.1 } });
    for (method, terminal) in [("exact", None), ("exact", Some(10)), ("deepc", None)] {
        let options =
            json!({ "method": method, "terminal": terminal, "reference": { "y": 1 }, "limits": limits });
        let (settings, law) = designed(&behavior, options);
        let copy: Law = serde_json::from_str(&serde_json::to_string(&law).unwrap()).unwrap();
        let expected = inputs(&settings, &law, None);
        assert_eq!(inputs(&settings, &copy, None), expected);
        let swapped = inputs(&settings, &law, Some(&copy));
        assert!(linalg::largest(&linalg::difference(&swapped, &expected)) < 1e-6);
    }
}

#[test]
fn the_options_in_force_resolve_to_themselves() {
    let behavior = behavior();
    for method in ["exact", "gradient", "nominal", "ddmpc", "deepc", "spc"] {
        let options = designed(&behavior, json!({ "method": method })).0.options;
        assert_eq!(Settings::resolve(&behavior, &options).unwrap().options, options);
    }
}

#[test]
fn a_result_that_is_no_number_shows_in_the_status_and_passes() {
    let behavior = behavior();
    let (settings, mut law) = designed(&behavior, json!({ "reference": { "y": 1 } }));
    let sound = law.clone();
    let FeedbackLaw::Observer(observer) = &mut law.feedback else { panic!("expected the law on a model") };
    std::sync::Arc::make_mut(observer).filter.gain.fill(f64::MAX);
    let mut runtime = Runtime::new(law, settings.goal.setpoints);
    runtime.restart(&[0.0, 0.0]).unwrap();
    let held = (0..5).find_map(|_| {
        let input = runtime.step(&[0.25], &[0.5], &[]).unwrap()[0];
        (!runtime.is_finite()).then_some(input)
    });
    assert_eq!(held, Some(0.25));
    assert_eq!(runtime.plan().unwrap().status, PlanStatus::Solved(Status::NotFinite));
    runtime.set_law(sound, None);
    runtime.step(&[0.25], &[0.5], &[]).unwrap();
    runtime.step(&[0.25], &[0.5], &[]).unwrap();
    assert_eq!(runtime.plan().unwrap().status, PlanStatus::Solved(Status::Optimal));
}

#[test]
fn the_planes_solve_the_dense_problem() {
    let (behavior, mut random) = (behavior(), Random::new(2, Stream::Search));
    for (rho, gamma) in [(0.01, 100.0), (0.1, 4.0), (0.4, 0.5), (0.2, 1e3)] {
        let (_, law) = designed(&behavior, json!({ "rho": rho, "gamma": gamma, "loadTime": 5 }));
        let FeedbackLaw::Observer(observer) = &law.feedback else { panic!("expected the law on a model") };
        let (ball, count) = (&observer.ball, observer.ball.slopes.len());
        // The past rows, one more that no trajectory has, and the future rows.
        let rows = 2 * count + 1;
        let basis = Matrix::from_fn(rows, count, |row, i| {
            f64::from(row == i) + f64::from(row == count + 1 + i) * ball.slopes[i]
        });
        let subspace = Subspace::new("basis", &basis).unwrap();
        let spectrum =
            Spectrum::new(&subspace, &Weight::two_level(rows, count + 1, gamma).unwrap(), rho).unwrap();

        let deviation: Vec<f64> = (0..ball.coordinates.nrows()).map(|_| random.normal()).collect();
        let past = linalg::transposed_times(&ball.coordinates, &deviation);
        let dense = spectrum.solve(&[past, vec![0.0; count + 1]].concat());
        let nominal = subspace.project(&dense.x);
        let (mut solver, mut first_move) =
            (BallSolver::new(ball), linalg::transposed_times(&observer.gain, &deviation));
        solver.solve(ball, &deviation, &mut first_move);
        assert!(dense.optimal);
        assert!((solver.cost(ball) / (ball.heaviest * dense.cost) - 1.0).abs() < 1e-7);
        assert!((first_move[0] - linalg::times(&ball.moves, &nominal[..count])[0]).abs() < 1e-5);
        assert!(
            (solver.shift(ball) - linalg::norm(&linalg::difference(&dense.trajectory, &nominal))).abs()
                < 1e-5
        );
    }
}
