//! From recordings to the subspace of a plant's trajectories, and how far to trust it.

mod advice;
mod changed;
mod choose;
mod classic;
mod compressed;
mod cycles;
mod defaults;
mod diagnose;
mod direct;
mod facts;
mod fitted;
mod forecast;
mod hindcast;
mod identify;
mod log;
mod nonlinear;
mod notes;
mod range;
mod readings;
mod responses;
mod saved;
mod saved_model;
mod settings;
mod time;
mod verdict;
mod window;
pub(crate) mod wording;
mod wrap;

pub use crate::model::estimate::CandidateReport;
pub(crate) use changed::Change;
pub(crate) use classic::estimate_classic;
pub use cycles::{FoundCycle, Harmonic};
pub(crate) use defaults::Edition;
#[cfg(any(test, feature = "host"))]
pub(crate) use diagnose::diagnose_reporting;
pub use diagnose::{Diagnosis, Validation, diagnose};
pub use forecast::{Forecast, forecast};
pub(crate) use identify::estimate;
pub use identify::{identify, identify_log};
pub(crate) use log::Labels;
pub use log::{ChannelNames, Log, Signals};
pub use range::{CurvePoint, LoggedRange, SteadyCurve};
pub use readings::BadReading;
pub use responses::{Interval, Response};
pub use saved::SavedBehavior;
pub use saved_model::FittedModel;
#[cfg(any(test, feature = "host"))]
pub(crate) use settings::Request;
pub use settings::{Estimator, IdentifySettings};
pub use time::TimeUnit;
pub(crate) use verdict::doubts_model;
#[cfg(any(test, feature = "host"))]
pub(crate) use wrap::estimate_wrapped;
pub use wrap::identify_wrapped;
pub(crate) use wrap::nearest_turn;

use crate::error::{Result, refuse};
use crate::grassmann::Subspace;
use crate::linalg::{Matrix, Svd, columns};
use crate::model::Model;
use crate::model::arx::Arx;
use crate::model::fit::{Fit, MAX_ORDER};
use crate::model::nonlinear::NonlinearModel;
use crate::model::process::ProcessModel;
use crate::progress::Progress;
use crate::signal::{Data, Units};
use compressed::Compressed;
use std::sync::{Arc, OnceLock};

/// A behavior keeps this many samples, to fit models and to validate on.
const EXCERPT: usize = 2_000;

/// The trajectories of a plant over `past + horizon` samples.
///
/// What is derived from it is computed once, on first use, so further controllers are cheap.
#[derive(Clone)]
pub struct Behavior {
    saved: SavedBehavior,
    pub(crate) units: Units,
    /// The saved recordings, in scaled units.
    pub(crate) data: Data,
    /// Of the defaults that its controllers get.
    pub(crate) edition: Edition,
    subspace: OnceLock<Result<Arc<Subspace>>>,
    hankel: OnceLock<Result<Hankel>>,
    arx: OnceLock<Result<Arx>>,
    predictor: OnceLock<Result<Arx>>,
    fit: OnceLock<Result<Fit>>,
    model: OnceLock<Result<ProcessModel>>,
    plausible_models: OnceLock<Result<Vec<ProcessModel>>>,
    /// If the log shows curves, backlash or cycles: the fitted plant, then the plausible ones.
    nonlinear: Arc<[NonlinearModel]>,
}

/// The scaled Hankel matrix is `range`·diag(`values`)·Vᵀ, and no controller needs V.
#[derive(Clone)]
pub(crate) struct Hankel {
    pub range: Matrix,
    pub values: Vec<f64>,
}

impl From<Svd> for Hankel {
    fn from(svd: Svd) -> Self {
        let rank = svd.rank(svd.floor(1e-13));
        Self { range: columns(&svd.left, 0..rank), values: svd.values[..rank].to_vec() }
    }
}

impl std::fmt::Debug for Behavior {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_tuple("Behavior").field(&self.saved).finish()
    }
}

fn once<T>(cell: &OnceLock<Result<T>>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get_or_init(make).as_ref().map_err(Clone::clone)
}

impl Behavior {
    /// Checks a stored behavior, and makes it ready for use.
    pub fn open(saved: SavedBehavior) -> Result<Self> {
        let within = |error: crate::Error| error.within("behavior");
        let (units, data) = saved.check().map_err(within)?;
        let mut behavior = Self::assemble(saved, units, data);
        behavior.open_models().map_err(within)?;
        behavior.open_nonlinear().map_err(within)?;
        behavior.subspace().map_err(within)?;
        Ok(behavior)
    }

    /// Its sizes, basis, singular values and warnings, as plain data to read or store.
    pub fn saved(&self) -> &SavedBehavior {
        &self.saved
    }

