//! Whether a log was taken under feedback, and what that leaves of it.
//!
//! A controller that answers within the sample ties u to y as direct feed-through would. A fit that is allowed a
//! direct term then finds the controller's inverse, which predicts the log better than the plant does.

use crate::linalg::{Matrix, Projection, ascending, column, dot, largest, norm};
use crate::model::arx::{self, Arx};
use crate::model::transfer::correlation_time;
use crate::signal::Data;

/// Granger's test, in minus twice the log-likelihood.
const EVIDENT: f64 = 20.0;
/// An input that its own past predicts this well, beside its size, is smooth and shows no answer to noise.
const SMOOTH: f64 = 1e-3;
/// Those of a PID with a filter.
const LAW_LAGS: usize = 2;
/// Enough for a smooth input, such as a sweep, to predict itself.
const OWN_LAGS: usize = 8;
/// The outputs account for an input if they cut its prediction errors to this share, and fix it at the next.
const ACCOUNTED: f64 = 0.7;
const FIXED: f64 = 0.2;
/// An error of this many standard deviations is a step in the reference.
const STEP: f64 = 8.0;
/// The inverse of integral action lets a step response fall to nothing. A plant keeps this share of a direct term.
const KEPT: f64 = 0.1;
/// A direct term that the later response dwarfs so is as well explained by feedback.
const DWARFED: f64 = 30.0;
/// Noise in an input's readings lets past outputs predict it too, but per sample by at most this many times the
/// share of its errors that the present outputs leave unexplained, since that share is the noise.
const MISREAD: f64 = 5.0;
/// Errors this small, in data of size 1, are rounding.
const ROUNDING: f64 = 1e-8;

#[derive(Clone)]
pub struct Feedback {
    /// Per source, whether it answers to the outputs, so that a direct term would be the controller's.
    pub bars_direct: Vec<bool>,
    /// An input that may do nothing but answer, so that the log shows the controller and not the plant.
    pub unexcited: Option<usize>,
}

/// What a regression leaves of an input.
struct Residual {
    /// The standard deviation without the largest tenth, where a reference steps or an actuator saturates.
    usual: f64,
    errors: Vec<f64>,
}

impl Residual {
    /// From the input's own past over `lags` samples, and from these channels at these ages.
    fn of(data: &Data, input: usize, lags: usize, others: &[(usize, usize)]) -> Self {
        let oldest = lags.max(LAW_LAGS);
        let signal = |(channel, age): (usize, usize)| -> Vec<f64> {
            data.windows(oldest + 1)
                .map(|window| window[(oldest - age) * data.channels() + channel])
                .collect()
        };
        let target = signal((input, 0));
        let own = (1..=lags).map(|age| (input, age));
        let regressors: Vec<_> =
            own.chain(others.iter().copied()).map(signal).chain([vec![1.0; target.len()]]).collect();
        let (mut kept, mut errors): (Vec<usize>, _) = ((0..target.len()).collect(), vec![]);
        for _ in 0..4 {
            let pick = |values: &[f64]| kept.iter().map(|&row| values[row]).collect::<Vec<_>>();
            let mut projection = Projection::default();
            regressors.iter().for_each(|regressor| _ = projection.push(pick(regressor)));
            let weights = projection.solve(projection.remove(&mut pick(&target)));
            errors = target.clone();
            regressors
                .iter()
                .zip(weights)
                .for_each(|(x, weight)| crate::linalg::axpy(&mut errors, -weight, x));
            kept = ascending(&errors.iter().map(|error| error.abs()).collect::<Vec<_>>());
            kept.truncate(errors.len() - errors.len() / 10);
        }
        // Normal errors lose a fifth of their deviation with that tenth.
        let squares: f64 = kept.iter().map(|&row| errors[row] * errors[row]).sum();
        Self { usual: (1.27 * (squares / kept.len().max(1) as f64).sqrt()).max(ROUNDING), errors }
    }

    fn has_steps(&self) -> bool {
        largest(&self.errors) > STEP * self.usual
    }

    /// Whether anything but rounding moves the input.
    fn shows_reference(&self) -> bool {
        self.has_steps() || (self.usual > ROUNDING && correlation_time(&self.errors) > 3.0)
    }
}

impl Feedback {
    /// For a model that has a direct term from every source or from none.
    pub fn allows_direct(&self) -> bool {
        !self.bars_direct.contains(&true)
    }

