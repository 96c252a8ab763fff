//! From an experiment's fields to its data and its closed loop's conditions.

use super::scenario::Conditions;
use super::spec::Experiment;
use crate::behavior::{Behavior, IdentifySettings, SavedBehavior};
use crate::control::Reference;
use crate::error::{Result, refuse};
use crate::linalg;
use crate::numbers::Numbers;
use crate::plant::{self, System};
use crate::signal::Data;

/// What a behavior is made from.
#[derive(PartialEq)]
pub enum Source {
    Data(Data, IdentifySettings),
    Saved(Box<SavedBehavior>),
}

fn spreads(given: Option<&Numbers>, name: &str, channels: usize) -> Result<Vec<f64>> {
    given.map_or(Ok(vec![0.0; channels]), |given| given.spreads(name, channels))
}

pub fn source(experiment: &Experiment, system: Option<&System>, seed: u64) -> Result<Source> {
    let settings = experiment.identify.unwrap_or_default();
    Ok(match (&experiment.behavior, &experiment.recordings, system) {
        (Some(_), Some(_), _) => {
            refuse!(InvalidValue, "behavior", "and recordings are both given; expected one of them")
        }
        (Some(saved), None, _) => Source::Saved(Box::new(saved.clone())),
        (None, Some(recordings), _) => Source::Data(Data::several(recordings)?, settings),
        (None, None, Some(system)) => {
            let noise = spreads(experiment.noise.as_ref(), "noise", system.model.outputs())?;
            let process = spreads(experiment.process_noise.as_ref(), "processNoise", system.model.inputs())?;
            let data =
                plant::record(system, &experiment.data.clone().unwrap_or_default(), &noise, &process, seed);
            Source::Data(data.map_err(|error| error.within("data"))?, settings)
        }
        (None, None, None) => {
            refuse!(InvalidValue, "plant", "is missing; expected a plant, recordings or a behavior")
        }
    })
}

pub fn conditions(
    experiment: &Experiment,
    behavior: &Behavior,
    given: Option<System>,
    steps: usize,
    seed: u64,
) -> Result<Conditions> {
    let (m, p, units) = (behavior.data.inputs, behavior.data.outputs, &behavior.units);
    let mut noise = spreads(experiment.noise.as_ref(), "noise", p)?;
    let system = match given {
        Some(system) if (system.model.inputs(), system.model.outputs()) == (m, p) => system,
        Some(System { model, .. }) => {
            refuse!(
                InvalidShape,
                "plant",
                "has {} inputs and {} outputs; expected {m} and {p}, like the data",
                model.inputs(),
                model.outputs()
            )
        }
        None => {
            let fit = behavior.fit()?;
            if experiment.noise.is_none() {
                noise = behavior.output_sizes(&fit.noise);
            }
            System::resting_at(&fit.model, &vec![0.0; p], units)?
        }
    };
    let names = experiment.names.clone().unwrap_or_default();
    for (name, names, channels) in [("names.u", names.u, m), ("names.y", names.y, p)] {
        if let Some(names) = names.filter(|names| names.len() != channels) {
            refuse!(InvalidShape, name, "is a list of {}; expected {channels}, one per channel", names.len());
        }
    }
    let mut initial_state = system.rest_state.clone();
    if let Some(given) = &experiment.initial_state {
        initial_state[..system.own_states].copy_from_slice(&given.vector("initialState", system.own_states)?);
    }
    let step_up = || {
        let mut output = system.rest_output();
        linalg::axpy(&mut output, 1.0, &behavior.output_sizes(&behavior.data.moments().scale[m..]));
        vec![(0, Reference { u: None, y: output.into() })]
    };
    let schedule = experiment.reference.clone().map_or_else(step_up, |schedule| schedule.0);
    let process = spreads(experiment.process_noise.as_ref(), "processNoise", m)?;
    let (loads, preview) = (experiment.loads.clone().unwrap_or_default(), experiment.preview == Some(true));
    Ok(Conditions { system, initial_state, noise, process, schedule, loads, preview, steps, seed })
}
