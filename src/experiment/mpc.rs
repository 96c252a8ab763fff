//! The yardstick: predictive control on the true model, with a Kalman filter.

use super::scenario::Scenario;
use crate::behavior::Behavior;
use crate::control::condensed::Condensed;
use crate::control::planner::{Outline, Planner};
use crate::control::setup::Setup;
use crate::control::stage::{Guard, Stage};
use crate::control::{Controller, Options};
use crate::error::Result;
use crate::linalg::{self, Matrix, diagonal, identity};
use crate::model::Model;
use crate::qp::{Bounds, Outcome};

/// The filter's gain is tabulated for this many samples, and then held.
const GAINS: usize = 400;
/// The input noise, in scaled units, that stands in for loads and nonlinearity.
const UNMODELLED: f64 = 0.05;

struct Filtered {
    planner: Condensed,
    model: Model,
    gains: Vec<Matrix>,
    time: usize,
    state: Vec<f64>,
    next: Vec<f64>,
    innovation: Vec<f64>,
}

pub fn controller(behavior: &Behavior, scenario: &Scenario, options: &Options) -> Result<Controller> {
    let (system, units, saved) = (&scenario.system, &behavior.units, behavior.saved());
    let m = saved.inputs;
    let scaled = system.model.scaled(units);
    let rest = [system.rest_input.clone(), system.rest_output()].concat();
    let rest: Vec<f64> = rest.iter().enumerate().map(|(i, &value)| units.to_scaled(i, value)).collect();
    let truth = behavior.of_model(&scaled, rest.repeat(behavior.depth()))?;
    let setup = Setup::new(&truth, options)?;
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
    let stage = || -> Result<Stage> {
        let planner = Condensed::predicting(
            &setup,
            linalg::columns(&prediction, 0..prediction.ncols() - 1),
            model.states(),
        )?;
        let (state, innovation) = (vec![0.0; model.states()], vec![0.0; model.outputs()]);
        let filtered = Filtered {
            planner,
            model: model.clone(),
            gains: gains.clone(),
            time: 0,
            next: state.clone(),
            state,
            innovation,
        };
        Ok(Stage::new(&setup, Box::new(filtered), false))
    };
    let guard =
        setup.fence.has_outputs().then(stage).transpose()?.map(|stage| Guard::new(&setup, stage, &noise));
    let stage = stage()?;
    Controller::assemble(setup, stage, guard)
}

impl Filtered {
    fn channels(&self) -> usize {
        self.model.inputs() + self.model.outputs()
    }

    fn update(&mut self, sample: &[f64]) {
        let (input, output) = sample.split_at(self.model.inputs());
        self.model.output(&self.state, input, &mut self.innovation);
        self.innovation
            .iter_mut()
            .zip(output)
            .for_each(|(expected, measured)| *expected = measured - *expected);
        self.model.advance(&self.state, input, &mut self.next);
        linalg::add_product(&mut self.next, &self.gains[self.time], &self.innovation);
        std::mem::swap(&mut self.state, &mut self.next);
        self.time = (self.time + 1).min(self.gains.len() - 1);
    }
}

impl Planner for Filtered {
    fn aim(&mut self, future: &[f64]) {
        self.planner.aim(future);
    }

    fn solve(&mut self, _: &[f64], bounds: &Bounds, input: &mut [f64]) -> Outcome {
        self.planner.solve(&self.state, bounds, input)
    }

    fn outline(&mut self, _: &[f64]) -> Result<Outline> {
        self.planner.outline(&self.state)
    }

    fn restart(&mut self, past: &[f64]) {
        self.planner.restart(past);
        self.state.fill(0.0);
        self.time = 0;
        past.chunks_exact(self.channels()).for_each(|sample| self.update(sample));
    }

    fn observe(&mut self, past: &[f64]) {
        self.update(&past[past.len() - self.channels()..]);
    }
}