    fn assemble(saved: SavedBehavior, units: Units, data: Data) -> Self {
        let (edition, subspace, hankel, arx, predictor, fit, model, plausible_models, nonlinear) =
            Default::default();
        Self {
            saved,
            units,
            data,
            edition,
            subspace,
            hankel,
            arx,
            predictor,
            fit,
            model,
            plausible_models,
            nonlinear,
        }
    }

    /// From an estimator, whose results need no check.
    fn fresh(saved: SavedBehavior, units: Units) -> Result<Self> {
        let data = saved.data()?.scaled(&units);
        Ok(Self::assemble(saved, units, data))
    }

    /// This behavior's window and units, on the trajectories of a known model in those units.
    pub(crate) fn of_model(&self, model: &Model, origin: Vec<f64>) -> Result<Self> {
        let basis = model.trajectories(self.depth())?.0;
        if basis.is_square() {
            refuse!(
                InvalidValue,
                "method",
                "is \"mpc\", which needs a longer past and horizon for a plant with this many states"
            );
        }
        let basis = basis.into();
        Ok(Self::assemble(
            SavedBehavior { basis, origin, ..self.saved.clone() },
            self.units.clone(),
            self.data.clone(),
        ))
    }

    pub(crate) fn channels(&self) -> usize {
        self.data.channels()
    }

    pub(crate) fn depth(&self) -> usize {
        self.saved.past + self.saved.horizon
    }

    /// The number of rows that hold the past.
    pub(crate) fn past_rows(&self) -> usize {
        self.channels() * self.saved.past
    }

    /// A scaled size for each output, such as its noise, in the user's units.
    pub(crate) fn output_sizes(&self, scaled: &[f64]) -> Vec<f64> {
        scaled.iter().zip(&self.units.scale[self.data.inputs..]).map(|(size, scale)| size * scale).collect()
    }

    pub(crate) fn subspace(&self) -> Result<&Arc<Subspace>> {
        once(&self.subspace, || Subspace::new("basis", self.saved.basis.matrix("basis")?).map(Arc::new))
    }

    pub(crate) fn hankel(&self) -> Result<&Hankel> {
        once(&self.hankel, || match &self.saved.factor {
            Some(factor) => Svd::left_of(factor.matrix("factor")?).map(Hankel::from),
            None => {
                let compressed = Compressed::new(
                    &self.data,
                    &Units::none(self.channels()),
                    self.depth(),
                    !self.saved.raw,
                    Progress::NONE,
                )?;
                Svd::left_of(&compressed.factor()).map(Hankel::from)
            }
        })
    }

    /// The least-squares predictor from the past window.
    pub(crate) fn arx(&self) -> Result<&Arx> {
        once(&self.arx, || Arx::fit(&self.data, self.saved.past, !self.saved.raw))
    }

    /// The predictor that a law relies on. A sweep leaves most of the ARX predictor to the noise, and feedback makes
    /// it the controller's inverse. So each trajectory of the basis counts as one more window, and decides what the
    /// log does not, and there is a direct term only if the model has one.
    pub(crate) fn predictor(&self) -> Result<&Arx> {
        if !self.defaults().anchors_predictor {
            return self.arx();
        }
        once(&self.predictor, || {
            let (q, past, basis) = (self.channels(), self.saved.past, &self.subspace()?.basis);
            let window =
                |j| Matrix::from_fn(q, past + 1, |i, t| self.saved.origin[q * t + i] + basis[(q * t + i, j)]);
            let mut data = self.data.clone();
            data.runs.extend((0..basis.ncols()).map(window));
            let direct = self.model()?.core.d.iter().any(|&term| term != 0.0);
            let mut predictor = Arx::fit_with(&data, past, true, direct)?;
            predictor.noise.clone_from(&self.arx()?.noise);
            Ok(predictor)
        })
    }

    pub(crate) fn fit(&self) -> Result<&Fit> {
        once(&self.fit, || match self.saved.estimator {
            Estimator::Model => Fit::new(&self.data, self.saved.order.min(MAX_ORDER), !self.saved.raw),
            Estimator::Svd => Fit::growing(&self.data, self.evident_order()?.min(MAX_ORDER), !self.saved.raw),
        })
    }

    /// The order to fit. States that the noise hides would only add made-up dynamics.
    fn evident_order(&self) -> Result<usize> {
        let (saved, depth) = (&self.saved, self.depth());
        if self.data.window_count(depth) <= self.data.inputs * depth + saved.order + 1 {
            return Ok(saved.order);
        }
        let standard = self.data.scaled(&self.data.standard(!saved.raw));
        let residual =
            Compressed::new(&standard, &Units::none(self.channels()), depth, !saved.raw, Progress::NONE)?
                .residual(self.data.inputs * depth);
        Ok(choose::order(
            residual,
            &choose::predictor(&standard, !saved.raw)?.noise,
            saved.past.max(2 * saved.order),
        )?
        .max(1))
    }
}
