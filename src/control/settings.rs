//! From the options that a user gives to the settings in force, and from those to a law.

use super::goal::Goal;
use super::law::Law;
use super::methods::{self, MethodSettings};
use super::options::{Method, Options};
use crate::behavior::Behavior;
use crate::error::Result;
use std::sync::Arc;

/// Checked, with every default filled in.
#[derive(Clone, Debug)]
pub struct Settings {
    pub goal: Goal,
    pub method: Arc<dyn MethodSettings>,
    /// The same as options, without those of other methods. They resolve to these settings again.
    pub options: Options,
}

impl Settings {
    pub fn resolve(behavior: &Behavior, given: &Options) -> Result<Self> {
        let (goal, name) = (Goal::new(behavior, given)?, given.method.unwrap_or(Method::Exact));
        let method = methods::resolve(name, behavior, &goal, given)?;
        let mut options = Options {
            method: Some(name),
            reference: given.reference.clone(),
            offset_free: Some(goal.offset_free),
            limits: given.limits.clone(),
            ..goal.objective.options.clone()
        };
        method.report(&goal, &mut options);
        Ok(Self { goal, method, options })
    }
}

/// Does all the factoring.
pub fn design(behavior: &Behavior, settings: &Settings) -> Result<Law> {
    Ok(Law::new(behavior, &settings.goal.limits, settings.method.design(behavior, &settings.goal)?))
}
