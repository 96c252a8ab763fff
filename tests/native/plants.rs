//! Simulated plants against their step responses in closed form.

use crate::support::*;
use geodpc::Matrix;
use serde_json::{Value, json};

/// Checks a recording against the superposition of a unit step response, given per sample.
fn assert_response(plant: Value, excitation: &str, step: impl Fn(f64) -> f64) {
    let data = json!({ "samples": 60, "excitation": excitation });
    let result = run(
        json!({ "version": 1, "seed": 1, "plant": plant, "data": data, "identify": { "past": 4, "horizon": 4 }, "controllers": [] }),
    );
    let recording = &result.behavior.saved().recordings[0];
    let pulses = Matrix::from_fn(60, 60, |t, s| step(t as f64 - s as f64) - step(t as f64 - s as f64 - 1.0));
    assert!(
        gap((pulses * table(&recording.u)).as_slice(), table(&recording.y).as_slice()) < 1e-10,
        "{plant}"
    );
    assert!((table(&recording.u).norm() / 60_f64.sqrt() - 1.0).abs() < 0.3);
}

#[test]
fn a_lag_with_any_delay() {
    for delay in [0.0, 0.7, 4.0, 5.3] {
        let plant = json!({ "numerator": [3], "denominator": [10, 1], "continuous": true, "sampleTime": 2, "delay": delay });
        assert_response(plant, "prbs", |k| 3.0 * (1.0 - (-(2.0 * k - delay).max(0.0) / 10.0).exp()));
    }
}

#[test]
fn an_oscillator_in_state_space() {
    let plant = json!({ "A": [[0, 1], [-4, 0]], "B": [[0], [4]], "C": [[1, 0]], "continuous": true, "sampleTime": 0.3 });
    assert_response(plant, "multisine", |k| 1.0 - (0.6 * k.max(0.0)).cos());
}

#[test]
fn a_discrete_transfer_function_with_a_direct_term() {
    for delay in [0.0, 2.0] {
        let plant = json!({ "numerator": [0, 4, 0], "denominator": [2, -1], "delay": delay });
        assert_response(plant, "gaussian", |k| 4.0 * (1.0 - 0.5_f64.powf((k - delay + 1.0).max(0.0))));
    }
}

#[test]
fn the_pendulum_is_held_by_the_torque_that_its_equation_asks_for() {
    let changes =
        json!({ "noise": 0, "steps": 300, "reference": { "y": 0.5 }, "controllers": [{ "method": "mpc" }] });
    let run = &run(with(preset("pendulum"), changes)).runs[0];
    assert!((run.u[299][0] + 9.81 * run.y[299][0].sin()).abs() < 1e-6 && (run.y[299][0] - 0.5).abs() < 0.1);
}
