//! An experiment as users write it: the stored format.

use crate::behavior::{IdentifySettings, SavedBehavior};
use crate::control::{Limits, Options, Reference};
use crate::either::Either;
use crate::numbers::Numbers;
use crate::plant::{Excitation, Plant};
use crate::signal::Recording;
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeSeed, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::fmt;

/// Record a plant, identify it, and run each controller on the same data and noise.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Experiment {
    /// Of the format: 1.
    #[cfg_attr(test, ts(type = "1"))]
    pub version: usize,
    /// A whole number from 0 to 2⁵³ − 1. A fresh one is drawn when it is left out.
    pub seed: Option<u64>,
    /// For display.
    pub title: Option<String>,
    /// For display.
    pub description: Option<String>,
    /// Left out with `recordings` or `behavior`, the loops run on a model fitted to the data.
    #[cfg_attr(test, ts(type = "Plant", optional))]
    pub plant: Option<Plant>,
    /// Your own data, in place of a simulated recording.
    #[cfg_attr(test, ts(type = "readonly Recording[]", optional))]
    pub recordings: Option<Vec<Recording>>,
    /// A saved behavior, in place of `recordings` and `identify`.
    pub behavior: Option<SavedBehavior>,
    /// For display.
    pub names: Option<Names>,
    /// The standard deviation of the measurement noise. Default 0, or the estimate for a fitted model.
    #[cfg_attr(test, ts(type = "PerChannel", optional))]
    pub noise: Option<Numbers>,
    /// The standard deviation of white noise added to the plant's inputs. Default 0.
    #[cfg_attr(test, ts(type = "PerChannel", optional))]
    pub process_noise: Option<Numbers>,
    /// How the simulated recording is made.
    pub data: Option<Excitation>,
    /// How the behavior is estimated.
    pub identify: Option<IdentifySettings>,
    /// The closed loop's length. Default 100.
    pub steps: Option<usize>,
    /// The plant starts here, and rests for `past` samples to fill the window. Default: at rest.
    #[cfg_attr(test, ts(type = "Vector", optional))]
    pub initial_state: Option<Numbers>,
    /// Default: a step of one standard deviation of the recorded output.
    pub reference: Option<Schedule>,
    /// Let the controllers see the schedule over their horizon.
    pub preview: Option<bool>,
    /// Unmeasured loads on the inputs.
    #[cfg_attr(test, ts(type = "readonly Load[]", optional))]
    pub loads: Option<Vec<Load>>,
    /// The output weight that scores every run, and each controller's default.
    #[serde(rename = "Q")]
    #[cfg_attr(test, ts(type = "Weight", optional))]
    pub q: Option<Numbers>,
    /// The input weight, likewise.
    #[serde(rename = "R")]
    #[cfg_attr(test, ts(type = "Weight", optional))]
    pub r: Option<Numbers>,
    /// Each controller's default.
    pub limits: Option<Limits>,
    /// Default: one exact controller.
    #[cfg_attr(test, ts(type = "readonly Contender[]", optional))]
    pub controllers: Option<Vec<Contender>>,
}

/// Channel names, for charts and exported files.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Names {
    /// Of the inputs.
    #[cfg_attr(test, ts(type = "readonly string[]", optional))]
    pub u: Option<Vec<String>>,
    /// Of the outputs.
    #[cfg_attr(test, ts(type = "readonly string[]", optional))]
    pub y: Option<Vec<String>>,
}

/// An unmeasured load added to the inputs.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Load {
    /// The first step that feels it.
    pub at: usize,
    /// The first step that no longer does. Default: it stays.
    pub until: Option<usize>,
    /// Its size.
    #[cfg_attr(test, ts(type = "PerChannel"))]
    pub u: Numbers,
}

/// References, each with the step at which it starts: in order, from 0.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(from = "Either<Vec<Timed>, Reference>")]
#[cfg_attr(test, derive(ts_rs::TS), ts(type = "Reference | readonly (Reference & { at: number })[]"))]
pub struct Schedule(pub Vec<(usize, Reference)>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Timed {
    at: usize,
    u: Option<Numbers>,
    y: Numbers,
}

impl From<Either<Vec<Timed>, Reference>> for Schedule {
    fn from(given: Either<Vec<Timed>, Reference>) -> Self {
        Self(match given {
            Either::Plain(entries) => {
                entries.into_iter().map(|Timed { at, u, y }| (at, Reference { u, y })).collect()
            }
            Either::Object(reference) => vec![(0, reference)],
        })
    }
}

/// One controller of an experiment. In JSON its options stand beside `name` and `tune`.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Contender {
    /// Default: the method.
    pub name: Option<String>,
    /// Complete the options with [`tune`](crate::tune) first.
    pub tune: Option<bool>,
    /// The method, with its options but for the reference. "mpc" knows the true model: the yardstick.
    #[cfg_attr(test, ts(rename = "method", type = "Method | \"mpc\"", optional))]
    pub options: Options,
}

// serde's `flatten` would let unknown options through.
impl<'de> Deserialize<'de> for Contender {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Fields)
    }
}

struct Fields;

impl<'de> Visitor<'de> for Fields {
    type Value = Contender;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Contender, A::Error> {
        let mut sieve = Sieve { fields, name: None, tune: None };
        let options = Options::deserialize(MapAccessDeserializer::new(&mut sieve))?;
        Ok(Contender { name: sieve.name, tune: sieve.tune, options })
    }
}

/// Keeps `name` and `tune`, and passes the other fields on.
struct Sieve<A> {
    fields: A,
    name: Option<String>,
    tune: Option<bool>,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Sieve<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        while let Some(key) = self.fields.next_key::<String>()? {
            match key.as_str() {
                "name" => self.name = self.fields.next_value()?,
                "tune" => self.tune = self.fields.next_value()?,
                _ => return seed.deserialize(key.into_deserializer()).map(Some),
            }
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.fields.next_value_seed(seed)
    }
}
