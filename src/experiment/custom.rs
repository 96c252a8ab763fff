//! A controller of the user's own, which runs in the host.

use super::closed_loop::Driver;
use super::scenario::Scenario;
use crate::error::Result;
use crate::linalg::column;
use crate::numbers::Rows;
use serde::Serialize;

/// What the host's controller is asked for the next input.
#[derive(Serialize)]
pub struct Request {
    /// Its place among the experiment's controllers.
    pub index: usize,
    pub step: usize,
    /// The outputs' reference, when it changes: one row, or with a preview a row for each step from this one on.
    pub reference: Option<Rows>,
    /// The samples before step 0, or the one just taken. A missing measurement is `None`.
    pub u: Rows,
    pub d: Option<Rows>,
    pub y: Vec<Vec<Option<f64>>>,
}

/// Which of an experiment's controllers run in the host, and how to ask them.
#[derive(Clone, Copy)]
pub struct CustomControllers<'a> {
    pub indices: &'a [usize],
    /// Gives one finite number per input.
    pub ask: &'a dyn Fn(&Request) -> Result<Vec<f64>>,
}

impl CustomControllers<'_> {
    pub const NONE: Self = Self { indices: &[], ask: &|_| Ok(vec![]) };
}

pub struct Custom<'a> {
    pub index: usize,
    pub host: CustomControllers<'a>,
    pub scenario: &'a Scenario,
    pub input: Vec<f64>,
    /// Steps at which the actuator's limits cut the input short.
    pub clipped_steps: usize,
}

impl Custom<'_> {
    fn reference(&self, step: usize) -> Option<Rows> {
        let scenario = self.scenario;
        let row = |step: usize| column(&scenario.targets, step)[scenario.system().inputs()..].to_vec();
        match scenario.preview {
            true => (step == 0).then(|| (0..scenario.steps()).map(row).collect()),
            false => (step == 0 || scenario.phase(step) != scenario.phase(step - 1)).then(|| vec![row(step)]),
        }
    }
}

impl Driver for Custom<'_> {
    fn decide(&mut self, step: usize, measured: &[f64]) -> Result<Option<&[f64]>> {
        let (system, width) = (self.scenario.system(), self.scenario.lead.nrows());
        let (m, sources, samples) = (system.inputs(), system.model.inputs(), || measured.chunks_exact(width));
        let signal = |from: usize, to: usize| samples().map(|sample| sample[from..to].to_vec()).collect();
        let readings =
            |sample: &[f64]| sample[sources..].iter().map(|&y| (!y.is_nan()).then_some(y)).collect();
        let (u, d, y) =
            (signal(0, m), (sources > m).then(|| signal(m, sources)), samples().map(readings).collect());
        let wanted =
            (self.host.ask)(&Request { index: self.index, step, reference: self.reference(step), u, d, y })?;
        let last = &measured[measured.len() - width..];
        self.input = (0..m).map(|i| self.scenario.limits.clamp(i, wanted[i], last[i])).collect();
        self.clipped_steps += usize::from(self.input != wanted);
        Ok(Some(&self.input))
    }
}
