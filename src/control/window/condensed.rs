//! Every baseline is least squares with equality constraints, so one factorisation turns it into a linear
//! feedback, and its limits into a shortest-move QP.

use super::design::Design;
use super::planner::Planner;
use crate::control::feedback::Solution;
use crate::error::{Error, Result};
use crate::linalg::{
    self, Affine, Matrix, Panels, StreamingQr, beside, column, columns, dot, identity, pick_rows, stack,
    times,
};
use crate::qp::{Bounds, Outcome, Qp};
use crate::robust::Status;
use crate::robust::weight::Weight;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Gains beyond this are rounding, amplified.
const LARGEST_GAIN: f64 = 1e20;

/// Equations `map`·g = `target`·(lead, reference), where the lead is what changes at each step.
pub struct Equations {
    pub map: Matrix,
    pub target: Matrix,
}

/// Minimise J(`future`·g) plus the squared residuals of `penalties`, subject to `exact`.
pub struct Program {
    pub future: Matrix,
    pub exact: Equations,
    pub penalties: Vec<Equations>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Condensed {
    pub inputs: usize,
    /// The best future without limits, from (lead, reference).
    pub gain: Matrix,
    /// What a move e adds to the future, at the extra cost ‖e‖².
    pub spread: Matrix,
    /// The cost without limits is the squared part of `demand`·(lead, reference) outside `reach`.
    demand: Matrix,
    reach: Matrix,
    /// With limits: E·`gain` and E·`spread`.
    pub limited: Option<(Matrix, Matrix)>,
}

fn stacked(parts: &[Equations]) -> Equations {
    Equations {
        map: stack(&parts.iter().map(|part| &part.map).collect::<Vec<_>>()),
        target: stack(&parts.iter().map(|part| &part.target).collect::<Vec<_>>()),
    }
}

/// W^½·`matrix`.
fn rooted(weight: &Weight, matrix: &Matrix) -> Matrix {
    weight.root_times(matrix, false) * weight.max.sqrt()
}

impl Condensed {
    /// With a move weight, the lead must be the past window.
    pub fn new(design: &Design, program: Program) -> Result<Self> {
        let Program { future, exact, mut penalties } = program;
        let (future_rows, known) = (future.nrows(), exact.target.ncols());
        let lead = known - future_rows;
        let (reference, weight) =
            (linalg::rows(&identity(known), lead..known), Weight::new("terminal", design.future_weight())?);
        penalties.push(Equations { map: rooted(&weight, &future), target: rooted(&weight, &reference) });
        if let Some((moves, weight)) = design.moves() {
            let moves = rooted(&Weight::new("moveWeight", weight)?, &moves);
            let from_past = beside(&[&-columns(&moves, 0..lead), &Matrix::zeros(moves.nrows(), future_rows)]);
            penalties.push(Equations { map: columns(&moves, lead..known) * &future, target: from_past });
        }
        let held = design.disturbance_rows();
        let exact = stacked(&[
            exact,
            Equations { map: pick_rows(&future, &held), target: pick_rows(&reference, &held) },
        ]);
        let Equations { map, target } = stacked(&penalties);

        let Affine { point, span } =
            Affine::everything(future.ncols(), known).narrow(&exact.map, &exact.target)?;
        let moves = &map * &span;
        // In these coordinates of the free directions, the cost is a plain sum of squares.
        let unit = linalg::solve_upper(&StreamingQr::of(&moves), &identity(span.ncols()));
        let (reach, spread, demand) = (moves * &unit, &future * span * unit, target - map * &point);
        let gain = future * point + &spread * (reach.transpose() * &demand);
        if !gain.iter().chain(&spread).all(|value| value.abs() < LARGEST_GAIN) {
            return Err(Error::numerical("condensing the controller"));
        }
        let limited = (!design.rows.is_empty()).then(|| {
            let picker = design.rows.picker(future_rows);
            (&picker * &gain, picker * &spread)
        });
        Ok(Self { inputs: design.behavior.inputs(), gain, spread, demand, reach, limited })
    }

