//! Transient predictive control (Moffat, Dörfler and Chiuso, 2024): J, with each future output regressed on
//! all that comes before it in the window and on nothing later.

use super::hankel::{Roles, triangle, window_law};
use super::settings::{MethodSettings, TuningRange};
use crate::behavior::Behavior;
use crate::check;
use crate::control::goal::Goal;
use crate::control::law::FeedbackLaw;
use crate::control::options::Options;
use crate::control::window::condensed::Condensed;
use crate::control::window::design::{Design, Horizon};
use crate::error::Result;
use crate::linalg::{self, Matrix, block, identity, put};

/// The ridges that `tune` tries. The scaled signals have a variance of 1.
const RIDGES: (f64, f64) = (1e-7, 0.1);

#[derive(Debug)]
pub struct Tpc {
    horizon: Horizon,
    ridge: f64,
}

/// The future, as a map of the past and the future sources.
fn prediction(behavior: &Behavior, roles: &Roles, ridge: f64) -> Result<Matrix> {
    let (q, sources) = (behavior.channels(), behavior.data.inputs);
    let factor = triangle(behavior, &(0..roles.all).collect::<Vec<_>>(), ridge)?;
    // Under feedback an input answers to the output of its own sample, so it is a cause only if it must be.
    let direct = linalg::largest(behavior.predictor()?.direct.as_slice()) > 0.0;
    let mut trajectory = Matrix::identity(roles.all, roles.causes.len());
    trajectory.rows_mut(roles.past, roles.all - roles.past).fill(0.0);
    for (time, now) in (roles.past..roles.all).step_by(q).enumerate() {
        put(&mut trajectory, now, roles.past + sources * time, &identity(sources));
        let before = 0..if direct { now + sources } else { now };
        let outputs = block(&factor, before.clone(), now + sources..now + q);
        let gains = linalg::solve_upper(&block(&factor, before.clone(), before.clone()), &outputs);
        let predicted = gains.transpose() * linalg::rows(&trajectory, before);
        put(&mut trajectory, now + sources, 0, &predicted);
    }
    Ok(roles.future(&trajectory))
}

impl MethodSettings for Tpc {
    fn check(given: &Options) -> Result<()> {
        check::between("ridge", given.ridge.unwrap_or(0.0), 0.0, 1e12).map(drop)
    }

    fn resolve(behavior: &Behavior, _: &Goal, given: &Options) -> Result<Self> {
        Ok(Self { horizon: Horizon::new(behavior, given)?, ridge: given.ridge.unwrap_or(0.0) })
    }

    fn reads_hankel(&self) -> bool {
        true
    }

    fn report(&self, goal: &Goal, options: &mut Options) {
        self.horizon.report(goal, options);
        options.ridge = Some(self.ridge);
    }

    fn design(&self, behavior: &Behavior, goal: &Goal) -> Result<FeedbackLaw> {
        let (design, roles) = (Design::new(behavior, goal, self.horizon), Roles::new(behavior));
        let prediction = prediction(behavior, &roles, self.ridge)?;
        window_law(&design, Condensed::predicting(&design, prediction, roles.past)?, false)
    }

    fn ranges(&self, _: &Behavior, goal: &Goal, given: &Options) -> Result<Vec<TuningRange>> {
        let ridge =
            TuningRange::spaced("ridge", given.ridge, RIDGES, |options, ridge| options.ridge = Some(ridge));
        Ok([vec![ridge], TuningRange::of_horizon(self.horizon, goal, given)].concat())
    }
}
