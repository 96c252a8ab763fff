//! The robust planner on the exact solver, without and with limits.

use super::design::Design;
use super::planner::Planner;
use crate::control::feedback::Solution;
use crate::error::Result;
use crate::grassmann::Subspace;
use crate::linalg::{self, Matrix, column, difference, dot, identity, norm, put};
use crate::qp::{Bounds, Outcome};
use crate::robust::Status;
use crate::robust::limited::{Limited, LimitedSolver};
use crate::robust::modes::{Modes, ModesSolver};
use crate::robust::spectrum::Spectrum;
use crate::robust::weight::Weight;
use crate::robust::worst::Ascent;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The shift is for display, and a short ascent gives its leading digits.
const SHIFT_STEPS: usize = 12;
/// Rows within this share of the largest weight count as the heaviest.
const HEAVIEST: f64 = 0.9;
/// The share of 1/λmax(W) that t takes where the whole would pin a row against a limit.
pub const FREEING_T: f64 = 0.5;

/// The min-max problem of one controller, but for b. With a move weight, each trajectory ends in its moves.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ball {
    pub subspace: Arc<Subspace>,
    pub weight: Weight,
    pub rho: f64,
    pub past_rows: usize,
}

impl Ball {
    /// `gamma` is on past inputs and past outputs.
    pub fn new(design: &Design, rho: f64, gamma: (f64, f64)) -> Result<Self> {
        let (behavior, moves) = (design.behavior, design.moves());
        let (q, past_rows, mut subspace) =
            (behavior.channels(), behavior.past_rows(), behavior.subspace()?.clone());
        let rows = subspace.rows();
        let past = |row: usize| {
            design.heaviest() * (1.0 + if row % q < q - behavior.outputs() { gamma.0 } else { gamma.1 })
        };
        let mut weight =
            linalg::scale_rows(&identity(rows + moves.as_ref().map_or(0, |m| m.0.nrows())), past);
        put(&mut weight, past_rows, past_rows, &design.future_weight());
        // A measured disturbance is as certain ahead as an input is behind.
        design.disturbance_rows().iter().for_each(|row| weight[(past_rows + row, past_rows + row)] = past(0));
        if let Some((map, on_moves)) = moves {
            put(&mut weight, rows, rows, &on_moves);
            subspace = Arc::new(Subspace::new(
                "horizon",
                &linalg::stack(&[&subspace.basis, &(map * &subspace.basis)]),
            )?);
        }
        Ok(Self { subspace, weight: Weight::new("gamma", weight)?, rho, past_rows })
    }

    pub fn spectrum(&self) -> Result<Spectrum> {
        Spectrum::new(&self.subspace, &self.weight, self.rho)
    }

    /// b's rows after the past. Those of moves stay 0.
    pub fn zero_future(&self) -> Vec<f64> {
        vec![0.0; self.subspace.rows() - self.past_rows]
    }

    /// ‖P*x − P̂x‖. Unless the bounds meet, `trajectory` is only where to start looking for P*x.
    pub fn shift(&self, b: &[f64], x: &[f64], mut trajectory: Vec<f64>, meet: bool) -> Result<f64> {
        if !meet {
            Ascent::new(&self.subspace, &self.weight, self.rho, b, x).climb(&mut trajectory, SHIFT_STEPS)?;
        }
        Ok(norm(&difference(&trajectory, &self.subspace.project(x))))
    }
}

/// A spectrum that only whole plans need, made when the first is asked for.
pub fn cached<'a>(spectrum: &'a mut Option<Spectrum>, ball: &Ball) -> Result<&'a Spectrum> {
    let found = spectrum.take().map_or_else(|| ball.spectrum(), Ok)?;
    Ok(spectrum.insert(found))
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Robust {
    pub ball: Ball,
    pub solver: Solver,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Solver {
    /// With the spectrum, where the modes came from one.
    Unconstrained(Arc<Modes>, Option<Spectrum>),
    Constrained(Arc<Limited>, Pinning),
}

/// At t = 1/λmax(W) the bound pins x to b on the heaviest rows. Where that would set those rows against a
/// limit, a smaller t frees them, and still gives a valid bound.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pinning {
    pub stages: bool,
    pub end: bool,
    /// The last sample's rows of E, as columns.
    pub end_picker: Matrix,
}

