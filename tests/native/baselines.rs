//! The baselines against plans worked out from the model.

use crate::support::*;
use geodpc::Matrix;
use serde_json::json;

/// The double integrator's best inputs from rest at 0 to the reference 1, with Q = 3 and R = 0.1.
fn model_plan(horizon: usize) -> Matrix {
    let response =
        Matrix::from_fn(horizon, horizon, |t, s| if t > s { 0.25 * (t - s) as f64 - 0.125 } else { 0.0 });
    let normal = response.transpose() * &response * 3.0 + Matrix::identity(horizon, horizon) * 0.1;
    normal.lu().solve(&(response.transpose() * Matrix::from_element(horizon, 1, 3.0))).unwrap()
}

#[test]
fn on_exact_data_every_method_gives_the_model_based_plan() {
    let controllers = json!([
        { "method": "nominal" },
        { "method": "spc" },
        { "method": "deepc", "lambdaG": 1e-8, "lambdaY": 1e8 },
        { "method": "deepc", "lambdaG": 10, "lambdaY": 1e8, "regularizer": "projection" },
        { "method": "ddmpc", "lambdaAlpha": 0, "lambdaSigma": 1e8 },
        { "method": "exact", "rho": 0, "gamma": 1e8 },
    ]);
    for raw in [true, false] {
        let identify = json!({ "past": 10, "horizon": 25, "order": 2, "raw": raw });
        let behavior = behavior("double-integrator-0.1", json!({ "noise": 0, "identify": identify }));
        for options in controllers.as_array().unwrap() {
            let options =
                with(options.clone(), json!({ "Q": 3, "R": 0.1, "terminal": 0, "reference": { "y": 1 } }));
            let plan = started(&behavior, options.clone(), 0.0).plan().unwrap();
            assert!(gap(&plan.u.concat(), model_plan(25).as_slice()) < 1e-4, "{options}");
            let cost: f64 =
                plan.u.iter().zip(&plan.y).map(|(u, y)| 0.1 * u[0] * u[0] + 3.0 * (y[0] - 1.0).powi(2)).sum();
            assert!((plan.cost / cost - 1.0).abs() < 1e-4, "{options}");
        }
    }
}

#[test]
fn so_does_the_model_based_controller() {
    let result = run(with(
        preset("double-integrator-0.1"),
        json!({ "noise": 0, "Q": 3, "R": 0.1, "controllers": [{ "method": "mpc" }, { "method": "spc" }] }),
    ));
    assert!((result.runs[0].u[0][0] - model_plan(25)[0]).abs() < 1e-9);
    assert!(gap(&result.runs[0].u.concat(), &result.runs[1].u.concat()) < 1e-6);
}

/// Dörfler, Coulson and Markovsky (2023): a heavy projection regulariser turns DeePC into SPC.
#[test]
fn projected_deepc_tends_to_spc_on_noisy_data() {
    let behavior = behavior("double-integrator-0.1", json!({}));
    let plan = |options| {
        started(&behavior, with(options, json!({ "reference": { "u": 0, "y": 1 } })), 0.3)
            .plan()
            .unwrap()
            .u
            .concat()
    };
    let deepc =
        plan(json!({ "method": "deepc", "regularizer": "projection", "lambdaG": 1e10, "lambdaY": 1e10 }));
    assert!(gap(&deepc, &plan(json!({ "method": "spc" }))) < 1e-5);
}

#[test]
fn default_settings_control_every_preset_of_version_1_nearly_as_well_as_the_model() {
    for (name, _) in geodpc::presets().iter().filter(|(_, preset)| preset.version == 1) {
        let mut experiment = preset(name);
        experiment["identify"]["raw"] = json!(false);
        experiment["loads"] = json!([]);
        experiment["controllers"] =
            json!(["mpc", "exact", "deepc", "ddmpc"].map(|method| json!({ "method": method })));
        let costs: Vec<Vec<f64>> = (1..=5)
            .map(|seed| {
                run(with(experiment.clone(), json!({ "seed": seed })))
                    .runs
                    .iter()
                    .map(|run| run.cost)
                    .collect()
            })
            .collect();
        for method in 1..4 {
            let ratio = median(costs.iter().map(|costs| costs[method] / costs[0]).collect());
            assert!(ratio < 2.0, "{name}, {}: {ratio}", experiment["controllers"][method]);
        }
    }
}
