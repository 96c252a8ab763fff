//! A closed loop's plant, noise, loads and references, fixed before any controller meets them.

use super::spec::Load;
use crate::behavior::Behavior;
use crate::check;
use crate::control::Reference;
use crate::error::{Result, refuse};
use crate::linalg::{self, Matrix, axpy};
use crate::plant::{Simulation, System};
use crate::random::{Random, Stream};

/// A loop has diverged once a signal is this many times its natural size.
const RUNAWAY: f64 = 1e3;

/// What a scenario is made from, in the user's units.
pub struct Conditions {
    pub system: System,
    pub initial_state: Vec<f64>,
    pub noise: Vec<f64>,
    pub process: Vec<f64>,
    pub schedule: Vec<(usize, Reference)>,
    pub loads: Vec<Load>,
    pub preview: bool,
    pub steps: usize,
    pub seed: u64,
}

pub struct Scenario {
    pub system: System,
    pub initial_state: Vec<f64>,
    pub noise: Vec<f64>,
    pub process: Vec<f64>,
    pub loaded: bool,
    pub schedule: Vec<(usize, Reference)>,
    /// How many steps of the schedule the controller sees, the current one included.
    pub sight: usize,
    /// The measured samples before step 0, and the state after them.
    pub lead: Matrix,
    pub start: Vec<f64>,
    /// Per step: what is added to the inputs, then what is added to the outputs.
    pub disturbance: Matrix,
    /// Per step: the steady input and the output that the cost is measured from.
    pub aim: Matrix,
    /// Per channel: how far from `aim` counts as divergence.
    pub runaway: Vec<f64>,
}

impl Scenario {
    pub fn new(behavior: &Behavior, conditions: Conditions) -> Result<Self> {
        let Conditions { system, initial_state, noise, process, schedule, loads, preview, steps, seed } =
            conditions;
        let (saved, m, q) = (behavior.saved(), behavior.data.inputs, behavior.channels());
        let pushes = Random::new(seed, Stream::LoopProcess).normals(&process, steps);
        let mut disturbance =
            linalg::stack(&[&pushes, &Random::new(seed, Stream::LoopNoise).normals(&noise, steps)]);
        check::size(
            "loads",
            loads.len().saturating_mul(steps),
            "entries times steps",
            50 * check::MAX_NUMBERS,
        )?;
        for (index, load) in loads.iter().enumerate() {
            let size = load.u.per_channel(&format!("loads[{index}].u"), m)?;
            if let Some(until) = load.until.filter(|&until| until < load.at) {
                refuse!(
                    InvalidValue,
                    &format!("loads[{index}].until"),
                    "is {until}; expected a step from `at`, {}, on",
                    load.at
                );
            }
            let during = disturbance
                .as_mut_slice()
                .chunks_exact_mut(q)
                .take(load.until.unwrap_or(steps))
                .skip(load.at);
            during.for_each(|sample| axpy(sample, 1.0, &size));
        }
        let aim = aims(behavior, &system, &schedule, steps)?;

        let mut plant = Simulation::new(&system, &initial_state);
        let mut lead =
            Random::new(seed, Stream::LeadNoise).normals(&[vec![0.0; m], noise.clone()].concat(), saved.past);
        let mut output = vec![0.0; q - m];
        for sample in lead.as_mut_slice().chunks_exact_mut(q) {
            plant.step(&system.rest_input, &mut output);
            axpy(sample, 1.0, &[&system.rest_input[..], &output].concat());
        }
        if !lead.iter().chain(&plant.state).all(|&value| check::is_usable(value)) {
            refuse!(InvalidValue, "initialState", "makes the plant overflow before the loop starts");
        }
        let spreads = behavior.data.moments().scale;
        let size = |i: usize| {
            let from_start = aim
                .row(i)
                .iter()
                .chain(lead.row(i).iter())
                .map(|value| (value - lead[(i, 0)]).abs())
                .fold(0.0, f64::max);
            from_start.max(spreads[i] * behavior.units.scale[i]).max(disturbance.row(i).amax())
        };
        // Inputs get more room, since a light weight asks for large ones.
        let runaway = (0..q)
            .map(|i| (RUNAWAY * size(i) * if i < m { 100.0 } else { 1.0 }).min(check::MAX_MAGNITUDE))
            .collect();
        let (start, loaded, sight) =
            (plant.state, !loads.is_empty(), if preview { saved.horizon } else { 1 });
        Ok(Self {
            system,
            initial_state,
            noise,
            process,
            loaded,
            schedule,
            sight,
            lead,
            start,
            disturbance,
            aim,
            runaway,
        })
    }

    pub fn steps(&self) -> usize {
        self.aim.ncols()
    }
}

/// Where a reference has no input, the cost is measured from the plant's true steady input.
fn aims(
    behavior: &Behavior,
    system: &System,
    schedule: &[(usize, Reference)],
    steps: usize,
) -> Result<Matrix> {
    let (m, q, units) = (behavior.data.inputs, behavior.channels(), &behavior.units);
    check::size("reference", schedule.len(), "entries", check::MAX_SCHEDULE)?;
    if schedule.first().is_none_or(|first| first.0 != 0) || !schedule.is_sorted_by_key(|entry| entry.0) {
        refuse!(
            InvalidValue,
            "reference",
            "is not a schedule; expected entries in order of `at`, the first at 0"
        );
    }
    let (model, mut aim) = (system.model.scaled(units), Matrix::zeros(q, steps));
    for (index, (at, reference)) in schedule.iter().enumerate() {
        let name = if schedule.len() == 1 { "reference".to_owned() } else { format!("reference[{index}]") };
        let output = reference.y.per_channel("y", q - m).map_err(|error| error.within(&name))?;
        let input = match (&reference.u, system.holding_torque(&output)) {
            (Some(input), _) => input.per_channel("u", m).map_err(|error| error.within(&name))?,
            (None, Some(torque)) => vec![torque],
            (None, None) => {
                let scaled: Vec<f64> =
                    output.iter().enumerate().map(|(i, &value)| units.to_scaled(m + i, value)).collect();
                let steady = model.steady(&scaled)?;
                (0..m)
                    .map(|i| check::finite(&name, units.to_user(i, steady.sample[i])))
                    .collect::<Result<_>>()?
            }
        };
        let (sample, until) =
            ([input, output].concat(), schedule.get(index + 1).map_or(steps, |next| next.0));
        aim.as_mut_slice()
            .chunks_exact_mut(q)
            .take(until)
            .skip(*at)
            .for_each(|to| to.copy_from_slice(&sample));
    }
    Ok(aim)
}
