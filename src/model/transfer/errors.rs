//! Prediction errors and their derivatives. For a given A and C they are linear in B and in the initial
//! state, which least squares then eliminates (variable projection).

use super::polynomial::{factor_change, filter, monic, power, power_slopes, spectral_factor};
use super::projection::Projection;
use super::{EXACT, Record, Taps, Transfer, envelope, parameter_price};
use crate::linalg::{axpy, dot, largest};
use std::iter::{once, repeat_n};
use std::ops::Range;

/// With no drift, the load's frequency is this many radians over the whole log, which keeps 1/C stable.
pub const NO_DRIFT: f64 = 0.01;
/// Prices in the score. Drift and a plain lag in place of an integrator are usual, and so are cheap.
const DRIFT_PRICE: f64 = 3.0;
const INTEGRATOR_REBATE: f64 = 3.0;
const INITIAL_STATE_PRICE: f64 = 2.0;
/// A spurious direct term lets a plan cheat.
const DIRECT_PRICE: f64 = 10.0;
/// With less than this share of a lone step's response left, a free initial state has taken its place.
const CONFOUNDED: f64 = 0.15;

/// A record passed through one predictor's filter, δ/C. A column holds every recording's rows in turn.
pub struct Filtered<'a> {
    record: &'a Record,
    factor: Vec<f64>,
    c: Vec<f64>,
    skipped: usize,
    /// Each usable recording, and its rows.
    pub spans: Vec<(usize, Range<usize>)>,
    /// Per source and span.
    sources: Vec<Vec<Vec<f64>>>,
    /// The responses to the initial states.
    pub initial: Projection,
}

impl<'a> Filtered<'a> {
    pub fn new(record: &'a Record, transfer: &Transfer) -> Option<Self> {
        let (n, skipped, frequency) = (transfer.order(), transfer.unexplained(), frequency(record, transfer));
        let spectrum = [vec![frequency * frequency * envelope(transfer.f(), frequency)], power(transfer.f())];
        let factor = spectral_factor(&spectrum.concat(), &transfer.c)?;
        let c = monic(&factor);
        let (mut spans, mut rows) = (vec![], 0);
        for (index, run) in record.runs.iter().enumerate().filter(|(_, run)| run[0].len() > skipped + n + 1) {
            spans.push((index, rows..rows + run[0].len() - skipped));
            rows += run[0].len() - skipped;
        }
        let source = |signal: &[f64]| {
            // A is of degree n in the forward shift, so the source is read n samples ahead.
            let mut result = Vec::with_capacity(signal.len() + n);
            let moves = signal.iter().map(|value| value - signal[0]).chain(repeat_n(0.0, n));
            filter(&c, moves, |powers| result.push(powers[1]));
            result.drain(..n);
            result
        };
        let sources = (0..record.sources())
            .map(|j| spans.iter().map(|(run, _)| source(&record.runs[*run][j])).collect())
            .collect();
        let longest = spans.iter().map(|span| span.1.len()).max()?;
        let responses = initial_responses(transfer, &c, longest);
        let mut initial = Projection::default();
        for (_, span) in &spans {
            let since = initial.len();
            for response in &responses {
                initial.push_at(span.start, since, response[..span.len().min(response.len())].to_vec());
            }
        }
        record.spend((record.sources() + 2) * (4 * n + 12));
        Some(Self { record, factor, c, skipped, spans, sources, initial })
    }

    pub fn rows(&self) -> usize {
        self.spans.last().map_or(0, |span| span.1.end)
    }

    /// The columns that a source's terms multiply.
    pub fn source(&self, source: usize, taps: Taps) -> Vec<Vec<f64>> {
        let mut columns: Vec<Vec<f64>> = (0..taps.count).map(|_| Vec::with_capacity(self.rows())).collect();
        for signal in self.sources[source].iter().filter(|_| taps.count > 0) {
            let lag = taps.lag.min(signal.len());
            let mut late = [&vec![0.0; lag], &signal[..signal.len() - lag]].concat();
            for (power, column) in columns.iter_mut().enumerate() {
                if power > 0 {
                    late.iter_mut().fold(0.0, |before, value| std::mem::replace(value, *value - before));
                }
                column.extend_from_slice(&late[self.skipped..]);
            }
        }
        columns
    }

    /// Passes each span's output, less its first value and its `levels` entry, through 1/C.
    fn filter_output(&self, levels: &[f64], mut visit: impl FnMut(&[f64])) {
        for (index, (run, _)) in self.spans.iter().enumerate() {
            let output = &self.record.runs[*run][self.record.sources()];
            let (level, mut time) = (output[0] + levels.get(index).unwrap_or(&0.0), 0);
            filter(&self.c, output.iter().map(|value| value - level), |powers| {
                if time >= self.skipped {
                    visit(&powers[1..]);
                }
                time += 1;
            });
        }
    }

