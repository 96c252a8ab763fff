//! Estimating a behavior, and the verdicts on bad data.

use crate::support::*;
use geodpc::{
    Behavior, Code, Matrix, Metric, Numbers, Recording, diagnose, hankel, identify, subspace_distance,
};
use serde_json::{Value, json};

/// y⁺ = 0.8y + the sum of the inputs.
fn recording(u: Matrix) -> Recording {
    let step = |y: &mut f64, time| Some(std::mem::replace(y, 0.8 * *y + u.row(time).sum()));
    Recording { y: (0..u.nrows()).scan(0.3, step).collect::<Vec<_>>().into(), u: u.into() }
}

fn distance(name: &str, seed: u64, changes: Value) -> f64 {
    run(with(with(preset(name), changes), json!({ "seed": seed, "controllers": [] }))).distance.unwrap()
}

#[test]
fn the_streamed_estimate_is_the_svd_of_the_whole_hankel_matrix() {
    let samples = Random::new(1).matrix(2500, 3);
    let recording = Recording {
        u: samples.columns(0, 2).into_owned().into(),
        y: samples.columns(2, 1).into_owned().into(),
    };
    let behavior =
        identify(&[recording], parse(json!({ "past": 2, "horizon": 3, "order": 2, "raw": true }))).unwrap();
    let svd = hankel(&samples.into(), 5).unwrap().svd(true, false);
    assert!(gap(&behavior.saved().singular_values, svd.singular_values.as_slice()) < 1e-10);
    let expected = svd.u.unwrap().columns(0, 12).into_owned().into();
    assert!(subspace_distance(&behavior.saved().basis, &expected, Metric::Gap).unwrap() < 1e-9);
}

#[test]
fn exact_data_with_offsets_gives_the_true_subspace_and_order() {
    for (name, order) in
        [("thermal", 4), ("four-tank", 4), ("two-mass-spring", 4), ("double-integrator-0.1", 2)]
    {
        for estimator in ["svd", "model"] {
            let changes = json!({ "noise": 0, "identify": { "estimator": estimator } });
            let behavior = behavior(name, changes.clone());
            assert_eq!(
                (behavior.saved().order, &behavior.saved().warnings),
                (order, &vec![]),
                "{name}, {estimator}"
            );
            assert!(distance(name, 1, changes) < 1e-9, "{name}, {estimator}");
        }
    }
}

#[test]
fn a_long_recording_of_an_unstable_plant_keeps_its_accuracy() {
    let changes = json!({ "noise": 0, "data": { "samples": 50_000 } });
    assert!(distance("double-integrator-0.1", 1, changes.clone()) < 1e-7);
    let reopened = Behavior::open(parse(json!(behavior("double-integrator-0.1", changes).saved()))).unwrap();
    let first = |behavior: &Behavior| {
        started(behavior, json!({ "method": "spc", "reference": { "y": 1 } }), 0.0).plan().unwrap().u[0][0]
    };
    assert!(
        (first(&reopened) - first(&behavior("double-integrator-0.1", json!({ "noise": 0 })))).abs() < 1e-4
    );
}

#[test]
fn the_model_estimator_lies_far_nearer_the_truth() {
    let settings =
        json!({ "identify": { "past": 10, "horizon": 25, "order": 2, "raw": true, "estimator": "model" } });
    let typical = |changes: &Value| {
        median((0..15).map(|seed| distance("double-integrator-0.1", seed, changes.clone())).collect())
    };
    assert!(typical(&settings) < 0.02 && typical(&json!({})) > 0.3);
}

#[test]
fn the_diagnosis_estimates_the_noise_and_the_distance() {
    for name in ["double-integrator-0.1", "four-tank", "two-mass-spring"] {
        let result = run(with(preset(name), json!({ "controllers": [] })));
        let diagnosis = diagnose(&result.behavior).unwrap();
        assert!((diagnosis.noise[0] / result.noise[0] - 1.0).abs() < 0.2, "{name}: {:?}", diagnosis.noise);
        assert!(
            (diagnosis.distance / result.distance.unwrap() - 1.0).abs() < 0.3,
            "{name}: {}",
            diagnosis.distance
        );
        assert!(diagnosis.validation.unwrap().fit[0] > 0.9, "{name}");
    }
}

#[test]
fn no_hankel_column_crosses_a_seam() {
    let recordings: Vec<_> = [40, 3, 40, 40]
        .iter()
        .zip(0..)
        .map(|(&length, seed)| recording(Random::new(seed).matrix(length, 1)))
        .collect();
    let behavior = identify(&recordings, parse(json!({ "past": 3, "horizon": 7 }))).unwrap();
    let saved = behavior.saved();
    assert!(saved.order == 1 && saved.singular_values[11] < 1e-12 * saved.singular_values[0]);
    assert!(saved.warnings[0].starts_with("1 of 4 recordings are shorter"));
}

#[test]
fn poor_data_gets_a_verdict_that_says_what_to_do() {
    let noise = Random::new(1).matrix(200, 1);
    let cases = [
        (recording(noise.rows(0, 25).into_owned()), "needs at least 31"),
        (recording(noise.map(|_| 2.0)), "constant on input 0"),
        (recording(noise.map_with_location(|time, _, _| (0.3 * time as f64).sin())), "single sinusoid"),
        (recording(&noise * Matrix::from_row_slice(1, 2, &[1.0, -3.0])), "collinear inputs: input 1"),
        (Recording { u: noise.into(), y: Numbers::List(vec![0.1; 200]) }, "constant on output 0"),
    ];
    for (recording, verdict) in cases {
        let error =
            identify(&[recording], parse(json!({ "past": 5, "horizon": 10, "order": 1 }))).err().unwrap();
        assert!(error.code == Code::InsufficientData && error.message.contains(verdict), "{error}");
    }
    let enough = recording(Random::new(1).matrix(31, 1));
    assert!(identify(&[enough], parse(json!({ "past": 5, "horizon": 10, "order": 1 }))).is_ok());
}
