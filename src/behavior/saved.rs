//! A behavior as plain data: the stored format.

use super::Estimator;
use crate::check;
use crate::error::{Result, refuse};
use crate::numbers::Numbers;
use crate::signal::{Data, Recording, Units};
use serde::{Deserialize, Serialize};

/// A [`Behavior`](super::Behavior), the trajectories of a plant over `past + horizon` samples, as plain data
/// that survives JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Behavior", optional_fields))]
pub struct SavedBehavior {
    /// Of the format.
    #[cfg_attr(test, ts(type = "1"))]
    pub version: usize,
    /// The number of inputs, m.
    pub inputs: usize,
    /// The number of outputs, p.
    pub outputs: usize,
    /// Samples that a controller looks back.
    pub past: usize,
    /// Samples that it plans ahead.
    pub horizon: usize,
    /// The plant's number of states.
    pub order: usize,
    /// Whether offset removal and scaling were skipped.
    pub raw: bool,
    /// Where the basis came from.
    pub estimator: Estimator,
    /// Orthonormal, in scaled units. Rows run u(1), y(1), u(2), y(2), …
    #[cfg_attr(test, ts(type = "Rows"))]
    pub basis: Numbers,
    /// Of the Hankel matrix, largest first. The first `inputs·(past + horizon) + order` are signal.
    pub singular_values: Vec<f64>,
    /// What is doubtful in the data, and what to do about it.
    pub warnings: Vec<String>,
    /// Per channel, inputs first: a scaled value is (value − offset)/scale.
    pub offset: Vec<f64>,
    /// Per channel, inputs first.
    pub scale: Vec<f64>,
    /// The scaled trajectories are `origin` plus the span of `basis`.
    pub origin: Vec<f64>,
    /// The number of samples recorded.
    pub samples: usize,
    /// The recording, or an excerpt of a long one.
    #[cfg_attr(test, ts(type = "Recording<Rows>[]"))]
    pub recordings: Vec<Recording>,
    /// The compressed Hankel matrix, kept only when `recordings` is an excerpt.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(type = "Rows", optional))]
    pub factor: Option<Numbers>,
}

impl SavedBehavior {
    /// Checks that the parts fit together, and returns the units and the scaled recordings.
    pub(super) fn check(&self) -> Result<(Units, Data)> {
        check::version(self.version)?;
        let data = Data::several(&self.recordings)?;
        if (data.inputs, data.outputs) != (self.inputs, self.outputs) {
            let (m, p) = (self.inputs, self.outputs);
            refuse!(
                InvalidShape,
                "recordings",
                "have {} inputs and {} outputs; expected {m} and {p}",
                data.inputs,
                data.outputs
            );
        }
        let depth = super::choose::check_window(&data, self.past, self.horizon)?;
        let (q, n) = (data.channels(), data.channels() * depth);
        check::count("order", self.order, 0, self.outputs * depth - 1)?;
        self.basis.sized("basis", n, self.inputs * depth + self.order)?;
        let list = |name, values: &Vec<f64>, length| Numbers::List(values.clone()).vector(name, length);
        list("origin", &self.origin, n)?;
        list("singularValues", &self.singular_values, self.singular_values.len())?;
        let units = Units { offset: list("offset", &self.offset, q)?, scale: list("scale", &self.scale, q)? };
        for &scale in &units.scale {
            check::between("scale", scale, 1.0 / check::MAX_MAGNITUDE, check::MAX_MAGNITUDE)?;
        }
        check::size("recordings", data.samples(), "samples", super::EXCERPT)?;
        match &self.factor {
            Some(factor) => drop(factor.sized("factor", n, factor.matrix("factor")?.ncols().min(n))?),
            None if data.window_count(depth) == 0 => {
                refuse!(InsufficientData, "recordings", "are shorter than past + horizon = {depth}")
            }
            None => (),
        }
        let data = data.scaled(&units);
        if !data.windows(1).flatten().all(|&value| check::is_usable(value)) {
            refuse!(InvalidValue, "scale", "is too small for the recordings");
        }
        Ok((units, data))
    }
}
