//! Record, identify, and close the loop with each controller.

use super::compete::{RunSettings, blame, build, compete};
use super::prepare::{Source, conditions, source};
use super::result::ExperimentResult;
use super::scenario::Scenario;
use super::spec::{Contender, Experiment};
use crate::behavior::{Behavior, IdentifySettings, Labels, estimate, estimate_classic};
use crate::check;
use crate::control::Options;
use crate::control::objective::Objective;
use crate::error::{Result, refuse};
use crate::grassmann::chordal;
use crate::plant::System;
use crate::progress::{Progress, never_cancelling};
use crate::random::{MAX_SEED, fresh_seed};
use crate::signal::Recording;
use std::sync::Arc;

/// Runs experiments, and keeps the last behavior so that a change of controller repeats no SVD.
#[derive(Default)]
pub struct Runner {
    last: Option<(Source, Arc<Behavior>)>,
    /// That behavior's distance from the last plant.
    distance: Option<(System, f64)>,
}

/// Runs one experiment. The same seed gives the same bits.
pub fn run_experiment(experiment: &Experiment) -> Result<ExperimentResult> {
    Runner::default().run(experiment, RunSettings::default())
}

impl Runner {
    /// As [`run_experiment`].
    pub fn run(&mut self, experiment: &Experiment, settings: RunSettings) -> Result<ExperimentResult> {
        let listener = never_cancelling(settings.progress.unwrap_or(&|_| ()));
        self.run_reporting(experiment, settings, Progress::new(&listener))
    }

    /// `progress` stands in for that of `settings`.
    pub(crate) fn run_reporting(
        &mut self,
        experiment: &Experiment,
        settings: RunSettings,
        progress: Progress,
    ) -> Result<ExperimentResult> {
        check::version(experiment.version)?;
        let seed = experiment.seed.map_or_else(fresh_seed, Ok)?;
        if seed > MAX_SEED {
            refuse!(InvalidValue, "seed", "is {seed}; expected a whole number from 0 to {MAX_SEED}");
        }
        let steps = check::count("steps", experiment.steps.unwrap_or(100), 1, check::MAX_STEPS)?;
        let contenders = experiment.controllers.clone().unwrap_or_else(|| vec![Contender::default()]);
        check::size("controllers", contenders.len(), "entries", check::MAX_CONTROLLERS)?;
        let given = experiment
            .plant
            .as_ref()
            .map(|plant| plant.build().map_err(|error| error.within("plant")))
            .transpose()?;
        let behavior = self.behavior(source(experiment, given.as_ref(), seed)?)?;
        let per_step = behavior.channels() * if settings.trace { behavior.saved().horizon + 2 } else { 2 };
        let numbers = steps.saturating_mul(per_step).saturating_mul(contenders.len());
        check::size("steps", numbers, "numbers to return", check::MAX_NUMBERS)?;

        let fitted = given.is_none();
        let scenario = Scenario::new(&behavior, conditions(experiment, &behavior, given, steps, seed)?)?;
        let weights = Options { q: experiment.q.clone(), r: experiment.r.clone(), ..Options::default() };
        let objective = Objective::new(&behavior, &weights)?;
        let weight = objective.stated.stage(0, 0.0);
        let shared = Options { limits: experiment.limits.clone(), ..objective.options };
        let mut runs = vec![];
        for (index, contender) in contenders.iter().enumerate() {
            let progress = progress.item(index, contenders.len());
            let mut controller = build(contender, &shared, &behavior, &scenario, progress)
                .map_err(|error| blame(error, index, contender))?;
            runs.push(compete(&mut controller, contender, &scenario, &weight, settings, progress)?);
        }
        let m = behavior.data.inputs;
        let distance = (!fitted && scenario.system.pendulum.is_none())
            .then(|| self.distance(&behavior, &scenario.system))
            .flatten();
        let (reference, lead) =
            (Recording::from_samples(&scenario.aim, m), Recording::from_samples(&scenario.lead, m));
        Ok(ExperimentResult {
            seed,
            runs,
            reference,
            lead,
            noise: scenario.noise,
            fitted,
            distance,
            behavior,
        })
    }

    fn behavior(&mut self, source: Source) -> Result<Arc<Behavior>> {
        if let Some((_, behavior)) = self.last.as_ref().filter(|last| last.0 == source) {
            return Ok(behavior.clone());
        }
        let behavior = Arc::new(match &source {
            Source::Data(data, settings) => {
                let IdentifySettings { past, horizon, order, .. } = *settings;
                // Such an experiment was stored with its figures, and must replay them.
                let estimated = match past.and(horizon).and(order) {
                    Some(_) => estimate_classic(data, *settings),
                    None => estimate(data, *settings, &Labels::default(), Progress::NONE),
                };
                estimated.map_err(|error| match error.argument.as_deref() {
                    Some("past" | "horizon" | "order") => error.within("identify"),
                    _ => error,
                })?
            }
            Source::Saved(saved) => Behavior::open(*saved.clone())?,
        });
        (self.last, self.distance) = (Some((source, behavior.clone())), None);
        Ok(behavior)
    }

    /// From the estimate to the plant's own subspace, unless that overflows.
    fn distance(&mut self, behavior: &Behavior, system: &System) -> Option<f64> {
        let known = &mut self.distance;
        if known.as_ref().is_none_or(|known| known.0 != *system) {
            let truth = system.model.scaled(&behavior.units).trajectories(behavior.depth()).ok()?.0;
            *known = Some((system.clone(), chordal(&behavior.subspace().ok()?.basis, &truth)));
        }
        known.as_ref().map(|known| known.1).filter(|distance| distance.is_finite())
    }
}
