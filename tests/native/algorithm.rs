//! The paper's iterative methods, and its Theorem 1.

use crate::support::*;
use geodpc::{Matrix, Problem, Solution, Solver, Status, robust_least_squares, worst_case};
use serde_json::{Value, json};

fn solve(case: &Case, method: Solver, iterations: usize) -> Solution {
    let problem = Problem {
        method: Some(method),
        max_iterations: Some(iterations),
        record_path: Some(true),
        ..case.problem()
    };
    robust_least_squares(&problem).unwrap()
}

#[test]
fn the_small_inner_step_follows_the_dense_one() {
    let mut followed = 0;
    for seed in 0..300 {
        let case = Case::random(&mut Random::new(seed));
        let (small, dense) = (solve(&case, Solver::Gradient, 6), solve(&case, Solver::GradientDense, 6));
        assert!(
            case.distance(&small.worst_basis).max(case.distance(&dense.worst_basis))
                <= case.rho * (1.0 + 1e-7),
            "seed {seed}"
        );
        // With b inside or across the subspace, eigenvalues may tie. What both maximise is still the same.
        let objective = |method| {
            let w = upright(&solve(&case, method, 0).trajectory);
            case.weight.clone().symmetric_eigenvalues().max() * w.norm_squared()
                - 2.0 * w.dot(&(&case.weight * &case.b))
        };
        assert!(
            (objective(Solver::Gradient) - objective(Solver::GradientDense)).abs()
                < 1e-7 * case.cost(&case.basis, &vec![0.0; case.b.len()]),
            "seed {seed}"
        );
        let inside = (case.basis.transpose() * &case.b).norm() / case.b.norm();
        if (1e-6..1.0 - 1e-9).contains(&inside) && small.history.lambda.iter().all(|&lambda| lambda > 0.0) {
            assert!(gap(&small.history.x.concat(), &dense.history.x.concat()) < 1e-6, "seed {seed}");
            assert!(
                gap(&small.history.cost, &dense.history.cost) < 1e-6 * small.history.cost[0],
                "seed {seed}"
            );
            followed += 1;
        }
    }
    assert!(followed > 150, "{followed}");
}

/// Without a past weight the worst cost is smooth in x, and by Danskin's theorem has the same gradient.
#[test]
fn the_gradient_matches_finite_differences() {
    for seed in 0..50 {
        let mut random = Random::new(seed);
        let mut case = Case::random(&mut random);
        let n = case.b.nrows();
        (case.weight, case.b, case.rho) = (Matrix::identity(n, n), random.matrix(n, 1), 0.1);
        let x = random.matrix(n, 1);
        let from = |x: &Matrix, iterations| {
            let x0 = Some(x.as_slice().to_vec().into());
            robust_least_squares(&Problem {
                method: Some(Solver::Gradient),
                x0,
                max_iterations: Some(iterations),
                step_size: Some(0.1),
                ..case.problem()
            })
            .unwrap()
        };
        let gradient = (&x - upright(&from(&x, 1).x)) / 0.1;
        let nudge = random.matrix(n, 1).normalize() * 1e-4;
        let difference = (from(&(&x + &nudge), 0).cost - from(&(&x - &nudge), 0).cost) / 2.0;
        assert!((difference - gradient.dot(&nudge)).abs() < 1e-8, "seed {seed}");
        assert!((from(&x, 0).history.gradient_norm[0] - gradient.norm()).abs() < 1e-9);
    }
}

#[test]
fn with_a_past_weight_it_is_the_gradient_on_the_subspace_held_fixed() {
    for seed in 0..50 {
        let mut random = Random::new(seed);
        let case = Case::random(&mut random);
        let (start, next) = (solve(&case, Solver::Gradient, 0), solve(&case, Solver::Gradient, 1));
        let step = 0.5 / case.weight.clone().symmetric_eigenvalues().max();
        let nudge = random.matrix(case.b.nrows(), 1) * 1e-3;
        let cost = |x: Matrix| case.cost(&start.worst_basis, x.as_slice());
        let difference = (cost(&case.b + &nudge) - cost(&case.b - &nudge)) / 2.0;
        assert!((difference - (&case.b - upright(&next.x)).dot(&nudge) / step).abs() < 1e-7, "seed {seed}");
    }
}

