//! Output error, checked on the end of the record. A real plant is not linear, and a noise model that is free to be
//! fast can then take over its slow response: such a fit predicts the next sample best, and misjudges the gain.

use super::descent::{Effort, descend};
use super::filtered::{FASTEST_DRIFT, Filtered};
use super::penalty::{penalty, pole_penalty};
use super::polynomial::radius;
use super::search::{Ranking, bandwidth, best_of_each_order};
use super::{Record, Transfer};
use crate::linalg::{axpy, dot};

/// It takes over if the other's free run along the held-out end has this many times its sum of squares.
const DECISIVE: f64 = 1.5;
/// It does too if it alone finds a response to the inputs: one of this many variances.
const EVIDENT: f64 = 100.0;
/// In radians a sample.
const FAST: f64 = 0.15;
/// The time constants of a mode that the record must hold before its held-out end.
const SETTLED: f64 = 4.0;

/// Whether the fit's noise could stand for part of the plant: it is fast, or at least faster than the plant.
///
/// Under feedback later inputs betray later noise, so a wrong plant can forecast better than the true one. There only
/// a fit that grows is in doubt, since the poles of a noise model that misses can pass into it.
pub fn is_suspect(record: &Record, fit: &Transfer) -> bool {
    let is_fast = |drift: f64| drift > FAST.min(bandwidth(record, fit));
    let may_be_judged = !record.has_feedback() || radius(&fit.a) > 1.0;
    may_be_judged && !fit.is_exact() && (fit.colour.is_some() || fit.drift.is_some_and(is_fast))
}

/// The fit among `ranking` that validates far better than `best`, if one does, with the drift that then suits its
/// errors. With it come the fits to draw its plausible models from.
pub fn better_validated(
    record: &Record,
    best: &Transfer,
    mut ranking: Ranking,
) -> Option<(Transfer, Ranking)> {
    let plain = record.clone().with_output_error(true);
    // Under feedback the other is unstable, which most plants are not, and it stays among the plausible ones.
    let margin = if record.has_feedback() { 1.0 } else { DECISIVE };
    let (mut least, mut chosen) = (held_out_squares(record, best).unwrap_or(0.0) / margin, None);
    // A mode that outlasts the record can mimic a drift or the wobble of coloured noise, and seem to forecast it.
    // It may be as slow as the other's, unless that grows.
    let own = Some(radius(&best.a)).filter(|&own| own <= 1.0).unwrap_or(0.0);
    let slowest = own.max(1.0 - SETTLED / (record.samples - held_out(record)) as f64);
    for index in best_of_each_order(&ranking).filter(|&index| radius(&ranking[index].a) <= slowest) {
        let at = |k: i32| {
            own_errors(
                record,
                &Transfer { drift: Some(FASTEST_DRIFT * 0.6f64.powi(k)), ..ranking[index].clone() },
            )
        };
        let Some((refit, _)) = (0..12).filter_map(at).min_by(|a, b| a.0.variance.total_cmp(&b.0.variance))
        else {
            continue;
        };
        let squares = held_out_squares(&plain, &ranking[index]).unwrap_or(f64::INFINITY);
        let is_only_one =
            chosen.is_none() && best.explained < 0.1 * record.samples as f64 && refit.explained > EVIDENT;
        if squares < least || is_only_one {
            // A higher order must earn its place too.
            (least, chosen) = (0.85 * squares, Some((index, refit)));
        }
    }
    chosen.map(|(index, refit)| (refit, ranking.split_off(index)))
}

fn held_out(record: &Record) -> usize {
    record.samples / 3
}

/// That structure, fitted to all but the held-out end.
pub fn without_end(record: &Record, fit: &Transfer) -> Option<Transfer> {
    descend(&record.start(record.samples - held_out(record)), fit.clone(), Effort::FULL)
}

/// What a free run leaves of the held-out end, less a slow drift, once the fit has seen only the rest.
fn held_out_squares(record: &Record, fit: &Transfer) -> Option<f64> {
    let (held_out, plain) = (held_out(record), record.clone().with_output_error(true));
    let refit = without_end(record, fit)?;
    let (_, errors) =
        own_errors(&plain, &Transfer { colour: None, drift: Some(plain.fastest_drift()), ..refit })?;
    let end = &errors[errors.len().saturating_sub(held_out)..];
    Some(dot(end, end))
}

/// The prediction errors with B as it stands.
fn own_errors(record: &Record, transfer: &Transfer) -> Option<(Transfer, Vec<f64>)> {
    let filtered = Filtered::new(record, transfer)?;
    let mut errors = filtered.weighted_output(&transfer.a);
    for (source, (&taps, b)) in transfer.taps.iter().zip(&transfer.b).enumerate() {
        filtered
            .source(source, taps)
            .iter()
            .zip(b)
            .for_each(|(column, term)| axpy(&mut errors, -term, column));
    }
    filtered.initial.remove(&mut errors);
    let variance = dot(&errors, &errors) / errors.len() as f64;
    let score =
        record.samples as f64 * variance.ln() + penalty(record, transfer) + pole_penalty(record, transfer);
    Some((Transfer { c: filtered.factor, variance, score, ..transfer.clone() }, errors))
}