    /// The columns that A's coefficients multiply.
    pub fn output(&self, levels: &[f64]) -> Vec<Vec<f64>> {
        let mut columns: Vec<Vec<f64>> = (1..self.c.len()).map(|_| Vec::with_capacity(self.rows())).collect();
        self.filter_output(levels, |powers| columns.iter_mut().zip(powers).for_each(|(to, &x)| to.push(x)));
        columns
    }

    /// What one wrong output sample adds to the errors from then on.
    pub fn spike_response(&self, a: &[f64], length: usize) -> Vec<f64> {
        let mut response = vec![];
        filter(&self.c, once(1.0).chain(repeat_n(0.0, length - 1)), |x| response.push(weigh(a, &x[1..])));
        response
    }
}

#[inline]
fn weigh(weights: &[f64], values: &[f64]) -> f64 {
    weights.iter().zip(values).fold(0.0, |sum, (a, b)| sum + a * b)
}

fn frequency(record: &Record, transfer: &Transfer) -> f64 {
    transfer.drift.unwrap_or(NO_DRIFT / record.samples as f64)
}

/// At rest only the output's level is unknown. Otherwise each mode of 1/C is.
fn initial_responses(transfer: &Transfer, c: &[f64], length: usize) -> Vec<Vec<f64>> {
    let count = if transfer.at_rest { 1 } else { c.len() - 1 };
    let mut responses: Vec<Vec<f64>> = (0..count).map(|_| Vec::with_capacity(length + 1)).collect();
    if transfer.at_rest {
        filter(c, repeat_n(1.0, length), |powers| responses[0].push(weigh(&transfer.a, &powers[1..])));
    } else {
        let pulse = once(1.0).chain(repeat_n(0.0, length));
        filter(c, pulse, |powers| responses.iter_mut().zip(powers).for_each(|(to, &x)| to.push(x)));
        responses.iter_mut().for_each(|response| _ = response.remove(0));
    }
    // Most die out early, and their tails need no arithmetic.
    let alive = |response: &Vec<f64>| {
        let floor = 1e-16 * largest(response);
        response.iter().rposition(|value| value.abs() > floor).map_or(1, |last| last + 1)
    };
    let length = responses.iter().map(alive).max().unwrap_or(1);
    responses.iter_mut().for_each(|response| response.truncate(length));
    responses
}

/// A transfer function with the best B for its A and C.
pub struct Evaluation<'a> {
    pub transfer: Transfer,
    pub filtered: Filtered<'a>,
    /// The initial states' columns, then B's.
    pub projection: Projection,
    pub coordinates: Vec<f64>,
    pub errors: Vec<f64>,
    pub squares: f64,
    levels: Vec<f64>,
}

impl<'a> Evaluation<'a> {
    /// None where the record is too short for so many unknowns, or the numbers overflow.
    pub fn new(record: &'a Record, mut transfer: Transfer) -> Option<Self> {
        let filtered = Filtered::new(record, &transfer)?;
        let (mut projection, initial) = (filtered.initial.clone(), filtered.initial.len());
        let freedom = filtered.rows().checked_sub(initial + transfer.parameters() + 2)? + 2;
        let mut is_confounded = false;
        for (source, &taps) in transfer.taps.iter().enumerate() {
            for (power, column) in filtered.source(source, taps).into_iter().enumerate() {
                if power == 0 && record.stepped[source] && !transfer.at_rest {
                    is_confounded |= filtered.initial.clone().push(column.clone()) < CONFOUNDED;
                }
                projection.push(column);
            }
        }
        let mut errors = Vec::with_capacity(filtered.rows());
        filtered.filter_output(&[], |powers| errors.push(weigh(&transfer.a, powers)));
        let coordinates = projection.remove(&mut errors);
        let (weights, squares) = (projection.solve(coordinates.clone()), dot(&errors, &errors));
        record.spend((projection.len() - initial + transfer.order() + 2).pow(2));
        if !(squares + dot(&weights, &weights)).is_finite() {
            return None;
        }
        transfer.set_b(&weights[initial..]);
        (transfer.c, transfer.variance) = (filtered.factor.clone(), squares / freedom as f64);
        let samples = record.samples as f64;
        transfer.score = samples * transfer.variance.max(EXACT * EXACT).ln()
            + price(record, &transfer)
            + if is_confounded { 0.5 * samples + 20.0 } else { 0.0 };
        let levels = if transfer.at_rest { weights[..initial].to_vec() } else { vec![] };
        Some(Self { transfer, filtered, projection, coordinates, errors, squares, levels })
    }

