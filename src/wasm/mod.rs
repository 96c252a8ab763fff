//! The raw bindings under the npm package's TypeScript face. Conversion only.

mod controller;
mod fault;
mod read;

use crate::behavior::estimate;
use crate::error::{Error, Result, refuse};
use crate::signal::Data;
use crate::{Behavior, Estimator, IdentifySettings, Numbers, Recording, RunSettings, Runner};
use js_sys::Function;
use read::{read, read_qualified};
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use wasm_bindgen::prelude::*;

/// An error is thrown as tagged plain data, which the package turns into a `GeodpcError`.
type Thrown<T = JsValue> = std::result::Result<T, JsValue>;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

fn write(value: &impl Serialize) -> Thrown {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
}

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        serde_wasm_bindgen::to_value(&("geodpc refusal", error)).unwrap_or_else(Self::from)
    }
}

fn open(behavior: &JsValue) -> Result<Behavior> {
    Behavior::open(read_qualified(behavior, "behavior")?)
}

/// Runs `work` with a progress callback. The first thing that the callback throws is thrown afterwards.
fn reporting<T: Serialize>(
    callback: Option<Function>,
    work: impl FnOnce(&dyn Fn(f64)) -> Result<T>,
) -> Thrown {
    let thrown = Cell::new(None);
    let result = work(&|share| {
        thrown
            .set(thrown.take().or_else(|| callback.as_ref()?.call1(&JsValue::UNDEFINED, &share.into()).err()))
    });
    thrown.into_inner().map_or_else(|| write(&result?), Err)
}

#[wasm_bindgen(js_name = subspaceDistance)]
pub fn subspace_distance(a: &JsValue, b: &JsValue, metric: &JsValue) -> Thrown<f64> {
    Ok(crate::subspace_distance(&read(a, "a")?, &read(b, "b")?, read(metric, "metric")?)?)
}

#[wasm_bindgen(js_name = robustLeastSquares)]
pub fn robust_least_squares(problem: &JsValue) -> Thrown {
    write(&crate::robust_least_squares(&read(problem, "problem")?)?)
}

#[wasm_bindgen(js_name = worstCase)]
pub fn worst_case(problem: &JsValue, x: &JsValue) -> Thrown {
    write(&crate::worst_case(&read(problem, "problem")?, &read(x, "x")?)?)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct IdentifyOptions {
    u: Option<Numbers>,
    y: Option<Numbers>,
    recordings: Option<Vec<Recording>>,
    past: Option<usize>,
    horizon: Option<usize>,
    order: Option<usize>,
    raw: Option<bool>,
    estimator: Option<Estimator>,
}

fn data(u: Option<Numbers>, y: Option<Numbers>, recordings: Option<Vec<Recording>>) -> Result<Data> {
    match (u, y, recordings) {
        (Some(u), Some(y), None) => Data::one(&u, &y),
        (None, None, Some(recordings)) => Data::several(&recordings),
        (_, _, Some(_)) => {
            refuse!(InvalidValue, "recordings", "is given together with u or y; expected one or the other")
        }
        (u, _, None) => refuse!(
            InvalidType,
            if u.is_none() { "u" } else { "y" },
            "is missing; expected u and y, or recordings"
        ),
    }
}

#[wasm_bindgen]
pub fn identify(options: &JsValue) -> Thrown {
    let IdentifyOptions { u, y, recordings, past, horizon, order, raw, estimator } =
        read(options, "options")?;
    write(
        estimate(&data(u, y, recordings)?, IdentifySettings { past, horizon, order, raw, estimator })?
            .saved(),
    )
}

#[wasm_bindgen]
pub fn diagnose(behavior: &JsValue) -> Thrown {
    write(&crate::diagnose(&open(behavior)?)?)
}

#[wasm_bindgen]
pub fn tune(behavior: &JsValue, options: &JsValue, on_progress: Option<Function>) -> Thrown {
    let (behavior, options) = (open(behavior)?, read(options, "options")?);
    reporting(on_progress, |progress| crate::tune(&behavior, &options, progress))
}

#[wasm_bindgen(js_name = runExperiment)]
pub fn run_experiment(
    experiment: &JsValue,
    trace: bool,
    timing: bool,
    on_progress: Option<Function>,
) -> Thrown {
    thread_local!(static RUNNER: Cell<Runner> = Cell::default());
    let experiment = read(experiment, "experiment")?;
    // Taken out, so that a progress callback may itself run an experiment.
    let mut runner = RUNNER.take();
    let clock = timing.then_some(&now as &dyn Fn() -> f64);
    let result = reporting(on_progress, |progress| {
        runner.run(&experiment, RunSettings { trace, clock, progress: Some(progress) })
    });
    RUNNER.set(runner);
    result
}
