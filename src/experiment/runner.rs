//! Record, identify, and close the loop with each controller.

use super::closed_loop::{Clock, Loop};
use super::result::{ExperimentResult, Run, RunStatus};
use super::scenario::{Conditions, Scenario};
use super::spec::{Contender, Experiment};
use super::{mpc, tune};
use crate::behavior::{Behavior, IdentifySettings, SavedBehavior, estimate};
use crate::check;
use crate::control::setup::stage_weight;
use crate::control::{Controller, Method, Options, Reference};
use crate::error::{Error, Result, refuse};
use crate::grassmann::chordal;
use crate::linalg::{self, Matrix};
use crate::numbers::{Numbers, to_rows};
use crate::plant::{self, System};
use crate::random::{MAX_SEED, fresh_seed};
use crate::signal::{Data, Recording};
use std::sync::Arc;

/// What to keep of a run, beyond its signals.
#[derive(Clone, Copy, Default)]
pub struct RunSettings<'a> {
    /// Keep each step's plan and plant state.
    pub trace: bool,
    /// Milliseconds since any fixed moment. With it, each run measures its time per step.
    pub clock: Option<Clock<'a>>,
    /// Hears the share done, from 0 to 1.
    pub progress: Option<&'a dyn Fn(f64)>,
}

#[derive(PartialEq)]
enum Source {
    Data(Data, IdentifySettings),
    Saved(Box<SavedBehavior>),
}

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

fn spreads(given: Option<&Numbers>, name: &str, channels: usize) -> Result<Vec<f64>> {
    given.map_or(Ok(vec![0.0; channels]), |given| given.spreads(name, channels))
}

impl Runner {
    /// As [`run_experiment`].
    pub fn run(&mut self, experiment: &Experiment, settings: RunSettings) -> Result<ExperimentResult> {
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
        let (q, r, weight) = stage_weight(&behavior, experiment.q.as_ref(), experiment.r.as_ref())?;
        let shared =
            Options { q: Some(q), r: Some(r), limits: experiment.limits.clone(), ..Options::default() };
        let mut runs = vec![];
        for (index, contender) in contenders.iter().enumerate() {
            let progress = |share: f64| {
                settings
                    .progress
                    .map_or((), |progress| progress((index as f64 + share) / contenders.len() as f64))
            };
            let mut controller = build(contender, &shared, &behavior, &scenario, &progress)
                .map_err(|error| blame(error, index, contender))?;
            runs.push(compete(
                &mut controller,
                contender,
                &scenario,
                &weight,
                RunSettings { progress: Some(&progress), ..settings },
            )?);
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
                estimate(data, *settings).map_err(|error| match error.argument.as_deref() {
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

fn source(experiment: &Experiment, system: Option<&System>, seed: u64) -> Result<Source> {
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

fn conditions(
    experiment: &Experiment,
    behavior: &Behavior,
    given: Option<System>,
    steps: usize,
    seed: u64,
) -> Result<Conditions> {
    let (m, p, units) = (behavior.data.inputs, behavior.data.outputs, &behavior.units);
    let in_user_units = |scaled: &[f64]| {
        scaled.iter().zip(&units.scale[m..]).map(|(value, scale)| value * scale).collect::<Vec<_>>()
    };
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
                noise = in_user_units(&fit.noise);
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
        linalg::axpy(&mut output, 1.0, &in_user_units(&behavior.data.moments().scale[m..]));
        vec![(0, Reference { u: None, y: output.into() })]
    };
    let schedule = experiment.reference.clone().map_or_else(step_up, |schedule| schedule.0);
    let process = spreads(experiment.process_noise.as_ref(), "processNoise", m)?;
    let (loads, preview) = (experiment.loads.clone().unwrap_or_default(), experiment.preview == Some(true));
    Ok(Conditions { system, initial_state, noise, process, schedule, loads, preview, steps, seed })
}

fn build(
    contender: &Contender,
    shared: &Options,
    behavior: &Behavior,
    scenario: &Scenario,
    progress: &dyn Fn(f64),
) -> Result<Controller> {
    let mut options = contender.options.clone();
    if options.reference.is_some() {
        refuse!(
            UnknownOption,
            "reference",
            "is not an option here; every controller follows the experiment's"
        );
    }
    options.q = options.q.or_else(|| shared.q.clone());
    options.r = options.r.or_else(|| shared.r.clone());
    options.limits = options.limits.or_else(|| shared.limits.clone());
    if contender.tune == Some(true) {
        let reference = Some(scenario.schedule[0].1.clone());
        let tuned =
            tune::tune(behavior, &Options { reference, ..options }, &|share| progress(TUNING_SHARE * share))?;
        options = Options { reference: None, ..tuned.options };
    }
    if options.method == Some(Method::Mpc) {
        mpc::controller(behavior, scenario, &options)
    } else {
        Controller::new(behavior, &options)
    }
}

/// Of a tuned controller's time.
const TUNING_SHARE: f64 = 0.9;

/// Names the controller, unless the option at fault is one that it took from the experiment.
fn blame(error: Error, index: usize, contender: &Contender) -> Error {
    let inherited = contender.options.limits.is_none()
        && error.argument.as_ref().is_some_and(|name| name.starts_with("limits"));
    if inherited { error } else { error.within(&format!("controllers[{index}]")) }
}

fn compete(
    controller: &mut Controller,
    contender: &Contender,
    scenario: &Scenario,
    weight: &Matrix,
    settings: RunSettings,
) -> Result<Run> {
    let options = controller.options().clone();
    let (method, m, q) = (options.method.unwrap_or_default(), scenario.process.len(), weight.nrows());
    let mut closed = Loop::new(controller, scenario)?;
    let (before, stride) =
        (if contender.tune == Some(true) { TUNING_SHARE } else { 0.0 }, scenario.steps().div_ceil(100));
    let report =
        |share: f64| settings.progress.map_or((), |progress| progress(before + (1.0 - before) * share));
    let course = closed.run(settings.trace, |step| {
        if step % stride == 0 {
            report(step as f64 / scenario.steps() as f64);
        }
    })?;
    report(1.0);
    let (measured, deviations) = (course.measured(scenario), course.deviations(scenario));
    let signal = |samples: &Matrix, channels| to_rows(&linalg::rows(samples, channels).transpose());
    let spread =
        |channels| linalg::rows(&deviations, channels).norm() / (deviations.ncols().max(1) as f64).sqrt();
    Ok(Run {
        name: contender.name.clone().unwrap_or_else(|| method.name().to_owned()),
        method,
        status: if course.diverged { RunStatus::Diverged } else { RunStatus::Completed },
        u: signal(&course.samples, 0..m),
        y: signal(&course.samples, m..q),
        measured: signal(&measured, m..q),
        cost: course.costs(scenario, weight).iter().fold(0.0, |sum, cost| sum + cost).min(f64::MAX),
        error: spread(m..q),
        effort: spread(0..m),
        infeasible_steps: course.infeasible_steps,
        options,
        step_time: settings.clock.map(|clock| closed.time(&measured, clock)).transpose()?,
        plans: settings.trace.then_some(course.plans),
        states: settings.trace.then_some(course.states),
    })
}
