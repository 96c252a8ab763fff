//! DD-MPC: J + λ_α‖α‖² + λ_σ‖σ‖², with u = H(u)α and y + σ = H(y)α.

use super::hankel::{Regularization, Roles, window_law};
use super::settings::{MethodSettings, TuningRange};
use crate::behavior::Behavior;
use crate::control::goal::Goal;
use crate::control::law::FeedbackLaw;
use crate::control::options::Options;
use crate::control::window::condensed::{Condensed, Program};
use crate::control::window::design::{Design, Horizon};
use crate::error::{Result, refuse};
use crate::linalg::{Matrix, beside, diagonal, pick_rows};

#[derive(Debug)]
pub struct Ddmpc {
    horizon: Horizon,
    weights: Regularization,
    terminal_constraint: bool,
}

impl MethodSettings for Ddmpc {
    fn check(given: &Options) -> Result<()> {
        Regularization::check(("lambdaAlpha", given.lambda_alpha), ("lambdaSigma", given.lambda_sigma))
    }

    fn resolve(behavior: &Behavior, goal: &Goal, given: &Options) -> Result<Self> {
        let (saved, terminal_constraint) = (behavior.saved(), given.terminal_constraint.unwrap_or(false));
        if terminal_constraint && saved.horizon <= saved.past {
            refuse!(
                InvalidValue,
                "terminalConstraint",
                "pins {} samples of a horizon of {}; expected a horizon longer than past",
                saved.past,
                saved.horizon
            );
        }
        let weights =
            Regularization::new(behavior, goal.objective.heaviest, given.lambda_alpha, given.lambda_sigma)?;
        Ok(Self { horizon: Horizon::new(behavior, given)?, weights, terminal_constraint })
    }

    fn reads_hankel(&self) -> bool {
        true
    }

    fn report(&self, goal: &Goal, options: &mut Options) {
        self.horizon.report(goal, options);
        (options.lambda_alpha, options.lambda_sigma) = (Some(self.weights.ridge), Some(self.weights.slack));
        options.terminal_constraint = Some(self.terminal_constraint);
    }

    /// The unknowns are α and the future outputs.
    fn design(&self, behavior: &Behavior, goal: &Goal) -> Result<FeedbackLaw> {
        let (design, roles) = (Design::new(behavior, goal, self.horizon), Roles::new(behavior));
        let ((data, shares), Regularization { ridge, slack }) =
            (self.weights.balanced(&design)?, self.weights);
        let widen =
            |matrix: &Matrix| beside(&[matrix, &Matrix::zeros(matrix.nrows(), roles.future_outputs.len())]);
        let data = widen(&data);
        let mut trajectory = data.clone();
        for (index, &row) in roles.future_outputs.iter().enumerate() {
            trajectory.row_mut(row).fill(0.0);
            trajectory[(row, shares.len() + index)] = 1.0;
        }
        let mut pinned = roles.past_inputs.clone();
        if self.terminal_constraint {
            pinned.extend(roles.all - roles.past..roles.all);
        }
        let penalties = vec![
            roles.vanishing(widen(&diagonal(&shares)), ridge),
            roles.matching(&data, &roles.past_outputs, slack),
            roles.vanishing(pick_rows(&(&data - &trajectory), &roles.future_outputs), slack),
        ];
        let (future, exact) = (roles.future(&trajectory), roles.matching(&trajectory, &pinned, 1.0));
        window_law(&design, Condensed::new(&design, Program { future, exact, penalties })?, true)
    }

    fn ranges(&self, _: &Behavior, goal: &Goal, given: &Options) -> Result<Vec<TuningRange>> {
        let [ridge, slack] = self.weights.ranges(goal.objective.heaviest);
        let weights = vec![
            TuningRange::spaced("lambdaAlpha", given.lambda_alpha, ridge, |options, value| {
                options.lambda_alpha = Some(value)
            }),
            TuningRange::spaced("lambdaSigma", given.lambda_sigma, slack, |options, value| {
                options.lambda_sigma = Some(value)
            }),
        ];
        Ok([weights, TuningRange::of_horizon(self.horizon, goal, given)].concat())
    }
}
