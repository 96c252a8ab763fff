//! From recordings to a behavior.

use super::{Behavior, EXCERPT, Hankel, SavedBehavior, choose, verdict};
use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{self, Matrix, Svd, block};
use crate::model::arx::{self, Arx};
use crate::model::fit::{Fit, MAX_ORDER};
use crate::signal::{Data, Recording, Units, rows_of};
use serde::{Deserialize, Serialize};

/// How the subspace is estimated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Estimator {
    /// Truncate the Hankel matrix, as the paper does.
    #[default]
    Svd,
    /// Take the subspace of a fitted state-space model.
    Model,
}

/// Whatever is left out is chosen from the data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct IdentifySettings {
    /// Samples that the controller looks back.
    pub past: Option<usize>,
    /// Samples that it plans ahead.
    pub horizon: Option<usize>,
    /// The plant's number of states.
    pub order: Option<usize>,
    /// Skip offset removal and scaling. Controllers then default to the paper's settings.
    pub raw: Option<bool>,
    /// Default: the SVD.
    pub estimator: Option<Estimator>,
}

/// Estimates the subspace of a plant's trajectories from recorded inputs and outputs.
pub fn identify(recordings: &[Recording], settings: IdentifySettings) -> Result<Behavior> {
    estimate(&Data::several(recordings)?, settings)
}

/// The Hankel matrix, compressed to at most as many columns as rows.
pub(super) struct Compressed {
    /// R of the columns (1, inputs, outputs).
    triangle: Matrix,
    /// For each row of a trajectory, its column in `triangle`.
    places: Vec<usize>,
    first: usize,
    windows: usize,
}

impl Compressed {
    /// With `affine`, the leading column of ones takes the mean column out.
    pub fn new(data: &Data, depth: usize, affine: bool) -> Self {
        let (m, q, first) = (data.inputs, data.channels(), usize::from(affine));
        let order = [rows_of(q, 0..m, 0..depth), rows_of(q, m..q, 0..depth)].concat();
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &row)| places[row] = first + place);
        Self {
            triangle: data.triangle(depth, &order, affine),
            places,
            first,
            windows: data.window_count(depth),
        }
    }

    /// A matrix with the same left singular vectors and values.
    pub fn factor(&self) -> Matrix {
        let whole = linalg::pick_columns(
            &linalg::rows(&self.triangle, self.first..self.triangle.nrows()),
            &self.places,
        )
        .transpose();
        let lengths: Vec<f64> =
            (0..whole.ncols()).map(|j| -linalg::norm(linalg::column(&whole, j))).collect();
        linalg::pick_columns(&whole, &linalg::ascending(&lengths)[..self.windows.min(lengths.len())])
    }

    fn mean(&self, row: usize) -> f64 {
        if self.first == 0 { 0.0 } else { self.triangle[(0, self.places[row])] / self.triangle[(0, 0)] }
    }

    /// What the inputs leave unexplained of the outputs, and its degrees of freedom.
    fn residual(&self, input_rows: usize) -> (Matrix, usize) {
        let rest = self.first + input_rows..self.triangle.ncols();
        (block(&self.triangle, rest.clone(), rest), self.windows - self.first - input_rows)
    }
}

pub(crate) fn estimate(data: &Data, settings: IdentifySettings) -> Result<Behavior> {
    let (m, p, q) = (data.inputs, data.outputs, data.channels());
    let (raw, estimator) = (settings.raw.unwrap_or(false), settings.estimator.unwrap_or_default());
    let dimensions = |depth: usize| m * depth + settings.order.unwrap_or(1) + usize::from(!raw);
    let most_order = if estimator == Estimator::Model { MAX_ORDER } else { check::MAX_ROWS };
    check::count("order", settings.order.unwrap_or(0), 0, most_order)?;
    let least_depth = choose::check_window(data, settings.past.unwrap_or(2), settings.horizon.unwrap_or(4))?;
    check_work(data, least_depth)?;
    verdict::check_length(data, least_depth, dimensions(least_depth), &mut vec![])?;
    let mut standard = data.moments();
    verdict::check_variation(data, &standard)?;
    if raw {
        standard.offset.fill(0.0);
    }

    let excerpt = data.excerpt(EXCERPT);
    let chosen = settings.past.is_none() || settings.horizon.is_none() || settings.order.is_none();
    let arx = if chosen || !raw {
        let excerpt = excerpt.scaled(&standard);
        Some(Arx::fit(&excerpt, arx::choose_lags(&excerpt, choose::MOST_LAGS, !raw), !raw)?)
    } else {
        None
    };
    let (past, horizon) = match &arx {
        Some(arx) => choose::window(data, arx, (settings.past, settings.horizon), settings.order),
        None => (settings.past.unwrap_or(0), settings.horizon.unwrap_or(0)),
    };
    let depth = choose::check_window(data, past, horizon)?;
    if let Some(order) = settings.order.filter(|&order| order >= p * depth) {
        refuse!(
            InvalidValue,
            "order",
            "is {order}; expected less than outputs × (past + horizon) = {}",
            p * depth
        );
    }
    check_work(data, depth)?;
    let mut warnings = vec![];
    verdict::check_length(data, depth, dimensions(depth), &mut warnings)?;
    let compressed = Compressed::new(&data.scaled(&standard), depth, !raw);
    verdict::check_excitation(&compressed.triangle, compressed.first, data, depth, &mut warnings)?;
    let mut order = match (settings.order, &arx) {
        (None, Some(arx)) => {
            let (residual, freedom) = compressed.residual(m * depth);
            choose::order(&residual, freedom, &arx.noise, past)?.clamp(1, most_order)
        }
        (given, _) => given.unwrap_or(0),
    };

    let mut units = if raw { Units::none(q) } else { standard.clone() };
    if let Some(arx) = arx.as_ref().filter(|_| !raw) {
        units.scale[m..]
            .iter_mut()
            .zip(choose::output_units(arx, horizon))
            .for_each(|(scale, share)| *scale *= share);
    }
    let rescale = |row: usize| standard.scale[row % q] / units.scale[row % q];
    let factor = linalg::scale_rows(&compressed.factor(), rescale);
    let svd = Svd::of(&factor)?;
    if svd.rank(svd.floor(1e-14)) < m * depth + order {
        warnings.push(format!("the data spans fewer dimensions than order {order} needs: lower the order, or shorten a recording that grows without bound"));
    }
    if order > p * past {
        warnings.push(format!(
            "past is {past}, too short to fix a state of order {order}; use at least {}",
            order.div_ceil(p)
        ));
    }
    let scaled = excerpt.scaled(&units);
    let fit = (estimator == Estimator::Model).then(|| Fit::new(&scaled, order, !raw)).transpose()?;
    let (basis, origin) = match &fit {
        Some(fit) => fit.model.trajectories(depth)?,
        None => (
            linalg::columns(&svd.left, 0..m * depth + order),
            (0..q * depth).map(|row| compressed.mean(row) * rescale(row)).collect(),
        ),
    };
    order = basis.ncols() - m * depth;
    let saved = SavedBehavior {
        version: 1,
        inputs: m,
        outputs: p,
        past,
        horizon,
        order,
        raw,
        estimator,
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
    fit.map(|fit| behavior.fit.get_or_init(|| Ok(fit)));
    Ok(behavior)
}

fn check_work(data: &Data, depth: usize) -> Result<()> {
    let (rows, samples) = (data.channels() * depth, data.samples());
    let most = check::MAX_WORK / (rows * rows) as f64;
    check::size("u", samples, &format!("samples, for a window of {rows} rows"), most as usize)
}
