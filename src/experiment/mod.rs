//! Closed loops: experiments, presets and tuning.

mod closed_loop;
mod compete;
mod mpc;
mod prepare;
mod result;
mod runner;
mod scenario;
mod spec;
mod trial;
mod tune;

pub use compete::RunSettings;
pub use result::{ExperimentResult, Run, RunStatus};
pub use runner::{Runner, run_experiment};
pub use spec::{Contender, Experiment, Load, Names, Schedule};
pub use tune::{Axis, Surface, Tuning, tune};

use std::collections::BTreeMap;

/// The paper's four experiments and a small gallery, by name.
pub fn presets() -> BTreeMap<String, Experiment> {
    serde_json::from_str(include_str!("presets.json")).expect("the presets are tested to be valid")
}
#[cfg(any(test, feature = "host"))]
pub use tune::tune_reporting;
#[cfg(test)]
pub use tune::tuned_options;
