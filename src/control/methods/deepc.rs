//! DeePC: J + λ_g‖g‖² + λ_y‖Y_p g − y_past‖², with U_p g = u_past.

use super::hankel::{ROUNDING, Regularization, Roles, causes, window_law};
use super::settings::{MethodSettings, TuningRange};
use crate::behavior::Behavior;
use crate::control::goal::Goal;
use crate::control::law::FeedbackLaw;
use crate::control::options::{Options, Regularizer};
use crate::control::window::condensed::{Condensed, Program};
use crate::control::window::design::{Design, Horizon};
use crate::error::Result;
use crate::linalg::diagonal;

#[derive(Debug)]
pub struct Deepc {
    horizon: Horizon,
    weights: Regularization,
    regularizer: Regularizer,
}

impl MethodSettings for Deepc {
    fn check(given: &Options) -> Result<()> {
        Regularization::check(("lambdaG", given.lambda_g), ("lambdaY", given.lambda_y))
    }

    fn resolve(behavior: &Behavior, goal: &Goal, given: &Options) -> Result<Self> {
        Ok(Self {
            horizon: Horizon::new(behavior, given)?,
            weights: Regularization::new(behavior, goal.objective.heaviest, given.lambda_g, given.lambda_y)?,
            regularizer: given.regularizer.unwrap_or_default(),
        })
    }

    fn reads_hankel(&self) -> bool {
        true
    }

    fn report(&self, goal: &Goal, options: &mut Options) {
        self.horizon.report(goal, options);
        (options.lambda_g, options.lambda_y) = (Some(self.weights.ridge), Some(self.weights.slack));
        options.regularizer = Some(self.regularizer);
    }

    fn design(&self, behavior: &Behavior, goal: &Goal) -> Result<FeedbackLaw> {
        let (design, roles) = (Design::new(behavior, goal, self.horizon), Roles::new(behavior));
        let (Regularization { ridge, slack }, projected) =
            (self.weights, self.regularizer == Regularizer::Projection);
        let (trajectory, shares) =
            Regularization { ridge: if projected { 0.0 } else { ridge }, slack }.balanced(&design)?;
        let mut penalized = diagonal(&shares);
        if projected {
            let causes = causes(behavior, &roles)?;
            penalized = causes.null_space(causes.rank(causes.floor(ROUNDING))).transpose() * penalized;
        }
        let program = Program {
            future: roles.future(&trajectory),
            exact: roles.matching(&trajectory, &roles.past_inputs, 1.0),
            penalties: vec![
                roles.vanishing(penalized, ridge),
                roles.matching(&trajectory, &roles.past_outputs, slack),
            ],
        };
        window_law(&design, Condensed::new(&design, program)?, false)
    }

    fn ranges(&self, _: &Behavior, goal: &Goal, given: &Options) -> Result<Vec<TuningRange>> {
        let [ridge, slack] = self.weights.ranges(goal.objective.heaviest);
        let weights = vec![
            TuningRange::spaced("lambdaG", given.lambda_g, ridge, |options, value| {
                options.lambda_g = Some(value)
            }),
            TuningRange::spaced("lambdaY", given.lambda_y, slack, |options, value| {
                options.lambda_y = Some(value)
            }),
        ];
        let projected =
            given.regularizer.map(|regularizer| f64::from(regularizer == Regularizer::Projection));
        let regularizer = TuningRange::listed("regularizer", projected, &[1.0, 0.0], |options, projected| {
            options.regularizer =
                Some(if projected == 1.0 { Regularizer::Projection } else { Regularizer::Norm })
        });
        Ok([weights, TuningRange::of_horizon(self.horizon, goal, given), vec![regularizer]].concat())
    }
}
