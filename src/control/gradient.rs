//! The paper's controller: Algorithm 1 from x₀ = b at every step.

use super::exact::Ball;
use super::options::Method;
use super::planner::{Outline, Planner};
use super::setup::Setup;
use crate::error::{Result, refuse};
use crate::qp::{Bounds, Outcome};
use crate::robust::History;
use crate::robust::descent::Descent;

struct Gradient {
    ball: Ball,
    descent: Descent,
    b: Vec<f64>,
}

pub fn planner(setup: &Setup) -> Result<Box<dyn Planner>> {
    if !setup.fence.is_empty() {
        refuse!(
            InvalidValue,
            "limits",
            "cannot be used with Algorithm 1, which has no constraints; use method \"exact\""
        );
    }
    let (ball, options) = (Ball::new(setup)?, &setup.options);
    let schedule =
        Descent::defaults(&ball.weight).with(options.step_size, options.tolerance, options.max_iterations)?;
    let dense = setup.method == Method::GradientDense;
    let descent = Descent::new(ball.subspace.clone(), ball.weight.clone(), ball.rho, dense, schedule);
    Ok(Box::new(Gradient { b: vec![0.0; ball.subspace.rows()], ball, descent }))
}

impl Planner for Gradient {
    fn aim(&mut self, future: &[f64]) {
        let past_rows = self.b.len() - future.len();
        self.b[past_rows..].copy_from_slice(future);
    }

    fn solve(&mut self, past: &[f64], _: &Bounds, input: &mut [f64]) -> Outcome {
        self.b[..past.len()].copy_from_slice(past);
        // Should a decomposition fail, the last iterate stands, and `outline` reports the error.
        let _ = self.descent.run(&self.b, &self.b, None);
        input.copy_from_slice(&self.descent.trajectory[past.len()..][..input.len()]);
        Ok(())
    }

    /// Runs the step again, so that `solve` need not keep a history.
    fn outline(&mut self, past: &[f64]) -> Result<Outline> {
        let mut history = History::default();
        let status = self.descent.run(&self.b, &self.b, Some(&mut history))?;
        let Descent { x, trajectory, cost, .. } = &self.descent;
        Ok(Outline {
            future: trajectory[past.len()..].to_vec(),
            cost: *cost,
            lower_bound: self.ball.spectrum()?.solve(&self.b).lower_bound,
            status,
            shift: Some(self.ball.shift(past, x, trajectory.clone(), true)?),
            history: Some(history),
        })
    }

    fn restart(&mut self, _: &[f64]) {}
}
