//! The causal linear predictor of an output from the samples before it.

use crate::error::Result;
use crate::linalg::{
    self, Matrix, block, column, columns, dot, identity, norm, put, scale_columns, scale_rows,
};
use crate::signal::{Data, rows_of};

/// A residual this small beside its output is rounding: the data is exact.
const EXACT: f64 = 1e-11;
const DIRECT_MARGIN: f64 = 6.0;

/// y(t) = past·(the `lags` samples before t, oldest first) + direct·u(t) + bias + noise.
#[derive(Clone)]
pub struct Arx {
    pub lags: usize,
    past: Matrix,
    /// Exactly zero unless the data shows that the input reaches the output at once.
    pub direct: Matrix,
    bias: Vec<f64>,
    /// The residual's standard deviation, per output.
    pub noise: Vec<f64>,
}

/// The most lags, up to `wanted`, that leave two equations for each unknown.
fn affordable(data: &Data, wanted: usize) -> usize {
    (1..=wanted)
        .rev()
        .find(|&lags| data.window_count(lags + 1) >= 2 * data.channels() * (lags + 1))
        .unwrap_or(1)
}

/// The log of the sum of squares that the first `regressors` columns leave of column `target`.
fn log_residual(triangle: &Matrix, regressors: usize, target: usize) -> f64 {
    let whole = column(triangle, target);
    2.0 * norm(&whole[regressors..]).max(EXACT * norm(whole)).max(1e-150).ln()
}

/// Akaike's choice of the number of lags, corrected for short recordings.
pub fn choose_lags(data: &Data, most: usize, affine: bool) -> usize {
    let (m, q, most) = (data.inputs, data.channels(), affordable(data, most));
    let mut order = rows_of(q, 0..m, most..most + 1);
    order.extend((0..most).rev().flat_map(|time| rows_of(q, 0..q, time..time + 1)));
    order.extend(rows_of(q, m..q, most..most + 1));
    let (triangle, count) = (data.triangle(most + 1, &order, affine), data.window_count(most + 1) as f64);
    let score = |lags: usize| {
        let regressors = usize::from(affine) + m + q * lags;
        let penalty = 2.0 * regressors as f64 / (count - regressors as f64 - 1.0).max(1.0);
        (triangle.ncols() - data.outputs..triangle.ncols())
            .map(|j| log_residual(&triangle, regressors, j) + penalty)
            .sum::<f64>()
    };
    1 + linalg::ascending(&(1..=most).map(score).collect::<Vec<_>>())[0]
}

/// How much the past of the `causes` helps to predict a channel, beyond the past of the inputs and of itself:
/// the fall in minus twice the log-likelihood, less what chance gives (Granger, 1969). Their past goes back by
/// `reach` samples if that is further than the causes', and nothing that happens so early in a recording counts.
pub fn influence(data: &Data, causes: std::ops::Range<usize>, effect: usize, reach: usize) -> f64 {
    const CAUSE_LAGS: usize = 8;
    let (q, lags) = (data.channels(), affordable(data, reach.max(CAUSE_LAGS)));
    let known =
        (0..q).filter(|channel| (*channel < data.inputs || *channel == effect) && !causes.contains(channel));
    let mut order: Vec<usize> = known.flat_map(|channel| rows_of(q, channel..channel + 1, 0..lags)).collect();
    let without = order.len() + 1;
    order.extend(
        rows_of(q, causes, lags.saturating_sub(CAUSE_LAGS)..lags).into_iter().chain([q * lags + effect]),
    );
    let (triangle, with) = (data.triangle(lags + 1, &order, true), order.len());
    let freedom = data.window_count(lags + 1).saturating_sub(with) as f64;
    freedom * (log_residual(&triangle, without, with) - log_residual(&triangle, with, with))
        - 2.0 * (with - without) as f64
}

/// The least-norm coefficients of the `targets` columns on the first `regressors`, from R.
pub fn regress(triangle: &Matrix, regressors: usize, targets: std::ops::Range<usize>) -> Result<Matrix> {
    let unit = |j: usize| 1.0 / norm(column(triangle, j)).max(1e-150);
    let inverse =
        linalg::pseudo_inverse(&scale_columns(&block(triangle, 0..regressors, 0..regressors), unit), 1e-12)?;
    Ok(scale_rows(&(inverse * block(triangle, 0..regressors, targets)), unit).transpose())
}