impl Robust {
    pub fn new(design: &Design, ball: Ball) -> Result<Self> {
        let (past_rows, inputs) = (ball.past_rows, design.behavior.inputs());
        let solver = if !design.rows.is_empty() {
            let picker = design.rows.picker(ball.subspace.rows() - past_rows);
            let is_heaviest = |share: f64| share * design.heaviest() > HEAVIEST * ball.weight.max;
            let (count, horizon) = (picker.nrows(), design.behavior.saved().horizon);
            let end_picker = linalg::rows(&picker, count - count / horizon..count).transpose();
            let pinning =
                Pinning { stages: is_heaviest(1.0), end: is_heaviest(design.horizon.terminal), end_picker };
            Solver::Constrained(
                Arc::new(Limited::new(&ball.subspace, &ball.weight, ball.rho, &picker)?),
                pinning,
            )
        } else if let Some(share) = ball.weight.future_share(past_rows) {
            Solver::Unconstrained(
                Arc::new(Modes::two_level(&ball.subspace, share, ball.rho, past_rows, inputs)?),
                None,
            )
        } else {
            let spectrum = ball.spectrum()?;
            Solver::Unconstrained(Arc::new(Modes::dense(&spectrum, past_rows, inputs)), Some(spectrum))
        };
        Ok(Self { ball, solver })
    }

    pub fn start(self: &Arc<Self>) -> Box<dyn Planner> {
        let (law, future) = (self.clone(), self.ball.zero_future());
        match &self.solver {
            Solver::Unconstrained(modes, _) => Box::new(Unconstrained {
                law,
                future,
                solver: ModesSolver::new(modes.clone()),
                spectrum: None,
            }),
            Solver::Constrained(limited, pinning) => Box::new(Constrained {
                solver: LimitedSolver::new(limited.clone()),
                end_values: vec![0.0; pinning.end_picker.ncols()],
                pinning: pinning.clone(),
                law,
                future,
            }),
        }
    }
}

struct Unconstrained {
    law: Arc<Robust>,
    future: Vec<f64>,
    solver: ModesSolver,
    spectrum: Option<Spectrum>,
}

impl Planner for Unconstrained {
    fn set_reference(&mut self, future: &[f64]) {
        self.future[..future.len()].copy_from_slice(future);
        self.solver.set_trailing(&self.future);
    }

    fn solve(&mut self, past: &[f64], _: &Bounds, input: &mut [f64]) -> Outcome {
        self.solver.solve(past, input);
        Ok(())
    }

    fn solution(&mut self, past: &[f64]) -> Result<Solution> {
        let b = [past, &self.future].concat();
        let saddle = match &self.law.solver {
            Solver::Unconstrained(_, Some(spectrum)) => spectrum.solve(&b),
            _ => cached(&mut self.spectrum, &self.law.ball)?.solve(&b),
        };
        Ok(Solution {
            future: saddle.trajectory[past.len()..].to_vec(),
            cost: saddle.cost,
            lower_bound: saddle.lower_bound,
            status: Status::of_bounds(saddle.optimal),
            shift: Some(self.law.ball.shift(&b, &saddle.x, saddle.trajectory, saddle.optimal)?),
            history: None,
        })
    }

    fn restart(&mut self, _: &[f64]) {
        self.solver.mu = 0.0;
    }

    fn warm_start(&self, stored: &mut Vec<f64>) {
        stored.push(self.solver.mu);
    }

    fn set_warm_start(&mut self, stored: &mut &[f64]) {
        self.solver.mu = stored.split_off_first().map_or(0.0, |mu| mu.max(0.0));
    }
}

struct Constrained {
    law: Arc<Robust>,
    pinning: Pinning,
    future: Vec<f64>,
    solver: LimitedSolver,
    /// The reference's values on the last sample's rows of E.
    end_values: Vec<f64>,
}

impl Planner for Constrained {
    fn set_reference(&mut self, future: &[f64]) {
        self.future[..future.len()].copy_from_slice(future);
        for (row, value) in self.end_values.iter_mut().enumerate() {
            *value = dot(column(&self.pinning.end_picker, row), future);
        }
        self.solver.set_trailing(&self.future);
    }

    fn solve(&mut self, past: &[f64], bounds: &Bounds, input: &mut [f64]) -> Outcome {
        let ends = bounds.low.iter().zip(&bounds.high).rev();
        let clashes = self.pinning.end
            && ends.zip(self.end_values.iter().rev()).any(|((low, high), value)| value < low || value > high);
        self.solver.set_t(if self.pinning.stages || clashes { FREEING_T } else { 1.0 });
        self.solver.solve(past, bounds, input)
    }

    fn solution(&mut self, past: &[f64]) -> Result<Solution> {
        let (found, b) = (self.solver.solution(), [past, &self.future].concat());
        Ok(Solution {
            future: found.nominal,
            cost: found.cost,
            lower_bound: found.lower_bound,
            status: Status::of_bounds(found.optimal),
            shift: Some(self.law.ball.shift(&b, &found.x, found.trajectory, found.optimal)?),
            history: None,
        })
    }

    fn restart(&mut self, _: &[f64]) {
        self.solver.forget();
    }

    fn warm_start(&self, stored: &mut Vec<f64>) {
        self.solver.warm_start(stored);
    }

    fn set_warm_start(&mut self, stored: &mut &[f64]) {
        self.solver.set_warm_start(stored);
    }
}
