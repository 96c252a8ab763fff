//! Every baseline is least squares with equality constraints, so one factorisation turns it into a linear
//! feedback, and its limits into a shortest-move QP.

use super::planner::{Outline, Planner};
use super::setup::Setup;
use crate::error::{Error, Result};
use crate::linalg::{
    self, Affine, Matrix, Panels, Triangle, beside, column, columns, dot, identity, stack, times,
};
use crate::qp::{Bounds, Outcome, Qp};
use crate::robust::Status;
use crate::robust::weight::Weight;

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

pub struct Condensed {
    /// The best future without limits, from (lead, reference).
    gain: Matrix,
    /// What a move e adds to the future, at the extra cost ‖e‖².
    spread: Matrix,
    /// The cost without limits is the squared part of `demand`·(lead, reference) outside `reach`.
    demand: Matrix,
    reach: Matrix,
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

impl Condensed {
    pub fn new(setup: &Setup, program: Program) -> Result<Self> {
        let Program { future, exact, mut penalties } = program;
        let (future_rows, known) = (future.nrows(), exact.target.ncols());
        let (lead, inputs) = (known - future_rows, setup.behavior.data.inputs);
        let weight = Weight::new("terminal", setup.future_weight())?;
        let rooted = |matrix: &Matrix| weight.root_times(matrix, false) * weight.max.sqrt();
        penalties.push(Equations {
            map: rooted(&future),
            target: rooted(&linalg::rows(&identity(known), lead..known)),
        });
        let map = stack(&penalties.iter().map(|penalty| &penalty.map).collect::<Vec<_>>());
        let target = stack(&penalties.iter().map(|penalty| &penalty.target).collect::<Vec<_>>());

        let Affine { point, span } =
            Affine::everything(future.ncols(), known).narrow(&exact.map, &exact.target)?;
        let moves = &map * &span;
        // In these coordinates of the free directions, the cost is a plain sum of squares.
        let unit = linalg::solve_upper(&Triangle::of(&moves), &identity(span.ncols()));
        let (reach, spread, demand) = (moves * &unit, &future * span * unit, target - map * &point);
        let gain = future * point + &spread * (reach.transpose() * &demand);
        if !gain.iter().chain(&spread).all(|value| value.abs() < 1e20) {
            return Err(Error::numerical("condensing the controller"));
        }
        let limited = (!setup.fence.is_empty()).then(|| {
            let picker = setup.fence.picker();
            let (rows, zeros) = (&picker * &gain, vec![0.0; picker.nrows()]);
            let (qp, reference) = (Qp::new(&(picker * &spread)), columns(&rows, lead..known));
            Limited {
                qp,
                lead: Panels::new(&columns(&rows, 0..lead)),
                reference,
                fixed: zeros.clone(),
                free: zeros,
            }
        });
        let first = |matrix: &Matrix| linalg::rows(matrix, 0..inputs).transpose();
        let (first_gain, first_spread) = (first(&gain), first(&spread));
        Ok(Self {
            gain,
            spread,
            demand,
            reach,
            reference: vec![],
            first_gain,
            first_spread,
            first_fixed: vec![],
            limited,
        })
    }

    /// For a future that is `prediction`·(lead, the planned inputs).
    pub fn predicting(setup: &Setup, prediction: Matrix, lead: usize) -> Result<Self> {
        let map = Matrix::identity(lead, prediction.ncols());
        let target = beside(&[&identity(lead), &Matrix::zeros(lead, prediction.nrows())]);
        Self::new(setup, Program { future: prediction, exact: Equations { map, target }, penalties: vec![] })
    }
}

impl Planner for Condensed {
    fn aim(&mut self, future: &[f64]) {
        let lead = self.gain.ncols() - future.len();
        self.reference = future.to_vec();
        self.first_fixed =
            (0..self.first_gain.ncols()).map(|i| dot(&column(&self.first_gain, i)[lead..], future)).collect();
        if let Some(limited) = &mut self.limited {
            limited.fixed = times(&limited.reference, future);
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
        qp.most_violated().map_or(Ok(()), Err)
    }

    fn outline(&mut self, lead: &[f64]) -> Result<Outline> {
        let known = [lead, &self.reference].concat();
        let (mut future, demand) = (times(&self.gain, &known), times(&self.demand, &known));
        let residual = linalg::difference(&demand, &linalg::project(&self.reach, &demand));
        let lower_bound = dot(&residual, &residual);
        let mut cost = lower_bound;
        if let Some(Limited { qp, .. }) = &self.limited {
            linalg::axpy(&mut future, -1.0, &times(&self.spread, qp.pull()));
            cost += dot(qp.pull(), qp.pull());
        }
        Ok(Outline { future, cost, lower_bound, status: Status::Optimal, shift: None, history: None })
    }

    fn restart(&mut self, _: &[f64]) {
        if let Some(limited) = &mut self.limited {
            limited.qp.forget();
        }
    }
}
