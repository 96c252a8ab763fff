//! Bad readings in the loop, and what a controller says of itself.

use crate::rig::{Loop, Rig};
use crate::support::*;
use geodpc::{AlertKind, Behavior};
use serde_json::{Value, json};

const DELAY: usize = 3;
const NOISE: f64 = 0.02;

fn behaviors() -> [Behavior; 2] {
    ["model", "svd"]
        .map(|estimator| Rig::new(DELAY).identify(NOISE, false, json!({ "estimator": estimator })))
}

/// A loop that has reached 22.
fn settled(behavior: &Behavior, changes: Value) -> Loop {
    let mut closed = Loop::new(behavior, with(json!({ "reference": { "y": 22 } }), changes), Rig::new(DELAY));
    closed.run(400);
    closed
}

fn alerts(closed: &mut Loop) -> Vec<AlertKind> {
    closed.controller.health().alerts.iter().map(|alert| alert.kind).collect()
}

#[test]
fn a_healthy_loop_says_nothing_and_errs_by_its_noise() {
    for behavior in behaviors() {
        let (mut closed, noise) = (settled(&behavior, json!({})), Random::new(9).matrix(2400, 1));
        for (step, noise) in noise.iter().enumerate() {
            closed.rig.load = if (100..200).contains(&step) { 0.5 } else { 0.0 };
            closed.step(|y| y + NOISE * noise);
            assert_eq!(closed.controller.warnings(), Vec::<String>::new(), "step {step}");
        }
        let error = closed.controller.health().prediction_error[0];
        assert!((0.8 * NOISE..2.0 * NOISE).contains(&error), "{error}");
    }
}

#[test]
fn wild_readings_are_passed_over_and_reported() {
    for behavior in behaviors() {
        for (reading, times) in [(-9999.0, 1), (9.9e37, 1), (0.0, 1), (85.0, 2), (-9999.0, 30), (-127.0, 30)]
        {
            let mut closed = settled(&behavior, json!({}));
            for _ in 0..times {
                closed.step(|_| reading);
            }
            assert_eq!(alerts(&mut closed), [AlertKind::WildSensor]);
            assert!(gap(&closed.run(200).1, &[22.0; 200]) < 0.01, "{reading} {times} times");
            assert_eq!(alerts(&mut closed), []);
        }
    }
}

#[test]
fn a_real_jump_is_followed_within_three_samples() {
    for behavior in behaviors() {
        let mut closed = settled(&behavior, json!({}));
        let before = closed.input;
        for _ in 0..3 {
            closed.step(|y| y + 15.0);
        }
        assert!(closed.input < before - 0.1);
        let last = (0..600).map(|_| closed.step(|y| y + 15.0).1).last().unwrap();
        assert!((last - 7.0).abs() < 0.01);
    }
}

#[test]
fn a_stuck_sensor_and_a_reference_out_of_reach_are_told_apart() {
    for behavior in behaviors() {
        let limits = json!({ "limits": { "u": { "min": 37, "max": 43 } } });
        let mut stuck = settled(&behavior, limits.clone());
        for _ in 0..3 * behavior.saved().horizon {
            stuck.step(|_| 21.0);
        }
        assert!(alerts(&mut stuck).contains(&AlertKind::StuckSensor));

        let mut short = settled(&behavior, with(limits, json!({ "reference": { "y": 30 } })));
        assert_eq!(alerts(&mut short), [AlertKind::OutOfReach]);
        assert!(short.controller.warnings()[0].contains("about 26"));
    }
}

#[test]
fn a_plant_that_has_changed_is_flagged() {
    for behavior in behaviors() {
        let mut closed = settled(&behavior, json!({ "limits": { "u": { "min": 37, "max": 43 } } }));
        closed.rig = Rig::new(DELAY + 12);
        closed.rig.gain = 3.0;
        closed.run(300);
        assert!(alerts(&mut closed).contains(&AlertKind::ModelMismatch));
    }
}

#[test]
fn a_design_that_needs_inputs_far_outside_the_log_is_warned_of() {
    for behavior in behaviors() {
        for options in
            [json!({ "reference": { "y": 200 } }), json!({ "reference": { "y": 26 }, "Q": 1, "R": 1e-6 })]
        {
            let warnings = geodpc::Controller::new(&behavior, &parse(options)).unwrap().warnings();
            assert!(
                warnings
                    .iter()
                    .any(|warning| warning.contains("far outside") || warning.contains("not settle")),
                "{warnings:?}"
            );
        }
    }
}
