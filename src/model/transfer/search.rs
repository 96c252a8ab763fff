//! Choosing the structure: the order, each source's lag and terms, and the kind of noise.

use super::change::Change;
use super::descent::{Effort, descend};
use super::errors::Evaluation;
use super::penalty::{pole_penalty, prefer_dead_time};
use super::polynomial::repeated;
use super::scan::{Lags, scan};
use super::{Record, Taps, Transfer};
use crate::error::Result;
use crate::linalg::roots;
use crate::progress::Progress;

const MAX_ORDER: usize = 10;
const OUTPUT_ERROR_ORDER: usize = 3;
/// The search ends after this many orders that bring nothing.
const PATIENCE: usize = 2;
/// The bandwidths of the filters that the search starts from, in radians a sample.
const RATES: [f64; 6] = [0.6, 0.2, 0.06, 0.02, 0.006, 0.0015];

/// The best fit of each structure that was tried, best first.
pub type Ranking = Vec<Transfer>;

struct Search<'a> {
    record: &'a Record,
    tried: Ranking,
    /// The work at which to stop trying neighbours.
    limit: f64,
}

/// Spends about `budget` multiplications. `known` is a fit to part of the record, to go on from. The search does
/// not give up early while its errors are well above `baseline`, a variance that a long predictor reaches.
pub fn search(
    record: &Record,
    known: Option<&Transfer>,
    baseline: f64,
    budget: f64,
    progress: Progress,
) -> Result<Ranking> {
    let (mut search, start) = (Search { record, tried: vec![], limit: 0.0 }, record.work.get());
    let left = || start + budget - record.work.get();
    let mut previous = known.and_then(|known| search.fit(known.clone(), Effort::FULL));
    for order in
        known.map_or(1, Transfer::order)..=if record.output_error { OUTPUT_ERROR_ORDER } else { MAX_ORDER }
    {
        progress.report(1.0 - 0.7f64.powi(order as i32 - 1))?;
        search.limit = record.work.get() + left() / 3.0;
        let seeds = match &previous {
            Some(previous) if previous.order() == order => vec![previous.clone()],
            _ => search.seeds(order, previous.as_ref()),
        };
        // An order that is plainly too low needs no polish.
        let worth_climbing = if order > 2 { 3.0 * baseline } else { f64::INFINITY };
        previous = search.best_from(seeds, worth_climbing).or(previous);
        let Some(best) = search.tried.first() else { continue };
        let is_stale = order >= best.order() + PATIENCE && best.variance < 1.2 * baseline;
        if best.is_exact() || is_stale || (left() < 0.0 && order > 1) {
            break;
        }
    }
    search.limit = record.work.get() + left().max(0.15 * budget);
    // A lower order may have missed the lags that a higher one found.
    while let Some(best) = search.tried.first().filter(|best| best.order() > 1 && search.has_time()).cloned()
    {
        search.best_from(search.linear_seeds(best.order() - 1, &best), 3.0 * best.variance);
        if search.tried[0].order() >= best.order() {
            break;
        }
    }
    Ok(search.finish())
}

/// The place of the best fit of each order up to the first's, lowest order first.
pub fn best_of_each_order(ranking: &Ranking) -> impl Iterator<Item = usize> {
    (1..=ranking.first().map_or(0, Transfer::order))
        .filter_map(|order| ranking.iter().position(|fit| fit.order() == order))
}

/// The geometric mean of the poles' distances from q = 1.
pub fn bandwidth(record: &Record, transfer: &Transfer) -> f64 {
    let floor = 3.0 / record.samples as f64;
    let logs = roots(&transfer.a).into_iter().map(|root| root.norm_sqr().sqrt().max(floor).min(1.0).ln());
    (logs.sum::<f64>() / transfer.order() as f64).exp()
}

