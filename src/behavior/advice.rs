//! Warnings about a fitted model: what the log leaves open, the likely mistake, and the test to run next.

use super::log::Labels;
use super::window::Pace;
use crate::linalg::{Matrix, Svd, column, largest, norm};
use crate::model::arx;
use crate::model::estimate::Estimate;
use crate::model::process::ProcessModel;
use crate::signal::{Data, Units};
use crate::warning::behavior as warn;

/// Sources that explain less than this many variances of the prediction error may do so by chance.
const CHANCE: f64 = 40.0;
/// A step response is too uncertain if plausible plants differ by this share of it, as a root mean square.
const VAGUE: f64 = 0.15;
/// The same for a steady gain, which matters less to a loop.
const VAGUE_GAIN: f64 = 0.35;
/// One-step errors of this share of an output's spread are large for a log taken under feedback.
const NOISY: f64 = 0.12;
/// A fit is useless if the sources account for less than this share of what the output does.
const USELESS: f64 = 0.1;
/// A slow response is judged over at least this many samples.
const SHORT_SPAN: usize = 40;

/// A log of size 1, and what was fitted to it.
pub struct Review<'a> {
    pub data: &'a Data,
    /// Those that brought it to size 1.
    pub units: &'a Units,
    pub labels: &'a Labels,
    pub estimate: &'a Estimate,
    pub pace: &'a Pace,
}

/// Two significant digits.
fn rounded(value: f64) -> String {
    crate::check::show(format!("{value:.1e}").parse().unwrap_or(value))
}

