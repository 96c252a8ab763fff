//! The calls that keep no state. Each reads its arguments in order and replies with its result.

use super::{Arguments, Host, reply};
use crate::behavior::estimate;
use crate::error::{Result, refuse};
use crate::experiment::tune_reporting;
use crate::progress::Progress;
use crate::signal::Data;
use crate::{Estimator, IdentifySettings, Numbers, Recording, RunSettings, Runner};
use serde::Deserialize;
use std::cell::Cell;

pub fn dispatch(name: &str, arguments: &mut Arguments, host: &dyn Host) -> Result<Vec<u8>> {
    let listener = |share| host.progress(share);
    let progress = Progress::new(&listener);
    match name {
        "subspaceDistance" => {
            let (a, b) = (arguments.next("a")?, arguments.next("b")?);
            reply(&crate::subspace_distance(
                &a,
                &b,
                arguments.next::<Option<_>>("metric")?.unwrap_or_default(),
            )?)
        }
        "robustLeastSquares" => reply(&crate::robust_least_squares(&arguments.next("problem")?)?),
        "worstCase" => reply(&crate::worst_case(&arguments.next("problem")?, &arguments.next("x")?)?),
        "identify" => identify(arguments.next("options")?, progress),
        "diagnose" => reply(&crate::diagnose(&arguments.behavior()?)?),
        "tune" => reply(&tune_reporting(&arguments.behavior()?, &arguments.options()?, progress)?),
        "runExperiment" => run_experiment(arguments, host, progress),
        _ => refuse!(UnknownOption, name, "is not a call"),
    }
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

fn identify(options: IdentifyOptions, progress: Progress) -> Result<Vec<u8>> {
    let IdentifyOptions { u, y, recordings, past, horizon, order, raw, estimator } = options;
    let data = data(u, y, recordings)?;
    progress.report(0.0)?;
    let behavior = estimate(&data, IdentifySettings { past, horizon, order, raw, estimator })?;
    progress.report(1.0)?;
    reply(behavior.saved())
}

fn run_experiment(arguments: &mut Arguments, host: &dyn Host, progress: Progress) -> Result<Vec<u8>> {
    thread_local!(static RUNNER: Cell<Runner> = Cell::default());
    let experiment = arguments.next("experiment")?;
    let (trace, timing): (bool, bool) = (arguments.next("trace")?, arguments.next("timing")?);
    let now = || host.now();
    let settings = RunSettings { trace, clock: timing.then_some(&now), progress: None };
    // Taken out, so that the host may run an experiment while it hears of this one's progress.
    let mut runner = RUNNER.take();
    let result = runner.run_reporting(&experiment, settings, progress);
    RUNNER.set(runner);
    reply(&result?)
}
