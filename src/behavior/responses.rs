//! What was found, as an engineer reads it off a step test: gain, dead time and settling time.

use super::Behavior;
use crate::error::Result;
use crate::linalg::{Matrix, column, largest, norm};
use crate::model::process::ProcessModel;
use serde::Serialize;

/// A response has settled once it stays within this share of its largest change from its final value.
const SETTLED: f64 = 0.02;
/// A plotted response has at most this many samples.
const POINTS: usize = 240;
/// The standard deviations to each side of an interval: Student's 95% point, for so few plausible plants.
const CONFIDENCE: f64 = 2.3;
/// A fit to a log without noise is still only this precise, as a share of its value.
const PRECISION: f64 = 1e-6;
/// No plausible gain counts for more than this many times the fitted response.
const FARTHEST: f64 = 10.0;

/// An estimate, and the range that the log cannot narrow it beyond.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Interval {
    /// The fitted model's.
    pub value: f64,
    /// About two standard deviations below it, and below every plausible plant's.
    pub low: f64,
    /// The same above.
    pub high: f64,
}

/// How one output answers a step of 1 in one input or disturbance. Times are in the unit of the behavior's
/// `sampleTime`, or else in samples.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Response {
    /// From 0.
    pub output: usize,
    /// The signal that steps.
    #[cfg_attr(test, ts(type = r#""u" | "d""#))]
    pub signal: &'static str,
    /// Within that signal, from 0.
    pub channel: usize,
    /// The output's final change. Null if it has none, since the plant integrates or is unstable.
    pub gain: Option<Interval>,
    /// The dead time, beyond the one sample that any sampled plant takes to answer.
    pub delay: Interval,
    /// From the step until the output stays within 2% of its change. Null where `gain` is.
    pub settling_time: Option<Interval>,
    /// The times of `step`, from the moment of the step.
    pub time: Vec<f64>,
    /// The output's change.
    pub step: Vec<f64>,
    /// The lower edge of its uncertainty.
    pub low: Vec<f64>,
    /// The upper edge.
    pub high: Vec<f64>,
}

/// What one model's step response shows.
struct Reading {
    delay: Option<usize>,
    /// The gain, and the samples to settle.
    settled: Option<(f64, usize)>,
}

impl Reading {
    fn of(response: &[f64]) -> Self {
        let (size, last) = (largest(response), response[response.len() - 1]);
        let settling =
            response.iter().rposition(|value| (value - last).abs() > SETTLED * size).map_or(0, |at| at + 1);
        // The first term of the response is where it starts, however small it is beside an unstable one's end.
        let start = response.iter().position(|value| value.abs() > 1e-11 * size.min(1.0));
        let is_flat = response[3 * response.len() / 4..]
            .iter()
            .all(|value| (value - last).abs() <= 0.1 * SETTLED * size);
        Self {
            delay: start.map(|start| start.saturating_sub(1)),
            settled: (is_flat && size < 1e50).then_some((last, settling)),
        }
    }
}

impl Interval {
    /// For a size, which cannot be negative.
    pub(super) fn at_least_zero(self) -> Self {
        Self { low: self.low.max(0.0), ..self }
    }
}

pub(super) fn interval(value: f64, others: impl Iterator<Item = f64>, unit: f64) -> Interval {
    let gaps: Vec<f64> = others.map(|other| other - value).collect();
    let reach = (CONFIDENCE * norm(&gaps) / (gaps.len().max(1) as f64).sqrt()).max(PRECISION * value.abs());
    // Another structure may lie far to one side.
    let (below, above) = gaps.iter().fold((-reach, reach), |(low, high), &gap| (low.min(gap), high.max(gap)));
    Interval { value: value * unit, low: (value + below) * unit, high: (value + above) * unit }
}

fn duration(value: usize, others: impl Iterator<Item = usize>, sample_time: f64) -> Interval {
    let Interval { value, low, high } = interval(value as f64, others.map(|other| other as f64), 1.0);
    let [value, low, high] = [value, low.max(0.0), high].map(|samples| samples.round() * sample_time);
    Interval { value, low, high }
}

pub(super) fn responses(behavior: &Behavior) -> Result<Vec<Response>> {
    let (model, plausible, saved) = (behavior.model()?, behavior.plausible_models()?, behavior.saved());
    let (m, sample_time, growth) =
        (model.sources(), behavior.sample_time().unwrap_or(1.0), model.core.growth());
    // An unstable response is shown until it has grown tenfold, and is followed no further than fits a number.
    let until = |factor: f64| (factor.ln() / growth.ln().max(1e-9)) as usize;
    let unsettled = (4 * saved.samples).clamp(2_000, 40_000).min(until(1e60));
    let longest = (20 * saved.samples).clamp(10_000, 200_000);
    let length = model.longest_dead_time()
        + 8
        + model.settling_bound().map_or(unsettled, |bound| (2 * bound).min(longest));
    let mut all = vec![];
    for source in 0..m {
        let respond = |model: &ProcessModel| model.step_response(source, length);
        let (own, others): (_, Vec<Matrix>) = (respond(model), plausible.iter().map(respond).collect());
        for output in 0..model.outputs() {
            let unit = behavior.units.scale[m + output] / behavior.units.scale[source];
            let (reading, (signal, channel)) =
                (Reading::of(column(&own, output)), behavior.data.signal_of(source));
            let readings: Vec<Reading> =
                others.iter().map(|other| Reading::of(column(other, output))).collect();
            let delay = reading.delay.unwrap_or(0);
            // A plausible plant that has not settled counts with its steady gain, within reason.
            let reach = FARTHEST * largest(column(&own, output));
            let end = |k: usize| {
                let gain = plausible[k]
                    .steady_gains()
                    .map_or(others[k][(length - 1, output)], |all| all[(output, source)]);
                (gain.clamp(-reach, reach), length)
            };
            let ends = || (0..others.len()).map(|k| readings[k].settled.unwrap_or_else(|| end(k)));
            let shown = reading
                .settled
                .map_or(delay + (2 * saved.horizon).min(until(10.0)), |(_, settling)| 5 * settling / 4);
            let shown = shown.max(10).min(length - 1);
            let times: Vec<usize> = (0..=shown).step_by(shown / POINTS + 1).collect();
            let band = |&time: &usize| {
                interval(own[(time, output)], others.iter().map(|other| other[(time, output)]), unit)
            };
            let band: Vec<Interval> = times.iter().map(band).collect();
            all.push(Response {
                output,
                signal,
                channel,
                gain: reading.settled.map(|(gain, _)| interval(gain, ends().map(|end| end.0), unit)),
                delay: duration(
                    delay,
                    readings.iter().filter_map(|other| reading.delay.and(other.delay)),
                    sample_time,
                ),
                settling_time: reading
                    .settled
                    .map(|(_, time)| duration(time, ends().map(|end| end.1), sample_time)),
                time: times.iter().map(|&time| time as f64 * sample_time).collect(),
                step: band.iter().map(|at| at.value).collect(),
                low: band.iter().map(|at| at.low).collect(),
                high: band.iter().map(|at| at.high).collect(),
            });
        }
    }
    let by_output =
        (0..model.outputs()).flat_map(|output| all.iter().filter(move |response| response.output == output));
    Ok(by_output.cloned().collect())
}
