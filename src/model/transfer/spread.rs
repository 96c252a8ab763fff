//! Transfer functions that the record cannot tell from the best one.

use super::change::Change;
use super::descent::{Effort, Linearized, descend};
use super::errors::Evaluation;
use super::penalty::ABOUT_AS_GOOD;
use super::polynomial::radius;
use super::slow::with_slow_mode;
use super::{Ranking, Record, Transfer};
use crate::linalg::{self, Matrix, axpy, dot, norm};
use crate::random::Random;

/// Structures whose score is within this of the best are plausible.
const CLOSE: f64 = 8.0;
/// The same for one number, such as the drift: the 95% point of χ² with one degree of freedom.
const CLOSE_ONE: f64 = 4.0;

/// A lag can hide a dead time of about this many samples, however short the fitted one is.
const SHORT_DELAY: usize = 5;

/// Choosing the structure from the same data makes a fit look surer than it is.
const WIDER: f64 = 1.4;

/// Pairs of draws on opposite sides of a fit. Half are of the best structure, and half of its rivals. Some of
/// those give way to a shorter dead time, a longer one and a slow mode, where the record leaves room for them.
pub fn draws(record: &Record, ranking: &Ranking, pairs: usize, random: &mut Random) -> Vec<Transfer> {
    let best = &ranking[0];
    if best.is_exact() {
        return vec![best.clone(); 2 * pairs];
    }
    let inflation = Evaluation::new(record, best.clone()).map_or(1.0, |at| correlation_time(&at.errors));
    let rivals = rivals(record, ranking, inflation);
    let own = cautious(record, best);
    let mut all = vec![];
    for pair in 0..pairs {
        let rival = pair.checked_sub(pairs / 2).and_then(|place| rivals.get(place));
        let centre = rival.map_or_else(|| own.clone(), |rival| cautious(record, rival));
        let found = opposite_draws(record, &centre, inflation, random);
        all.extend(found.unwrap_or_else(|| [best.clone(), best.clone()]));
    }
    for (pair, shifted) in (pairs / 2..).zip(dead_time_extremes(record, best, inflation)) {
        shifted.into_iter().for_each(|shifted| all[2 * pair + 1] = shifted);
    }
    if let Some(slower) = with_slow_mode(record, &own, WIDER * inflation.sqrt()) {
        all.splice(all.len() - 2.., slower);
    }
    all
}

/// Other structures that the record cannot rule out, best first.
fn rivals(record: &Record, ranking: &Ranking, inflation: f64) -> Vec<Transfer> {
    let best = &ranking[0];
    let is_close =
        |other: &&Transfer| other.score < best.score + CLOSE * inflation && is_as_stable(other, best, record);
    let mut rivals: Vec<Transfer> = vec![];
    for other in ranking.iter().filter(is_close) {
        let plant = |t: &Transfer| (t.order(), t.integrators, t.taps.clone());
        if rivals.iter().chain([best]).all(|known| plant(known) != plant(other)) {
            rivals.push(other.clone());
        }
    }
    rivals
}

/// The fits with the least dead time and with the most that the record allows, once poles and zeros make up for it.
fn dead_time_extremes(record: &Record, best: &Transfer, inflation: f64) -> [Option<Transfer>; 2] {
    let longest = best.taps.iter().filter(|taps| taps.count > 0).map(|taps| taps.lag).max().unwrap_or(0);
    let effort = Effort { iterations: 6, radius: Some(radius(&best.a).max(1.0)), ..Effort::FULL };
    let allowed = |start: Option<Transfer>| {
        let found = descend(record, start?, effort)?;
        let loss = record.samples as f64 * (found.variance / best.variance).ln();
        (loss < ABOUT_AS_GOOD * inflation).then_some(found)
    };
    let parts = |most: usize| {
        std::iter::successors(Some(2), |part| Some(part + part / 2))
            .take_while(move |&part| 2 * part < 3 * most)
    };
    let later = |part: usize| Change::Lag(None, part as isize).apply(record, best).filter(|_| longest > 0);
    let sooner = |part: usize| Some(best.with_pole(2.0 / (2.0 + part as f64), part, 1));
    [
        parts(longest).map(sooner).map_while(allowed).last(),
        parts(longest.max(SHORT_DELAY)).map(later).map_while(allowed).last(),
    ]
}