impl Search<'_> {
    fn has_time(&self) -> bool {
        self.record.work.get() < self.limit
    }

    fn fit(&mut self, start: Transfer, effort: Effort) -> Option<Transfer> {
        let found = descend(self.record, start, effort).filter(|found| found.score.is_finite())?;
        if !self.tried.iter().any(|old| old.has_structure_of(&found) && old.score <= found.score) {
            self.tried.retain(|old| !old.has_structure_of(&found));
            self.tried.insert(self.tried.partition_point(|old| old.score <= found.score), found.clone());
        }
        Some(found)
    }

    /// Descends from the most promising seeds, and climbs on from the best result if its variance is low enough.
    fn best_from(&mut self, seeds: Vec<Transfer>, worth_climbing: f64) -> Option<Transfer> {
        let seeds: Vec<Transfer> =
            seeds.into_iter().filter_map(|seed| Some(Evaluation::new(self.record, seed)?.transfer)).collect();
        let scores: Vec<f64> = seeds.iter().map(|seed| seed.score).collect();
        let mut best: Option<Transfer> = None;
        for index in crate::linalg::ascending(&scores).into_iter().take(5) {
            if best.is_some() && !self.has_time() {
                break;
            }
            let rival = best.as_ref().map_or(f64::INFINITY, |best| best.score);
            let found = self.fit(seeds[index].clone(), Effort { iterations: 15, rival, radius: None });
            best = found.filter(|found| found.score < rival).or(best);
        }
        best.map(|best| {
            if best.variance < worth_climbing.max(1e-4) || best.is_exact() { self.climb(best) } else { best }
        })
    }

    fn seeds(&self, order: usize, previous: Option<&Transfer>) -> Vec<Transfer> {
        let record = self.record;
        let mut seeds = previous.map_or(vec![], |previous| {
            [self.linear_seeds(order, previous), with_another_pole(previous, order)].concat()
        });
        let rates = match previous {
            Some(previous) if order > 2 => vec![(2.0 * bandwidth(record, previous)).min(1.0)],
            _ => RATES.into_iter().filter(|&rate| rate * record.samples as f64 > 2.0 || rate > 0.5).collect(),
        };
        for rate in rates {
            let taps = vec![Taps { lag: 1, count: order.min(2) }; record.sources()];
            let mut start = Transfer::new(repeated(rate, order), taps, record.stepped.contains(&true));
            start.drift = Some(0.1 * rate);
            let lags = Lags::All((0.25 / rate).ceil() as usize);
            let mut first = scan(record, &start, lags);
            if record.sources() > 1 {
                // Each source was first placed while the later ones were still unknown.
                first = first.and_then(|first| scan(record, &Transfer { taps: first.taps, ..start }, lags));
            }
            seeds.extend(first.and_then(|first| scan(record, &first, Lags::Near)));
        }
        seeds
    }

    /// Least-squares fits of that order near another fit's lags: for white noise, and as ARX.
    fn linear_seeds(&self, order: usize, near: &Transfer) -> Vec<Transfer> {
        let widened =
            |taps: &Taps| Taps { lag: taps.lag.saturating_sub(1).max(taps.lag.min(1)), count: order + 1 };
        let rate = (1.5 * bandwidth(self.record, near)).min(1.0);
        let mut white =
            Transfer::new(repeated(rate, order), near.taps.iter().map(widened).collect(), near.at_rest);
        let arx = Transfer { colour: Some(repeated(1.0, order)), ..white.clone() };
        white.drift = Some(near.drift.unwrap_or(1.0).min(0.1 * rate));
        let passes = |start: Transfer, lags: &[Lags]| {
            lags.iter().try_fold(start, |transfer, &lags| scan(self.record, &transfer, lags))
        };
        // A low order takes a chain of lags for dead time, and a start at rest may only seem to fit it.
        let sooner = |taps: &Taps| Taps { lag: taps.lag.saturating_sub(order).max(1), count: order + 1 };
        let (taps, at_rest) = (near.taps.iter().map(sooner).collect(), self.record.stepped.contains(&true));
        let prompt = Some(Transfer { taps, at_rest, ..white.clone() })
            .filter(|prompt| !prompt.has_structure_of(&white));
        let prompt = prompt.and_then(|prompt| passes(prompt, &[Lags::Held, Lags::Held, Lags::Near]));
        let full = passes(white, &[Lags::Held; 3]);
        let lean = full.clone().and_then(|full| passes(full, &[Lags::Near]));
        [full, lean, prompt, passes(arx, &[Lags::Near]).filter(|_| !self.record.output_error)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Takes each change of structure that lowers the score, until none does.
    fn climb(&mut self, mut best: Transfer) -> Transfer {
        let (changes, mut seen) = (Change::all(self.record.sources()), vec![best.clone()]);
        let mut failures = 0;
        for change in changes.iter().cycle() {
            if failures >= changes.len() || !self.has_time() {
                break;
            }
            failures += 1;
            let Some(next) = change.apply(self.record, &best) else { continue };
            if !matches!(change, Change::Drift) && seen.iter().any(|old| old.has_structure_of(&next)) {
                continue;
            }
            seen.push(next.clone());
            let found = self.fit(next, Effort { iterations: 10, rival: best.score, radius: None });
            if let Some(found) = found.filter(|found| found.score < best.score - 0.2) {
                (best, failures) = (found, 0);
            }
        }
        best
    }

    /// Finishes the best fit, and ranks them all with the prior on their poles.
    fn finish(mut self) -> Ranking {
        if let Some(best) = self.tried.first().cloned() {
            self.fit(best, Effort::FULL);
        }
        let mut ranking = self.tried;
        ranking.iter_mut().for_each(|fit| fit.score += pole_penalty(self.record, fit));
        ranking.sort_by(|a, b| a.score.total_cmp(&b.score));
        prefer_dead_time(&mut ranking);
        ranking
    }
}

/// A lag in place of part of the dead time, or a pole that a new zero all but cancels.
fn with_another_pole(previous: &Transfer, order: usize) -> Vec<Transfer> {
    if previous.order() + 1 != order {
        return vec![];
    }
    let shortest = previous.taps.iter().filter(|taps| taps.count > 0).map(|taps| taps.lag).min().unwrap_or(1);
    let slow = previous.a[previous.order() - 1].abs().clamp(1e-3, 1.0) / previous.order() as f64;
    let mut seeds = vec![previous.with_pole(0.5, 1, 0), previous.with_pole(0.7 * slow, 0, 1)];
    seeds.extend(
        [shortest / 3, 2 * shortest / 3].map(|part| previous.with_pole(1.0 / (1.0 + part as f64), part, 0)),
    );
    seeds
}
