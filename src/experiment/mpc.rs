//! The yardstick: predictive control on the true model, with a Kalman filter.

use super::scenario::Scenario;
use crate::behavior::Behavior;
use crate::control::Options;
use crate::control::law::{FeedbackLaw, Law};
use crate::control::settings::Settings;
use crate::control::window::centered::{CenteredLaw, PlannerLaw};
use crate::control::window::condensed::Condensed;
use crate::control::window::design::{Design, Horizon};
use crate::control::window::kalman::Filtered;
use crate::control::window::law::{Fallback, WindowLaw};
use crate::controller::Controller;
use crate::error::{Result, refuse};
use crate::linalg::{self, diagonal, identity};
use crate::model::Model;
use std::sync::Arc;

/// The filter's gain is tabulated for this many samples, and then held.
const GAINS: usize = 400;
/// The input noise, in scaled units, that stands in for loads and nonlinearity.
const UNMODELLED: f64 = 0.05;

pub fn controller(behavior: &Behavior, scenario: &Scenario, options: &Options) -> Result<Controller> {
    let (system, units, saved) = (&scenario.system, &behavior.units, behavior.saved());
    let m = saved.inputs;
    let scaled = system.model.scaled(units);
    let rest = [system.rest_input.clone(), system.rest_output()].concat();
    let rest: Vec<f64> = rest.iter().enumerate().map(|(i, &value)| units.to_scaled(i, value)).collect();
    let truth = behavior.of_model(&scaled, rest.repeat(behavior.depth()))?;
    let settings = Settings::resolve(&truth, options)?;
    if settings.goal.objective.scaled.moves.is_some() {
        refuse!(InvalidValue, "moveWeight", "cannot be used with method \"mpc\"; give R alone");
    }
    let design = Design::new(&truth, &settings.goal, Horizon::new(&truth, options)?);
    // About the rest point the model is linear.
    let model = Model::linear(scaled.a, scaled.b, scaled.c, scaled.d);

    let unmodelled = if scenario.loaded || system.pendulum.is_some() { UNMODELLED } else { 1e-4 };
    let noise: Vec<f64> =
        scenario.noise.iter().zip(&units.scale[m..]).map(|(noise, scale)| noise / scale).collect();
    let pushes: Vec<f64> = scenario
        .process
        .iter()
        .zip(&units.scale)
        .map(|(noise, scale)| (noise / scale).hypot(unmodelled).powi(2))
        .collect();
    let process = &model.b * diagonal(&pushes) * model.b.transpose();
    let measurement = diagonal(&noise.iter().map(|noise| noise.hypot(1e-6).powi(2)).collect::<Vec<_>>());
    // The filter is not told the initial state: only its size, and what a window of inputs could add.
    let away = linalg::difference(&scenario.initial_state, &system.rest_state);
    let (mut covariance, mut reached) =
        (identity(model.states()) * linalg::dot(&away, &away), model.b.clone());
    for _ in 0..saved.past {
        covariance += &reached * reached.transpose();
        reached = &model.a * reached;
    }
    let count = GAINS.min(saved.past + scenario.steps());
    let gains = (0..count)
        .map(|_| model.kalman(&mut covariance, &process, &measurement))
        .collect::<Result<Vec<_>>>()?;

    let prediction = model.unroll(saved.horizon);
    let planner = Condensed::predicting(
        &design,
        linalg::columns(&prediction, 0..prediction.ncols() - 1),
        model.states(),
    )?;
    let filtered = PlannerLaw::Filtered(Arc::new(Filtered { planner: Arc::new(planner), model, gains }));
    let planner = CenteredLaw::new(&design, filtered, false);
    let fallback =
        settings.goal.limits.has_outputs().then(|| Fallback::new(&design, planner.clone(), &noise));
    let feedback = FeedbackLaw::Window(Arc::new(WindowLaw::assemble(&design, planner, fallback)?));
    let law = Law::new(&truth, &settings.goal.limits, feedback);
    Ok(Controller::with_law(Arc::new(truth), settings, law))
}
