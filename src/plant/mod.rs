//! Simulated plants, and recordings of them.

mod excite;
mod spec;

pub(crate) use excite::record;
pub use excite::{Excitation, Waveform};
pub use spec::{Offset, Pendulum, Plant, Polynomials};

use crate::error::Result;
use crate::model::Model;
use crate::signal::Units;

const GRAVITY: f64 = 9.81;
/// Runge–Kutta steps per sample.
const SUBSTEPS: usize = 8;

/// A checked plant in discrete time, in the user's units.
#[derive(Clone, PartialEq)]
pub(crate) struct System {
    /// The plant itself, or the pendulum's linearisation.
    pub model: Model,
    /// The pendulum and its sample time.
    pub pendulum: Option<(Pendulum, f64)>,
    /// The leading states are the user's. The others hold delayed inputs.
    pub own_states: usize,
    /// A state at rest, and the input that holds it there.
    pub rest_state: Vec<f64>,
    pub rest_input: Vec<f64>,
}

impl System {
    /// A model in scaled units, resting at the equilibrium nearest the scaled `output`.
    pub fn resting_at(model: &Model, output: &[f64], units: &Units) -> Result<Self> {
        let steady = model.steady(output)?;
        let rest_input = (0..model.inputs()).map(|i| units.to_user(i, steady.sample[i])).collect();
        let model = model.scaled(&units.inverse());
        Ok(Self { own_states: model.states(), model, pendulum: None, rest_state: steady.state, rest_input })
    }

    pub fn rest_output(&self) -> Vec<f64> {
        let mut output = vec![0.0; self.model.outputs()];
        self.model.output(&self.rest_state, &self.rest_input, &mut output);
        output
    }

    /// The input that holds the pendulum at that angle.
    pub fn holding_torque(&self, output: &[f64]) -> Option<f64> {
        self.pendulum.map(|(pendulum, _)| -GRAVITY / pendulum.length * output[0].sin())
    }
}

/// A plant in motion.
#[derive(Clone)]
pub(crate) struct Simulation<'a> {
    system: &'a System,
    pub state: Vec<f64>,
    next: Vec<f64>,
}

impl<'a> Simulation<'a> {
    pub fn new(system: &'a System, state: &[f64]) -> Self {
        Self { system, state: state.to_vec(), next: state.to_vec() }
    }

    /// Writes the true output under this input, and moves on one sample.
    pub fn step(&mut self, input: &[f64], output: &mut [f64]) {
        self.system.model.output(&self.state, input, output);
        match self.system.pendulum {
            None => self.system.model.advance(&self.state, input, &mut self.next),
            Some((pendulum, period)) => {
                self.next.copy_from_slice(&swing(pendulum, [self.state[0], self.state[1]], input[0], period))
            }
        }
        std::mem::swap(&mut self.state, &mut self.next);
    }

    /// A pendulum past hanging straight down is not coming back.
    pub fn has_fallen(&self) -> bool {
        self.system.pendulum.is_some() && self.state[0].abs() > std::f64::consts::PI
    }
}

fn swing(pendulum: Pendulum, mut state: [f64; 2], torque: f64, period: f64) -> [f64; 2] {
    let rate = |[angle, speed]: [f64; 2]| {
        [speed, GRAVITY / pendulum.length * angle.sin() - pendulum.damping * speed + torque]
    };
    let h = period / SUBSTEPS as f64;
    for _ in 0..SUBSTEPS {
        let ahead = |slope: [f64; 2], share: f64| rate([0, 1].map(|i| state[i] + share * h * slope[i]));
        let first = rate(state);
        let second = ahead(first, 0.5);
        let third = ahead(second, 0.5);
        let fourth = ahead(third, 1.0);
        state = [0, 1].map(|i| state[i] + h / 6.0 * (first[i] + 2.0 * (second[i] + third[i]) + fourth[i]));
    }
    state
}
