//! A log as users give it: recordings with measured disturbances, and what their channels are called.

use crate::check;
use crate::error::{Result, refuse};
use crate::numbers::Numbers;
use crate::signal::{Data, Recording};
use serde::{Deserialize, Serialize};

const LONGEST_NAME: usize = 1_000;

/// Inputs, measured disturbances and outputs sampled together, with no gap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Signals {
    /// One row per time step, oldest first.
    pub u: Numbers,
    /// As many rows as `u`.
    pub y: Numbers,
    /// Inputs that are measured but not chosen. As many rows as `u`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub d: Option<Numbers>,
}

impl From<Recording> for Signals {
    fn from(Recording { u, y }: Recording) -> Self {
        Self { u, y, d: None }
    }
}

impl Signals {
    pub(crate) fn data(&self) -> Result<Data> {
        Data::with_disturbances(&self.u, self.d.as_ref(), &self.y)
    }

    pub(crate) fn several(recordings: &[Self]) -> Result<Data> {
        Data::joined(recordings.iter().map(Self::data))
    }
}

/// What messages and charts call the channels.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct ChannelNames {
    /// Of the inputs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub u: Option<Vec<String>>,
    /// Of the outputs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y: Option<Vec<String>>,
    /// Of the measured disturbances.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub d: Option<Vec<String>>,
}

/// All that [`identify_log`](super::identify_log) learns from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Log {
    /// One or more, with the same channels.
    pub recordings: Vec<Signals>,
    /// Messages use these in place of channel numbers.
    pub names: Option<ChannelNames>,
    /// The time between samples, in any unit.
    pub sample_time: Option<f64>,
}

/// A log's names and sample time.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Labels {
    pub names: Option<ChannelNames>,
    pub sample_time: Option<f64>,
}

impl Labels {
    pub fn check(&self, data: &Data) -> Result<()> {
        self.sample_time.map(|time| check::positive("sampleTime", time)).transpose()?;
        let Some(ChannelNames { u, y, d }) = &self.names else { return Ok(()) };
        let lists =
            [("names.u", u, data.chosen()), ("names.y", y, data.outputs), ("names.d", d, data.disturbances)];
        for (argument, names, count) in lists {
            let Some(names) = names else { continue };
            if names.len() != count {
                refuse!(
                    InvalidShape,
                    argument,
                    "has {} names; expected {count}, one per channel",
                    names.len()
                );
            }
            let longest = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
            check::size(argument, longest, "characters in one name", LONGEST_NAME)?;
        }
        Ok(())
    }

    /// A channel as messages call it.
    pub fn channel(&self, data: &Data, channel: usize) -> String {
        let (signal, index) = data.signal_of(channel);
        let (kind, names) = match signal {
            "u" => ("input", self.names.as_ref().map(|names| &names.u)),
            "d" => ("disturbance", self.names.as_ref().map(|names| &names.d)),
            _ => ("output", self.names.as_ref().map(|names| &names.y)),
        };
        match names.and_then(|names| names.as_ref()?.get(index)).filter(|name| !name.is_empty()) {
            Some(name) => format!("\"{name}\""),
            None => format!("{kind} {index}"),
        }
    }
}