    /// `predictor` may have a direct term.
    pub fn of(data: &Data, predictor: &Arx) -> Self {
        let mut found = Self { bars_direct: vec![false; data.inputs], unexcited: None };
        for input in 0..data.chosen() {
            let kept = kept_share(predictor, input, (data.samples() / 4).min(1_000));
            let own = Residual::of(data, input, OWN_LAGS.min(data.samples() / 8), &[]);
            let novelty = norm(&own.errors) / (own.errors.len().max(1) as f64).sqrt();
            let law = Law::of(data, input).filter(|law| law.left.usual < ACCOUNTED * novelty);
            let is_controller = law.as_ref().is_some_and(|law| law.is_controller(kept));
            found.bars_direct[input] =
                is_controller || (novelty > SMOOTH && answers(data, input, &own, kept));
            // A proportional controller about a still reference leaves the very log of a plant with no dynamics.
            let opposes = column(&predictor.direct, input).iter().sum::<f64>() < 0.0;
            let explains_input = |law: &Law| {
                (is_controller && law.left.usual < FIXED * law.alone) || (law.is_proportional && opposes)
            };
            if law.is_some_and(|law| explains_input(&law) && !law.left.shows_reference()) {
                found.unexcited = Some(input);
            }
        }
        found
    }
}

/// The channels from `first` on, now and over the last `lags` samples, each with its age.
fn recent(data: &Data, first: usize, lags: usize) -> Vec<(usize, usize)> {
    (0..=lags).flat_map(|age| (first..data.channels()).map(move |channel| (channel, age))).collect()
}

/// Granger's test for feedback, unless a plant with feed-through and a noisy reading of its input would pass it too.
fn answers(data: &Data, input: usize, own: &Residual, kept: Option<f64>) -> bool {
    // A slow output remembers an input's rhythm, so the inputs' own past must reach as far back as it can.
    let reach = (data.samples() / 8).min(120) / data.inputs;
    let influence = arx::influence(data, data.inputs..data.channels(), input, reach);
    let may_be_misread = || {
        let lags = OWN_LAGS.min(data.samples() / (8 * data.channels()));
        let left = Residual::of(data, input, lags, &recent(data, data.inputs, lags)).usual / own.usual;
        influence < MISREAD * left * left * data.samples() as f64
    };
    influence > EVIDENT && !(kept.is_some_and(|kept| (KEPT..DWARFED).contains(&kept)) && may_be_misread())
}

/// The step response as a share of its direct term: after that many samples, or in the end if that is less, since
/// slow integral action takes long to undo it. None if there is no direct term.
fn kept_share(predictor: &Arx, input: usize, samples: usize) -> Option<f64> {
    const END: usize = 5_000;
    let first = column(&predictor.direct, input);
    let response: Matrix = (norm(first) > 0.0).then(|| predictor.step_response(input, END + 1))?;
    let [soon, late] = [samples, END].map(|time| dot(first, column(&response, time)) / dot(first, first));
    Some(if late.abs() < soon.abs() { late } else { soon })
}

/// An input as the outputs give it. That is a controller's law, or the inverse of a plant with feed-through.
struct Law {
    left: Residual,
    /// The usual error from the input's own past alone.
    alone: f64,
    /// Whether the outputs leave little of the input to explain.
    is_fixed: bool,
    /// Whether the present sample does as well as all the lags.
    is_proportional: bool,
}

impl Law {
    /// None unless the outputs account for the input.
    fn of(data: &Data, input: usize) -> Option<Self> {
        // Too few samples fit any law, and an input that is held or has two levels follows no linear one.
        if data.window_count(LAW_LAGS + 1) < 10 * (LAW_LAGS + 1) * data.channels()
            || data.is_held(input)
            || data.is_two_level(input)
        {
            return None;
        }
        let all = recent(data, data.chosen(), LAW_LAGS);
        let measured: Vec<_> = all.iter().copied().filter(|at| at.0 < data.inputs).collect();
        let without = Residual::of(data, input, LAW_LAGS, &measured).usual;
        let left = Residual::of(data, input, LAW_LAGS, &all);
        (left.usual <= ACCOUNTED * without).then(|| Self {
            alone: Residual::of(data, input, LAW_LAGS, &[]).usual,
            is_fixed: left.usual < FIXED * without,
            is_proportional: Residual::of(data, input, 0, &recent(data, data.chosen(), 0)).usual
                < 1.05 * left.usual,
            left,
        })
    }

    /// Whether it has a controller's marks: steps of a reference, integral action, or a gain alone.
    fn is_controller(&self, kept: Option<f64>) -> bool {
        let Some(kept) = kept else { return true };
        // No controller makes white noise of a plant's output, nor fits exactly while its reference moves.
        let (is_white, is_exact) = (self.alone > 0.9, self.left.usual <= ROUNDING);
        // Rounding in the input can carry the inverse of integral action past zero.
        let is_undone = kept.abs()
            < if is_exact {
                1e-3
            } else if kept < 0.0 && !is_white {
                1.0
            } else {
                KEPT
            };
        (self.left.has_steps() && (self.is_fixed || kept < 0.0))
            || is_undone
            || (self.is_fixed && self.is_proportional && !is_white)
    }
}
