//! From recordings to a behavior.

use super::compressed::Compressed;
use super::forecast::Forecast;
use super::{Behavior, EXCERPT, Hankel, SavedBehavior, choose, verdict};
use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{self, Matrix, Svd};
use crate::model::arx::Arx;
use crate::model::fit::{Fit, MAX_ORDER};
use crate::signal::{Data, Recording, Units};
use serde::{Deserialize, Serialize};

/// How the subspace is estimated: "svd" truncates the Hankel matrix, and "model" fits a state-space model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Estimator {
    /// Truncate the Hankel matrix, as the paper does.
    Svd,
    /// Take the subspace of a fitted state-space model.
    Model,
}

/// Whatever is left out is chosen from the data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct IdentifySettings {
    /// Samples that the controller looks back.
    pub past: Option<usize>,
    /// Samples that it plans ahead.
    pub horizon: Option<usize>,
    /// The plant's number of states.
    pub order: Option<usize>,
    /// Skip offset removal and scaling. Controllers then default to the paper's settings.
    pub raw: Option<bool>,
    /// Default: the SVD, unless it forecasts poorly and a model does better. Raw data takes the SVD.
    pub estimator: Option<Estimator>,
}

/// Estimates the subspace of a plant's trajectories from recorded inputs and outputs.
pub fn identify(recordings: &[Recording], settings: IdentifySettings) -> Result<Behavior> {
    estimate(&Data::several(recordings)?, settings)
}

/// The SVD gives way to a model when its forecasts err this many times as much as a plain ARX predictor's.
const POOR: f64 = 1.3;

/// A recording that passed every check, with its window and units chosen.
struct Survey {
    past: usize,
    horizon: usize,
    units: Units,
    /// The excerpt that is kept, in the user's units.
    excerpt: Data,
    /// The scaled Hankel matrix, compressed, and its mean column.
    factor: Matrix,
    mean: Vec<f64>,
    /// The given order, or the number of singular values above the noise.
    order: usize,
    warnings: Vec<String>,
}

/// A candidate for the behavior's subspace.
struct Estimate {
    basis: Matrix,
    origin: Vec<f64>,
    fit: Option<Fit>,
}

impl Survey {
    fn new(data: &Data, settings: IdentifySettings) -> Result<Self> {
        let (m, p, q, raw) = (data.inputs, data.outputs, data.channels(), settings.raw == Some(true));
        let most_order =
            if settings.estimator == Some(Estimator::Model) { MAX_ORDER } else { check::MAX_ROWS };
        check::count("order", settings.order.unwrap_or(0), 0, most_order)?;
        let check_depth = |past, horizon, warnings: &mut Vec<String>| {
            let depth = choose::check_window(data, past, horizon)?;
            check_work(data, depth)?;
            verdict::check_length(
                data,
                depth,
                m * depth + settings.order.unwrap_or(1) + usize::from(!raw),
                warnings,
            )
            .map(|()| depth)
        };
        check_depth(settings.past.unwrap_or(2), settings.horizon.unwrap_or(4), &mut vec![])?;
        verdict::check_variation(data, &data.moments())?;

        let standard = data.standard(!raw);
        let excerpt = data.excerpt(EXCERPT);
        let choosing =
            !raw || settings.past.is_none() || settings.horizon.is_none() || settings.order.is_none();
        let arx = choosing.then(|| choose::predictor(&excerpt.scaled(&standard), !raw)).transpose()?;
        let (past, horizon) = match &arx {
            Some(arx) => choose::window(data, arx, (settings.past, settings.horizon), settings.order),
            None => (settings.past.unwrap_or(0), settings.horizon.unwrap_or(0)),
        };
        if let Some(order) = settings.order.filter(|&order| order >= p * (past + horizon)) {
            refuse!(
                InvalidValue,
                "order",
                "is {order}; expected less than outputs × (past + horizon) = {}",
                p * (past + horizon)
            );
        }
        let mut warnings = vec![];
        let depth = check_depth(past, horizon, &mut warnings)?;
        let compressed = Compressed::new(data, &standard, depth, !raw);
        verdict::check_excitation(&compressed.triangle, compressed.first, data, depth, &mut warnings)?;
        let order = match (settings.order, &arx) {
            (None, Some(arx)) => {
                choose::order(compressed.residual(m * depth), &arx.noise, past)?.clamp(1, most_order)
            }
            (given, _) => given.unwrap_or(0),
        };

        let mut units = if raw { Units::none(q) } else { standard.clone() };
        if let Some(arx) = arx.filter(|_| !raw) {
            units.scale[m..]
                .iter_mut()
                .zip(choose::output_units(&arx, horizon))
                .for_each(|(scale, share)| *scale *= share);
        }
        let rescale = |row: usize| standard.scale[row % q] / units.scale[row % q];
        let factor = linalg::scale_rows(&compressed.factor(), rescale);
        let mean = (0..q * depth).map(|row| compressed.mean(row) * rescale(row)).collect();
        Ok(Self { past, horizon, units, excerpt, factor, mean, order, warnings })
    }