impl Arx {
    /// Uses fewer lags where the data is too short for them.
    pub fn fit(data: &Data, lags: usize, affine: bool) -> Result<Self> {
        Self::fit_with(data, lags, affine, true)
    }

    /// The same, with a direct term only if `direct` allows one.
    pub fn fit_with(data: &Data, lags: usize, affine: bool, direct: bool) -> Result<Self> {
        let (m, p, q, lags) = (data.inputs, data.outputs, data.channels(), affordable(data, lags));
        let triangle = data.triangle(lags + 1, &(0..q * (lags + 1)).collect::<Vec<_>>(), affine);
        let (first, count) = (usize::from(affine), data.window_count(lags + 1) as f64);
        let (strict, all) = (first + q * lags, first + q * lags + m);
        // Schwarz's criterion with a margin, since a spurious direct term lets a plan cheat.
        let gained = (all..all + p)
            .map(|j| log_residual(&triangle, strict, j) - log_residual(&triangle, all, j))
            .sum::<f64>();
        let freedom = (count - all as f64).max(1.0);
        let used = if direct && freedom * gained > (m * p) as f64 * count.ln() + DIRECT_MARGIN {
            all
        } else {
            strict
        };
        let gains = regress(&triangle, used, all..all + p)?;
        let residual = |j: usize| dot(&column(&triangle, j)[used..], &column(&triangle, j)[used..]);
        Ok(Self {
            lags,
            past: columns(&gains, first..strict),
            direct: if used == all { columns(&gains, strict..all) } else { Matrix::zeros(p, m) },
            bias: if affine { column(&gains, 0).to_vec() } else { vec![0.0; p] },
            noise: (all..all + p).map(|j| (residual(j) / freedom).sqrt()).collect(),
        })
    }

    /// The interleaved future over `horizon` samples, as a map of (the `past` samples, the inputs, 1).
    pub fn unroll(&self, past: usize, horizon: usize) -> Matrix {
        let (p, m) = self.direct.shape();
        let (q, known) = (m + p, (m + p) * past);
        let width = known + m * horizon + 1;
        let mut trajectory = Matrix::zeros(q * (past + horizon), width);
        put(&mut trajectory, 0, 0, &identity(known));
        for time in 0..horizon {
            let now = known + q * time;
            let mut output = &self.past * linalg::rows(&trajectory, now - q * self.lags..now);
            put(&mut output, 0, known + m * time, &self.direct);
            output.column_mut(width - 1).iter_mut().zip(&self.bias).for_each(|(sum, bias)| *sum += bias);
            put(&mut trajectory, now, known + m * time, &identity(m));
            put(&mut trajectory, now + m, 0, &output);
        }
        linalg::rows(&trajectory, known..q * (past + horizon))
    }

    /// One column per sample: the outputs after a step of 1 in that input.
    pub fn step_response(&self, input: usize, length: usize) -> Matrix {
        let (p, m) = self.direct.shape();
        let (mut window, mut response) = (vec![0.0; (m + p) * self.lags], vec![]);
        for _ in 0..length {
            let mut output = linalg::times(&self.past, &window);
            linalg::axpy(&mut output, 1.0, column(&self.direct, input));
            // An unstable response is only ever compared with sizes near 1.
            output.iter_mut().for_each(|value| *value = value.clamp(-1e50, 1e50));
            response.extend_from_slice(&output);
            window.drain(..m + p);
            window.extend((0..m).map(|j| f64::from(j == input)).chain(output));
        }
        Matrix::from_vec(p, length, response)
    }

    /// Per output and sample, the size of the responses to a unit step in each input.
    pub fn step_sizes(&self, length: usize) -> Matrix {
        let (p, m) = self.direct.shape();
        let squares = (0..m).map(|input| self.step_response(input, length).map(|value| value * value));
        squares.fold(Matrix::zeros(p, length), |sum, square| sum + square).map(f64::sqrt)
    }
}
