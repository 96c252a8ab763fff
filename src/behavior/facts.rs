//! What a behavior knows of its plant and its log.

use super::{Behavior, FittedModel, once};
use crate::check;
use crate::error::Result;
use crate::model::estimate::Estimate;
use crate::model::process::ProcessModel;
use crate::random::{Random, Stream};
use crate::signal::{Data, Units};

/// How many are drawn for a behavior that stores none. The tuning of the paper's presets depends on it.
const CLASSIC_DRAWS: usize = 8;
/// The most that a stored behavior may hold.
const MOST_PLAUSIBLE_MODELS: usize = 32;

impl Behavior {
    /// The number of inputs that a controller chooses.
    pub(crate) fn inputs(&self) -> usize {
        self.saved.inputs
    }

    /// The number of inputs that are measured but not chosen. Each sample runs u, d, y.
    pub(crate) fn disturbances(&self) -> usize {
        self.data.inputs - self.saved.inputs
    }

    pub(crate) fn outputs(&self) -> usize {
        self.saved.outputs
    }

    /// The fitted plant, in scaled units.
    pub(crate) fn model(&self) -> Result<&ProcessModel> {
        once(&self.model, || {
            let fit = self.fit()?;
            Ok(ProcessModel::undelayed(fit.model.clone(), self.disturbances(), fit.noise.clone()))
        })
    }

    /// Plants that the log cannot rule out, in scaled units. Their orders and delays may differ.
    pub(crate) fn plausible_models(&self) -> Result<&[ProcessModel]> {
        let make = || {
            let (fit, mut random) = (self.fit()?, Random::new(0, Stream::Search));
            let draw = |_| {
                ProcessModel::undelayed(fit.plausible(&mut random), self.disturbances(), fit.noise.clone())
            };
            Ok((0..CLASSIC_DRAWS).map(draw).collect())
        };
        once(&self.plausible_models, make).map(Vec::as_slice)
    }

    /// A channel as messages call it.
    pub(crate) fn channel_name(&self, channel: usize) -> String {
        self.saved.labels().channel(&self.data, channel)
    }

    pub(crate) fn sample_time(&self) -> Option<f64> {
        self.saved.sample_time
    }

    /// Each channel's least and greatest recorded value, in the user's units.
    pub(crate) fn ranges(&self) -> Vec<(f64, f64)> {
        let unscaled =
            |(channel, (low, high))| (self.units.to_user(channel, low), self.units.to_user(channel, high));
        match &self.saved.ranges {
            Some(ranges) => ranges.iter().map(|range| (range[0], range[1])).collect(),
            None => self.data.ranges().into_iter().enumerate().map(unscaled).collect(),
        }
    }

    /// Whether the Hankel matrix is rich enough for the methods that use it directly.
    pub(crate) fn is_exciting(&self) -> bool {
        self.saved.exciting != Some(false)
    }

    /// Stores the models that were fitted to the whole log in the units `from`.
    pub(super) fn keep_models(&mut self, log: &Data, estimate: &Estimate, from: &Units) {
        let rescaled = |model: &ProcessModel| model.rescaled(from, &self.units);
        let (model, plausible) =
            (rescaled(estimate.model()), estimate.plausible.iter().map(rescaled).collect::<Vec<_>>());
        self.saved.version = super::saved::VERSION;
        self.saved.candidates = Some(estimate.reports.clone());
        self.saved.ranges = Some(log.ranges().into_iter().map(|(low, high)| vec![low, high]).collect());
        self.saved.model = Some(FittedModel::of(&model));
        self.saved.plausible_models = Some(plausible.iter().map(FittedModel::of).collect());
        (self.model, self.plausible_models) = (Ok(model).into(), Ok(plausible).into());
    }

    /// Checks the stored models, and puts them to use.
    pub(super) fn open_models(&mut self) -> Result<()> {
        if let Some(model) = &self.saved.model {
            self.model = Ok(model.open(&self.data).map_err(|error| error.within("model"))?).into();
        }
        if let Some(models) = &self.saved.plausible_models {
            check::count("plausibleModels.length", models.len(), 1, MOST_PLAUSIBLE_MODELS)?;
            let open = |(index, model): (usize, &FittedModel)| {
                model.open(&self.data).map_err(|error| error.within(&format!("plausibleModels[{index}]")))
            };
            self.plausible_models = Ok(models.iter().enumerate().map(open).collect::<Result<_>>()?).into();
        }
        Ok(())
    }
}
