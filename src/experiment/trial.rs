//! Closed loops on models fitted to the data, by which `tune` judges a setting.

use super::closed_loop::Loop;
use super::scenario::{Conditions, Scenario};
use crate::behavior::Behavior;
use crate::control::setup::{first_reference, stage_weight};
use crate::control::{Controller, Options};
use crate::error::Result;
use crate::linalg::{self, Matrix};
use crate::plant::System;
use crate::progress::Progress;

/// Noise sequences per model.
const DRAWS: u64 = 3;
const LONG_RUN: usize = 900;
/// In scaled units. A larger step would drown the noise that tuning is mostly about.
const LARGEST_STEP: f64 = 2.0;

pub struct Trial {
    short: Vec<Scenario>,
    long: Vec<Scenario>,
    weight: Matrix,
}

impl Trial {
    /// A step to the reference, with the estimated noise, on each plausible model.
    pub fn new(behavior: &Behavior, options: &Options) -> Result<Self> {
        let (m, p, units, fit) =
            (behavior.data.inputs, behavior.data.outputs, &behavior.units, behavior.fit()?);
        let reference = first_reference(behavior, options);
        let wanted = reference.y.per_channel("reference.y", p)?;
        let wanted: Vec<f64> =
            wanted.iter().enumerate().map(|(i, &value)| units.to_scaled(m + i, value)).collect();
        let mut step = wanted.clone();
        if !behavior.saved().raw {
            step.iter_mut().for_each(|step| *step = step.clamp(-LARGEST_STEP, LARGEST_STEP));
        }
        if linalg::norm(&step) <= linalg::norm(&fit.noise) {
            step = fit.noise.iter().map(|noise| (3.0 * noise).max(1.0)).collect();
        }
        let noise = behavior.output_sizes(&fit.noise);
        let (mut short, mut long) = (vec![], vec![]);
        for model in behavior.plausible()? {
            let system = System::resting_at(model, &linalg::difference(&wanted, &step), units)?;
            let scenario = |steps: usize, seed: usize| {
                let (system, initial_state, noise, schedule) =
                    (system.clone(), system.rest_state.clone(), noise.clone(), vec![(0, reference.clone())]);
                let (process, loads, seed) = (vec![0.0; m], vec![], seed as u64);
                Scenario::new(
                    behavior,
                    Conditions {
                        system,
                        initial_state,
                        noise,
                        process,
                        schedule,
                        loads,
                        preview: false,
                        steps,
                        seed,
                    },
                )
            };
            for _ in 0..DRAWS {
                short.push(scenario((3 * behavior.saved().horizon).clamp(60, 120), short.len())?);
            }
            long.push(scenario(LONG_RUN, short.len())?);
        }
        Ok(Self { short, long, weight: stage_weight(behavior, options.q.as_ref(), options.r.as_ref())?.2 })
    }

    fn costs(&self, controller: &mut Controller, scenario: &Scenario) -> Option<Vec<f64>> {
        let course = Loop::new(controller, scenario).ok()?.run(false, Progress::NONE).ok()?;
        (!course.diverged).then(|| course.costs(scenario, &self.weight))
    }

    /// The mean cost of a loop, unless one diverges.
    pub fn cost(&self, controller: &mut Controller) -> Option<f64> {
        let total: Option<f64> = self
            .short
            .iter()
            .map(|scenario| Some(self.costs(controller, scenario)?.iter().sum::<f64>()))
            .sum();
        total.map(|total| total / self.short.len() as f64).filter(|cost| cost.is_finite())
    }

    /// The number of models on which a long loop runs away, or is still growing at its end.
    pub fn failures(&self, controller: &mut Controller) -> usize {
        let mut settles = |scenario| {
            self.costs(controller, scenario).is_some_and(|costs| {
                let third = |index: usize| costs[index * LONG_RUN / 3..][..LONG_RUN / 3].iter().sum::<f64>();
                third(2) <= 2.0 * third(1) + 1e-3 * third(0)
            })
        };
        self.long.iter().filter(|scenario| !settles(scenario)).count()
    }
}
