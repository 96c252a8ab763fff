//! The reference values and closed forms, which run natively and in browsers.

use geodpc::{
    Controller, Matrix, Metric, Problem, Recording, identify, presets, robust_least_squares, run_experiment,
    subspace_distance,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

fn parse<T: DeserializeOwned>(value: &Value) -> T {
    T::deserialize(value).unwrap()
}

fn cases(text: &str) -> Vec<Value> {
    serde_json::from_str(text).unwrap()
}

fn flatten(value: &Value) -> Vec<f64> {
    value
        .as_array()
        .map_or_else(|| vec![value.as_f64().unwrap()], |items| items.iter().flat_map(flatten).collect())
}

/// Relative to the largest expected entry, where that is above 1.
#[track_caller]
fn assert_close(found: &[f64], expected: &Value, tolerance: f64, case: &Value) {
    let expected = flatten(expected);
    let size = expected.iter().fold(1.0, |size: f64, value| size.max(value.abs()));
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).abs() <= tolerance * size, "{}: {found} against {expected}", case["name"]);
    }
}

#[test]
fn the_exact_solver_gives_the_reference_values() {
    for case in cases(include_str!("vectors/exact.json")) {
        let (solution, expect) = (robust_least_squares(&parse(&case["problem"])).unwrap(), &case["expect"]);
        assert_close(&[solution.cost], &expect["cost"], 1e-7, &case);
        assert_close(&[solution.lower_bound], &expect["lowerBound"], 1e-7, &case);
        if let Some(trajectory) = expect.get("trajectory") {
            assert_close(&solution.trajectory, trajectory, 1e-7, &case);
        }
    }
}

#[test]
fn both_forms_of_algorithm_1_give_the_reference_values() {
    for case in cases(include_str!("vectors/gradient.json")) {
        for method in ["gradient", "gradient-dense"] {
            let problem = Problem { method: parse(&json!(method)), ..parse(&case["problem"]) };
            let (solution, expect) = (robust_least_squares(&problem).unwrap(), &case["expect"]);
            assert_eq!(json!(solution.iterations), expect["iterations"]);
            assert_close(&solution.x, &expect["x"], 1e-5, &case);
            assert_close(&solution.trajectory, &expect["trajectory"], 1e-5, &case);
            assert_close(&[solution.cost], &expect["cost"], 1e-5, &case);
            assert_close(&solution.history.cost[..5], &expect["history"]["cost"], 1e-5, &case);
            assert_close(
                &solution.history.gradient_norm[..5],
                &expect["history"]["gradientNorm"],
                1e-5,
                &case,
            );
            assert_close(&solution.history.lambda[..5], &expect["history"]["lambda"], 1e-5, &case);
        }
    }
}

#[test]
fn controllers_give_the_reference_plans() {
    for mut case in [include_str!("vectors/controller.json"), include_str!("vectors/ddmpc.json")]
        .into_iter()
        .flat_map(cases)
    {
        let settings = case["identify"].as_object_mut().unwrap();
        let [u, y] = ["u", "y"].map(|key| parse(&settings.remove(key).unwrap()));
        let behavior = identify(&[Recording { u, y }], parse(&case["identify"])).unwrap();
        for plan in case["plans"].as_array().unwrap() {
            let mut controller = Controller::new(&behavior, &parse(&plan["options"])).unwrap();
            controller.reset(&parse(&case["uPast"]), &parse(&case["yPast"])).unwrap();
            let inputs = controller.plan().unwrap().u.concat();
            assert_close(&inputs, &plan["u"], 1e-4, &case);
            if let Some(peer) = plan.get("peerU") {
                assert_close(&inputs, peer, 1e-3, &case);
            }
        }
    }
}

#[test]
fn distances_keep_their_digits_at_small_angles() {
    for (first, second) in [(1e-12_f64, 3e-12_f64), (0.3, 1.1)] {
        let plane = |a: f64, b: f64| {
            Matrix::from_row_slice(
                4,
                2,
                &[a.cos(), 0.0, 0.0, 5.0 * b.cos(), a.sin(), 0.0, 0.0, 5.0 * b.sin()],
            )
            .into()
        };
        let distance = |metric| subspace_distance(&plane(0.0, 0.0), &plane(first, second), metric).unwrap();
        assert!((distance(Metric::Chordal) / first.sin().hypot(second.sin()) - 1.0).abs() < 1e-12);
        assert!((distance(Metric::Gap) / second.sin() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn without_a_weight_the_cost_has_a_closed_form() {
    for angle in [0.0_f64, 0.2, 1.0, 1.5] {
        for rho in [0.0_f64, 1e-12, 1e-8, 0.3, 0.9, 1.0] {
            let b = [2.0 * angle.cos(), 0.0, 2.0 * angle.sin()];
            let solution = robust_least_squares(&parse(
                &json!({ "basis": [[1, 1], [0, 1], [0, 0]], "b": b, "rho": rho }),
            ))
            .unwrap();
            let expected = 4.0 * (angle + rho.asin()).min(std::f64::consts::FRAC_PI_2).sin().powi(2);
            assert!(
                (solution.cost - expected).abs() <= 1e-7 * expected + 1e-30,
                "{angle}, {rho}: {}",
                solution.cost
            );
            assert!(solution.x.iter().zip(b).all(|(x, b)| (x - b).abs() < 1e-9));
        }
    }
}

#[test]
fn a_preset_reaches_its_reference() {
    let result = run_experiment(&presets()["double-integrator-0.1"]).unwrap();
    assert!((result.runs[0].y[29][0] - 1.0).abs() < 0.3);
}
