//! A small plant with dead time, offsets and a measured disturbance, to log and to close loops on.

use crate::support::*;
use geodpc::{Behavior, Controller, Log, Signals, identify_log};
use serde_json::Value;

pub const REST: (f64, f64) = (40.0, 20.0);

/// Two lags after a dead time. A disturbance joins the input, 2 samples late.
#[derive(Clone)]
pub struct Rig {
    pub gain: f64,
    pub load: f64,
    state: [f64; 2],
    inputs: Vec<f64>,
    disturbances: Vec<f64>,
}

impl Rig {
    pub fn new(delay: usize) -> Self {
        Self { gain: 1.0, load: 0.0, state: [0.0; 2], inputs: vec![0.0; delay], disturbances: vec![0.0; 2] }
    }

    /// Returns the output before the input acts. The steady gain is 2.
    pub fn step(&mut self, u: f64, d: f64) -> f64 {
        let y = REST.1 + self.state[1];
        self.inputs.push(self.gain * (u - REST.0) + self.load);
        self.disturbances.push(d);
        let push = self.inputs.remove(0) + 0.5 * self.disturbances.remove(0);
        self.state = [0.85 * self.state[0] + 0.3 * push, 0.6 * self.state[1] + 0.4 * self.state[0]];
        y
    }

    /// From a log of random levels, each held for 3 samples.
    pub fn identify(mut self, noise: f64, disturbed: bool, settings: Value) -> Behavior {
        let mut random = Random::new(3);
        let (levels, noises) = (random.matrix(200, 2), random.matrix(600, 1));
        let u: Vec<f64> = (0..600).map(|t| REST.0 + levels[(t / 3, 0)]).collect();
        let d: Vec<f64> = (0..600).map(|t| f64::from(disturbed) * levels[(t / 3, 1)]).collect();
        let y: Vec<f64> = (0..600).map(|t| self.step(u[t], d[t]) + noise * noises[t]).collect();
        let recordings = vec![Signals { u: u.into(), y: y.into(), d: disturbed.then(|| d.into()) }];
        identify_log(&Log { recordings, ..Log::default() }, parse(settings)).unwrap()
    }
}

pub struct Loop {
    pub controller: Controller,
    pub rig: Rig,
    pub input: f64,
    /// The measured disturbance, if the behavior has one.
    pub disturbance: Option<f64>,
}

impl Loop {
    /// Reset from one sample at rest.
    pub fn new(behavior: &Behavior, options: Value, rig: Rig) -> Self {
        let mut controller = Controller::new(behavior, &parse(options)).unwrap();
        let disturbance = behavior.saved().disturbances.is_some_and(|count| count > 0).then_some(0.0);
        let d = disturbance.map(|d| vec![d].into());
        let input = controller.reset_with(&vec![REST.0].into(), &vec![REST.1].into(), d.as_ref()).unwrap()[0];
        Self { controller, rig, input, disturbance }
    }

    /// Applies the input, and hands the controller what `sensor` makes of the output. Returns (u, y).
    pub fn step(&mut self, sensor: impl FnOnce(f64) -> f64) -> (f64, f64) {
        let (u, y) = (self.input, self.rig.step(self.input, self.disturbance.unwrap_or(0.0)));
        self.input = self.controller.step_with(&[u], &[sensor(y)], self.disturbance.as_slice()).unwrap()[0];
        (u, y)
    }

    pub fn run(&mut self, steps: usize) -> (Vec<f64>, Vec<f64>) {
        (0..steps).map(|_| self.step(|y| y)).unzip()
    }

    /// The output after that many steps.
    pub fn settle(&mut self, steps: usize) -> f64 {
        self.run(steps).1[steps - 1]
    }
}
