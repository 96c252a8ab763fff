//! Limits, with the faults that other tools have shown.

use crate::support::*;
use geodpc::{Code, Controller, PlanStatus, Quantity, Unmet};
use serde_json::json;

const METHODS: [&str; 5] = ["exact", "nominal", "ddmpc", "deepc", "spc"];

#[test]
fn applied_inputs_keep_to_their_limits_on_random_plants() {
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let (n, m, p) = (2 + random.below(3), 1 + random.below(2), 1 + random.below(2));
        let a = random.matrix(n, n).qr().q() * random.between(0.6, 1.0);
        let plant = json!({ "A": geodpc::Numbers::from(a), "B": geodpc::Numbers::from(random.matrix(n, m)), "C": geodpc::Numbers::from(random.matrix(p, n)) });
        let (most, rate) = (random.between(0.05, 1.0), random.between(0.02, 0.5));
        let limits = json!({ "u": { "min": -most, "max": most }, "du": { "min": -rate, "max": rate }, "y": { "max": random.between(0.3, 3.0) } });
        let controllers: Vec<_> =
            METHODS.iter().chain(&["mpc"]).map(|method| json!({ "method": method })).collect();
        let noise = [0.0, 0.05][seed as usize % 2];
        let result = run(json!({
            "version": 1, "seed": seed, "plant": plant, "noise": noise, "steps": 30, "reference": { "y": 2 },
            "identify": { "past": 5, "horizon": 12, "order": n, "raw": seed % 3 == 0 }, "limits": limits, "controllers": controllers,
        }));
        for run in result.runs {
            assert_eq!(run.u.len(), 30, "seed {seed}, {}", run.name);
            assert!(run.u.concat().iter().all(|u| u.abs() <= most), "seed {seed}, {}", run.name);
            assert!(
                run.u.windows(2).all(|pair| gap(&pair[0], &pair[1]) <= rate + 1e-15),
                "seed {seed}, {}",
                run.name
            );
        }
    }
}

#[test]
fn a_limit_is_solved_for_rather_than_clipped() {
    let behavior = behavior("double-integrator-0.1", json!({ "noise": 0 }));
    for method in METHODS {
        let options = json!({ "method": method, "R": 0.01, "rho": 0, "gamma": 1e6, "lambdaY": 1e6, "lambdaSigma": 1e6, "reference": { "y": 1 }, "limits": { "u": { "min": -0.3, "max": 0.3 } } });
        let plan = started(&behavior, options, 0.0).plan().unwrap();
        assert!(
            matches!(plan.status, PlanStatus::Solved(_)) && plan.u[0][0] > 0.3 - 1e-9 && plan.u[0][0] <= 0.3
        );
        // A clipped plan's outputs would not follow from its inputs.
        let (mut position, mut speed) = (0.0, 0.0);
        for (u, y) in plan.u.iter().zip(&plan.y) {
            assert!(u[0].abs() <= 0.3 && (y[0] - position).abs() < 1e-3, "{method}");
            (position, speed) = (position + 0.5 * speed + 0.125 * u[0], speed + 0.5 * u[0]);
        }
    }
}

#[test]
fn an_unattainable_output_limit_is_named_and_recovered_from() {
    for (method, noise) in METHODS.iter().flat_map(|method| [(method, 0.0), (method, 0.01)]) {
        let behavior = behavior("double-integrator-0.1", json!({ "noise": noise }));
        let options = json!({ "method": method, "reference": { "u": 0, "y": 0 }, "limits": { "u": { "min": -1, "max": 1 }, "y": { "max": 0.5 } } });
        let mut controller = started(&behavior, options, 2.0);
        let plan = controller.plan().unwrap();
        assert_eq!(
            plan.status,
            PlanStatus::Infeasible(Unmet { quantity: Quantity::Output, channel: 0, upper: true })
        );
        assert_eq!(json!(plan.status), "infeasible: limits.y.max on output 0");
        let (mut position, mut speed, mut input) = (2.0, 0.0, plan.u[0][0]);
        assert!((input + 1.0).abs() < 1e-6, "{method}, {noise}: {input}");
        for _ in 0..60 {
            let next = controller.step(&[input], &[position]).unwrap()[0];
            (position, speed, input) = (position + 0.5 * speed + 0.125 * input, speed + 0.5 * input, next);
            assert!(input.abs() <= 1.0 && controller.plan().unwrap().cost.is_finite());
        }
        assert!(controller.unmet().is_none() && position.abs() < 0.1, "{method}, {noise}: {position}");
    }
}

#[test]
fn a_slack_weight_of_zero_is_refused() {
    let behavior = behavior("double-integrator-0.1", json!({}));
    for options in
        [json!({ "method": "deepc", "lambdaY": 0 }), json!({ "method": "ddmpc", "lambdaSigma": 0 })]
    {
        let error = Controller::new(&behavior, &parse(options)).err().unwrap();
        assert!(error.code == Code::InvalidValue && error.message.contains("ignore the measurements"));
    }
}

#[test]
fn algorithm_1_refuses_limits() {
    let options = parse(json!({ "method": "gradient", "limits": { "u": { "max": 1 } } }));
    let error = Controller::new(&behavior("double-integrator-0.1", json!({})), &options).err().unwrap();
    assert_eq!(error.argument.unwrap(), "limits");
}

#[test]
fn an_input_far_outside_its_limits_comes_back_at_once() {
    let options = json!({ "limits": { "u": { "min": -1, "max": 1 }, "du": { "min": -0.1, "max": 0.1 } } });
    let mut controller = started(&behavior("double-integrator-0.1", json!({})), options, 0.0);
    assert_eq!(controller.step(&[5.0], &[0.0]).unwrap(), [1.0]);
    assert_eq!(controller.unmet().unwrap().quantity, Quantity::Rate);
}

#[test]
fn the_warm_start_changes_no_result() {
    let behavior = behavior("laplacian-0.1", json!({}));
    let limits = [
        json!({}),
        json!({ "u": { "min": -0.2, "max": 0.2 } }),
        json!({ "du": { "min": -0.1, "max": 0.1 }, "y": { "max": 0.5 } }),
    ];
    for (method, limits) in
        METHODS.iter().flat_map(|method| limits.iter().map(move |limits| (method, limits)))
    {
        let options = json!({ "method": method, "limits": limits, "gamma": { "u": 100, "y": 4 }, "reference": { "u": 0, "y": 1 } });
        let (mut warm, mut cold) =
            (started(&behavior, options.clone(), 0.0), started(&behavior, options, 0.0));
        let samples = Random::new(3).matrix(40, 4) * 0.3;
        for time in 0..40 {
            let sample = samples.row(time).transpose();
            let stepped = warm.step(&sample.as_slice()[..3], &sample.as_slice()[3..]).unwrap();
            if time >= 9 {
                let part =
                    |first, channels| samples.view((time - 9, first), (10, channels)).into_owned().into();
                assert!(
                    gap(stepped, cold.reset(&part(0, 3), &part(3, 1)).unwrap()) < 1e-6,
                    "{method}, {limits}, {time}"
                );
            }
        }
    }
}

#[test]
fn limits_hold_on_the_heaviest_rows_too() {
    let behavior = behavior("double-integrator-0.1", json!({ "noise": 0 }));
    for weights in [json!({ "gamma": 0 }), json!({ "terminal": 100 })] {
        let options =
            json!({ "reference": { "u": 1, "y": 5 }, "limits": { "u": { "min": -0.01, "max": 0.01 } } });
        assert!(started(&behavior, with(options, weights.clone()), 0.0).unmet().is_none(), "{weights}");
    }
}