    /// Settles what was left open, the estimator and the SVD's order, by how well each forecasts the data.
    fn estimate(&mut self, scaled: &Data, svd: &Svd, settings: IdentifySettings) -> Result<Estimate> {
        let (affine, depth) = (settings.raw != Some(true), self.past + self.horizon);
        let inputs = scaled.inputs * depth;
        let by_model = || {
            let fitter = if settings.order.is_some() { Fit::new } else { Fit::growing };
            let fit = fitter(scaled, self.order.min(MAX_ORDER), affine)?;
            let (basis, origin) = fit.model.trajectories(depth)?;
            if basis.ncols() == basis.nrows() {
                refuse!(
                    InvalidValue,
                    "past",
                    "and horizon are too short for a model of order {}; lengthen them",
                    fit.model.states()
                );
            }
            Ok(Estimate { basis, origin, fit: Some(fit) })
        };
        let by_svd = |order| Estimate {
            basis: linalg::columns(&svd.left, 0..inputs + order),
            origin: self.mean.clone(),
            fit: None,
        };
        if settings.estimator == Some(Estimator::Model) {
            return by_model();
        }
        if !affine && settings.order.is_some() {
            return Ok(by_svd(self.order));
        }
        let forecast = Forecast::new(scaled, &self.factor, self.past, self.horizon);
        let errors = forecast.errors(&by_svd(self.order).basis);
        // Coloured noise also stands above the threshold, but its directions only spoil the forecast.
        let good = 1.05 * errors[inputs + self.order.min(1)..].iter().copied().fold(f64::INFINITY, f64::min);
        let order = settings
            .order
            .or_else(|| (1..=self.order).rev().find(|order| errors[inputs + order] <= good))
            .unwrap_or(self.order);
        let (error, yardstick) =
            (errors[inputs + order], forecast.yardstick(&Arx::fit(scaled, self.past, affine)?));
        if !affine || error <= POOR * yardstick {
            return Ok(by_svd(order));
        }
        if settings.estimator.is_none() && settings.order.is_none_or(|order| order <= MAX_ORDER) {
            let better = |model: &Estimate| forecast.errors(&model.basis)[model.basis.ncols()] < error;
            let whole =
                |model: &Estimate| settings.order.is_none_or(|order| model.basis.ncols() == inputs + order);
            if let Some(model) = by_model().ok().filter(better).filter(whole) {
                return Ok(model);
            }
        }
        if error > 2.0 * POOR * yardstick {
            let advice = if settings.estimator.is_some() {
                "try estimator \"model\""
            } else {
                "try a longer past or another order"
            };
            self.warnings.push(format!(
                "this subspace forecasts the recording far worse than a plain linear predictor does; {advice}"
            ));
        }
        Ok(by_svd(order))
    }
}

pub(crate) fn estimate(data: &Data, settings: IdentifySettings) -> Result<Behavior> {
    estimate_classic(data, settings)
}

/// The identification of format version 1, which raw data takes too.
pub(crate) fn estimate_classic(data: &Data, settings: IdentifySettings) -> Result<Behavior> {
    let mut survey = Survey::new(data, settings)?;
    let (scaled, svd) = (survey.excerpt.scaled(&survey.units), Svd::left_of(&survey.factor)?);
    let Estimate { basis, origin, fit } = survey.estimate(&scaled, &svd, settings)?;
    let Survey { past, horizon, units, excerpt, factor, mut warnings, .. } = survey;
    let order = basis.ncols() - data.inputs * (past + horizon);
    if svd.rank(svd.floor(1e-14)) < basis.ncols() {
        warnings.push(format!("the data spans fewer dimensions than order {order} needs; lower the order, or shorten a recording that grows without bound"));
    }
    if order > data.outputs * past {
        warnings.push(format!(
            "past is {past}, too short to fix a state of order {order}; use at least {}",
            order.div_ceil(data.outputs)
        ));
    }
    let saved = SavedBehavior {
        version: 1,
        inputs: data.inputs,
        outputs: data.outputs,
        past,
        horizon,
        order,
        raw: settings.raw == Some(true),
        estimator: if fit.is_some() { Estimator::Model } else { Estimator::Svd },
        basis: basis.into(),
        singular_values: svd.values.clone(),
        warnings,
        offset: units.offset.clone(),
        scale: units.scale.clone(),
        origin,
        samples: data.samples(),
        recordings: excerpt.recordings(),
        factor: (data.samples() > EXCERPT).then(|| factor.into()),
    };
    let behavior = Behavior::assemble(saved, units, scaled);
    behavior.hankel.get_or_init(|| Ok(Hankel::from(svd)));
    if let Some(fit) = fit {
        behavior.fit.get_or_init(|| Ok(fit));
    }
    Ok(behavior)
}

fn check_work(data: &Data, depth: usize) -> Result<()> {
    let (rows, samples) = (data.channels() * depth, data.samples());
    let most = check::MAX_WORK / (rows * rows) as f64;
    check::size("u", samples, &format!("samples, for a window of {rows} rows"), most as usize)
}
