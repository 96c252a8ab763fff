//! A fitted model as plain data.

use crate::check;
use crate::error::{Result, refuse};
use crate::model::Model;
use crate::model::process::{Path, ProcessModel};
use crate::numbers::Numbers;
use crate::signal::Data;
use serde::{Deserialize, Serialize};

/// The plant x⁺ = Ax + Bv + drift + Ke, y = Cx + Dv + bias + e, in the behavior's scaled units. Entry j of v is
/// channel `from[j]` (counting the inputs, then the disturbances) as it was `delays[j]` samples ago.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct FittedModel {
    /// States × states.
    #[serde(rename = "A")]
    #[cfg_attr(test, ts(type = "Rows"))]
    pub a: Numbers,
    /// States × paths.
    #[serde(rename = "B")]
    #[cfg_attr(test, ts(type = "Rows"))]
    pub b: Numbers,
    /// Outputs × states.
    #[serde(rename = "C")]
    #[cfg_attr(test, ts(type = "Rows"))]
    pub c: Numbers,
    /// Outputs × paths.
    #[serde(rename = "D")]
    #[cfg_attr(test, ts(type = "Rows"))]
    pub d: Numbers,
    /// States × outputs. Zero where the noise is white and enters at the sensor.
    #[serde(rename = "K")]
    #[cfg_attr(test, ts(type = "Rows"))]
    pub k: Numbers,
    /// Per state.
    pub drift: Vec<f64>,
    /// Per output.
    pub bias: Vec<f64>,
    /// Per path, its channel.
    pub from: Vec<usize>,
    /// Per path, in samples.
    pub delays: Vec<usize>,
    /// Per output, the standard deviation of e.
    pub noise: Vec<f64>,
    /// Per input, the standard deviation of each sample's change in an unmeasured load on it.
    pub load_noise: Vec<f64>,
}

impl FittedModel {
    pub(super) fn of(model: &ProcessModel) -> Self {
        let ProcessModel {
            core: Model { a, b, c, d, drift, bias },
            paths,
            noise_gain,
            noise,
            load_noise,
            ..
        } = model.clone();
        let (from, delays) = paths.iter().map(|path| (path.from, path.delay)).unzip();
        let [a, b, c, d, k] = [a, b, c, d, noise_gain].map(Numbers::from);
        Self { a, b, c, d, k, drift, bias, from, delays, noise, load_noise }
    }

    /// Checks that it fits the channels of `data`.
    pub(super) fn open(&self, data: &Data) -> Result<ProcessModel> {
        let (n, p, width) = (self.a.matrix("A")?.nrows(), data.outputs, self.from.len());
        check::size("A", n, "states", check::MAX_ROWS / 4)?;
        check::size("from", width, "paths", check::MAX_ROWS / 4)?;
        if self.delays.len() != width {
            refuse!(InvalidShape, "delays", "is a list of {}; expected a list of {width}", self.delays.len());
        }
        let path = |(&from, &delay): (&usize, &usize)| {
            let from = check::count("from", from, 0, data.inputs - 1)?;
            Ok(Path { from, delay: check::count("delays", delay, 0, super::window::LONGEST_LAG)? })
        };
        let list = |values: &Vec<f64>| Numbers::List(values.clone());
        let core = Model {
            a: self.a.sized("A", n, n)?.clone(),
            b: self.b.sized("B", n, width)?.clone(),
            c: self.c.sized("C", p, n)?.clone(),
            d: self.d.sized("D", p, width)?.clone(),
            drift: list(&self.drift).vector("drift", n)?,
            bias: list(&self.bias).vector("bias", p)?,
        };
        Ok(ProcessModel {
            core,
            paths: self.from.iter().zip(&self.delays).map(path).collect::<Result<_>>()?,
            inputs: data.chosen(),
            disturbances: data.disturbances,
            noise_gain: self.k.sized("K", n, p)?.clone(),
            noise: list(&self.noise).spreads("noise", p)?,
            load_noise: list(&self.load_noise).spreads("loadNoise", data.chosen())?,
        })
    }
}
