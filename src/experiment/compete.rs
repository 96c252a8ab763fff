//! Building one of an experiment's controllers, and scoring its loop.

use super::closed_loop::{Clock, Loop};
use super::mpc;
use super::result::{Run, RunStatus};
use super::scenario::Scenario;
use super::spec::Contender;
use crate::behavior::Behavior;
use crate::control::reference::Setpoints;
use crate::control::{Method, Options};
use crate::controller::Controller;
use crate::error::{Error, Result, refuse};
use crate::linalg::{self, Matrix};
use crate::numbers::to_rows;
use crate::progress::Progress;
use crate::tune::{Duty, tune_for};
use std::sync::Arc;

/// Of a tuned controller's time.
const TUNING_SHARE: f64 = 0.9;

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

impl std::fmt::Debug for RunSettings<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("RunSettings").field("trace", &self.trace).finish_non_exhaustive()
    }
}

pub fn build(
    contender: &Contender,
    shared: &Options,
    behavior: &Arc<Behavior>,
    scenario: &Scenario,
    progress: Progress,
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
    options.move_weight = options.move_weight.or_else(|| shared.move_weight.clone());
    options.limits = options.limits.or_else(|| shared.limits.clone());
    if contender.tune == Some(true) {
        let reference = Some(scenario.schedule[0].1.clone());
        let (given, duty) = (Options { reference, ..options }, duty(behavior, scenario)?);
        let tuned = tune_for(behavior, &given, duty, progress.part(0.0, TUNING_SHARE))?;
        options = Options { reference: None, ..tuned.options };
    }
    if options.method == Some(Method::Mpc) {
        mpc::controller(behavior, scenario, &options)
    } else {
        Controller::sharing(behavior.clone(), &options)
    }
}

/// What tuning is told of a scenario: its references, and whether loads act. One that starts at its
/// only reference says nothing, and gets the usual steps.
fn duty(behavior: &Behavior, scenario: &Scenario) -> Result<Option<Duty>> {
    let (units, sizes) = (&behavior.units, (behavior.inputs(), behavior.outputs()));
    let setpoints = Setpoints::scheduled(&scenario.schedule, scenario.sight - 1, units, sizes)?;
    let resting = (behavior.channels() - sizes.1..).zip(scenario.system.rest_output());
    let start: Vec<f64> = resting.map(|(channel, value)| units.to_scaled(channel, value)).collect();
    let moves = setpoints.list.iter().any(|setpoint| setpoint.y != start);
    Ok(moves.then_some(Duty { setpoints, start, steps: scenario.steps(), upsets: scenario.loaded }))
}

/// Names the controller, unless the option at fault is one that it took from the experiment.
pub fn blame(error: Error, index: usize, contender: &Contender) -> Error {
    let inherited = contender.options.limits.is_none()
        && error.argument.as_ref().is_some_and(|name| name.starts_with("limits"));
    if inherited { error } else { error.within(&format!("controllers[{index}]")) }
}

pub fn compete(
    controller: &mut Controller,
    contender: &Contender,
    scenario: &Scenario,
    weight: &Matrix,
    settings: RunSettings,
    progress: Progress,
) -> Result<Run> {
    let options = controller.options().clone();
    let (method, m, q) = (options.method.unwrap_or_default(), scenario.process.len(), weight.nrows());
    let mut closed = Loop::new(controller, scenario)?;
    let progress = progress.part(if contender.tune == Some(true) { TUNING_SHARE } else { 0.0 }, 1.0);
    let course = closed.run(settings.trace, progress)?;
    progress.report(1.0)?;
    let (measured, deviations) = (course.measured(scenario), course.deviations(scenario));
    let signal = |samples: &Matrix, channels| to_rows(&linalg::rows(samples, channels).transpose());
    let spread =
        |channels| linalg::rows(&deviations, channels).norm() / (deviations.ncols().max(1) as f64).sqrt();
    Ok(Run {
        name: contender.name.clone().unwrap_or_else(|| method.name()),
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
