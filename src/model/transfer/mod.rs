//! One output as a transfer function with dead times, fitted by prediction error:
//!
//! A·y = Σⱼ q^(−lagⱼ)·Bⱼ·uⱼ + F·v + r·w/δ,
//!
//! with v and w white. F = A is white noise at the sensor, and the last term is a load that wanders. The two
//! noises add up to C·e/δ, where |C|² = |δF|² + r². The predictor 1/C is stable whatever the plant is, and
//! feedback in the log does not bias it.

mod change;
mod descent;
mod errors;
mod filtered;
mod outliers;
mod output_error;
mod penalty;
mod polynomial;
mod realize;
mod scan;
mod search;
mod slow;
mod spread;

pub use outliers::mend;
pub use output_error::{better_validated, is_suspect, without_end};
pub use penalty::parameter_penalty;
pub use realize::realize;
pub use search::{Ranking, search};
pub use slow::{SlowMode, slowest_rate};
pub use spread::{correlation_time, draws};

use crate::signal::Data;
use polynomial::product;
use std::cell::Cell;

/// Errors this small, in data of size 1, are rounding.
pub const EXACT: f64 = 1e-9;

/// Where one source enters: B has `count` terms, in powers of the backward difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Taps {
    /// Samples until the output first answers. 0 is direct feed-through.
    pub lag: usize,
    pub count: usize,
}

#[derive(Clone, Debug)]
pub struct Transfer {
    /// Monic, in δ.
    pub a: Vec<f64>,
    /// This many of A's lowest coefficients are held at zero.
    pub integrators: usize,
    /// F, where it differs from A.
    pub colour: Option<Vec<f64>>,
    /// The frequency, in radians a sample, below which the load outweighs the other noise. It sets r.
    pub drift: Option<f64>,
    /// Whether each recording starts in a steady state. If not, its initial state is fitted too.
    pub at_rest: bool,
    /// One per source.
    pub taps: Vec<Taps>,
    /// Per source, the terms of B. This and what follows come from the fit.
    pub b: Vec<Vec<f64>>,
    /// The spectral factor, which is not monic.
    c: Vec<f64>,
    /// Of the one-step prediction error.
    pub variance: f64,
    /// The sum of squares that the sources explain, in units of that variance.
    pub explained: f64,
    /// Minus twice the log-likelihood, plus a penalty for each parameter. Less is better.
    pub score: f64,
}

impl Transfer {
    fn new(a: Vec<f64>, taps: Vec<Taps>, at_rest: bool) -> Self {
        let (b, c, variance, score) = (vec![], vec![], f64::INFINITY, f64::INFINITY);
        Self {
            a,
            integrators: 0,
            colour: None,
            drift: None,
            at_rest,
            taps,
            b,
            c,
            variance,
            explained: 0.0,
            score,
        }
    }

    pub fn order(&self) -> usize {
        self.a.len() - 1
    }

    pub fn is_exact(&self) -> bool {
        self.variance <= EXACT * EXACT
    }

    fn f(&self) -> &[f64] {
        self.colour.as_deref().unwrap_or(&self.a)
    }

    /// The part of a source's dead time that A's own states cannot hold.
    fn delay(&self, taps: Taps) -> usize {
        if taps.count == 0 { 0 } else { (taps.lag + taps.count).saturating_sub(self.order() + 1) }
    }

    /// The first samples of a recording, which answer to inputs from before it.
    fn unexplained(&self) -> usize {
        if self.at_rest { 0 } else { self.taps.iter().map(|&taps| self.delay(taps)).max().unwrap_or(0) }
    }

    /// The numbers in A, B and F.
    pub fn parameters(&self) -> usize {
        let coloured = if self.colour.is_some() { self.order() } else { 0 };
        self.order() - self.integrators + coloured + self.taps.iter().map(|taps| taps.count).sum::<usize>()
    }

    /// With one more pole, and each source that much sooner and with that many more terms.
    fn with_pole(&self, rate: f64, sooner: usize, more: usize) -> Self {
        let mut grown = self.clone();
        grown.a = product(&self.a, &[rate, 1.0]);
        grown.colour = self.colour.as_ref().map(|f| product(f, &[rate, 1.0]));
        for taps in grown.taps.iter_mut().filter(|taps| taps.count > 0) {
            *taps =
                Taps { lag: taps.lag.saturating_sub(sooner).max(taps.lag.min(1)), count: taps.count + more };
        }
        grown
    }

    fn has_structure_of(&self, other: &Self) -> bool {
        let key = |t: &Self| (t.order(), t.integrators, t.colour.is_some(), t.drift.is_some(), t.at_rest);
        key(self) == key(other) && self.taps == other.taps
    }
}

/// The size of a polynomial in δ near that frequency, squared, without the dips at its resonances.
fn envelope(p: &[f64], frequency: f64) -> f64 {
    p.iter().rfold(0.0, |sum, coefficient| sum * frequency * frequency + coefficient * coefficient)
}

/// The sources and one output, in data of size 1.
#[derive(Clone)]
pub struct Record {
    /// Per recording and channel, the output last.
    runs: Vec<Vec<Vec<f64>>>,
    samples: usize,
    /// Per source, whether it moves only once or twice.
    stepped: Vec<bool>,
    /// If so, the samples before its first step.
    step_times: Vec<Option<usize>>,
    /// Per source, whether it answers to the output in a way that looks like direct feed-through.
    bars_direct: Vec<bool>,
    longest_lag: usize,
    /// Allows only a few poles, white noise and a slow drift.
    output_error: bool,
    /// Multiplications so far. The search is bounded by these and not by a clock, so that it repeats exactly.
    work: Cell<f64>,
}

impl Record {
    pub fn new(data: &Data, output: usize, bars_direct: &[bool], longest_lag: usize) -> Self {
        let channels = || (0..data.inputs).chain([data.inputs + output]);
        let split = |run: &crate::Matrix| channels().map(|i| run.row(i).iter().copied().collect()).collect();
        let longest_run = data.runs.iter().map(|run| run.ncols()).max().unwrap_or(0);
        Self {
            runs: data.runs.iter().map(split).collect(),
            samples: data.samples(),
            stepped: (0..data.inputs).map(|source| data.is_stepped(source)).collect(),
            longest_lag: longest_lag.min(longest_run / 2).max(1),
            step_times: (0..data.inputs).map(|source| data.step_time(source)).collect(),
            bars_direct: bars_direct.to_vec(),
            output_error: false,
            work: Cell::new(0.0),
        }
    }

    pub fn with_output_error(self, output_error: bool) -> Self {
        Self { output_error, ..self }
    }

    /// Its first samples.
    fn start(&self, samples: usize) -> Self {
        let mut left = samples;
        let cut = |run: &Vec<Vec<f64>>| {
            let length = Some(run[0].len().min(left)).filter(|&length| length > 0)?;
            left -= length;
            Some(run.iter().map(|signal| signal[..length].to_vec()).collect())
        };
        Self { runs: self.runs.iter().map_while(cut).collect(), samples, ..self.clone() }
    }

    pub fn output(&self, run: usize, row: usize) -> f64 {
        self.runs[run][self.sources()][row]
    }

    fn has_feedback(&self) -> bool {
        self.bars_direct.contains(&true)
    }

    fn sources(&self) -> usize {
        self.stepped.len()
    }

    /// In radians a sample.
    fn fastest_drift(&self) -> f64 {
        if self.output_error { 8.0 / self.samples as f64 } else { filtered::FASTEST_DRIFT }
    }

    fn spend(&self, passes: usize) {
        self.work.set(self.work.get() + passes as f64 * self.samples as f64);
    }
}
