//! What every law offers while it runs, on a fitted model and by the direct route.

use crate::rig::{Loop, REST, Rig};
use crate::support::*;
use geodpc::{Behavior, Code, Controller, Quantity, Unmet};
use serde_json::{Value, json};

const DELAY: usize = 3;

/// Calls `test` with behaviors and options for each kind of law.
fn each_law(disturbed: bool, options: Value, test: impl Fn(&Behavior, Value)) {
    for (estimator, methods) in [("model", &["exact"][..]), ("svd", &["exact", "deepc", "spc", "ddmpc"])] {
        let settings = json!({ "estimator": estimator, "past": 10, "horizon": 22 });
        let behavior = Rig::new(DELAY).identify(0.003, disturbed, settings);
        for method in methods {
            println!("{method} on {estimator}");
            test(&behavior, with(json!({ "method": method }), options.clone()));
        }
    }
}

fn largest_error(outputs: &[f64], reference: f64) -> f64 {
    gap(outputs, &vec![reference; outputs.len()])
}

#[test]
fn loads_wrong_gains_and_sensor_offsets_leave_no_error() {
    each_law(false, json!({ "reference": { "y": 22 } }), |behavior, options| {
        let mut closed = Loop::new(behavior, options, Rig::new(DELAY));
        (closed.rig.load, closed.rig.gain) = (0.7, 1.2);
        assert!((closed.settle(600) - 22.0).abs() < 1e-4);
        let last = (0..600).map(|_| closed.step(|y| y + 0.5).1).last().unwrap();
        assert!((last + 0.5 - 22.0).abs() < 1e-4);
    });
}

#[test]
fn a_heavier_move_weight_gives_smaller_moves() {
    each_law(false, json!({ "reference": { "y": 22 }, "Q": 1 }), |behavior, options| {
        let moves = [0.1, 1.0, 10.0].map(|weight| {
            let mut closed =
                Loop::new(behavior, with(options.clone(), json!({ "moveWeight": weight })), Rig::new(DELAY));
            let (u, y) = closed.run(300);
            assert!((y[299] - 22.0).abs() < 1e-3);
            [&[REST.0], &u[..]].concat().windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f64>()
        });
        assert!(moves[0] > 1.5 * moves[1] && moves[1] > 1.5 * moves[2], "{moves:?}");
    });
}

#[test]
fn a_measured_disturbance_is_met_before_it_shows() {
    each_law(
        true,
        json!({ "reference": { "y": REST.1 }, "Q": 1, "moveWeight": 0.1 }),
        |behavior, options| {
            let [mut measured, mut unmeasured] =
                [(); 2].map(|()| Loop::new(behavior, options.clone(), Rig::new(DELAY)));
            (measured.disturbance, unmeasured.rig.load) = (Some(1.0), 0.5);
            let (with, without) = (measured.run(400).1, unmeasured.run(400).1);
            assert!(largest_error(&with, REST.1) < 0.6 * largest_error(&without, REST.1));
            assert!(largest_error(&with[399..], REST.1) < 1e-3);
            assert_eq!(measured.controller.step(&[REST.0], &[REST.1]).unwrap_err().argument.unwrap(), "d");
        },
    );
}

#[test]
fn a_preview_starts_early_and_its_last_row_holds() {
    let rows: Vec<_> = (0..31).map(|t| [if t < 30 { 20 } else { 22 }]).collect();
    each_law(false, json!({ "reference": { "y": rows }, "Q": 1, "moveWeight": 1 }), |behavior, options| {
        let y = Loop::new(behavior, options.clone(), Rig::new(DELAY)).run(300).1;
        let sudden = with(options, json!({ "reference": { "y": 22 } }));
        let surprised = Loop::new(behavior, sudden, Rig::new(DELAY)).run(270).1;
        let squares = |y: &[f64], wanted: f64| y.iter().map(|y| (y - wanted).powi(2)).sum::<f64>();
        assert!(squares(&y[..30], 20.0) + squares(&y[30..], 22.0) < 0.5 * squares(&surprised, 22.0));
        assert!((y[299] - 22.0).abs() < 1e-3);
    });
}

#[test]
fn missing_readings_are_bridged() {
    each_law(false, json!({ "reference": { "y": 22 } }), |behavior, options| {
        let mut closed = Loop::new(behavior, options, Rig::new(DELAY));
        closed.rig.load = 0.3;
        let y: Vec<f64> =
            (0..900).map(|t| closed.step(|y| if t % 3 == 0 && t < 880 { y } else { f64::NAN }).1).collect();
        assert!(largest_error(&y[800..], 22.0) < 0.01);
        assert_eq!(closed.controller.step(&[REST.0], &[f64::NAN]).unwrap_err().code, Code::InvalidValue);
    });
}