impl Review<'_> {
    pub fn warnings(&self) -> Vec<String> {
        let clocks = (0..self.data.inputs)
            .filter(|&channel| self.is_clock(channel))
            .map(|channel| self.clock(channel));
        let mut mistakes: Vec<String> = clocks.collect();
        if let (Some(input), true) = (self.estimate.evidence.feedback.unexcited, mistakes.is_empty()) {
            return vec![warn::feedback_only(self.name(input), self.next_test(input, 2.0))];
        }
        mistakes.extend((0..self.data.outputs).filter_map(|output| self.useless(output)));
        // Advice on a better test would only distract from a wrong column.
        let has_mistakes = !mistakes.is_empty();
        let mut warnings = if has_mistakes { mistakes } else { self.vague() };
        if warnings.is_empty() {
            warnings.extend(
                self.weak_reference().or_else(|| self.vague_gain()).or_else(|| self.doubtful_integrator()),
            );
        }
        if let Some(warning) = self.long_dead_time(!warnings.is_empty()) {
            return vec![warning];
        }
        if self.estimate.best().repeats_a_mode && !has_mistakes {
            warnings.push(warn::repeated_mode());
        }
        warnings
    }

    fn name(&self, channel: usize) -> String {
        self.labels.channel(self.data, channel)
    }

    /// A dead time beyond the limit leaves a fit that is poor, or that has all the dead time it may.
    fn long_dead_time(&self, is_poor: bool) -> Option<String> {
        let (evidence, limit) = (&self.estimate.evidence, self.estimate.evidence.brief.longest_lag);
        let is_suspect = is_poor || 4 * self.estimate.model().longest_dead_time() > 3 * limit;
        let (source, delay) = (0..self.data.outputs)
            .filter(|_| is_suspect)
            .find_map(|output| evidence.dead_time_beyond_limit(output))?;
        Some(warn::long_dead_time(self.name(source), delay, limit, delay / limit + 1))
    }

    /// Under feedback an error in the model of the noise biases the plant's, by the noise's share of the log.
    fn weak_reference(&self) -> Option<String> {
        let evidence = &self.estimate.evidence;
        let input = evidence.feedback.bars_direct.iter().position(|&answers| answers)?;
        let output = self.estimate.best().errors.iter().position(|&error| error > NOISY)?;
        Some(warn::weak_reference(self.name(self.data.inputs + output), self.next_test(input, 3.0)))
    }

    /// Under feedback the input follows the disturbances, and coloured ones then let a slow lag pass for an integrator.
    fn doubtful_integrator(&self) -> Option<String> {
        let evidence = &self.estimate.evidence;
        let input = evidence.feedback.bars_direct.iter().position(|&answers| answers)?;
        let output =
            evidence.rankings.iter().position(|all| all[0].integrators > 0 && all[0].colour.is_some())?;
        Some(self.unknown_gain(input, output, 1.0))
    }

    fn unknown_gain(&self, input: usize, output: usize, share: f64) -> String {
        let test = self.test(input, 1.0, self.estimate.evidence.data.samples() / 2);
        let percent = format!("{:.0}", (100.0 * share).min(100.0));
        warn::vague_gain(self.name(input), self.name(self.data.inputs + output), percent, test)
    }

    /// The steady gain that plausible plants differ on most, if they do by much.
    fn vague_gain(&self) -> Option<String> {
        let (model, plausible, data) = (self.estimate.model(), &self.estimate.plausible, self.data);
        let (own, others) =
            (model.steady_gains()?, plausible.iter().map(|other| other.final_gains(data.samples())));
        let squares = others.fold(0.0 * &own, |sum, other| sum + (other - &own).map(|gap| gap * gap));
        let early: Vec<Matrix> =
            (0..data.chosen()).map(|input| model.step_response(input, self.span() + 1)).collect();
        let doubt = |(output, input): (usize, usize)| {
            let sizes = early
                .iter()
                .enumerate()
                .map(|(j, step)| largest(column(step, output)).max(own[(output, j)].abs()));
            (squares[(output, input)] / plausible.len() as f64).sqrt() / sizes.fold(1e-100, f64::max)
        };
        let paths = (0..data.outputs).flat_map(|output| (0..data.chosen()).map(move |input| (output, input)));
        let worst =
            paths.max_by(|&a, &b| doubt(a).total_cmp(&doubt(b))).filter(|&path| doubt(path) > VAGUE_GAIN)?;
        Some(self.unknown_gain(worst.1, worst.0, 2.0 * doubt(worst)))
    }

    /// Whether a channel rises by about the same amount at every sample.
    fn is_clock(&self, channel: usize) -> bool {
        let rises: Vec<f64> = self.data.changes(channel).collect();
        let usual = rises[crate::linalg::ascending(&rises)[rises.len() / 2]];
        let regular = rises.iter().filter(|&&rise| (rise - usual).abs() < 0.6 * usual).count();
        rises.iter().all(|&rise| rise > 0.0) && 10 * regular >= 9 * rises.len()
    }

    fn clock(&self, channel: usize) -> String {
        let name = self.name(channel);
        warn::clock_column(name)
    }

    fn useless(&self, output: usize) -> Option<String> {
        let (channel, samples) = (self.data.inputs + output, self.estimate.evidence.data.samples() as f64);
        let (name, explained) = (self.name(channel), self.estimate.best().explained[output]);
        let share = explained / (explained + samples);
        let is_held = |channel: usize| self.data.is_held(channel) && self.data.largest_move(channel) > 0.3;
        let is_swapped = || {
            let data = self.data.excerpt(2_000);
            let answers = |input: usize| {
                let backwards = arx::influence(&data, channel..channel + 1, input, 0);
                backwards > CHANCE && backwards > 2.0 * arx::influence(&data, input..input + 1, channel, 0)
            };
            (0..self.data.inputs).find(|&input| answers(input))
        };
        let looks_like_an_input = is_held(channel) && !(0..self.data.inputs).any(is_held);
        if share > USELESS && !looks_like_an_input {
            return None;
        }
        if self.is_clock(channel) {
            return Some(self.clock(channel));
        }
        if let Some(input) = is_swapped() {
            let input = self.name(input);
            return Some(warn::swapped_columns(name, input));
        }
        (explained < CHANCE + 0.01 * samples).then(|| warn::useless_fit(name, self.next_test(0, 3.0)))
    }

    /// The samples after a step that matter to control.
    fn span(&self) -> usize {
        let model = self.estimate.model();
        let doubling = (1.0 / (model.core.growth() - 1.0).max(1e-9)) as usize;
        // Where the inputs move often, how a slow plant ends up matters less than what they do show.
        let moves = (0..self.data.chosen()).map(|input| self.data.travel(input)).fold(1.0, f64::max);
        let reach = (((1.0 + 2.0 / moves) * self.data.samples() as f64 / moves) as usize).max(SHORT_SPAN);
        model.longest_dead_time() + self.pace.rise.unwrap_or(doubling).min(reach).max(4)
    }

    fn next_test(&self, input: usize, larger: f64) -> String {
        self.test(input, larger, (3 * self.span() / 2).max(10))
    }

    fn test(&self, input: usize, larger: f64, hold: usize) -> String {
        let (low, high) = self.data.ranges()[input];
        let size = rounded((high - low) * self.units.scale[input] * larger);
        let time = self
            .labels
            .sample_time
            .map_or(String::new(), |time| format!(" (a time of {})", rounded(time * hold as f64)));
        let alone = if self.data.chosen() > 1 { " alone" } else { "" };
        let feedback = &self.estimate.evidence.feedback;
        let is_looped = feedback.bars_direct[input]
            || feedback.unexcited == Some(input)
            || self.estimate.model().core.growth() > 1.001;
        let moved = if is_looped { "the loop's reference, to move " } else { "" };
        format!(
            "step {moved}{}{alone} up and down by {size}, or as near to that as is safe, six times or more, and hold \
             each level for {hold} samples{time}",
            self.name(input)
        )
    }

    fn vague(&self) -> Vec<String> {
        let (model, plausible, span, data) =
            (self.estimate.model(), &self.estimate.plausible, self.span(), self.data);
        let responses = |model: &ProcessModel| -> Vec<Matrix> {
            (0..model.sources()).map(|source| model.step_response(source, span + 1)).collect()
        };
        let (own, others): (_, Vec<_>) = (responses(model), plausible.iter().map(responses).collect());
        let scatter = |gap: &dyn Fn(&[Matrix]) -> f64| {
            norm(&others.iter().map(|other| gap(other)).collect::<Vec<_>>()) / (others.len() as f64).sqrt()
        };
        let peak = |output: usize| {
            own.iter().map(|response| largest(column(response, output))).fold(1e-100, f64::max)
        };
        let relative =
            |response: &Matrix| crate::linalg::scale_columns(response, |output| 1.0 / peak(output));
        let mut warnings = vec![];
        for (source, response) in own.iter().enumerate().take(data.chosen()) {
            let size = largest(relative(response).as_slice());
            let gap = |other: &[Matrix]| largest(relative(&(&other[source] - response)).as_slice());
            let (name, doubt) = (self.name(source), scatter(&gap) / size);
            if size == 0.0 {
                let test = self.next_test(source, 3.0);
                warnings.push(warn::idle_input(name, test));
            } else if doubt > VAGUE {
                let (percent, test) =
                    ((200.0 * doubt).min(100.0), self.next_test(source, (doubt / VAGUE).min(3.0)));
                warnings.push(warn::vague_response(name, percent.round(), test));
            }
        }
        for output in (0..data.outputs).filter(|_| warnings.is_empty()) {
            if own[..data.chosen()].iter().all(|response| largest(column(response, output)) == 0.0) {
                let (name, test) = (self.name(data.inputs + output), self.next_test(0, 3.0));
                return vec![warn::uncontrolled_output(name, test)];
            }
        }
        // A controller inverts the plant, so its weakest direction must be known too.
        let gains =
            |all: &[Matrix]| Matrix::from_fn(data.outputs, data.chosen(), |i, j| all[j][(span, i)] / peak(i));
        let weakest = data.outputs.min(data.chosen()) - 1;
        if let Some(svd) = Svd::of(&gains(&own)).ok().filter(|_| warnings.is_empty() && weakest > 0) {
            let along = |other: &[Matrix]| {
                let change = crate::linalg::times(&(gains(other) - gains(&own)), column(&svd.right, weakest));
                crate::linalg::dot(&change, column(&svd.left, weakest))
            };
            if scatter(&along) > 2.0 * VAGUE * svd.values[weakest] && scatter(&along) > 1e-6 {
                warnings.push(warn::vague_direction(self.next_test(0, 2.0)));
            }
        }
        warnings
    }
}
