//! Choosing the window, the units and the order from the data.

use crate::check;
use crate::error::Result;
use crate::linalg::{self, Matrix, Svd, largest};
use crate::model::arx::{self, Arx};
use crate::signal::Data;

const MOST_LAGS: usize = 18;
/// An output with less noise than this, beside its spread, is as good as exact.
const QUIET: f64 = 1e-9;
/// The shortest and the longest.
pub const HORIZONS: (usize, usize) = (15, 30);
pub const SHORTEST_PAST: usize = 8;
/// The share of its way that a step response has made at the rise time.
pub const RISEN: f64 = 0.9;

/// Returns the depth, past + horizon.
pub fn check_window(data: &Data, past: usize, horizon: usize) -> Result<usize> {
    let depth = check::count("past", past, 1, check::MAX_ROWS)?
        + check::count("horizon", horizon, 1, check::MAX_ROWS)?;
    check::size(
        "horizon",
        data.channels() * depth,
        "rows, counting every channel and the past",
        check::MAX_ROWS,
    )?;
    Ok(depth)
}

/// The predictor that the other choices rest on, for data of size 1.
pub fn predictor(data: &Data, affine: bool) -> Result<Arx> {
    Arx::fit(data, arx::choose_lags(data, MOST_LAGS, affine), affine)
}

/// A past that covers the predictor's lags, and a horizon that covers the step response's rise. Both
/// shrink until the Hankel matrix has half as many columns again as the subspace has dimensions.
pub fn window(
    data: &Data,
    arx: &Arx,
    given: (Option<usize>, Option<usize>),
    order: Option<usize>,
) -> (usize, usize) {
    let lag = order.map_or(2, |order| order.div_ceil(data.outputs).max(1));
    let responses = arx.step_sizes(2 * HORIZONS.1).transpose();
    let rise = |output: usize| {
        let response = linalg::column(&responses, output);
        response.iter().position(|&size| size >= RISEN * largest(response)).unwrap_or(0)
    };
    let slowest = (0..data.outputs).map(rise).max().unwrap_or(0);
    let mut past = given.0.unwrap_or((arx.lags + 2).max(SHORTEST_PAST).max(lag + 2));
    let mut horizon = given.1.unwrap_or((2 * slowest).clamp(HORIZONS.0, HORIZONS.1));
    while 2 * data.window_count(past + horizon) < 3 * (data.inputs * (past + horizon) + order.unwrap_or(4)) {
        let (less_past, less_horizon) = (given.0.is_none() && past > lag, given.1.is_none() && horizon > 4);
        match (less_past, less_horizon) {
            (true, true) if horizon > 2 * past => horizon -= 1,
            (true, _) => past -= 1,
            (_, true) => horizon -= 1,
            _ => break,
        }
    }
    (past, horizon)
}

/// Per output, the share of its standard deviation to use as its unit.
///
/// An integrator wanders far, so its spread says little about control. The unit is rather what a typical
/// input does to it early in the horizon.
/// `responses` has a column of step responses' sizes for each output.
pub fn output_units(responses: &Matrix, noise: &[f64]) -> Vec<f64> {
    let horizon = responses.nrows();
    let unit = |output: usize| {
        let response = linalg::column(responses, output);
        largest(&response[..horizon.div_ceil(4)])
            .max(largest(response) / 16.0)
            .max(noise[output])
            .clamp(1e-12, 1.0)
    };
    (0..noise.len()).map(unit).collect()
}

/// Counts the singular values that stand above the noise in what the inputs leave of the outputs.
///
/// `residual` has a column per output row, and `freedom` independent rows. The threshold is Gavish and
/// Donoho's (2014) for noise of unknown size.
pub fn order((residual, freedom): (Matrix, usize), noise: &[f64], past: usize) -> Result<usize> {
    let (width, outputs) = (residual.ncols(), noise.len());
    let svd = Svd::of(&linalg::scale_columns(&residual, |j| 1.0 / noise[j % outputs].max(QUIET)))?;
    let count = width.min(freedom);
    if count == 0 {
        return Ok(0);
    }
    if noise.iter().any(|&noise| noise < QUIET) {
        // Rounding is not white, but no noise of this size reaches past this edge.
        let level = (largest(noise) / QUIET).clamp(1e-2, 1.0);
        return Ok(svd
            .rank((2.0 * level * ((freedom as f64).sqrt() + (width as f64).sqrt())).max(svd.floor(1e-12)))
            .min(width - 1));
    }
    let ratio = count as f64 / width.max(freedom) as f64;
    let threshold = (((0.56 * ratio - 0.95) * ratio + 1.82) * ratio + 1.43) * svd.values[count / 2];
    // The past must be able to fix the state, with samples to spare against noise.
    Ok(svd.rank(threshold.max(svd.floor(1e-12))).min((outputs * past).div_ceil(2)))
}
