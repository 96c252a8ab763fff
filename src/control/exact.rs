//! The robust controller on the exact solver, without and with limits.

use super::planner::{Outline, Planner};
use super::setup::Setup;
use crate::error::Result;
use crate::grassmann::Subspace;
use crate::linalg::{self, Matrix, difference, norm};
use crate::qp::{Bounds, Outcome};
use crate::robust::Status;
use crate::robust::limited::Limited;
use crate::robust::modes::Modes;
use crate::robust::spectrum::Spectrum;
use crate::robust::weight::Weight;
use crate::robust::worst::Ascent;
use std::sync::Arc;

/// The shift is for display, and a short ascent gives its leading digits.
const SHIFT_STEPS: usize = 12;

/// The min-max problem of one controller, but for the past rows of b.
pub struct Ball {
    pub subspace: Arc<Subspace>,
    pub weight: Weight,
    pub rho: f64,
    pub future: Vec<f64>,
    spectrum: Option<Spectrum>,
}

impl Ball {
    pub fn new(setup: &Setup) -> Result<Self> {
        let subspace = setup.behavior.subspace()?.clone();
        Ok(Self { subspace, weight: setup.weight()?, rho: setup.rho, future: vec![], spectrum: None })
    }

    /// Made on first use, since a step may not need it.
    pub fn spectrum(&mut self) -> Result<&Spectrum> {
        let spectrum =
            self.spectrum.take().map_or_else(|| Spectrum::new(&self.subspace, &self.weight, self.rho), Ok)?;
        Ok(self.spectrum.insert(spectrum))
    }

    /// ‖P*x − P̂x‖. Unless the bounds meet, `trajectory` is only where to start looking for P*x.
    pub fn shift(&self, past: &[f64], x: &[f64], mut trajectory: Vec<f64>, meet: bool) -> Result<f64> {
        if !meet {
            let b = [past, &self.future].concat();
            Ascent::new(&self.subspace, &self.weight, self.rho, &b, x).climb(&mut trajectory, SHIFT_STEPS)?;
        }
        Ok(norm(&difference(&trajectory, &self.subspace.project(x))))
    }
}

pub fn planner(setup: &Setup) -> Result<Box<dyn Planner>> {
    let mut ball = Ball::new(setup)?;
    let (past_rows, inputs) = (setup.behavior.past_rows(), setup.behavior.data.inputs);
    if !setup.fence.is_empty() {
        let picker = setup.fence.picker();
        let solver = Limited::new(&ball.subspace, &ball.weight, ball.rho, &picker)?;
        let is_heaviest = |share: f64| share * setup.heaviest > 0.9 * ball.weight.max;
        let (stages_pinned, end_pinned) = (is_heaviest(1.0), is_heaviest(setup.terminal));
        let count = picker.nrows();
        let end_picker = linalg::rows(&picker, count - count / setup.behavior.saved().horizon..count);
        return Ok(Box::new(Fenced { ball, solver, stages_pinned, end_pinned, end_picker, end_aim: vec![] }));
    }
    let modes = match ball.weight.future_share(past_rows) {
        Some(share) => Modes::two_level(&ball.subspace, share, ball.rho, past_rows, inputs)?,
        None => Modes::dense(ball.spectrum()?, past_rows, inputs),
    };
    Ok(Box::new(Free { ball, modes }))
}

struct Free {
    ball: Ball,
    modes: Modes,
}

impl Planner for Free {
    fn aim(&mut self, future: &[f64]) {
        self.ball.future = future.to_vec();
        self.modes.aim(future);
    }

    fn solve(&mut self, past: &[f64], _: &Bounds, input: &mut [f64]) -> Outcome {
        self.modes.solve(past, input);
        Ok(())
    }

    fn outline(&mut self, past: &[f64]) -> Result<Outline> {
        let b = [past, &self.ball.future].concat();
        let saddle = self.ball.spectrum()?.solve(&b);
        Ok(Outline {
            future: saddle.trajectory[past.len()..].to_vec(),
            cost: saddle.cost,
            lower_bound: saddle.lower_bound,
            status: Status::of_bounds(saddle.optimal),
            shift: Some(self.ball.shift(past, &saddle.x, saddle.trajectory, saddle.optimal)?),
            history: None,
        })
    }

    fn restart(&mut self, _: &[f64]) {
        self.modes.forget();
    }
}

/// At t = 1/λmax(W) the bound pins x to b on the heaviest rows. Where that would set those rows against a
/// limit, half of that t frees them, and still gives a valid bound.
struct Fenced {
    ball: Ball,
    solver: Limited,
    stages_pinned: bool,
    end_pinned: bool,
    /// The last sample's rows of E, and the reference's values on them.
    end_picker: Matrix,
    end_aim: Vec<f64>,
}

impl Planner for Fenced {
    fn aim(&mut self, future: &[f64]) {
        self.ball.future = future.to_vec();
        self.end_aim = linalg::times(&self.end_picker, future);
        self.solver.aim(future);
    }

    fn solve(&mut self, past: &[f64], bounds: &Bounds, input: &mut [f64]) -> Outcome {
        let ends = bounds.low.iter().zip(&bounds.high).rev();
        let clashes = self.end_pinned
            && ends.zip(self.end_aim.iter().rev()).any(|((low, high), aim)| aim < low || aim > high);
        self.solver.set_t(if self.stages_pinned || clashes { 0.5 } else { 1.0 });
        self.solver.solve(past, bounds, input)
    }

    fn outline(&mut self, past: &[f64]) -> Result<Outline> {
        let solution = self.solver.solution();
        Ok(Outline {
            future: solution.nominal,
            cost: solution.cost,
            lower_bound: solution.lower_bound,
            status: Status::of_bounds(solution.optimal),
            shift: Some(self.ball.shift(past, &solution.x, solution.trajectory, solution.optimal)?),
            history: None,
        })
    }

    fn restart(&mut self, _: &[f64]) {
        self.solver.forget();
    }
}
