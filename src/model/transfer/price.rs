//! What a structure pays in the score: Schwarz's price for each parameter, and more for what tends to mislead.

use super::{Record, Taps, Transfer, envelope, parameter_price};

/// Drift is usual, and so is cheap.
const DRIFT_PRICE: f64 = 3.0;
/// What a pole saves by being an integrator.
const INTEGRATOR_REBATE: f64 = 5.5;
const COLOUR_PRICE: f64 = 3.0;
const INITIAL_STATE_PRICE: f64 = 2.0;
/// Over the log's length, for each pole after the second. In a short log a few more can mimic any wobble.
const SHORT_LOG_PRICE: f64 = 1_500.0;
/// For a dead time as long as the log. A long one lets a single move stand for whatever else happened later.
const LONG_LAG_PRICE: f64 = 400.0;
/// A slow pole with a zero beside it can mimic a drift, and would then spoil the gain.
const SLOW_ZERO_PRICE: f64 = 20.0;
/// A spurious direct term lets a plan cheat.
const DIRECT_PRICE: f64 = 10.0;

/// About how many zeros are so slow that the log holds only a cycle or two at their frequency: the slope there.
fn slow_zeros(b: &[f64], samples: usize) -> f64 {
    let size = |radians: f64| envelope(b, radians / samples.max(200) as f64) + 1e-200;
    (size(15.0) / size(5.0)).ln() / 9f64.ln()
}

pub fn price(record: &Record, transfer: &Transfer) -> f64 {
    let each = parameter_price(record.samples);
    let path = |taps: &Taps| match (taps.count, taps.lag) {
        (0, _) => 0.0,
        // Feedback that acts within the sample explains the noise in y by u, but never all of y.
        (_, 0) if record.has_feedback && !transfer.is_exact() => f64::INFINITY,
        (_, 0) => DIRECT_PRICE + each,
        // Among many lags, one fits the noise by chance.
        (_, lag) => 2.0 * (lag as f64).ln() + LONG_LAG_PRICE * (lag as f64 / record.samples as f64).powi(2),
    };
    let initial = if transfer.at_rest { 0 } else { transfer.order() * record.runs.len() + 2 };
    each * (transfer.parameters() + transfer.integrators) as f64
        - INTEGRATOR_REBATE * transfer.integrators as f64
        + SHORT_LOG_PRICE / record.samples as f64 * transfer.order().saturating_sub(2) as f64
        + SLOW_ZERO_PRICE * transfer.b.iter().map(|b| slow_zeros(b, record.samples)).fold(0.0, f64::max)
        + DRIFT_PRICE * f64::from(transfer.drift.is_some())
        + COLOUR_PRICE * f64::from(transfer.colour.is_some())
        + INITIAL_STATE_PRICE * initial as f64
        + 0.25 * transfer.unexplained() as f64
        + transfer.taps.iter().map(path).sum::<f64>()
}
