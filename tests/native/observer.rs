//! The law on a fitted model, against dense least squares, Clarabel and the law on a window.

use crate::rig::{Loop, REST, Rig};
use crate::support::*;
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT};
use geodpc::{Matrix, PlanStatus, Status};
use serde_json::json;

const STEPS: usize = 120;
const DELAY: usize = 6;
const MOVE_WEIGHT: f64 = 3.0;

/// Half the cost of inputs u, from rest, is uᵀHu/2 − gᵀu and a constant.
fn dense(reference: &[f64]) -> (Matrix, Matrix) {
    let mut rig = Rig::new(DELAY);
    let pulse: Vec<f64> = (0..STEPS).map(|t| rig.step(REST.0 + f64::from(t == 0), 0.0) - REST.1).collect();
    let response = Matrix::from_fn(STEPS, STEPS, |t, k| t.checked_sub(k).map_or(0.0, |lag| pulse[lag]));
    let moves = Matrix::from_fn(STEPS, STEPS, |t, k| f64::from(t == k) - f64::from(t == k + 1));
    let wanted = Matrix::from_fn(STEPS, 1, |t, _| reference[t.min(reference.len() - 1)] - REST.1);
    (
        response.transpose() * &response + moves.transpose() * moves * MOVE_WEIGHT,
        response.transpose() * wanted,
    )
}

fn nominal_loop(changes: serde_json::Value) -> Loop {
    let options = json!({ "Q": 1, "moveWeight": MOVE_WEIGHT, "rho": 0, "gamma": 1e10 });
    Loop::new(&Rig::new(DELAY).identify(0.0, false, json!({})), with(options, changes), Rig::new(DELAY))
}

#[test]
fn without_a_ball_it_is_the_optimum_over_a_long_horizon() {
    let step = vec![21.0];
    let preview: Vec<f64> = (0..40).map(|t| if t < 15 { 20.0 } else { 21.0 + f64::from(t >= 25) }).collect();
    for reference in [step, preview] {
        let (curvature, pull) = dense(&reference);
        let best = curvature.lu().solve(&pull).unwrap().add_scalar(REST.0);
        let rows: Vec<_> = reference.iter().map(|y| [y]).collect();
        let mut closed = nominal_loop(json!({ "reference": { "y": rows } }));
        let plan = closed.controller.plan().unwrap();
        let (u, y) = closed.run(50);
        assert!(gap(&u, &best.as_slice()[..50]) < 1e-4, "{u:?}");
        assert!(gap(&plan.u.concat(), &u[..plan.u.len()]) < 1e-6);
        assert!(gap(&plan.y.concat(), &y[..plan.y.len()]) < 1e-6);
    }
}

#[test]
fn within_input_limits_it_costs_what_the_whole_qp_does() {
    let (curvature, pull) = dense(&[24.0]);
    let (upper, limit) = (Matrix::identity(STEPS, STEPS), 2.3);
    let sparse = |matrix: &Matrix| {
        CscMatrix::from(
            &matrix.row_iter().map(|row| row.iter().copied().collect()).collect::<Vec<Vec<f64>>>(),
        )
    };
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let (cost, linear) = (sparse(&curvature.upper_triangle()), -&pull);
    let cones = [NonnegativeConeT(STEPS)];
    let mut solver =
        DefaultSolver::new(&cost, linear.as_slice(), &sparse(&upper), &[limit; STEPS], &cones, settings)
            .unwrap();
    solver.solve();

    let mut closed =
        nominal_loop(json!({ "reference": { "y": 24 }, "limits": { "u": { "max": REST.0 + limit } } }));
    let plan = closed.controller.plan().unwrap();
    assert_eq!(plan.status, PlanStatus::Solved(Status::Bounded));
    assert!(plan.cost > plan.lower_bound);
    let u = upright(&closed.run(STEPS).0).add_scalar(-REST.0);
    assert!((u.max() - limit).abs() < 1e-9);
    let constant = 16.0 * STEPS as f64;
    let (ours, least) =
        (u.dot(&(&curvature * &u)) - 2.0 * pull.dot(&u) + constant, 2.0 * solver.solution.obj_val + constant);
    assert!(ours >= least * (1.0 - 1e-6) && ours < least * 1.001, "{ours} against {least}");
}

#[test]
fn gamma_means_what_it_does_on_a_long_window() {
    let behavior =
        Rig::new(0).identify(0.0, false, json!({ "past": 50, "horizon": 70, "estimator": "model" }));
    for gamma in [json!(0.5), json!(20), json!({ "u": 100, "y": 2 })] {
        let options =
            json!({ "reference": { "y": 21 }, "Q": 1, "moveWeight": 2, "R": 0.1, "rho": 0, "gamma": gamma });
        let cost = |options| Loop::new(&behavior, options, Rig::new(0)).controller.plan().unwrap().cost;
        let (on_model, on_window) = (cost(options.clone()), cost(with(options, json!({ "terminal": 0 }))));
        assert!((on_model / on_window - 1.0).abs() < 1e-4, "{gamma}: {on_model} against {on_window}");
    }
}

#[test]
fn the_ball_raises_the_certified_cost_and_changes_the_input() {
    let behavior = Rig::new(DELAY).identify(0.02, false, json!({}));
    let plans = [0.0, 0.02, 0.1, 0.3].map(|rho| {
        let options = json!({ "reference": { "y": 21 }, "rho": rho, "gamma": 4 });
        Loop::new(&behavior, options, Rig::new(DELAY)).controller.plan().unwrap()
    });
    for pair in plans.windows(2) {
        assert_eq!(pair[1].status, PlanStatus::Solved(Status::Optimal));
        assert!(pair[1].cost > pair[0].cost && pair[1].shift > pair[0].shift);
        assert!((pair[1].u[0][0] - pair[0].u[0][0]).abs() > 1e-6);
    }
}

#[test]
fn a_whole_past_in_motion_fixes_the_state() {
    let behavior = Rig::new(DELAY).identify(0.0, false, json!({}));
    let (mut rig, levels) = (Rig::new(DELAY), Random::new(5).matrix(100, 1).add_scalar(REST.0));
    let y: Vec<f64> = levels.iter().map(|&u| rig.step(u, 0.0)).collect();
    let from = 100 - behavior.saved().past;
    let mut closed = Loop::new(&behavior, json!({ "reference": { "y": 21 } }), rig);
    let (u, y) = (levels.as_slice()[from..].to_vec(), y[from..].to_vec());
    closed.input = closed.controller.reset(&u.into(), &y.into()).unwrap()[0];
    let planned = closed.controller.plan().unwrap().y.concat();
    assert!(gap(&planned[..DELAY], &closed.run(DELAY).1) < 1e-3);
}
