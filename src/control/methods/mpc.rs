//! The yardstick needs the true plant, so only an experiment can design it.

use super::settings::MethodSettings;
use crate::behavior::Behavior;
use crate::control::goal::Goal;
use crate::control::law::FeedbackLaw;
use crate::control::options::Options;
use crate::control::window::design::Horizon;
use crate::error::{Result, refuse};

#[derive(Debug)]
pub struct Mpc(Horizon);

impl MethodSettings for Mpc {
    fn resolve(behavior: &Behavior, _: &Goal, given: &Options) -> Result<Self> {
        Horizon::new(behavior, given).map(Self)
    }

    fn report(&self, goal: &Goal, options: &mut Options) {
        self.0.report(goal, options);
    }

    fn design(&self, _: &Behavior, _: &Goal) -> Result<FeedbackLaw> {
        refuse!(InvalidValue, "method", "is \"mpc\", which needs the true plant; use it in an experiment")
    }
}
