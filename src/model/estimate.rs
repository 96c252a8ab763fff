//! From data of size 1 to a plant with dead times, and the others that the data cannot rule out.

use super::arx::Arx;
use super::joint;
use super::process::ProcessModel;
use super::transfer::{self, Ranking, Record, Transfer, draws, mend, plainer, realize, search};
use crate::error::{Result, refuse};
use crate::progress::Progress;
use crate::random::{Random, Stream};
use crate::signal::Data;

pub const PLAUSIBLE_MODELS: usize = 10;
/// The structure is first chosen on this many samples, and then refined on up to `MOST_SAMPLES`.
const SEARCHED_SAMPLES: usize = 4_000;
const MOST_SAMPLES: usize = 60_000;
/// Multiplications for the search, shared among the outputs.
const BUDGET: f64 = 1.6e9;

pub struct Estimate {
    pub model: ProcessModel,
    pub plausible: Vec<ProcessModel>,
    /// Per output, the standard deviation of the one-step prediction error.
    pub errors: Vec<f64>,
    /// Per output, the sum of squares that the sources explain, in units of the error's variance.
    pub explained: Vec<f64>,
    /// The number that were fitted.
    pub samples: usize,
    /// Whether outputs have an unstable or integrating mode in common, which the model holds once for each.
    pub repeats_a_mode: bool,
}

impl Estimate {
    pub fn is_exact(&self) -> bool {
        self.errors.iter().all(|&error| error <= transfer::EXACT)
    }
}

/// What is known before the fit.
pub struct Brief<'a> {
    /// A long linear predictor, whose errors a sound model matches.
    pub yardstick: &'a Arx,
    pub longest_lag: usize,
}

/// `missing` lists each output's (recording, row) that hold only a guess. The fit adds the readings that it finds
/// wrong, and writes the likeliest values of them all into `data`.
pub fn estimate(
    data: &mut Data,
    missing: &mut [Vec<(usize, usize)>],
    brief: &Brief,
    progress: Progress,
) -> Result<Estimate> {
    let mut excerpt = (data.samples() > MOST_SAMPLES).then(|| data.excerpt(MOST_SAMPLES));
    let is_whole = excerpt.is_none();
    let data = excerpt.as_mut().unwrap_or(data);
    let has_feedback = super::arx::has_feedback(&data.excerpt(SEARCHED_SAMPLES));
    let (mut fits, mut random) = (vec![], Random::new(0, Stream::Search));
    for (output, missing) in missing.iter_mut().enumerate() {
        let progress = progress.part(0.0, 0.85).item(output, data.outputs);
        let record_of = |data: &Data| Record::new(data, output, has_feedback, brief.longest_lag);
        let (yardstick, budget) =
            (brief.yardstick.noise[output].powi(2), BUDGET / data.outputs.max(2) as f64);
        let rank = |data: &Data, progress: Progress| -> Result<Ranking> {
            let first = record_of(&data.excerpt(SEARCHED_SAMPLES));
            let mut ranking = search(&first, None, yardstick, budget, progress.part(0.0, 0.7))?;
            if data.samples() > SEARCHED_SAMPLES {
                ranking = search(
                    &record_of(data),
                    ranking.first(),
                    f64::INFINITY,
                    budget,
                    progress.part(0.7, 1.0),
                )?;
            }
            if ranking.is_empty() {
                let samples = data.samples();
                refuse!(
                    InsufficientData,
                    "u",
                    "has too few samples to fit a model: {samples}; record more, in longer stretches"
                );
            }
            Ok(ranking)
        };
        let mut ranking = rank(data, progress.part(0.0, 0.8))?;
        for round in (0..3).filter(|_| is_whole) {
            let mut record = record_of(data);
            let mended = mend(&mut record, &ranking, missing);
            missing.iter().for_each(|&(run, row)| {
                data.runs[run][(data.inputs + output, row)] = record.output(run, row)
            });
            // Wrong readings that weighed in the fit may have chosen its structure too.
            if mended > 0.9 * ranking[0].variance || (round > 0 && ranking[0].is_exact()) {
                break;
            }
            ranking = rank(data, progress.part(0.8, 1.0).item(round, 3))?;
        }
        let (record, best) = (record_of(data), ranking[0].clone());
        let error = best.variance.sqrt();
        let plain = (data.samples() <= SEARCHED_SAMPLES)
            .then(|| plainer(&record, &best, budget / 4.0))
            .transpose()?;
        let (best, record, ranking) = plain.flatten().unwrap_or((best, record, ranking));
        fits.push((error, best, draws(&record, &ranking, PLAUSIBLE_MODELS / 2, &mut random)));
    }
    let best: Vec<&Transfer> = fits.iter().map(|fit| &fit.1).collect();
    let draw = |k: usize| realize(&fits.iter().map(|fit| &fit.2[k]).collect::<Vec<_>>(), data);
    let model = realize(&best, data);
    // The draws were made with a cautious noise model, which is not the one that the log shows.
    let with_loads =
        |draw| ProcessModel { noise: model.noise.clone(), load_noise: model.load_noise.clone(), ..draw };
    let separate = Estimate {
        plausible: (0..PLAUSIBLE_MODELS).map(draw).map(with_loads).collect(),
        model,
        errors: fits.iter().map(|fit| fit.0).collect(),
        explained: best.iter().map(|transfer| transfer.explained).collect(),
        samples: data.samples(),
        repeats_a_mode: joint::repeats_a_mode(&best, data),
    };
    joint::share_states(separate, &best, data, progress.part(0.85, 1.0))
}
