//! Recordings of one plant that disagree, as those of an empty and a full tank do: a model for each, and their centre.

use super::Fitted;
use crate::behavior::advice::Review;
use crate::behavior::changed::Change;
use crate::behavior::log::Labels;
use crate::behavior::window::{self, Pace};
use crate::behavior::{Behavior, FittedModel, verdict};
use crate::check::{self, show};
use crate::error::Result;
use crate::linalg::{self, ascending, column, scale_columns, scale_rows};
use crate::model::estimate::{Brief, Estimate, estimate};
use crate::model::frequency::{System, nu_gap};
use crate::model::process::ProcessModel;
use crate::progress::Progress;
use crate::signal::{Data, Units};
use crate::warning::analysis as warn;
use serde::{Deserialize, Serialize};

/// The longest recordings are compared, up to this many.
const MOST_CONDITIONS: usize = 8;
/// Of each one's plausible plants, as many are kept as make this many in all.
const PLAUSIBLE: usize = 12;
/// A smaller ν-gap, which is less than a fifth of the gain, is within what every design allows for.
const NEGLIGIBLE_GAP: f64 = 0.09;
/// The search for the centre moves the gain's logarithm by these steps in turn.
const GAIN_STEPS: [f64; 3] = [0.4, 0.15, 0.05];
const MOST_MOVES: usize = 12;

/// The plant as one recording shows it, in scaled units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Condition<Model = ProcessModel> {
    pub recording: usize,
    pub model: Model,
}

/// In the units of the pooled fit.
pub struct Conditions {
    fits: Vec<(usize, Estimate)>,
    /// Each channel's spread within a recording. Gaps are taken in these units, which offsets between logs leave alone.
    spreads: Vec<f64>,
}

impl Conditions {
    /// `None` unless two recordings that can each be fitted alone differ by more than their fits are unsure of,
    /// and curves do not explain that.
    pub fn find(pooled: &Fitted, labels: &Labels, progress: Progress) -> Result<Option<Self>> {
        let runs = &pooled.data.runs;
        let mut longest = ascending(&runs.iter().map(|run| -(run.ncols() as f64)).collect::<Vec<_>>());
        longest.truncate(if runs.len() > 1 { MOST_CONDITIONS } else { 0 });
        longest.sort_unstable();
        let mut found = Self { fits: vec![], spreads: vec![0.0; pooled.data.channels()] };
        for (index, &recording) in longest.iter().enumerate() {
            let data = Data { runs: vec![runs[recording].clone()], ..pooled.data };
            let (spreads, progress) = (data.moments().scale, progress.item(index, longest.len()));
            linalg::axpy(&mut found.spreads, 1.0 / longest.len() as f64, &spreads);
            found.fits.extend(fit_alone(data, &pooled.units, labels, progress).map(|fit| (recording, fit)));
            // A cancelled fit looks like one that failed.
            progress.report(1.0)?;
        }
        let (best, scores) = (pooled.estimate.best(), found.fits.iter().map(|(_, fit)| fit.best().score));
        let is_curved = best.nonlinear.as_ref().is_some_and(|found| !found.model.is_linear())
            && (found.fits.len() < runs.len() || best.score < scores.sum());
        Ok((!is_curved && found.disagree()).then_some(found))
    }

    fn system(&self, model: &ProcessModel) -> System {
        let (mut scaled, outputs) = (model.clone(), &self.spreads[model.sources()..]);
        let per_path = |gains| scale_columns(gains, |j| self.spreads[model.paths[j].from]);
        scaled.core.b = per_path(&model.core.b);
        scaled.core.c = scale_rows(&model.core.c, |i| 1.0 / outputs[i]);
        scaled.core.d = scale_rows(&per_path(&model.core.d), |i| 1.0 / outputs[i]);
        System::new(&scaled, model.inputs)
    }

