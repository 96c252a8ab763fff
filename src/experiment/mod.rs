//! Closed loops: experiments and presets.

// Each group imports only from those above it.
mod contender;
mod events;

mod spec;
mod version;

mod changes;
mod source;
mod targets;
mod timeline;

mod scenario;

mod closed_loop;
mod distance;
mod mpc;
mod result;

mod built_in;
mod custom;
mod timing;

mod compete;
mod runner;

pub use compete::RunSettings;
pub use contender::Contender;
#[cfg(any(test, feature = "host"))]
pub(crate) use custom::{CustomControllers, Request};
pub use events::{Load, MeasuredDisturbance, Outage, OutputDisturbance, PlantChange};
pub use result::{ExperimentResult, Run, RunStatus};
pub use runner::{Runner, run_experiment};
pub use source::{SimulatedRecording, record};
pub use spec::{Experiment, Names};

use std::collections::BTreeMap;

/// The paper's four experiments and a small gallery, by name.
pub fn presets() -> BTreeMap<String, Experiment> {
    serde_json::from_str(include_str!("presets.json")).expect("the presets are tested to be valid")
}
