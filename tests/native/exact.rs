//! The exact solver's certificate, on random problems.

use crate::support::*;
use geodpc::{Matrix, Problem, Status, robust_least_squares, worst_case};
use serde_json::json;

#[test]
fn no_subspace_in_the_ball_costs_more_and_the_worst_attains_the_bound() {
    let (mut optimal, mut bounded) = (0, 0);
    for seed in 0..1500 {
        let mut random = Random::new(seed);
        let case = Case::random(&mut random);
        let solution = robust_least_squares(&case.problem()).unwrap();
        let ceiling = solution.cost * (1.0 + 1e-9);
        assert!(solution.lower_bound <= solution.cost);
        for _ in 0..20 {
            assert!(case.cost(&case.sample(&mut random), &solution.x) <= ceiling, "seed {seed}");
        }
        let attained = case.cost(&solution.worst_basis, &solution.x);
        assert!(case.distance(&solution.worst_basis) <= case.rho * (1.0 + 1e-8), "seed {seed}");
        assert!(
            attained <= ceiling && attained >= solution.lower_bound * (1.0 - 1e-6),
            "seed {seed}: {attained} in {solution:?}"
        );
        if solution.status == Status::Optimal {
            assert!(attained >= solution.cost * (1.0 - 1e-6), "seed {seed}");
            optimal += 1;
        } else {
            bounded += 1;
        }
    }
    assert!(optimal > 1000 && bounded > 20, "{optimal} optimal, {bounded} bounded");
}

#[test]
fn no_other_x_beats_the_lower_bound() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let case = Case::random(&mut random);
        let solution = robust_least_squares(&case.problem()).unwrap();
        let x = upright(&solution.x) + random.matrix(solution.x.len(), 1) * random.between(1e-3, 3.0);
        let worst = worst_case(&case.problem(), &x.as_slice().to_vec().into()).unwrap();
        assert!(case.distance(&worst.basis) <= case.rho * (1.0 + 1e-8), "seed {seed}");
        assert!((case.cost(&worst.basis, x.as_slice()) / worst.cost - 1.0).abs() < 1e-8, "seed {seed}");
        assert!(worst.cost >= solution.lower_bound * (1.0 - 1e-8), "seed {seed}");
        for _ in 0..50 {
            assert!(
                case.cost(&case.sample(&mut random), x.as_slice()) <= worst.cost * (1.0 + 1e-8),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_answer_follows_the_scale_of_b_and_not_the_basis() {
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let case = Case::random(&mut random);
        let plain = robust_least_squares(&case.problem()).unwrap();
        let k = case.basis.ncols();
        let basis = &case.basis * (random.matrix(k, k) + Matrix::identity(k, k) * 5.0);
        for scale in [1e-100, 1.0, 1e100] {
            let b = (&case.b * scale).as_slice().to_vec().into();
            let other =
                robust_least_squares(&Problem { basis: basis.clone().into(), b, ..case.problem() }).unwrap();
            assert!((other.cost / (scale * scale) / plain.cost - 1.0).abs() < 1e-7, "seed {seed}");
            assert!(
                gap((upright(&other.x) / scale).as_slice(), &plain.x)
                    < 1e-6 * upright(&plain.x).amax().max(1.0),
                "seed {seed}"
            );
            assert!(other.worst_basis.iter().all(|value| value.is_finite()));
        }
    }
}

/// From the weighted projection's cost c₀, a ball adds at most ρ‖x‖√λmax(W) to its root.
#[test]
fn tiny_radii_and_huge_weights_stay_between_closed_form_bounds() {
    for seed in 0..600 {
        let mut random = Random::new(seed);
        let mut case = Case::random(&mut random);
        let (n, gamma) = (case.b.nrows(), random.between(1.0, 1e8));
        case.weight = Matrix::from_fn(n, n, |i, j| f64::from(i == j) * (1.0 + gamma * f64::from(i < n / 2)));
        (case.b, case.rho) = (random.matrix(n, 1), random.between(1e-12, 1.0));
        let root = case.weight.map(f64::sqrt);
        let factors = (&root * &case.basis).qr();
        let x = &case.basis
            * factors.r().solve_upper_triangular(&(factors.q().transpose() * root * &case.b)).unwrap();
        let nominal = case.cost(&case.basis, x.as_slice());
        let ceiling = (nominal.sqrt() + case.rho * x.norm() * (1.0 + gamma).sqrt()).powi(2);
        let solution = robust_least_squares(&case.problem()).unwrap();
        assert!(
            solution.lower_bound >= nominal * (1.0 - 1e-6) && solution.cost <= ceiling * (1.0 + 1e-6),
            "seed {seed}"
        );
        assert!(case.cost(&solution.worst_basis, &solution.x) <= solution.cost * (1.0 + 1e-6), "seed {seed}");
    }
}

#[test]
fn a_zero_target_costs_nothing() {
    for method in ["exact", "gradient", "gradient-dense", "tsrgda"] {
        let solution = robust_least_squares(&parse(
            json!({ "basis": [[1], [1]], "b": [0, 0], "rho": 0.1, "method": method }),
        ))
        .unwrap();
        assert_eq!((solution.cost, solution.lower_bound, solution.x), (0.0, 0.0, vec![0.0; 2]));
    }
}

/// A step takes a shorter route than `plan`, through blocks of size 2 where the weight allows.
#[test]
fn a_step_agrees_with_the_dense_solver() {
    for (name, noise) in [
        ("double-integrator-0.1", 0.1),
        ("double-integrator-0.1", 0.0),
        ("laplacian-0.1", 0.1),
        ("laplacian-0.1", 0.0),
    ] {
        let behavior = behavior(name, json!({ "noise": noise }));
        let (saved, mut random) = (behavior.saved(), Random::new(1));
        let (m, q) = (saved.inputs, saved.inputs + 1);
        for (rho, gamma_u, gamma_y) in [
            (0.03, 4.0, 4.0),
            (0.0, 4.0, 4.0),
            (1e-12, 1e8, 1e8),
            (0.6, 0.0, 0.0),
            (1.0, 4.0, 4.0),
            (0.02, 100.0, 3.0),
        ] {
            let options = json!({ "rho": rho, "gamma": { "u": gamma_u, "y": gamma_y }, "reference": { "u": 0, "y": 1 } });
            let mut controller = started(&behavior, options, 0.0);
            let past = random.matrix(q, saved.past);
            let inputs = past
                .as_slice()
                .chunks(q)
                .map(|sample| controller.step(&sample[..m], &sample[m..]).unwrap().to_vec())
                .last()
                .unwrap();
            let b = (0..q * 35).map(|row| past.get(row).copied().unwrap_or(f64::from(row % q == m)));
            let weight = (0..q * 35)
                .map(|row| 1.0 + f64::from(row < past.len()) * if row % q < m { gamma_u } else { gamma_y });
            let (b, weight) = (b.collect::<Vec<_>>().into(), Some(weight.collect::<Vec<_>>().into()));
            let dense = robust_least_squares(&Problem {
                basis: saved.basis.clone(),
                b,
                weight,
                rho,
                ..Problem::default()
            })
            .unwrap();
            assert!(
                gap(&inputs, &dense.trajectory[past.len()..][..m]) < 1e-6,
                "{name}, {noise}, {rho}: {inputs:?}"
            );
        }
    }
}