    /// The largest ν-gap from a model to the others.
    fn radius<'a>(&self, model: &ProcessModel, others: impl IntoIterator<Item = &'a ProcessModel>) -> f64 {
        let own = self.system(model);
        others.into_iter().map(|other| nu_gap(&own, &self.system(other))).fold(0.0, f64::max)
    }

    fn disagree(&self) -> bool {
        let doubt = |fit: &Estimate| self.radius(fit.model(), &fit.plausible);
        self.fits.iter().enumerate().any(|(index, (_, one))| {
            self.fits[..index].iter().any(|(_, other)| {
                let gap = self.radius(one.model(), [other.model()]);
                gap > NEGLIGIBLE_GAP && gap > doubt(one) + doubt(other)
            })
        })
    }

    /// The fit, and the change of its gain and dead time, that leave the least ν-gap to the farthest recording's.
    /// A law answers to the inverse of the gain, so that is then lifted to where Σ(k − 1)² is least.
    fn centre(&self) -> (usize, Change) {
        let models = || self.fits.iter().map(|(_, fit)| fit.model());
        let nearest = ascending(&models().map(|model| self.radius(model, models())).collect::<Vec<_>>())[0];
        let model = self.fits[nearest].1.model();
        let radius = |change: &Change| self.radius(&change.applied_to(model), models());
        let mut best = Change::none(model.inputs);
        let mut least = radius(&best);
        for step in GAIN_STEPS {
            let shift = 1 + (step * model.longest_dead_time() as f64) as i32;
            let moves =
                [(step, 0), (-step, 0), (0.0, shift), (0.0, -shift)].map(|(gain, delay): (f64, i32)| {
                    Change { gains: vec![gain.exp(); model.inputs], delays: vec![delay; model.inputs] }
                });
            for _ in 0..MOST_MOVES {
                let tried = moves.iter().map(|next| best.then(next)).map(|change| (radius(&change), change));
                let Some(better) =
                    tried.filter(|(found, _)| *found < least).min_by(|a, b| a.0.total_cmp(&b.0))
                else {
                    break;
                };
                (least, best) = better;
            }
        }
        let strengths = self.strengths(&best.applied_to(model));
        let lift = linalg::dot(&strengths, &strengths) / strengths.iter().sum::<f64>();
        best.gains.iter_mut().filter(|_| lift.is_normal()).for_each(|gain| *gain *= lift);
        (nearest, best)
    }

    /// Each recording's early step response, as a multiple k of the centre's.
    fn strengths(&self, centre: &ProcessModel) -> Vec<f64> {
        let span = 3 * (centre.longest_dead_time() + centre.core.states() + 1);
        let size = |model: &ProcessModel| {
            let step = |input| model.step_response(input, model.longest_dead_time() + span);
            (0..model.inputs).map(|input| linalg::norm(step(input).as_slice())).fold(0.0, f64::hypot)
        };
        self.fits.iter().map(|(_, fit)| size(fit.model()) / size(centre)).collect()
    }

    /// Puts the centre in place of the pooled fit. Returns each recording's plant, and the plausible ones in turn.
    pub fn replace(mut self, pooled: &mut Fitted) -> (Vec<Condition>, Vec<ProcessModel>) {
        let (nearest, change) = self.centre();
        let condition = |(recording, fit): &(usize, Estimate)| Condition {
            recording: *recording,
            model: fit.model().clone(),
        };
        let turn =
            |k: usize| self.fits.iter().map(move |(_, fit)| fit.plausible[k % fit.plausible.len()].clone());
        let kept = (
            self.fits.iter().map(condition).collect(),
            (0..PLAUSIBLE / self.fits.len()).flat_map(turn).collect(),
        );
        pooled.estimate = self.fits.swap_remove(nearest).1;
        pooled.estimate.change_models(|model| change.applied_to(model));
        kept
    }
}

/// `None` for a recording that does not show the plant by itself.
fn fit_alone(mut data: Data, units: &Units, labels: &Labels, progress: Progress) -> Option<Estimate> {
    verdict::check_fit_length(&data).and_then(|()| verdict::check_variation(&data, labels)).ok()?;
    verdict::check_richness(&data.scaled(&data.standard(true)), labels).ok()?;
    let (brief, mut missing) = (
        Brief { longest_lag: window::longest_lag(&data), curves: Some(false), order: None },
        vec![vec![]; data.outputs],
    );
    let estimate = estimate(&mut data, &mut missing, brief, progress).ok()?;
    let pace = &Pace::of(estimate.model(), data.samples());
    Review { data: &data, units, labels, estimate: &estimate, pace }.warnings().is_empty().then_some(estimate)
}

