//! The window and the outputs' units, from a fitted model.

use super::IdentifySettings;
use super::choose::{HORIZONS, RISEN, SHORTEST_PAST};
use crate::linalg::{Matrix, column, largest};
use crate::model::process::ProcessModel;
use crate::signal::Data;

/// The longest dead time that is looked for, in samples.
pub const LONGEST_LAG: usize = 400;
/// The window keeps to this many rows where the dead time allows,
const USUAL_ROWS: usize = 250;
/// and to this many by planning less far than the dead time.
const MOST_ROWS: usize = 640;
/// The least and the usual number of samples in the horizon, after the dead time.
const SHORT_HORIZON: usize = HORIZONS.0;
const USUAL_HORIZON: usize = HORIZONS.1;
/// The most that noise adds to the past, and that a slow plant adds to the past and the horizon.
const USUAL_PAST: usize = 20;
const SLOW_PAST: usize = 30;
const SLOW_HORIZON: usize = 60;

/// The window must hold the dead time, and each of its samples takes a row for every channel.
pub fn longest_lag(data: &Data) -> usize {
    (MOST_ROWS * 3 / 2 / data.channels()).saturating_sub(USUAL_HORIZON).clamp(12, LONGEST_LAG)
}

/// A model's step responses as if it had no dead time.
pub struct Pace {
    /// Per output and time, the size of the responses to a unit step in each input.
    sizes: Matrix,
    /// Samples until the slowest output has made 90% of its way. None if the plant does not settle.
    pub rise: Option<usize>,
}

impl Pace {
    pub fn of(model: &ProcessModel, samples: usize) -> Self {
        let mut prompt = model.clone();
        prompt.paths.iter_mut().for_each(|path| path.delay = 0);
        let settling = model.settling_bound().filter(|&settling| settling < 50 * samples.max(100));
        let length = settling.unwrap_or(0).max(2 * USUAL_HORIZON);
        let mut sizes = Matrix::zeros(length, model.outputs());
        for input in 0..model.inputs {
            sizes = sizes.zip_map(&prompt.step_response(input, length), f64::hypot);
        }
        let rise = |output: usize| {
            let (response, top) = (column(&sizes, output), largest(column(&sizes, output)));
            response.iter().position(|&size| size >= RISEN * top).unwrap_or(0)
        };
        Self { rise: settling.and_then(|_| (0..model.outputs()).map(rise).max()), sizes }
    }

    /// Per output, the share of its standard deviation to use as its unit.
    pub fn output_units(&self, noise: &[f64], horizon: Option<usize>) -> Vec<f64> {
        let usual = self.rise.map_or(USUAL_HORIZON, |rise| (2 * rise).clamp(SHORT_HORIZON, USUAL_HORIZON));
        let horizon = horizon.unwrap_or(usual).min(self.sizes.nrows());
        super::choose::output_units(&crate::linalg::rows(&self.sizes, 0..horizon), noise)
    }
}

/// A past that covers the dead time and the state, and a horizon that covers the dead time and much of the rise.
/// `lags` is what an ARX predictor needs against the noise.
pub fn choose(
    data: &Data,
    model: &ProcessModel,
    pace: &Pace,
    lags: usize,
    given: IdentifySettings,
) -> (usize, usize) {
    let (delay, p, rise) = (model.longest_dead_time(), data.outputs, pace.rise.unwrap_or(USUAL_HORIZON));
    let least_past = (delay + model.observability_lag()).max(given.order.unwrap_or(0).div_ceil(p));
    let wanted_past =
        (lags + 2).clamp(SHORTEST_PAST, USUAL_PAST).max((rise / 3).min(SLOW_PAST)).max(least_past + 2);
    let wanted_horizon =
        delay + (2 * rise).clamp(SHORT_HORIZON, USUAL_HORIZON).max((rise / 2).min(SLOW_HORIZON));
    let (mut past, mut horizon) =
        (given.past.unwrap_or(wanted_past), given.horizon.unwrap_or(wanted_horizon));
    let mut shrink = |least: (usize, usize), is_too_long: &dyn Fn(usize) -> bool| {
        while is_too_long(past + horizon) {
            match (given.past.is_none() && past > least.0, given.horizon.is_none() && horizon > least.1) {
                (true, true) if horizon - least.1 > 2 * (past - least.0) => horizon -= 1,
                (true, _) => past -= 1,
                (_, true) => horizon -= 1,
                _ => break,
            }
        }
    };
    let rows = |depth: usize| data.channels() * depth;
    shrink((least_past + 2, delay + SHORT_HORIZON), &|depth| rows(depth) > USUAL_ROWS);
    shrink((least_past, 10), &|depth| rows(depth) > MOST_ROWS);
    // The direct methods want half as many Hankel columns again as the subspace has dimensions.
    let order = given.order.unwrap_or(model.core.states() + delay);
    shrink((least_past, delay + 4), &|depth| {
        2 * data.window_count(depth) < 3 * (data.inputs * depth + order)
    });
    shrink((1, 1), &|depth| data.window_count(depth) == 0);
    (past, horizon)
}