/// Whether it grows no faster than the best fit, as far as the record's length can show.
fn is_as_stable(other: &Transfer, best: &Transfer, record: &Record) -> bool {
    radius(&best.a) > 1.0 || radius(&other.a) <= 1.0 + 0.5 / record.samples as f64
}

/// The variance of the errors' sum, over that of white errors. Above 1, the fit is less sure than it looks.
pub fn correlation_time(errors: &[f64]) -> f64 {
    let (lags, whole) = ((errors.len() as f64).sqrt() as usize, dot(errors, errors));
    let term = |lag: usize| 2.0 * (1.0 - lag as f64 / lags as f64) * dot(errors, &errors[lag..]) / whole;
    (1.0 + (1..lags).map(term).sum::<f64>()).max(1.0)
}

/// The fit with what it left out for want of evidence: weak paths, and as much drift as the record allows.
fn cautious(record: &Record, fit: &Transfer) -> Transfer {
    let mut start = fit.clone();
    start.taps.iter_mut().for_each(|taps| taps.count = taps.count.max(1));
    start.drift = Some(fit.drift.unwrap_or(0.0).max(0.5 / record.samples as f64));
    let Some(mut found) = Evaluation::new(record, start).map(|at| at.transfer) else { return fit.clone() };
    let limit = found.score + CLOSE_ONE;
    for _ in 0..4 {
        let faster = Transfer { drift: found.drift.map(|drift| (1.7 * drift).min(2.0)), ..found.clone() };
        match Evaluation::new(record, faster).filter(|at| at.transfer.score < limit) {
            Some(at) => found = at.transfer,
            None => break,
        }
    }
    // A rival may have been left half fitted.
    let effort = Effort { iterations: 3, radius: Some(radius(&fit.a).max(1.0)), ..Effort::FULL };
    let settled = descend(record, found.clone(), effort);
    settled.map_or(found.clone(), |settled| Transfer { drift: found.drift, ..settled })
}

/// A is drawn from its Gaussian approximation, and then B from its own for that A.
fn opposite_draws(
    record: &Record,
    centre: &Transfer,
    inflation: f64,
    random: &mut Random,
) -> Option<[Transfer; 2]> {
    let at = Evaluation::new(record, centre.clone())?;
    let (spread, free) =
        (WIDER * (at.transfer.variance * inflation).sqrt(), centre.order() - centre.integrators);
    let triangle = Linearized::new(&at).triangle;
    // The last parameter is the drift, which stays.
    let count = triangle.ncols() - usize::from(centre.drift.is_some());
    let of_a = random.normals(&vec![spread; count], 1);
    let of_b = random.normals(&vec![spread; at.coordinates.len() - at.filtered.initial.len()], 1);
    let guarded = Matrix::from_fn(count, count, |i, j| {
        triangle[(i, j)] + f64::from(i == j) * (1e-9 * norm(linalg::column(&triangle, j)) + 1e-100)
    });
    let direction = linalg::solve_upper(&guarded, &of_a);
    // The valley of the likelihood curves, so a long step may leave it.
    let allowed = at.squares + 2.0 * norm(of_a.as_slice()).powi(2) + (4 + free) as f64 * spread * spread;
    let draw = |sign: f64| {
        let within = |halvings: i32| {
            let mut step: Vec<f64> =
                direction.iter().map(|step| sign * step * 0.5f64.powi(halvings)).collect();
            step.push(0.0);
            Evaluation::new(record, at.transfer.moved(&step, record))
                .filter(|moved| moved.squares < allowed && is_as_stable(&moved.transfer, centre, record))
        };
        let moved = (0..8).find_map(within);
        let moved = moved.as_ref().unwrap_or(&at);
        let (mut coordinates, initial) = (moved.coordinates.clone(), moved.filtered.initial.len());
        axpy(&mut coordinates[initial..], sign, of_b.as_slice());
        let mut transfer = moved.transfer.clone();
        transfer.set_b(&moved.projection.solve(coordinates)[initial..]);
        transfer
    };
    Some([draw(1.0), draw(-1.0)])
}
