//! One controller in one scenario.

use super::scenario::Scenario;
use crate::control::Plan;
use crate::control::reference::Setpoints;
use crate::controller::Controller;
use crate::error::Result;
use crate::linalg::{self, Matrix, column, dot};
use crate::numbers::Rows;
use crate::plant::Simulation;
use crate::progress::Progress;

/// Milliseconds since any fixed moment.
pub type Clock<'a> = &'a dyn Fn() -> f64;

/// The most reports of progress from one loop.
const REPORTS: usize = 100;
/// Long enough for a browser's coarse clock.
const SPELL_MILLISECONDS: f64 = 3.0;
/// Timing takes the median of this many spells, so that a pause of the machine does not count.
const SPELLS: usize = 5;
/// A slow controller gets fewer spells.
const TIMING_MILLISECONDS: f64 = 100.0;

/// What happened, one column per step. A loop that diverged is cut short.
pub struct Course {
    /// Applied inputs, then true outputs.
    pub samples: Matrix,
    pub diverged: bool,
    pub infeasible_steps: usize,
    pub plans: Vec<Plan>,
    pub states: Rows,
}

pub struct Loop<'a> {
    controller: &'a mut Controller,
    scenario: &'a Scenario,
    setpoints: Setpoints,
}

impl<'a> Loop<'a> {
    pub fn new(controller: &'a mut Controller, scenario: &'a Scenario) -> Result<Self> {
        let law = controller.runtime.law();
        let setpoints = Setpoints::scheduled(
            &scenario.schedule,
            scenario.sight - 1,
            &law.units,
            (law.inputs, law.outputs),
        )?;
        Ok(Self { controller, scenario, setpoints })
    }

    /// The input for `step`, given the sample measured just before it.
    fn decide(&mut self, step: usize, measured: &[f64]) -> Result<&[f64]> {
        if step == 0 {
            self.controller.runtime.set_setpoints(self.setpoints.clone());
            return self.controller.runtime.restart(self.scenario.lead.as_slice());
        }
        let (input, output) = measured.split_at(self.scenario.process.len());
        self.controller.step(input, output)
    }

    /// With `trace`, keeps each step's plan and state.
    pub fn run(&mut self, trace: bool, progress: Progress) -> Result<Course> {
        let scenario = self.scenario;
        let (m, q) = (scenario.process.len(), scenario.aim.nrows());
        let mut plant = Simulation::new(&scenario.system, &scenario.start);
        let (mut sample, mut measured, mut felt) = (vec![0.0; q], vec![0.0; q], vec![0.0; m]);
        let (mut samples, mut plans, mut states, mut infeasible_steps) =
            (Vec::with_capacity(q * scenario.steps()), vec![], vec![], 0);
        for step in 0..scenario.steps() {
            let (disturbance, aim) = (column(&scenario.disturbance, step), column(&scenario.aim, step));
            match self.decide(step, &measured) {
                Ok(input) => sample[..m].copy_from_slice(input),
                Err(error) if step == 0 => return Err(error),
                // The one sample that a controller refuses is one that has overflowed.
                Err(_) => break,
            }
            let state = trace.then(|| plant.state[..scenario.system.own_states].to_vec());
            (0..m).for_each(|i| felt[i] = sample[i] + disturbance[i]);
            plant.step(&felt, &mut sample[m..]);
            let in_bounds = (0..q).all(|i| (sample[i] - aim[i]).abs() <= scenario.runaway[i]);
            if !in_bounds || plant.has_fallen() || !plant.state.iter().all(|value| value.is_finite()) {
                break;
            }
            samples.extend_from_slice(&sample);
            (0..q).for_each(|i| measured[i] = if i < m { sample[i] } else { sample[i] + disturbance[i] });
            infeasible_steps += usize::from(self.controller.unmet().is_some());
            if let Some(state) = state {
                plans.push(self.controller.plan()?);
                states.push(state);
            }
            if step % scenario.steps().div_ceil(REPORTS) == 0 {
                progress.report(step as f64 / scenario.steps() as f64)?;
            }
        }
        let length = samples.len() / q;
        Ok(Course {
            samples: Matrix::from_vec(q, length, samples),
            diverged: length < scenario.steps(),
            infeasible_steps,
            plans,
            states,
        })
    }

    /// Microseconds per step, from replaying the measurements without the plant.
    pub fn time(&mut self, measured: &Matrix, clock: Clock) -> Result<f64> {
        let mut steps = (0..measured.ncols()).cycle();
        let (mut spells, mut spent) = (vec![], 0.0);
        while spells.len() < SPELLS && spent < TIMING_MILLISECONDS {
            let (start, mut done, mut elapsed) = (clock(), 0, 0.0);
            while elapsed < SPELL_MILLISECONDS && done < 1 << 18 {
                for step in steps.by_ref().take(done + 1) {
                    self.decide(step, column(measured, step.saturating_sub(1)))?;
                }
                (done, elapsed) = (2 * done + 1, clock() - start);
            }
            spells.push(1e3 * elapsed / done as f64);
            spent += elapsed;
        }
        spells.sort_by(f64::total_cmp);
        Ok(spells[(spells.len() - 1) / 2])
    }
}

impl Course {
    /// Per step, the distance from the scenario's aim.
    pub fn deviations(&self, scenario: &Scenario) -> Matrix {
        &self.samples - linalg::columns(&scenario.aim, 0..self.samples.ncols())
    }

    /// Per step, under Φ = diag(R, Q).
    pub fn costs(&self, scenario: &Scenario, weight: &Matrix) -> Vec<f64> {
        let deviations = self.deviations(scenario);
        let weighted = weight * &deviations;
        (0..deviations.ncols()).map(|step| dot(column(&deviations, step), column(&weighted, step))).collect()
    }

    /// Applied inputs, then measured outputs.
    pub fn measured(&self, scenario: &Scenario) -> Matrix {
        self.samples.map_with_location(|i, step, value| {
            if i < scenario.process.len() { value } else { value + scenario.disturbance[(i, step)] }
        })
    }
}
