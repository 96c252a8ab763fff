//! The default speed of the load estimate.
//!
//! A log's own drift is too small to set it. A quick estimate rejects loads, and a slow one passes less noise
//! and forgives a wrong gain, so the default is the time that costs least in rehearsals on the model.

use super::filter::Filter;
use super::law::{Nominal, ObserverLaw, Robustness};
use crate::behavior::Behavior;
use crate::control::goal::{Goal, two_digits};
use crate::control::limits::Intervals;
use crate::control::rehearsal::{GAINS, LOAD_STEP, Rehearsal, Task, mean_cost};
use crate::error::Result;

use std::sync::Arc;

/// Each time tried is this share of the one before.
const RATIO: f64 = 0.7;
const SHORTEST: f64 = 0.5;
/// The search ends once the cost is this many times the least.
const PAST_THE_BEST: f64 = 1.3;

pub fn default(behavior: &Behavior, goal: &Goal, nominal: &Nominal, settings: Robustness) -> Result<f64> {
    let (model, window) = (nominal.model, (behavior.saved().past, behavior.saved().horizon));
    let goal = Goal { limits: Intervals::none(model.inputs, model.outputs()), ..goal.clone() };
    let task = Task::step(behavior, &goal, nominal.response_time)?.with_upsets(behavior, &goal, LOAD_STEP);
    let gains = if goal.offset_free { &GAINS[..] } else { &GAINS[..1] };
    let rehearse = |(seed, &gain)| Rehearsal::new(&task, model, gain, seed);
    let rehearsals = gains.iter().enumerate().map(rehearse).collect::<Result<Vec<_>>>()?;
    let law = nominal.law(&goal, settings, window)?;
    let cost = |time: f64| {
        let filter = Filter::new(model, &nominal.loads, goal.offset_free, time).ok()?;
        let mut running = Arc::new(ObserverLaw { filter, ..law.clone() }).start();
        mean_cost(&rehearsals, &mut *running, &goal.objective.scaled, &goal.limits)
    };
    // Where no time holds every gain, the loop's own is as good as any.
    let (mut best, mut time) = ((nominal.response_time as f64, f64::INFINITY), task.phase_length() as f64);
    while time >= SHORTEST {
        let found = cost(two_digits(time)).unwrap_or(f64::INFINITY);
        if found < best.1 {
            best = (two_digits(time), found);
        } else if found > PAST_THE_BEST * best.1 {
            break;
        }
        time *= RATIO;
    }
    Ok(best.0)
}
