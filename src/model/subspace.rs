//! The subspace method. What the past predicts of the future, with no further input, is a map of the state;
//! its leading directions give a state sequence, and a regression on that gives the matrices.

use super::arx::{Arx, regress};
use super::refine::Predictor;
use crate::error::Result;
use crate::linalg::{
    self, Matrix, StreamingQr, Svd, beside, block, columns, identity, pick_rows, put, scale_rows, times,
};
use crate::signal::{Data, rows_of};

/// What the models of all orders have in common.
pub struct Subspace<'a> {
    data: &'a Data,
    arx: &'a Arx,
    affine: bool,
    /// From the past to the future outputs, in units of their noise.
    free: Matrix,
    /// Of those futures along the data.
    svd: Svd,
}

impl<'a> Subspace<'a> {
    pub fn new(data: &'a Data, arx: &'a Arx, affine: bool) -> Result<Self> {
        let (m, p, q, lags) = (data.inputs, data.outputs, data.channels(), arx.lags);
        let free = columns(&pick_rows(&arx.unroll(lags, lags), &rows_of(q, m..q, 0..lags)), 0..q * lags);
        let free = scale_rows(&free, |i| 1.0 / arx.noise[i % p].max(1e-6));
        let (first, pasts) =
            (usize::from(affine), data.triangle(lags, &(0..q * lags).collect::<Vec<_>>(), affine));
        let svd = Svd::of(&(&free * block(&pasts, first..pasts.nrows(), first..pasts.ncols()).transpose()))?;

        Ok(Self { data, arx, affine, free, svd })
    }

    /// Of that order, or of the highest that the past can fix.
    pub fn predictor(&self, order: usize) -> Result<Predictor> {
        let (data, arx, affine, svd) = (self.data, self.arx, self.affine, &self.svd);
        let (m, p, q, lags) = (data.inputs, data.outputs, data.channels(), arx.lags);
        let n = order.min(p * lags);
        let (count, floor) = (data.window_count(lags + 1) as f64, svd.floor(1e-9).max(1e-100));
        let to_state = scale_rows(&(columns(&svd.left, 0..n).transpose() * &self.free), |i| {
            count.sqrt() / svd.values[i].max(floor)
        });

        let known = n + m + 1;
        let mut triangle = StreamingQr::new(known + n + p);
        for window in data.windows(lags + 1) {
            let (input, output) = window[q * lags..].split_at(m);
            let row = [
                &times(&to_state, &window[..q * lags]),
                input,
                &[f64::from(affine)],
                &times(&to_state, &window[q..]),
                output,
            ]
            .concat();
            triangle.push(|j| row[j]);
        }
        let (triangle, all) = (triangle.finish(), known + n + p);
        let mut theta =
            beside(&[&regress(&triangle, known, known..all)?, &Matrix::zeros(n + p, p + data.runs.len())]);
        if arx.direct.iter().all(|&value| value == 0.0) {
            put(&mut theta, n, n, &arx.direct);
        }
        let mut predictor = Predictor { theta, states: n };
        let model = predictor.model(m);

        // A Kalman gain makes the predictor stable even where the plant is not.
        let residuals = block(&triangle, known..all, known..all);
        let noise = residuals.transpose() * residuals / count + identity(n + p) * 1e-14;
        let (process, measurement) = (block(&noise, 0..n, 0..n), block(&noise, n..n + p, n..n + p));
        let mut covariance = process.clone();
        for _ in 0..100 {
            put(&mut predictor.theta, 0, known, &model.kalman(&mut covariance, &process, &measurement)?);
        }
        let unrolled = model.unroll(lags);
        let observer = linalg::pseudo_inverse(&columns(&unrolled, 0..n), 1e-6)?;
        for (index, run) in data.runs.iter().enumerate() {
            let lead = &run.as_slice()[..q * lags];
            let inputs = rows_of(q, 0..m, 0..lags).into_iter().map(|row| lead[row]);
            let forced =
                times(&unrolled, &std::iter::repeat_n(0.0, n).chain(inputs).chain([1.0]).collect::<Vec<_>>());
            put(
                &mut predictor.theta,
                0,
                known + p + index,
                &linalg::column_vector(&times(&observer, &linalg::difference(lead, &forced))),
            );
        }
        Ok(predictor)
    }
}
