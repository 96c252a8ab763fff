//! The moves of the search among structures.

use super::errors::Evaluation;
use super::polynomial::{mirrored, monic, product};
use super::scan::{Lags, scan};
use super::{Record, Taps, Transfer};

/// A step to a neighbouring structure of the same order.
#[derive(Clone, Copy)]
pub enum Change {
    Drift,
    NoDrift,
    Rest,
    Colour,
    Integrators(isize),
    /// Of one source or of all, by so many samples.
    Lag(Option<usize>, isize),
    /// A source, and what to add to its lag and to its number of terms.
    Terms(usize, isize, isize),
    Direct(usize),
    Scan(Lags),
}

impl Change {
    pub fn all(sources: usize) -> Vec<Self> {
        let mut all = vec![Self::Drift, Self::Rest, Self::Scan(Lags::Near), Self::Colour];
        all.extend([Self::Lag(None, -1), Self::Lag(None, 1)]);
        for j in 0..sources {
            all.extend([Self::Lag(Some(j), -1), Self::Lag(Some(j), 1), Self::Direct(j)]);
            all.extend([(0, -1), (1, -1), (0, 1), (-1, 1)].map(|(lag, count)| Self::Terms(j, lag, count)));
        }
        all.extend([Self::Integrators(1), Self::Integrators(-1), Self::NoDrift]);
        all.extend((sources > 1).then_some(Self::Scan(Lags::All(2))));
        all
    }

    pub fn apply(self, record: &Record, from: &Transfer) -> Option<Transfer> {
        let (mut next, n) = (from.clone(), from.order());
        match self {
            Self::Drift => {
                let at = |radians: f64| {
                    let drift = Some((radians / record.samples as f64).min(1.0));
                    Some(Evaluation::new(record, Transfer { drift, ..from.clone() })?.transfer)
                };
                next = [4.0, 20.0, 100.0]
                    .into_iter()
                    .filter_map(at)
                    .min_by(|a, b| a.score.total_cmp(&b.score))?;
                // The descent has already been where the drift is that near.
                if from.drift.zip(next.drift).is_some_and(|(old, new)| (old / new).ln().abs() < 1.0) {
                    return None;
                }
            }
            Self::NoDrift => next.drift = None,
            Self::Rest => next.at_rest = !from.at_rest,
            Self::Colour => {
                next.colour = (from.colour.is_none() && !record.output_error).then(|| blunted(&from.a))
            }
            Self::Integrators(more) => {
                next.integrators = from.integrators.checked_add_signed(more).filter(|&count| count <= n)?;
                next.a[..next.integrators].fill(0.0);
            }
            Self::Lag(source, samples) => {
                for (j, taps) in next.taps.iter_mut().enumerate() {
                    if taps.count > 0 && source.is_none_or(|source| source == j) {
                        taps.lag = taps.lag.saturating_add_signed(samples).clamp(1, record.longest_lag);
                    }
                }
            }
            Self::Terms(source, later, more) => {
                let Taps { lag, count } = from.taps[source];
                let count = count.checked_add_signed(more).filter(|&count| count <= n + 1)?;
                let lag = lag.checked_add_signed(later).filter(|&lag| lag > 0 || later == 0)?;
                next.taps[source] = Taps { lag: if count == 0 { 1 } else { lag }, count };
                next.taps.iter().find(|taps| taps.count > 0)?;
            }
            Self::Direct(source) => {
                let Taps { lag, count } =
                    Some(from.taps[source]).filter(|taps| taps.lag <= 2 && !record.bars_direct[source])?;
                next.taps[source] = Taps { lag: 0, count: (count + lag).clamp(1, n + 1) };
            }
            Self::Scan(lags) => next = scan(record, from, lags)?,
        }
        Some(next)
    }
}

/// A stable polynomial near A whose roots keep clear of the unit circle, where F's derivatives vanish.
fn blunted(a: &[f64]) -> Vec<f64> {
    // Each root in q shrinks by this share, so δ becomes (δ + share)/(1 − share).
    const SHARE: f64 = 0.02;
    let shrunk = mirrored(a).iter().rfold(vec![0.0], |sum, &coefficient| {
        let mut sum = product(&sum, &[SHARE / (1.0 - SHARE), 1.0 / (1.0 - SHARE)]);
        sum[0] += coefficient;
        sum
    });
    monic(&shrunk[..a.len()])
}
