//! Subspace predictive control: J, with y = Y_f [U_p; Y_p; U_f]⁺ (u_past, y_past, u).

use super::hankel::{ROUNDING, Roles, causes, window_law};
use super::settings::MethodSettings;
use crate::behavior::Behavior;
use crate::control::goal::Goal;
use crate::control::law::FeedbackLaw;
use crate::control::options::Options;
use crate::control::window::condensed::Condensed;
use crate::control::window::design::{Design, Horizon};
use crate::error::Result;
use crate::linalg::{self, identity, pick_rows, scale_columns, stack};

#[derive(Debug)]
pub struct Spc(Horizon);

impl MethodSettings for Spc {
    fn resolve(behavior: &Behavior, _: &Goal, given: &Options) -> Result<Self> {
        Horizon::new(behavior, given).map(Self)
    }

    fn reads_hankel(&self) -> bool {
        true
    }

    fn report(&self, goal: &Goal, options: &mut Options) {
        self.0.report(goal, options);
    }

    fn design(&self, behavior: &Behavior, goal: &Goal) -> Result<FeedbackLaw> {
        let (design, roles) = (Design::new(behavior, goal, self.0), Roles::new(behavior));
        let (hankel, causes) = (behavior.hankel()?, causes(behavior, &roles)?);
        let effects = scale_columns(&pick_rows(&hankel.range, &roles.future_outputs), |j| hankel.values[j]);
        let predictor = effects * causes.inverse(causes.rank(causes.floor(ROUNDING)));
        let by_role = stack(&[&identity(roles.causes.len()), &predictor]);
        let places: Vec<f64> =
            roles.causes.iter().chain(&roles.future_outputs).map(|&row| row as f64).collect();
        let prediction = roles.future(&pick_rows(&by_role, &linalg::ascending(&places)));
        window_law(&design, Condensed::predicting(&design, prediction, roles.past)?, false)
    }
}