/// Checks that stored conditions fit the channels of `data`.
pub fn open(all: &[Condition<FittedModel>], data: &Data) -> Result<Vec<Condition>> {
    check::count("conditions.length", all.len(), 2, MOST_CONDITIONS)?;
    let open = |(index, saved): (usize, &Condition<FittedModel>)| {
        let model =
            saved.model.open(data).map_err(|error| error.within(&format!("conditions[{index}].model")))?;
        Ok(Condition { recording: saved.recording, model })
    };
    all.iter().enumerate().map(open).collect()
}

impl Behavior {
    /// Empty unless the recordings disagree. The plausible plants then take turns among these.
    pub(crate) fn conditions(&self) -> Result<Vec<Condition>> {
        self.saved.conditions.as_ref().map_or(Ok(vec![]), |all| open(all, &self.data))
    }

    /// Stores what [`Conditions::replace`] gave in the units `from`, and says how the recordings differ.
    pub(in crate::behavior) fn keep_conditions(
        &mut self,
        (conditions, plausible): (Vec<Condition>, Vec<ProcessModel>),
        from: &Units,
    ) {
        let rescaled = |model: &ProcessModel| model.rescaled(from, &self.units);
        let plausible: Vec<ProcessModel> = plausible.iter().map(rescaled).collect();
        let conditions: Vec<_> =
            conditions.iter().map(|each| Condition { model: rescaled(&each.model), ..*each }).collect();
        let saved =
            |each: &Condition| Condition { recording: each.recording, model: FittedModel::of(&each.model) };
        self.saved.conditions = Some(conditions.iter().map(saved).collect());
        self.saved.plausible_models = Some(plausible.iter().map(FittedModel::of).collect());
        self.plausible_models = Ok(plausible).into();
        self.saved.warnings.extend(self.disagreement(&conditions));
    }

    /// Of the two recordings that lie farthest apart, and the step response in which they differ most.
    fn disagreement(&self, all: &[Condition]) -> Option<String> {
        let (m, sources) = (self.inputs(), self.data.inputs);
        let pairs =
            (0..all.len()).flat_map(|second| (0..second).map(move |first| [&all[first], &all[second]]));
        let gap = |[a, b]: [&Condition; 2]| nu_gap(&System::new(&a.model, m), &System::new(&b.model, m));
        let (gap, pair) = pairs.map(|pair| (gap(pair), pair)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let length = pair
            .iter()
            .map(|each| each.model.longest_dead_time() + each.model.settling_bound().unwrap_or(self.depth()));
        let length = length.max()?.min(self.saved.samples).max(1);
        let paths = (0..m).flat_map(|input| {
            let steps = pair.map(|each| each.model.step_response(input, length));
            (0..self.outputs())
                .map(move |output| (input, output, [0, 1].map(|k| column(&steps[k], output).to_vec())))
        });
        let apart = |[a, b]: &[Vec<f64>; 2]| linalg::norm(&linalg::difference(a, b));
        let (input, output, steps) = paths.max_by(|a, b| apart(&a.2).total_cmp(&apart(&b.2)))?;
        let rounded = |value: f64| show(format!("{value:.1e}").parse().unwrap_or(value));
        let unit = self.units.scale[sources + output] / self.units.scale[input];
        let gains = steps.each_ref().map(|step| rounded(step[length - 1] * unit));
        let delays = steps.map(|step| {
            step[1.min(length)..]
                .iter()
                .take_while(|value| value.abs() <= 1e-6 * linalg::largest(&step))
                .count()
        });
        Some(warn::recordings_disagree(
            pair[0].recording,
            pair[1].recording,
            rounded(gap),
            self.channel_name(input),
            self.channel_name(sources + output),
            gains.join(" and "),
            format!("{} and {}", delays[0], delays[1]),
        ))
    }
}
