//! Closed loops: the presets, units, loads, divergence and tuning.

use crate::support::*;
use geodpc::{Matrix, Numbers, RunSettings, RunStatus, Runner, presets, tune};
use serde_json::{Value, json};
use std::cell::{Cell, RefCell};
use std::sync::Arc;

#[test]
fn the_paper_presets_track_to_within_their_noise() {
    for name in ["double-integrator-0.1", "double-integrator-0.2", "laplacian-0.1", "laplacian-0.2"] {
        let experiment = preset(name);
        let error = |seed: u64| {
            let result = run(with(
                experiment.clone(),
                json!({ "seed": seed, "controllers": [experiment["controllers"][0]] }),
            ));
            let last = result.runs[0].y.iter().rev().take(8).map(|y| y[0] - table(&result.reference.y)[0]);
            (last.map(|error| error * error).sum::<f64>() / 8.0).sqrt() / result.noise[0]
        };
        let typical = median((1..=20).map(error).collect());
        assert!(typical < 1.5, "{name}: {typical}");
    }
}

#[test]
fn every_preset_completes() {
    for name in presets().keys() {
        assert!(run(preset(name)).runs.iter().all(|run| run.status == RunStatus::Completed), "{name}");
    }
}

#[test]
fn controllers_meet_the_same_noise_and_a_new_radius_repeats_no_svd() {
    let mut runner = Runner::default();
    let mut with_controllers = |controllers: Value| {
        runner
            .run(
                &parse(with(preset("laplacian-0.1"), json!({ "controllers": controllers }))),
                RunSettings::default(),
            )
            .unwrap()
    };
    let (first, second) = (
        with_controllers(json!([{ "rho": 0.01 }, { "method": "spc" }])),
        with_controllers(json!([{ "method": "spc" }, { "rho": 0.02 }])),
    );
    assert!(Arc::ptr_eq(&first.behavior, &second.behavior));
    assert_eq!(first.runs[1].u, second.runs[0].u);
    let noise =
        |index: usize| upright(&first.runs[index].measured.concat()) - upright(&first.runs[index].y.concat());
    assert!(gap(noise(0).as_slice(), noise(1).as_slice()) < 1e-14 && noise(0).amax() > 0.1);
}

/// The four-tank plant with default settings and a load, its channels in these units and about these offsets.
fn four_tank(seed: u64, scale: [f64; 4], offset: [f64; 4], controllers: Value) -> Vec<Matrix> {
    let mut plant = preset("four-tank")["plant"].take();
    let matrix = |key: &str| table(&parse(plant[key].clone())).clone();
    let (b, c) = (
        matrix("B").map_with_location(|_, j, b| b / scale[j]),
        matrix("C").map_with_location(|i, _, c| c * scale[2 + i]),
    );
    plant = with(
        plant,
        json!({ "B": Numbers::from(b), "C": Numbers::from(c), "offset": { "u": offset[..2], "y": offset[2..] } }),
    );
    let outputs = |values: [f64; 2]| [values[0] * scale[2], values[1] * scale[3]];
    let reference = outputs([0.65, 0.77]);
    let result = run(json!({
        "version": 1, "seed": seed, "plant": plant, "noise": outputs([0.002; 2]), "data": { "samples": 400, "amplitude": scale[..2] },
        "steps": 600, "reference": { "y": [reference[0] + offset[2], reference[1] + offset[3]] },
        "loads": [{ "at": 200, "u": [0.3 * scale[0], -0.2 * scale[1]] }], "controllers": controllers,
    }));
    let error = |y: &Vec<Vec<f64>>| {
        Matrix::from_fn(600, 2, |time, i| (y[time][i] - offset[2 + i]) / reference[i] - 1.0)
    };
    result.runs.iter().map(|run| error(&run.y)).collect()
}

#[test]
fn units_and_offsets_leave_the_loop_the_same() {
    let controllers = json!([{}, { "offsetFree": true }, { "method": "deepc" }, { "method": "spc" }]);
    let plain = four_tank(1, [1.0; 4], [0.0; 4], controllers.clone());
    let odd = four_tank(1, [50.0, 1e-3, 1e3, 1e-2], [20.0, -1.0, 5e3, 0.3], controllers);
    assert!(plain.iter().zip(odd).all(|(plain, odd)| gap(plain.as_slice(), odd.as_slice()) < 1e-6));
}

#[test]
fn offset_free_control_rejects_a_load() {
    for seed in 1..=8 {
        let errors = four_tank(
            seed,
            [1.0, 1.0, 1e3, 1e-2],
            [2.0, 3.0, 5e3, 0.3],
            json!([{}, { "offsetFree": false }]),
        );
        let left = |index: usize| errors[index].rows(500, 100).abs().row_mean().amax();
        assert!(
            left(0) < 0.02 && left(1) > 2.0 * left(0),
            "seed {seed}: {} with, {} without",
            left(0),
            left(1)
        );
    }
}

