//! What is settled before any candidate is proposed: feedback, the ARX baseline, and which readings are wrong.

use super::feedback::Feedback;
use crate::error::{Result, refuse};
use crate::model::arx::{self, Arx};
use crate::model::transfer::{Ranking, Record, mend, search};
use crate::progress::Progress;
use crate::signal::Data;

/// The baseline is fitted to this many samples.
pub const BASELINE_SAMPLES: usize = 2_000;
/// A structure is first chosen on this many samples, and then refined on up to `MOST_SAMPLES`.
const SEARCHED_SAMPLES: usize = 4_000;
const MOST_SAMPLES: usize = 60_000;
/// Multiplications for one search, shared among the outputs.
const BUDGET: f64 = 1.6e9;
const MENDING_ROUNDS: usize = 3;
/// A model is sound unless its one-step errors are this many times the ARX baseline's,
const UNSOUND: f64 = 2.0;
/// and large enough to matter to a controller.
const NEGLIGIBLE: f64 = 1e-6;

/// What is known before the fit.
#[derive(Clone, Copy)]
pub struct Brief {
    pub longest_lag: usize,
    /// Whether to look for curves and backlash beside cycles. None looks for none of them.
    pub curves: Option<bool>,
    /// The states that the user asks for, with one for each sample of dead time.
    pub order: Option<usize>,
}

/// What every kind of model is fitted to.
pub struct Evidence {
    /// Of size 1, with its wrong readings mended.
    pub data: Data,
    pub brief: Brief,
    pub feedback: Feedback,
    /// A long linear predictor, whose errors a sound model matches.
    pub baseline: Arx,
    /// Per output. It takes a model to tell a wrong reading, so the search for transfer functions is done here.
    pub rankings: Vec<Ranking>,
}

pub fn screen(
    data: &mut Data,
    missing: &mut [Vec<(usize, usize)>],
    brief: Brief,
    progress: Progress,
) -> Result<Evidence> {
    let free = baseline(data, true)?;
    let feedback = Feedback::of(&data.excerpt(SEARCHED_SAMPLES), &free);
    let mut evidence = Evidence {
        data: data.excerpt(MOST_SAMPLES),
        brief,
        baseline: if feedback.allows_direct() { free } else { baseline(data, false)? },
        feedback,
        rankings: vec![],
    };
    let rounds = if data.samples() <= MOST_SAMPLES { MENDING_ROUNDS } else { 0 };
    for (output, missing) in missing.iter_mut().enumerate() {
        let (progress, channel) = (progress.item(output, data.outputs), data.inputs + output);
        let mut ranking = evidence.search(output, false, progress.part(0.0, 0.8))?;
        for round in 0..rounds {
            let mut record = evidence.record(output);
            let mended = mend(&mut record, &ranking, missing);
            for &(run, row) in missing.iter() {
                data.runs[run][(channel, row)] = record.output(run, row);
                evidence.data.runs[run][(channel, row)] = record.output(run, row);
            }
            // Wrong readings that weighed in the fit may have chosen its structure too.
            if mended > 0.9 * ranking[0].variance || (round > 0 && ranking[0].is_exact()) {
                break;
            }
            ranking = evidence.search(output, false, progress.part(0.8, 1.0).item(round, rounds))?;
        }
        evidence.rankings.push(ranking);
    }
    if missing.iter().any(|missing| !missing.is_empty()) {
        evidence.baseline = baseline(data, evidence.feedback.allows_direct())?;
    }
    Ok(evidence)
}

fn baseline(data: &Data, direct: bool) -> Result<Arx> {
    let excerpt = data.excerpt(BASELINE_SAMPLES);
    Arx::fit_with(
        &excerpt,
        arx::choose_lags(&excerpt, (120 / data.channels()).clamp(6, 30), true),
        true,
        direct,
    )
}

impl Evidence {
    pub fn record(&self, output: usize) -> Record {
        Record::new(&self.data, output, &self.feedback.bars_direct, self.brief.longest_lag)
    }

    /// Whether a model with these one-step errors predicts about as well as the ARX baseline.
    pub fn is_sound(&self, errors: &[f64]) -> bool {
        let mut pairs = errors.iter().zip(&self.baseline.noise);
        pairs.all(|(&error, &baseline)| error <= (UNSOUND * baseline).max(NEGLIGIBLE))
    }

    /// A source and its dead time, if one beyond the limit explains that output far better.
    pub fn dead_time_beyond_limit(&self, output: usize) -> Option<(usize, usize)> {
        const DECISIVE: f64 = 30.0;
        let (data, limit) = (self.data.excerpt(3 * SEARCHED_SAMPLES), self.brief.longest_lag);
        data.runs.iter().find(|run| run.ncols() > 2 * limit)?;
        let best = |longest: usize, known| {
            let record = Record::new(&data, output, &self.feedback.bars_direct, longest);
            search(&record, known, f64::INFINITY, BUDGET / 4.0, Progress::NONE).ok()?.into_iter().next()
        };
        let wide = best(5 * limit, None)?;
        let (source, taps) =
            wide.taps.iter().enumerate().find(|(_, taps)| taps.count > 0 && taps.lag > limit + 1)?;
        (wide.score < best(limit, self.rankings[output].first())?.score - DECISIVE)
            .then_some((source, taps.lag - 1))
    }

    /// The transfer functions for one output, best first. `output_error` allows them no noise model.
    pub fn search(&self, output: usize, output_error: bool, progress: Progress) -> Result<Ranking> {
        let record = |data: &Data| {
            Record::new(data, output, &self.feedback.bars_direct, self.brief.longest_lag)
                .with_output_error(output_error)
        };
        let budget = BUDGET / self.data.outputs.max(2) as f64;
        let (baseline, budget) = if output_error {
            (f64::INFINITY, budget / 4.0)
        } else {
            (self.baseline.noise[output].powi(2), budget)
        };
        let first = record(&self.data.excerpt(SEARCHED_SAMPLES));
        let mut ranking = search(&first, None, baseline, budget, progress.part(0.0, 0.7))?;
        let samples = self.data.samples();
        if samples > SEARCHED_SAMPLES {
            ranking =
                search(&record(&self.data), ranking.first(), f64::INFINITY, budget, progress.part(0.7, 1.0))?;
        }
        if ranking.is_empty() && !output_error {
            refuse!(
                InsufficientData,
                "u",
                "has too few samples to fit a model: {samples}; record more, in longer stretches"
            );
        }
        Ok(ranking)
    }
}
