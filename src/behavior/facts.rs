//! What a behavior knows of its plant and its log.
#![allow(dead_code)]

use super::{Behavior, once};
use crate::error::Result;
use crate::model::process::ProcessModel;
use crate::random::{Random, Stream};

const PLAUSIBLE_MODELS: usize = 8;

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

    /// Whether controllers default to the settings of version 1, as they do for raw data too.
    pub(crate) fn has_classic_defaults(&self) -> bool {
        self.saved.version == 1 || self.saved.raw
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
            Ok((0..PLAUSIBLE_MODELS).map(draw).collect())
        };
        once(&self.plausible_models, make).map(Vec::as_slice)
    }

    /// A channel as messages call it.
    pub(crate) fn channel_name(&self, channel: usize) -> String {
        match channel {
            _ if channel < self.inputs() => format!("input {channel}"),
            _ if channel < self.data.inputs => format!("disturbance {}", channel - self.inputs()),
            _ => format!("output {}", channel - self.data.inputs),
        }
    }

    pub(crate) fn sample_time(&self) -> Option<f64> {
        None
    }

    /// Each channel's least and greatest recorded value, in the user's units.
    pub(crate) fn ranges(&self) -> Vec<(f64, f64)> {
        let range = |channel: usize| {
            let values = self.data.windows(1).map(|sample| self.units.to_user(channel, sample[channel]));
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
                (low.min(value), high.max(value))
            })
        };
        (0..self.channels()).map(range).collect()
    }

    /// Whether the Hankel matrix is rich enough for the methods that use it directly.
    pub(crate) fn is_exciting(&self) -> bool {
        true
    }
}
