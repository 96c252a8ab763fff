//! A log, laid out for the fit.

use super::shape::Span;
use crate::signal::Data;
use std::cell::Cell;

/// Each recording brings an initial state to fit, so only the longest are used.
const MOST_RUNS: usize = 8;
pub const SHORTEST_RUN: usize = 30;
/// Errors of this share of an output's usual change in a sample are those of the tables, and worth no further term.
const NEGLIGIBLE: f64 = 0.015;

/// Per recording and channel.
pub type Signals = Vec<Vec<Vec<f64>>>;

/// In data of size 1.
pub struct Log {
    pub runs: Signals,
    pub spans: Vec<Span>,
    /// Per output, a variance that is added to that of any model's errors.
    pub negligible: Vec<f64>,
    pub inputs: usize,
    pub sources: usize,
    /// The samples at the start of each recording that only fill the dead time.
    pub start: usize,
    /// Those that are predicted.
    pub samples: usize,
    /// Whether the best linear model does.
    pub settles: bool,
    /// Multiplications so far. The search is bounded by these and not by a clock, so that it repeats exactly.
    pub work: Cell<f64>,
}

impl Log {
    pub fn new(data: &Data, start: usize, settles: bool) -> Option<Self> {
        let mut runs: Vec<_> = data.runs.iter().filter(|run| run.ncols() >= start + SHORTEST_RUN).collect();
        runs.sort_by_key(|run| std::cmp::Reverse(run.ncols()));
        runs.truncate(MOST_RUNS);
        let samples = runs.iter().map(|run| run.ncols() - start).sum();
        let runs: Signals = runs
            .iter()
            .map(|run| run.row_iter().map(|row| row.iter().copied().collect()).collect())
            .collect();
        let span = |channel: usize| Span::of(runs.iter().flat_map(|run| run[channel].clone()).collect());
        let negligible = |channel: usize| {
            let squares: f64 = data.changes(channel).map(|change| change * change).sum();
            NEGLIGIBLE * NEGLIGIBLE * squares / data.samples() as f64 + 1e-20
        };
        (samples > 0).then(|| Self {
            spans: (0..data.channels()).map(span).collect(),
            runs: runs.clone(),
            negligible: (data.inputs..data.channels()).map(negligible).collect(),
            inputs: data.chosen(),
            sources: data.inputs,
            start,
            samples,
            settles,
            work: Cell::new(0.0),
        })
    }

    pub fn spend(&self, passes: usize) {
        self.work.set(self.work.get() + passes as f64 * self.samples as f64);
    }
}
