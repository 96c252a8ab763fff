//! Reads a state-space form off a running law, one state at a time. Everything here is in scaled units.

use crate::behavior::Behavior;
use crate::control::feedback::{Demand, Feedback};
use crate::control::goal::Goal;
use crate::control::law::FeedbackLaw;
use crate::control::limits::Intervals;
use crate::control::reference::Setpoints;
use crate::linalg::{self, Matrix, block, columns};
use crate::model::Model;

/// A law at work without limits, at the reference that the goal ends on.
pub struct Probe {
    pub law: Box<dyn Feedback>,
    pub inputs: usize,
    pub outputs: usize,
    pub channels: usize,
    /// The samples that fill a window.
    pub depth: usize,
    setpoints: Setpoints,
    limits: Intervals,
}

impl Probe {
    pub fn new(behavior: &Behavior, goal: &Goal, law: &FeedbackLaw) -> Self {
        let (inputs, outputs) = (behavior.inputs(), behavior.outputs());
        let mut list = goal.setpoints.list[goal.setpoints.list.len() - 1..].to_vec();
        list[0].at = 0;
        Self {
            law: law.start(),
            inputs,
            outputs,
            channels: behavior.channels(),
            depth: behavior.depth(),
            setpoints: Setpoints { list, preview: 0, time: 0 },
            limits: Intervals::none(inputs, outputs),
        }
    }

    pub fn decide(&mut self, last_input: &[f64], changed: bool, input: &mut [f64]) {
        self.law
            .decide(&Demand { setpoints: &self.setpoints, changed, limits: &self.limits, last_input }, input);
    }

    /// The sample at which the law expects to rest.
    pub fn rest(&mut self) -> Vec<f64> {
        let (m, zeros) = (self.inputs, vec![0.0; self.inputs]);
        self.law.restart(&vec![0.0; self.channels * self.depth]);
        let demand =
            Demand { setpoints: &self.setpoints, changed: true, limits: &self.limits, last_input: &zeros };
        let steady = self.law.steady_state(&demand);
        [&steady[..m], &vec![0.0; self.channels - steady.len()], &steady[m..]].concat()
    }

    /// Takes the applied input and the output to the next input. Its state is the estimate, then the last input.
    /// For a robust law only A and B hold, since its C depends on the multiplier.
    pub fn realize(&mut self) -> Model {
        let (m, p) = (self.inputs, self.outputs);
        self.law.restart(&vec![0.0; self.channels * self.depth]);
        let origin = self.law.estimate();
        let (known, n, gap) = (origin.len(), origin.len() + m, vec![0.0; self.channels - m - p]);
        let mut point = [origin, vec![0.0; 2 * m + p]].concat();
        // From (state, u, y) to (next state, decided input).
        let mut step = |point: &[f64], changed: bool| {
            let (mut input, (applied, output)) = (vec![0.0; m], point[n..].split_at(m));
            self.law.set_estimate(&point[..known]);
            self.decide(&point[known..n], changed, &mut input);
            self.law.observe(&[applied, &gap, output].concat());
            [&self.law.estimate(), applied, &input].concat()
        };
        let (constant, mut entries) = (step(&point, true), vec![]);
        for j in 0..point.len() {
            let before = point[j];
            point[j] += 1.0;
            entries.extend(linalg::difference(&step(&point, false), &constant));
            point[j] = before;
        }
        let whole = Matrix::from_vec(n + m, point.len(), entries);
        let (top, gain) = (linalg::rows(&whole, 0..n), block(&whole, n..n + m, 0..n));
        Model::linear(columns(&top, 0..n), columns(&top, n..n + m + p), gain, Matrix::zeros(m, m + p))
    }
}