#[test]
fn theorem_1_is_exact_without_a_past_weight() {
    for seed in 0..100 {
        let mut case = Case::random(&mut Random::new(seed));
        case.weight.fill_with_identity();
        let (paper, exact) = (solve(&case, Solver::Gradient, 1000), solve(&case, Solver::Exact, 0));
        assert!((paper.cost / exact.cost - 1.0).abs() < 1e-6, "seed {seed}");
    }
}

#[test]
fn with_a_past_weight_theorem_1_misses_the_worst_subspace() {
    for case in serde_json::from_str::<Vec<Value>>(include_str!("../vectors/gradient.json")).unwrap() {
        let problem: Problem = parse(with(case["problem"].clone(), json!({ "method": "gradient" })));
        let solution = robust_least_squares(&problem).unwrap();
        let worst = worst_case(&problem, &solution.x.into()).unwrap().cost;
        assert!(worst >= case["worstCaseOfXAtLeast"].as_f64().unwrap() * (1.0 - 1e-5));
        assert!(solution.cost < 0.9 * solution.lower_bound && solution.lower_bound < worst);
    }
}

#[test]
fn continuation_raises_gamma_or_says_that_none_will_do() {
    let problem = |rho: f64| json!({ "basis": [[1, 0], [1, 1], [0, 1]], "b": [1, 0, 2], "rho": rho, "gamma": 1, "pastRows": 1, "maxViolation": 0.01 });
    for method in ["exact", "gradient"] {
        let solution =
            robust_least_squares(&parse(with(problem(1e-4), json!({ "method": method })))).unwrap();
        assert!(solution.gamma > 8.0 && (solution.trajectory[0] - 1.0).abs() <= 0.01);
    }
    // No line near (1, 1, 0) has these two past rows.
    let hopeless =
        robust_least_squares(&parse(with(problem(0.01), json!({ "basis": [[1], [1], [0]], "pastRows": 2 }))))
            .unwrap();
    assert_eq!((hopeless.status, hopeless.gamma), (Status::ViolationTooLarge, 1e8));
}

#[test]
fn a_step_too_long_ends_with_a_status() {
    let problem = json!({ "basis": [[1], [1]], "b": [1, 0], "rho": 0.1, "gamma": 4, "pastRows": 1, "method": "gradient", "stepSize": 50 });
    let solution = robust_least_squares(&parse(problem)).unwrap();
    assert!(solution.status == Status::Diverged && solution.cost.is_finite());
}

#[test]
fn tsrgda_follows_its_dense_iteration() {
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let mut case = Case::random(&mut random);
        case.weight.fill_with_identity();
        let (mut x, mut y) = (random.matrix(case.b.nrows(), 1), case.basis.clone());
        let x0 = Some(x.as_slice().to_vec().into());
        let found = robust_least_squares(&Problem {
            method: Some(Solver::Tsrgda),
            x0,
            max_iterations: Some(200),
            ..case.problem()
        })
        .unwrap();
        for _ in 0..200 {
            let kappa = 1000.0 / (1.0 + ((case.rho.powi(2) - case.distance(&y).powi(2)) / 0.1).exp());
            let error = &x - &case.b;
            let image = (&error * error.transpose() - &case.b * case.b.transpose()
                + &case.basis * case.basis.transpose() * kappa)
                * &y;
            x -= &y * (y.transpose() * error) * 2e-4;
            y = (&y + (&image - &y * (y.transpose() * &image)) * 2e-3).qr().q();
        }
        assert!(
            gap(&found.x, x.as_slice()) < 1e-9 && (found.cost - case.cost(&y, x.as_slice())).abs() < 1e-8,
            "seed {seed}"
        );
    }
}