#[test]
fn a_terminal_weight_holds_a_non_minimum_phase_plant() {
    let controllers = json!([{ "method": "mpc", "terminal": 0, "R": 1e-6 }, { "terminal": 100 }]);
    let result = run(with(
        preset("four-tank"),
        json!({ "steps": 600, "identify": { "past": 4, "horizon": 12 }, "controllers": controllers }),
    ));
    let last = |index: usize| result.runs[index].u.last().unwrap()[0].abs();
    assert!(last(0) > 100.0 && last(1) < 10.0, "{} and {}", last(0), last(1));
}

#[test]
fn a_loop_that_diverges_says_so() {
    let plant = json!({ "A": [[2]], "B": [[1]], "C": [[1]] });
    let result = run(json!({
        "version": 1, "seed": 1, "plant": plant, "data": { "feedback": [[1.8]] }, "noise": 0.01, "steps": 2000,
        "initialState": [0.1], "limits": { "u": { "min": -0.01, "max": 0.01 } },
    }));
    let run = &result.runs[0];
    assert!(run.status == RunStatus::Diverged && run.y.len() < 100 && run.cost.is_finite());
}

#[test]
fn preview_moves_before_the_reference_does() {
    let moved =
        |preview: bool| run(with(preset("two-mass-spring"), json!({ "preview": preview }))).runs[0].y[19][0];
    assert!(moved(true) > 0.2 && moved(false).abs() < 0.1);
}

#[test]
fn tuning_beats_the_papers_weights_and_keeps_what_was_given() {
    let ratio = |seed: u64| {
        let controllers = json!([{ "tune": true }, preset("double-integrator-0.1")["controllers"][0]]);
        let result = run(with(
            preset("double-integrator-0.1"),
            json!({ "seed": seed, "steps": 100, "controllers": controllers }),
        ));
        result.runs[0].cost / result.runs[1].cost
    };
    assert!(median((1..=5).map(ratio).collect()) < 0.85);

    let (behavior, heard) = (behavior("double-integrator-0.1", json!({})), RefCell::new(vec![]));
    for given in [
        json!({ "rho": 0.05, "terminal": 7 }),
        json!({ "method": "deepc", "lambdaY": 9 }),
        json!({ "method": "ddmpc", "terminal": 0 }),
    ] {
        let tuning = tune(&behavior, &parse(given.clone()), &|share| heard.borrow_mut().push(share)).unwrap();
        assert!(
            given
                .as_object()
                .unwrap()
                .iter()
                .all(|(key, value)| json!(tuning.options)[key].as_f64() == value.as_f64())
        );
        assert!(
            tuning.surface.cost.concat().iter().flatten().all(|&cost| cost >= tuning.cost)
                && tuning.warnings.is_empty()
        );
        assert!(heard.borrow().is_sorted() && heard.take().last() == Some(&1.0));
    }
}

#[test]
fn the_laplacians_hidden_nodes_escape_even_the_true_model_and_tuning_warns() {
    for seed in 1..=3 {
        let controllers = json!([{ "tune": true }, { "method": "mpc" }]);
        let changes = json!({ "seed": seed, "steps": 2000, "controllers": controllers });
        let result = run(with(preset("laplacian-0.1"), changes));
        assert!(result.runs.iter().all(|run| run.status == RunStatus::Diverged && run.y.len() > 500));
        let warnings = tune(&result.behavior, &parse(json!({})), &|_| ()).unwrap().warnings;
        assert!(warnings.iter().any(|warning| warning.contains("unstable")), "seed {seed}");
    }
}

#[test]
fn a_pause_of_the_machine_does_not_count_as_step_time() {
    let experiment = parse(with(preset("double-integrator-0.1"), json!({ "controllers": [{}] })));
    let step_time = |pause: f64| {
        let readings = Cell::new(0.0);
        let clock = || {
            let count = readings.replace(readings.get() + 1.0);
            if count < 2.0 { count } else { count + pause }
        };
        let settings = RunSettings { clock: Some(&clock), ..RunSettings::default() };
        Runner::default().run(&experiment, settings).unwrap().runs[0].step_time.unwrap()
    };
    assert!(step_time(0.0) > 0.0 && step_time(40.0) == step_time(0.0));
}

#[test]
fn a_loop_without_a_plant_is_labelled_as_fitted() {
    let recordings = json!(behavior("thermal", json!({})).saved().recordings);
    let result = run(json!({ "version": 1, "seed": 1, "recordings": recordings, "reference": { "y": 50 } }));
    assert!(result.fitted && result.distance.is_none() && (result.runs[0].y[99][0] - 50.0).abs() < 0.3);
}