#[test]
fn the_loop_resumes_without_a_bump() {
    each_law(false, json!({ "reference": { "y": 26 }, "Q": 1, "moveWeight": 1 }), |behavior, options| {
        // By hand, 41 holds 26 against a load that the controller was never told of.
        let mut closed = Loop::new(behavior, options, Rig::new(DELAY));
        closed.rig.load = 2.0;
        for _ in 0..400 {
            closed.input = 41.0;
            closed.step(|y| y);
        }
        assert!((closed.input - 41.0).abs() < 1e-3);
        closed.input = closed.controller.reset(&vec![41.0].into(), &vec![26.0].into()).unwrap()[0];
        assert!(largest_error(&closed.run(50).0, 41.0) < 1e-3);
    });
}

#[test]
fn limits_can_come_change_and_go_while_running() {
    each_law(false, json!({ "reference": { "y": 24 } }), |behavior, options| {
        let mut closed = Loop::new(behavior, options, Rig::new(DELAY));
        closed.run(100);
        for (limits, held) in [
            (json!({ "u": { "max": 41 } }), 22.0),
            (json!({ "u": { "max": 41.5 } }), 23.0),
            (json!({}), 24.0),
        ] {
            closed.controller.set_limits(&parse(limits)).unwrap();
            closed.input = closed.controller.plan().unwrap().u[0][0];
            assert!((closed.settle(400) - held).abs() < 0.02);
        }
        let before = closed.controller.save();
        assert!(closed.controller.set_limits(&parse(json!({ "u": { "min": 2, "max": 1 } }))).is_err());
        assert_eq!(closed.controller.save(), before);
    });
}

#[test]
fn a_far_reference_rests_at_the_output_limit() {
    let limits = json!({ "u": { "min": 38, "max": 42 }, "y": { "max": 21 } });
    let rests = |behavior: &Behavior, options: Value| {
        for reference in [30.0, 1e3, 1e6] {
            let options = with(options.clone(), json!({ "reference": { "y": reference } }));
            let y = Loop::new(behavior, options, Rig::new(DELAY)).run(150).1;
            assert!((y[149] - 21.0).abs() < 0.01 && y.iter().all(|&y| y < 21.03), "{reference}: {y:?}");
        }
    };
    each_law(false, json!({ "limits": limits }), rests);
    let sample = parse(serde_json::from_str(include_str!("../formats/behavior-1.json")).unwrap());
    let first_version = Behavior::open(sample).unwrap();
    let (m, offset) = (first_version.saved().inputs, &first_version.saved().offset);
    let plans = [1e3, 1e6].map(|above| {
        let options =
            json!({ "reference": { "y": offset[m] + above }, "limits": { "y": { "max": offset[m] } } });
        started(&first_version, options, offset[m]).plan().unwrap().u.concat()
    });
    assert!(gap(&plans[0], &plans[1]) < 1e-5);
}

#[test]
fn the_unmet_limit_comes_as_data() {
    each_law(
        false,
        json!({ "limits": { "u": { "min": 39, "max": 41 }, "y": { "max": 15 } } }),
        |behavior, options| {
            let plan = Loop::new(behavior, options, Rig::new(DELAY)).controller.plan().unwrap();
            assert_eq!(plan.unmet, Some(Unmet { quantity: Quantity::Output, channel: 0, upper: true }));
            assert!((plan.u[0][0] - 39.0).abs() < 1e-6);
        },
    );
}

#[test]
fn a_restored_controller_repeats_every_bit() {
    let rows: Vec<_> = (0..60).map(|t| [20 + t / 10]).collect();
    for limits in
        [json!({}), json!({ "u": { "max": 42.6 }, "du": { "min": -0.2, "max": 0.2 }, "y": { "max": 24.5 } })]
    {
        each_law(true, json!({ "reference": { "y": rows }, "limits": limits }), |behavior, options| {
            // A behavior that was just identified factors its data along another path, with other rounding.
            let behavior = Behavior::open(behavior.saved().clone()).unwrap();
            let mut closed = Loop::new(&behavior, options, Rig::new(DELAY));
            (closed.rig.load, closed.disturbance) = (0.2, Some(-0.5));
            closed.run(25);
            let text = serde_json::to_string(&closed.controller.save()).unwrap();
            let controller = Controller::restore(serde_json::from_str(&text).unwrap()).unwrap();
            let mut twin = Loop { controller, rig: closed.rig.clone(), ..closed };
            assert_eq!(twin.run(60), closed.run(60));
        });
    }
}