    /// For a future that is `prediction`·(lead, the planned inputs and disturbances).
    pub fn predicting(design: &Design, prediction: Matrix, lead: usize) -> Result<Self> {
        let map = Matrix::identity(lead, prediction.ncols());
        let target = beside(&[&identity(lead), &Matrix::zeros(lead, prediction.nrows())]);
        Self::new(design, Program { future: prediction, exact: Equations { map, target }, penalties: vec![] })
    }

    pub fn start(self: &Arc<Self>) -> Running {
        let (future_rows, known) = self.gain.shape();
        let first = |matrix: &Matrix| linalg::rows(matrix, 0..self.inputs).transpose();
        let limited = self.limited.as_ref().map(|(gain, spread)| Limited {
            qp: Qp::new(spread),
            lead: Panels::new(&columns(gain, 0..known - future_rows)),
            reference: columns(gain, known - future_rows..known),
            fixed: vec![0.0; gain.nrows()],
            free: vec![0.0; gain.nrows()],
        });
        Running {
            law: self.clone(),
            reference: vec![0.0; future_rows],
            first_gain: first(&self.gain),
            first_spread: first(&self.spread),
            first_fixed: vec![0.0; self.inputs],
            limited,
        }
    }
}

pub struct Running {
    law: Arc<Condensed>,
    reference: Vec<f64>,
    /// The first input's rows of `gain` and `spread`, as columns, and the reference's share of it.
    first_gain: Matrix,
    first_spread: Matrix,
    first_fixed: Vec<f64>,
    limited: Option<Limited>,
}

struct Limited {
    qp: Qp,
    /// The limited quantities without a move are `lead`·lead + `reference`·reference.
    lead: Panels,
    reference: Matrix,
    fixed: Vec<f64>,
    free: Vec<f64>,
}

impl Planner for Running {
    fn set_reference(&mut self, future: &[f64]) {
        let lead = self.first_gain.nrows() - future.len();
        self.reference.copy_from_slice(future);
        for (i, fixed) in self.first_fixed.iter_mut().enumerate() {
            *fixed = dot(&column(&self.first_gain, i)[lead..], future);
        }
        if let Some(limited) = &mut self.limited {
            limited.fixed.fill(0.0);
            linalg::add_product(&mut limited.fixed, &limited.reference, future);
        }
    }

    /// A soft bound that gives way counts as unmet.
    fn solve(&mut self, lead: &[f64], bounds: &Bounds, input: &mut [f64]) -> Outcome {
        for (i, (input, fixed)) in input.iter_mut().zip(&self.first_fixed).enumerate() {
            *input = fixed + dot(column(&self.first_gain, i), lead);
        }
        let Some(Limited { qp, lead: rows, fixed, free, .. }) = &mut self.limited else { return Ok(()) };
        rows.apply(lead, free);
        linalg::axpy(free, 1.0, fixed);
        qp.solve(free, bounds)?;
        input
            .iter_mut()
            .enumerate()
            .for_each(|(i, input)| *input -= dot(column(&self.first_spread, i), qp.pull()));
        qp.most_violated().map_or(Ok(()), |(edge, _)| Err(edge))
    }

    fn solution(&mut self, lead: &[f64]) -> Result<Solution> {
        let (law, known) = (&self.law, [lead, &self.reference].concat());
        let (mut future, demand) = (times(&law.gain, &known), times(&law.demand, &known));
        let residual = linalg::difference(&demand, &linalg::project(&law.reach, &demand));
        let lower_bound = dot(&residual, &residual);
        let mut cost = lower_bound;
        if let Some(Limited { qp, .. }) = &self.limited {
            linalg::axpy(&mut future, -1.0, &times(&law.spread, qp.pull()));
            cost += dot(qp.pull(), qp.pull());
        }
        Ok(Solution { future, cost, lower_bound, status: Status::Optimal, shift: None, history: None })
    }

    fn restart(&mut self, _: &[f64]) {
        self.limited.iter_mut().for_each(|limited| limited.qp.forget());
    }

    fn warm_start(&self, stored: &mut Vec<f64>) {
        self.limited.iter().for_each(|limited| limited.qp.warm_start(stored));
    }

    fn set_warm_start(&mut self, stored: &mut &[f64]) {
        self.limited.iter_mut().for_each(|limited| limited.qp.set_warm_start(stored));
    }
}
