//! From one transfer function per output to a state-space model with dead times.

use super::polynomial::{mirrored, product, repeated};
use super::{Taps, Transfer, envelope};
use crate::linalg::{Matrix, axpy, identity, put};
use crate::model::Model;
use crate::model::balance::balancing;
use crate::model::process::{Path, ProcessModel};
use crate::signal::Data;

/// Each output has states of its own. `data` is what was fitted, and sets the operating point.
pub fn realize(transfers: &[&Transfer], data: &Data) -> ProcessModel {
    let numerators: Vec<_> = transfers.iter().map(|transfer| transfer.numerators()).collect();
    let mut paths = vec![];
    for from in 0..data.inputs {
        for (path, _) in numerators.iter().flatten().filter(|(path, _)| path.from == from) {
            if !paths.contains(path) {
                paths.push(*path);
            }
        }
    }
    let (states, p, width) = (transfers.iter().map(|t| t.order()).sum(), transfers.len(), paths.len());
    let zeros = Matrix::zeros;
    let mut core =
        Model::linear(zeros(states, states), zeros(states, width), zeros(p, states), zeros(p, width));
    let (mut noise_gain, mut noise, mut first) = (zeros(states, p), vec![], 0);
    let (mut load_variance, chosen) = (0.0, data.inputs - data.disturbances);
    for (i, (transfer, numerators)) in transfers.iter().zip(&numerators).enumerate() {
        let n = transfer.order();
        // The observer form in δ. The columns after the paths' take the noise and the constant.
        let a = identity(n)
            + Matrix::from_fn(n, n, |r, c| f64::from(c == r + 1) - f64::from(c == 0) * transfer.a[n - 1 - r]);
        let mut b = zeros(n, width + 2);
        let mut enter = |column: usize, numerator: &[f64]| {
            let direct = numerator.get(n).copied().unwrap_or(0.0);
            (0..n).for_each(|k| {
                b[(n - 1 - k, column)] += numerator.get(k).unwrap_or(&0.0) - direct * transfer.a[k]
            });
            direct
        };
        for (path, numerator) in numerators {
            let column = paths.iter().position(|known| known == path).unwrap_or(0);
            core.d[(i, column)] += enter(column, numerator);
        }
        let sensor = transfer.variance.sqrt() / transfer.c[n + 1];
        let coloured = transfer.colour.as_ref().map(|f| mirrored(f));
        noise.push(sensor * coloured.as_ref().map_or(1.0, |f| f[n]));
        if let Some(f) = coloured {
            enter(width, &super::polynomial::monic(&f));
        }
        enter(width + 1, &[transfer.constant(data, i)]);

        let c = Matrix::identity(1, n);
        let (to, from) = balancing(&a, &b.columns(0, width + 1).into_owned(), &c);
        let b = &to * b;
        put(&mut core.a, first, first, &(identity(n) + &to * (a - identity(n)) * &from));
        put(&mut core.b, first, 0, &crate::linalg::columns(&b, 0..width));
        put(&mut core.c, i, first, &(c * from));
        put(&mut noise_gain, first, i, &crate::linalg::columns(&b, width..width + 1));
        core.drift[first..first + n].copy_from_slice(crate::linalg::column(&b, width + 1));
        first += n;

        if let Some(frequency) = transfer.drift {
            // Equal loads on the inputs that would move this output as its drift does.
            let reach: f64 = transfer.b[..chosen].iter().map(|b| envelope(b, frequency)).sum();
            let wander = (sensor * frequency).powi(2) * envelope(transfer.f(), frequency);
            load_variance += if reach > 0.0 { (wander / reach).min(1.0) / p as f64 } else { 0.0 };
        }
    }
    let load_noise = vec![load_variance.sqrt(); chosen];
    ProcessModel {
        core,
        paths,
        inputs: chosen,
        disturbances: data.disturbances,
        noise_gain,
        noise,
        load_noise,
    }
}

impl Transfer {
    /// Polynomials in δ that, over A and after their paths' delays, add up to the transfer function.
    pub fn numerators(&self) -> Vec<(Path, Vec<f64>)> {
        let (n, mut all) = (self.order(), vec![]);
        for (from, (&taps, b)) in
            self.taps.iter().zip(&self.b).enumerate().filter(|(_, (taps, _))| taps.count > 0)
        {
            let (delay, Taps { lag, count }) = (self.delay(taps), taps);
            // The k-th backward difference is δᵏ/qᵏ.
            let mut numerator = vec![0.0; n + 1];
            for (k, &term) in b.iter().enumerate() {
                axpy(&mut numerator[k..], term, &repeated(1.0, n + delay - lag - k));
            }
            if count > n && lag > 0 {
                // A fraction of a sample of dead time. N = q·M + N(q = 0) spares the path a direct term.
                let mut quotient = vec![0.0; n + 1];
                (0..n).rev().for_each(|k| quotient[k] = numerator[k + 1] - quotient[k + 1]);
                numerator = vec![numerator[0] - quotient[0]];
                all.push((Path { from, delay: delay - 1 }, quotient));
            }
            all.push((Path { from, delay }, numerator));
        }
        all
    }

    /// The mean of A·y − B·u. A taper keeps the noise at a recording's ends from counting as a slope.
    fn constant(&self, data: &Data, output: usize) -> f64 {
        let n = self.order();
        let (mut sum, mut weights) = (0.0, 0.0);
        for run in &data.runs {
            // Each row of differences loses its first sample, and `time` counts as in the recording.
            let differenced = |channel: usize,
                               terms: &[f64],
                               shift: &dyn Fn(usize) -> usize,
                               total: &mut [f64]| {
                let mut signal: Vec<f64> = run.row(channel).iter().copied().collect();
                for (k, &term) in terms.iter().enumerate() {
                    (0..total.len())
                        .for_each(|time| total[time] += term * signal[time.saturating_sub(shift(k))]);
                    let first = signal[0];
                    signal.iter_mut().fold(first, |before, value| std::mem::replace(value, *value - before));
                }
            };
            let mut total = vec![0.0; run.ncols()];
            differenced(data.inputs + output, &self.a, &|k| n - k, &mut total);
            for (source, (taps, b)) in self.taps.iter().zip(&self.b).enumerate() {
                differenced(source, &product(&[-1.0], &[&b[..], &[0.0]].concat()), &|_| taps.lag, &mut total);
            }
            let valid = total.get(self.unexplained() + n..).unwrap_or(&[]);
            for (time, value) in valid.iter().enumerate() {
                let share = (time + 1) as f64 / (valid.len() + 1) as f64;
                let weight = (share * (1.0 - share)).powi(n.min(4) as i32) * valid.len() as f64;
                (sum, weights) = (sum + weight * value, weights + weight);
            }
        }
        if weights > 0.0 { sum / weights } else { 0.0 }
    }
}
