//! The exact solver against Clarabel on the equivalent cone program, without and with limits.

use crate::support::*;
use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SecondOrderConeT, SolverStatus,
};
use geodpc::{Matrix, robust_least_squares};
use serde_json::json;

/// min (‖x − Ŷs‖ + ρ‖s‖)²/t + ‖v‖² over s and x = b + D^½v, with `picker`·P̂x ≤ `limits`. W is diagonal.
/// The bracket is the largest ‖P⊥x‖ in the ball.
fn cone_cost(case: &Case, picker: &Matrix, limits: &[f64]) -> f64 {
    let ((n, k), t) = (case.basis.shape(), 1.0 / case.weight.max());
    // The unknowns are v, s, and bounds on the two norms.
    let (norms, all) = (n + k, n + k + 2);
    let x = Matrix::from_fn(n, all, |i, j| if i == j { (1.0 / case.weight[(i, i)] - t).sqrt() } else { 0.0 });
    let unknowns = |first: usize, count: usize| Matrix::identity(all, all).rows(first, count).into_owned();
    let nominal = picker * &case.basis * case.basis.transpose();
    let blocks = [
        (-unknowns(norms, 1), Matrix::zeros(1, 1)),
        (&case.basis * unknowns(n, k) - &x, case.b.clone()),
        (-unknowns(norms + 1, 1), Matrix::zeros(1, 1)),
        (unknowns(n, k), Matrix::zeros(k, 1)),
        (&nominal * &x, upright(limits) - &nominal * &case.b),
    ];
    let rows: Vec<Vec<f64>> =
        blocks.iter().flat_map(|block| block.0.row_iter().map(|row| row.iter().copied().collect())).collect();
    let right: Vec<f64> = blocks.iter().flat_map(|block| block.1.iter().copied()).collect();
    let mix = [1.0, case.rho];
    let entry = |i: usize, j: usize| {
        if i >= norms && j >= i { mix[i - norms] * mix[j - norms] / t } else { f64::from(i == j && i < n) }
    };
    let cost: Vec<Vec<f64>> = (0..all).map(|i| (0..all).map(|j| entry(i, j)).collect()).collect();
    let cones = [SecondOrderConeT(n + 1), SecondOrderConeT(k + 1), NonnegativeConeT(limits.len())];
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let mut solver = DefaultSolver::new(
        &CscMatrix::from(&cost),
        &vec![0.0; all],
        &CscMatrix::from(&rows),
        &right,
        &cones,
        settings,
    )
    .unwrap();
    solver.solve();
    assert!(matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved));
    2.0 * solver.solution.obj_val
}

#[test]
fn the_cost_is_the_cone_programs() {
    for seed in 0..150 {
        let mut case = Case::random(&mut Random::new(seed));
        case.weight = Matrix::from_diagonal(&case.weight.diagonal());
        let (cost, expected) = (
            robust_least_squares(&case.problem()).unwrap().cost,
            cone_cost(&case, &Matrix::zeros(0, case.b.nrows()), &[]),
        );
        assert!((cost - expected).abs() < 1e-5 * (1.0 + expected), "seed {seed}: {cost} against {expected}");
    }
}

/// √(1 − ρ²)‖P̂⊥x‖ + ρ‖P̂x‖ is that bracket only while ‖P̂x‖ ≥ ρ‖x‖. Nearer Ŷ⊥, it falls short.
#[test]
fn the_bracket_needs_its_minimum_over_s() {
    let case = Case {
        basis: upright(&[1.0, 0.0]),
        weight: Matrix::identity(2, 2),
        b: upright(&[0.0, 1.0]),
        rho: 0.6,
    };
    let (on_the_estimate, short_form) =
        (case.cost(&case.basis, case.b.as_slice()), 1.0 - case.rho * case.rho);
    assert!(short_form < on_the_estimate);
    assert!((robust_least_squares(&case.problem()).unwrap().cost - on_the_estimate).abs() < 1e-12);
    assert!((cone_cost(&case, &Matrix::zeros(0, 2), &[]) - on_the_estimate).abs() < 1e-6);
}

#[test]
fn with_limits_too() {
    let (past, horizon, limit, rate) = (3, 8, 0.2, 0.15);
    let n = 2 * (past + horizon);
    let row = |time: usize| 2 * (past + time);
    let picker = Matrix::from_fn(4 * horizon, n, |i, j| {
        let (time, sign) = (i / 4, if i % 2 == 0 { 1.0 } else { -1.0 });
        sign * (f64::from(j == row(time)) - f64::from(i % 4 >= 2 && time > 0 && j == row(time) - 2))
    });
    let limits: Vec<f64> = (0..4 * horizon).map(|i| if i % 4 < 2 { limit } else { rate }).collect();
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let identify = json!({ "past": past, "horizon": horizon, "order": 2, "raw": true });
        let behavior = behavior("double-integrator-0.1", json!({ "seed": seed, "identify": identify }));
        let (rho, gammas, y) = (
            random.between(1e-4, 0.3),
            [random.between(1.0, 300.0), random.between(1.0, 30.0)],
            -2.0 * random.uniform(),
        );
        let options = json!({
            "rho": rho, "gamma": { "u": gammas[0], "y": gammas[1] }, "reference": { "u": 0, "y": 1 },
            "limits": { "u": { "min": -limit, "max": limit }, "du": { "min": -rate, "max": rate } },
        });
        let plan = started(&behavior, options, y).plan().unwrap();
        let weight =
            Matrix::from_fn(n, n, |i, j| f64::from(i == j) * (1.0 + f64::from(i < row(0)) * gammas[i % 2]));
        let b = Matrix::from_fn(n, 1, |i, _| (i % 2) as f64 * if i < row(0) { y } else { 1.0 });
        let expected = cone_cost(
            &Case { basis: table(&behavior.saved().basis).clone(), weight, b, rho },
            &picker,
            &limits,
        );
        assert!((plan.cost / expected - 1.0).abs() < 1e-5, "seed {seed}: {} against {expected}", plan.cost);
        assert!(plan.lower_bound <= plan.cost);
    }
}
