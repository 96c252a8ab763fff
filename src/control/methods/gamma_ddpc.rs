//! γ-DDPC (Breschi, Chiuso and Formentin, 2023): J + β₂‖γ₂‖² + β₃‖γ₃‖², where (past, u, y) = L·(γ₁, γ₂, γ₃)
//! and L is the triangular factor of [Z_p; U_f; Y_f]/√N.

use super::hankel::{Roles, triangle, window_law, windows};
use super::settings::{MethodSettings, TuningRange};
use crate::behavior::Behavior;
use crate::check;
use crate::control::goal::{Goal, two_digits};
use crate::control::law::FeedbackLaw;
use crate::control::options::Options;
use crate::control::window::condensed::{Condensed, Program};
use crate::control::window::design::{Design, Horizon};
use crate::error::Result;
use crate::linalg::{self, Matrix, block, identity, pick_rows, put};

/// The default β₃, as a multiple of what the unexplained outputs cost. It all but forbids γ₃.
const SLACK: f64 = 1e3;
/// Exact data counts as leaving this much unexplained.
const LEAST_UNEXPLAINED: f64 = 1e-9;

#[derive(Debug)]
pub struct GammaDdpc {
    horizon: Horizon,
    beta2: f64,
    beta3: f64,
}

/// Lᵀ, and the trajectory's row behind each of its columns.
fn factor(behavior: &Behavior, roles: &Roles) -> Result<(Matrix, Vec<usize>)> {
    let order = [&roles.causes[..], &roles.future_outputs].concat();
    Ok((triangle(behavior, &order, 0.0)?, order))
}

/// The predictor's error adds about ‖L₃₃‖²‖γ‖²/N to the squared outputs, which sets β₂.
fn defaults(behavior: &Behavior, goal: &Goal) -> Result<(f64, f64)> {
    let roles = Roles::new(behavior);
    let outputs = roles.causes.len()..roles.all;
    let unexplained = block(&factor(behavior, &roles)?.0, outputs.clone(), outputs).norm_squared();
    let cost = linalg::largest(goal.objective.scaled.output.as_slice()) * unexplained.max(LEAST_UNEXPLAINED);
    Ok((two_digits(cost / windows(behavior)), two_digits(SLACK * cost)))
}

impl MethodSettings for GammaDdpc {
    fn check(given: &Options) -> Result<()> {
        check::non_negative("beta2", given.beta2.unwrap_or(0.0))?;
        check::positive("beta3", given.beta3.unwrap_or(1.0)).map(drop)
    }

    fn resolve(behavior: &Behavior, goal: &Goal, given: &Options) -> Result<Self> {
        let (beta2, beta3) = given.beta2.zip(given.beta3).map_or_else(|| defaults(behavior, goal), Ok)?;
        let horizon = Horizon::new(behavior, given)?;
        Ok(Self { horizon, beta2: given.beta2.unwrap_or(beta2), beta3: given.beta3.unwrap_or(beta3) })
    }

    fn reads_hankel(&self) -> bool {
        true
    }

    fn report(&self, goal: &Goal, options: &mut Options) {
        self.horizon.report(goal, options);
        (options.beta2, options.beta3) = (Some(self.beta2), Some(self.beta3));
    }

    fn design(&self, behavior: &Behavior, goal: &Goal) -> Result<FeedbackLaw> {
        let (design, roles) = (Design::new(behavior, goal, self.horizon), Roles::new(behavior));
        let (mut factor, order) = factor(behavior, &roles)?;
        // The past itself takes the place of γ₁ = L₁₁⁻¹·past among the unknowns.
        let past = 0..roles.past;
        let first = linalg::solve_upper(
            &block(&factor, past.clone(), past.clone()),
            &linalg::rows(&factor, past.clone()),
        );
        put(&mut factor, 0, 0, &first);
        let places = linalg::ascending(&order.iter().map(|&row| row as f64).collect::<Vec<_>>());
        let (unknowns, causes) = (identity(roles.all), roles.causes.len());
        let program = Program {
            future: roles.future(&pick_rows(&factor.transpose(), &places)),
            exact: roles.matching(&unknowns, &past.collect::<Vec<_>>(), 1.0),
            penalties: vec![
                roles.vanishing(linalg::rows(&unknowns, roles.past..causes), self.beta2),
                roles.vanishing(linalg::rows(&unknowns, causes..roles.all), self.beta3),
            ],
        };
        window_law(&design, Condensed::new(&design, program)?, false)
    }

    fn ranges(&self, behavior: &Behavior, goal: &Goal, given: &Options) -> Result<Vec<TuningRange>> {
        let (beta2, beta3) = defaults(behavior, goal)?;
        let weights = vec![
            TuningRange::spaced("beta2", given.beta2, (1e-3 * beta2, 1e3 * beta2), |options, value| {
                options.beta2 = Some(value)
            }),
            TuningRange::spaced("beta3", given.beta3, (1e-5 * beta3, 10.0 * beta3), |options, value| {
                options.beta3 = Some(value)
            }),
        ];
        Ok([weights, TuningRange::of_horizon(self.horizon, goal, given)].concat())
    }
}
