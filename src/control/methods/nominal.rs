//! The paper's NOM: the best trajectory in Ŷ that matches the past.

use super::hankel::{Roles, window_law};
use super::settings::MethodSettings;
use crate::behavior::Behavior;
use crate::control::goal::Goal;
use crate::control::law::FeedbackLaw;
use crate::control::options::Options;
use crate::control::window::condensed::{Condensed, Program};
use crate::control::window::design::{Design, Horizon};
use crate::error::Result;

#[derive(Debug)]
pub struct Nominal(Horizon);

impl MethodSettings for Nominal {
    fn resolve(behavior: &Behavior, _: &Goal, given: &Options) -> Result<Self> {
        Horizon::new(behavior, given).map(Self)
    }

    fn report(&self, goal: &Goal, options: &mut Options) {
        self.0.report(goal, options);
    }

    fn design(&self, behavior: &Behavior, goal: &Goal) -> Result<FeedbackLaw> {
        let (design, roles) = (Design::new(behavior, goal, self.0), Roles::new(behavior));
        let basis = &behavior.subspace()?.basis;
        let exact = roles.matching(basis, &(0..roles.past).collect::<Vec<_>>(), 1.0);
        let program = Program { future: roles.future(basis), exact, penalties: vec![] };
        window_law(&design, Condensed::new(&design, program)?, true)
    }
}
