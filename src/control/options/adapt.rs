//! Whether a controller keeps learning, and how.

use crate::either::Either;
use serde::{Deserialize, Serialize};

/// How a controller follows a plant that changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum AdaptMethod {
    /// Refits each input's gain and dead time in the model.
    #[default]
    Refit,
    /// Tracks the subspace by gradient steps: Sasfi, Padoan, Markovsky and Dörfler.
    Great,
    /// The same, against the worst subspace in a ball about the latest samples' own.
    Gerost,
}

/// The settings of `adapt`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct AdaptSettings {
    /// Default: refit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<AdaptMethod>,
}

/// Whether to keep learning from the running loop.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, from = "Either<bool, AdaptSettings>")]
#[cfg_attr(test, derive(ts_rs::TS), ts(untagged))]
pub enum Adapt {
    /// With the default settings, or not at all.
    Switch(bool),
    /// With these settings.
    With(AdaptSettings),
}

impl From<Either<bool, AdaptSettings>> for Adapt {
    fn from(given: Either<bool, AdaptSettings>) -> Self {
        match given {
            Either::Plain(on) => Self::Switch(on),
            Either::Object(settings) => Self::With(settings),
        }
    }
}

impl super::Options {
    /// `None` unless the controller is to adapt.
    pub(crate) fn adapt_method(&self) -> Option<AdaptMethod> {
        match self.adapt? {
            Adapt::Switch(on) => on.then_some(AdaptMethod::Refit),
            Adapt::With(settings) => Some(settings.method.unwrap_or_default()),
        }
    }

    /// Whether a tracker is to move the subspace, which takes a law that plans on one.
    pub(crate) fn tracks_subspace(&self) -> bool {
        self.adapt_method().is_some_and(|method| method != AdaptMethod::Refit)
    }
}