    /// The errors' derivatives in the entries of [`Transfer::moved`], with B held.
    pub fn slopes(&self) -> Vec<Vec<f64>> {
        let (transfer, filtered, n) = (&self.transfer, &self.filtered, self.transfer.order());
        let mut past_errors: Vec<Vec<f64>> = (0..=n).map(|_| Vec::with_capacity(self.errors.len())).collect();
        for (_, span) in &filtered.spans {
            filter(&filtered.c, self.errors[span.clone()].iter().copied(), |powers| {
                past_errors.iter_mut().zip(powers).for_each(|(to, &x)| to.push(x))
            });
        }
        let through_c = |mut column: Vec<f64>, spectrum: Vec<f64>| {
            let change = factor_change(&filtered.factor, &spectrum);
            for (k, past) in past_errors.iter().enumerate() {
                axpy(&mut column, (filtered.c[k] * change[n + 1] - change[k]) / filtered.factor[n + 1], past);
            }
            column
        };
        let (f, frequency) = (transfer.f(), frequency(filtered.record, transfer));
        let (of_power, load) = (power_slopes(f), |k: usize| f[k] * frequency.powi(2 * k as i32 + 2));
        let of_f = |k: usize| [&[2.0 * load(k)], &of_power[k][..]].concat();
        let zeros = || vec![0.0; self.errors.len()];

        let of_a = filtered.output(&self.levels).into_iter().enumerate().take(n).skip(transfer.integrators);
        let mut slopes: Vec<Vec<f64>> = of_a
            .map(|(k, column)| if transfer.colour.is_some() { column } else { through_c(column, of_f(k)) })
            .collect();
        if transfer.colour.is_some() {
            slopes.extend((0..n).map(|k| through_c(zeros(), of_f(k))));
        }
        if transfer.drift.is_some() {
            let mut spectrum = vec![0.0; n + 2];
            spectrum[0] = (0..=n).map(|k| (2 * k + 2) as f64 * f[k] * load(k)).sum();
            slopes.push(through_c(zeros(), spectrum));
        }
        let terms = self.projection.len() - filtered.initial.len();
        filtered.record.spend(slopes.len() * (2 * terms + 3 * n + slopes.len() + 12) + 24);
        slopes
    }
}

/// The sum of squares that the sources explain, in units of the error's variance.
pub fn explained(record: &Record, transfer: &Transfer) -> f64 {
    Evaluation::new(record, transfer.clone()).map_or(0.0, |at| {
        let coordinates = &at.coordinates[at.filtered.initial.len()..];
        dot(coordinates, coordinates) / at.transfer.variance.max(EXACT * EXACT)
    })
}

fn price(record: &Record, transfer: &Transfer) -> f64 {
    let each = parameter_price(record.samples);
    let path = |taps: &Taps| match (taps.count, taps.lag) {
        (0, _) => 0.0,
        // Feedback that acts within the sample explains the noise in y by u, but never all of y.
        (_, 0) if record.has_feedback && !transfer.is_exact() => f64::INFINITY,
        (_, 0) => DIRECT_PRICE + each,
        // Among many lags, one fits the noise by chance.
        (_, lag) => 2.0 * (lag as f64).ln(),
    };
    let initial = if transfer.at_rest { 0 } else { transfer.order() * record.runs.len() + 2 };
    each * (transfer.parameters() + transfer.integrators) as f64
        - INTEGRATOR_REBATE * transfer.integrators as f64
        + DRIFT_PRICE * f64::from(transfer.drift.is_some())
        + INITIAL_STATE_PRICE * initial as f64
        + 0.25 * transfer.unexplained() as f64
        + transfer.taps.iter().map(path).sum::<f64>()
}

impl Transfer {
    pub(super) fn set_b(&mut self, terms: &[f64]) {
        let mut terms = terms.iter().copied();
        self.b = self.taps.iter().map(|taps| terms.by_ref().take(taps.count).collect()).collect();
    }

    /// After a step in A's free coefficients, in F's, and in the logarithm of the drift's frequency.
    pub(super) fn moved(&self, step: &[f64], record: &Record) -> Self {
        /// Above this the sensor's noise would count for nothing.
        const FASTEST_DRIFT: f64 = 2.0;
        let (mut moved, n) = (self.clone(), self.order());
        axpy(&mut moved.a[self.integrators..n], 1.0, step);
        if let Some(f) = &mut moved.colour {
            axpy(&mut f[..n], 1.0, &step[n - self.integrators..]);
        }
        if let (Some(drift), Some(step)) = (&mut moved.drift, step.last()) {
            *drift = (*drift * step.exp()).clamp(NO_DRIFT / record.samples as f64, FASTEST_DRIFT);
        }
        moved
    }
}
