//! A mode about as slow as the record is long, which drift can hide although it carries most of the gain.
//!
//! The search cannot weigh one fairly: its load passes through every pole, so a slow pole would change the noise too.
//! Here each source is also fed in through a slow lag, as a further source, and the noise stays as it was.

use super::descent::{Effort, descend};
use super::errors::Evaluation;
use super::penalty::{parameter_penalty, penalty, pole_penalty};
use super::polynomial::product;
use super::{Record, Taps, Transfer};
use crate::linalg::{axpy, largest, roots};

/// Its rate is at most this share of the next pole's.
const APART: f64 = 0.25;
/// A mode matters if it may add this many times the fitted gain. Any log leaves room for a smaller one.
const MATTERS: f64 = 2.5;
/// The same under feedback, which hides slow responses.
const MATTERS_IN_A_LOOP: f64 = 1.0;

/// In radians a sample, of a mode that just settles within a log of that length.
pub fn slowest_rate(samples: usize) -> f64 {
    3.0 / samples as f64
}

/// A fit whose later sources are the earlier ones after a slow lag.
pub struct SlowMode {
    pub record: Record,
    pub fit: Transfer,
    rate: f64,
}

impl SlowMode {
    /// With B yet to be fitted. None unless the mode is far slower than those of `fit`.
    fn new(plain: &Record, fit: &Transfer, rate: f64) -> Option<Self> {
        let sources = plain.sources();
        roots(&fit.a).iter().all(|root| -root.re * APART > rate).then_some(())?;
        let (mut record, mut wider) = (plain.clone(), fit.clone());
        for run in &mut record.runs {
            let lagged = |signal: &Vec<f64>| -> Vec<f64> {
                let next = |level: &mut f64, value: &f64| {
                    *level += rate * (value - *level);
                    Some(*level)
                };
                // Steps start from rest, and any other input from about its mean.
                signal.iter().scan(if fit.at_rest { signal[0] } else { 0.0 }, next).collect()
            };
            let added: Vec<Vec<f64>> = run[..sources].iter().map(lagged).collect();
            run.splice(sources..sources, added);
        }
        record.stepped.resize(2 * sources, false);
        wider.taps.extend(fit.taps.iter().map(|taps| Taps { lag: taps.lag, count: 1 }));
        Some(Self { record, fit: wider, rate })
    }

    /// The likeliest mode, if the record shows one.
    pub fn find(plain: &Record, fit: &Transfer) -> Option<Self> {
        let rates = std::iter::successors(Some(slowest_rate(plain.samples)), |rate| Some(2.0 * rate));
        let each = parameter_penalty(plain.samples);
        let fitted = |mode: Self| {
            let effort = Effort { iterations: 4, rival: fit.score + 3.0 * each, radius: Some(1.0) };
            let mut found = descend(&mode.record, mode.fit, effort)?;
            // It pays as the folded fit does, whose noise model has no more freedom than before.
            let whole = folded(found.clone(), mode.rate);
            found.score += penalty(plain, &whole) + pole_penalty(plain, &whole)
                - penalty(&mode.record, &found)
                - each * f64::from(fit.colour.is_some());
            Some(Self { fit: found, ..mode })
        };
        let modes = rates.map_while(|rate| Self::new(plain, fit, rate)).filter_map(fitted);
        modes.min_by(|a, b| a.fit.score.total_cmp(&b.fit.score)).filter(|mode| mode.fit.score < fit.score)
    }

    /// A fit to its record, as one to the plain record.
    pub fn fold(&self, fit: Transfer) -> Transfer {
        folded(fit, self.rate)
    }
}

/// The fit with the slowest mode, at its likeliest size and at two standard deviations more, each widened by
/// `caution`. None if neither matters.
pub fn with_slow_mode(plain: &Record, fit: &Transfer, caution: f64) -> Option<[Transfer; 2]> {
    let (mode, sources) = (SlowMode::new(plain, fit, slowest_rate(plain.samples))?, plain.sources());
    let at = Evaluation::new(&mode.record, mode.fit.clone())?;
    let slow_terms = at.transfer.parameters() - fit.parameters();
    let [likeliest, larger] = [0.0, 2.0 * caution].map(|deviations| {
        let mut coordinates = at.coordinates.clone();
        for coordinate in coordinates.iter_mut().rev().take(slow_terms) {
            *coordinate += (deviations * at.transfer.variance.sqrt()).copysign(*coordinate);
        }
        let mut moved = at.transfer.clone();
        moved.set_b(&at.projection.solve(coordinates)[at.filtered.initial.len()..]);
        moved
    });
    let gain =
        |b: &[Vec<f64>]| largest(&b.iter().filter_map(|b| Some(b.first()? / fit.a[0])).collect::<Vec<_>>());
    let matters = if plain.has_feedback() { MATTERS_IN_A_LOOP } else { MATTERS };
    (gain(&larger.b[sources..]) > matters * gain(&fit.b).max(1.0))
        .then(|| [likeliest, larger].map(|fit| mode.fold(fit)))
}

/// Over the common denominator, where δ + rate is q·(rate + (1 − rate)·∇) in backward differences.
fn folded(fit: Transfer, rate: f64) -> Transfer {
    let (sources, pole) = (fit.taps.len() / 2, [rate, 1.0]);
    let numerator = |source: usize| {
        let mut b =
            if fit.b[source].is_empty() { vec![0.0] } else { product(&fit.b[source], &[rate, 1.0 - rate]) };
        axpy(&mut b, rate, &fit.b[sources + source]);
        b
    };
    let b: Vec<Vec<f64>> = (0..sources).map(numerator).collect();
    Transfer {
        a: product(&fit.a, &pole),
        colour: fit.colour.as_ref().map(|f| product(f, &pole)),
        c: product(&fit.c, &pole),
        taps: b.iter().zip(&fit.taps).map(|(b, taps)| Taps { lag: taps.lag, count: b.len() }).collect(),
        b,
        ..fit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_adds_the_slow_gain_and_keeps_the_first_answer() {
        let mut fit = Transfer::new(vec![0.2, 1.0], vec![Taps { lag: 3, count: 1 }; 2], true);
        (fit.b, fit.c) = (vec![vec![0.4], vec![1.0]], vec![0.1, 0.3, 1.0]);
        let folded = folded(fit, 0.01);
        assert!((folded.b[0][0] / folded.a[0] - (0.4 + 1.0) / 0.2).abs() < 1e-12);
        // The first sample of the answer is the sum of the terms, and the slow lag has moved by its rate.
        assert!((folded.b[0].iter().sum::<f64>() - (0.4 + 0.01)).abs() < 1e-12);
    }
}
