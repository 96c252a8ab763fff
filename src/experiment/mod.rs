//! Closed loops: experiments and presets.

mod closed_loop;
mod compete;
mod mpc;
mod prepare;
mod result;
mod runner;
mod scenario;
mod spec;

pub use compete::RunSettings;
pub use result::{ExperimentResult, Run, RunStatus};
pub use runner::{Runner, run_experiment};
pub use spec::{Contender, Experiment, Load, Names, Schedule};

use std::collections::BTreeMap;

/// The paper's four experiments and a small gallery, by name.
pub fn presets() -> BTreeMap<String, Experiment> {
    serde_json::from_str(include_str!("presets.json")).expect("the presets are tested to be valid")
}
