//! A state-space model of a recording: a subspace method, refined on prediction or output error.

use super::Model;
use super::arx::Arx;
pub use super::refine::MAX_ORDER;
use super::refine::{Predictor, Structure, spreads};
use super::subspace::Subspace;
use crate::error::{Error, Result, refuse};
use crate::linalg::{self, Matrix};
use crate::random::Random;
use crate::signal::{Data, Units};
use std::ops::RangeInclusive;

/// Each recording adds an initial state to the unknowns.
const MAX_RECORDINGS: usize = 8;
/// Multiplications in one iteration, which decide how much of a long recording is used.
const ITERATION_WORK: f64 = 2e8;
/// Of the ARX predictor that the subspace step starts from.
const LAGS: usize = 10;
/// Up to this order a fit is quick enough to try one more state.
const CHEAP_ORDER: usize = 6;

#[derive(Clone)]
pub struct Fit {
    pub model: Model,
    /// The standard deviation of each output's unexplained part.
    pub noise: Vec<f64>,
    /// Schwarz's criterion: the misfit, plus log(samples) for each parameter.
    score: f64,
    predictor: Predictor,
    structure: Structure,
    /// The output-error fit, where only it is stable. A refinement may not move an unstable predictor at all, so
    /// the plausible models take on this one's scatter too.
    simulator: Option<Predictor>,
    /// The data at size 1, and the units that bring it there.
    data: Data,
    units: Units,
}

impl Fit {
    /// Adds states to `order` while they pay. A fit sees slow, weak modes that singular values miss.
    pub fn growing(data: &Data, order: usize, affine: bool) -> Result<Self> {
        let mut best = Self::new(data, order, affine)?;
        for order in order + 1..=CHEAP_ORDER {
            let is_exact = best
                .noise
                .iter()
                .zip(&best.units.scale[data.inputs..])
                .all(|(noise, scale)| *noise < 1e-9 * scale);
            match (!is_exact).then(|| Self::new(data, order, affine)) {
                // A longer lag may drop a short recording, and scores on different data do not compare.
                Some(Ok(larger))
                    if larger.score < best.score && larger.data.samples() == best.data.samples() =>
                {
                    best = larger
                }
                _ => break,
            }
        }
        Ok(best)
    }

    pub fn new(data: &Data, order: usize, affine: bool) -> Result<Self> {
        Self::with(data, order, affine, true)
    }

    /// With direct feed-through only if `direct` allows it.
    pub fn with(data: &Data, order: usize, affine: bool, direct: bool) -> Result<Self> {
        let units = data.standard(affine);
        // With many channels, a shorter stretch leaves time for several iterations.
        let parameters = (order + data.outputs) * (order + data.inputs + 1) + order * data.outputs;
        let affordable = ITERATION_WORK / (parameters as f64).powi(2) / data.outputs as f64;
        let data = data.excerpt((affordable as usize).max(30 * data.channels()).max(300)).scaled(&units);
        let lags = LAGS.max(2 * order.div_ceil(data.outputs));
        let (data, arx) = with_arx(data, lags, affine, direct)?;
        let unknowns = unknowns(&data, order)?;
        let mut predictor = Subspace::new(&data, &arx, affine)?.predictor(order)?;
        let mut structure = structure(&arx, affine);
        let aim = Matrix::zeros(data.outputs, data.samples());
        let with_gain = predictor.refine(&data, structure, &aim, 20);
        // Output error is the better criterion where noise enters at the sensor alone, but it has local
        // minima. Fading K out keeps the search in the right valley.
        let (mut simulator, plain) = (predictor.clone(), Structure { gain: false, ..structure });
        let mut without = f64::INFINITY;
        for (factor, iterations) in [(0.3, 2), (0.2, 2), (0.0, 20)] {
            simulator.scale_gain(&data, factor);
            without = simulator.refine(&data, plain, &aim, iterations);
        }
        let per_channel = predictor.states as f64 * (data.samples() as f64).ln();
        let with_gain = with_gain + per_channel * data.outputs as f64;
        let is_stable = |predictor: &Predictor| predictor.growth(&data) <= 1.0 + 1.0 / data.samples() as f64;
        let simulator = if without < with_gain {
            (predictor, structure) = (simulator, plain);
            None
        } else {
            (!is_stable(&predictor) && is_stable(&simulator)).then_some(simulator)
        };
        let score = without.min(with_gain) + per_channel * (data.channels() + data.runs.len()) as f64;
        Ok(Self { score, simulator, ..Self::of(predictor, structure, (data, units), unknowns)? })
    }

    /// The subspace method alone at each of those orders, from a past of `lags` samples of data of size 1.
    pub fn unrefined(
        data: &Data,
        lags: usize,
        direct: bool,
        orders: RangeInclusive<usize>,
    ) -> Result<Vec<Self>> {
        let (data, arx) = with_arx(data.clone(), lags, true, direct)?;
        let subspace = Subspace::new(&data, &arx, true)?;
        let fit = |order| {
            let (unknowns, scaled) = (unknowns(&data, order)?, (data.clone(), Units::none(data.channels())));
            Self::of(subspace.predictor(order)?, structure(&arx, true), scaled, unknowns)
        };
        Ok(orders.take_while(|&order| order <= data.outputs * arx.lags).flat_map(fit).collect())
    }

    fn of(
        predictor: Predictor,
        structure: Structure,
        (data, units): (Data, Units),
        unknowns: usize,
    ) -> Result<Self> {
        let inflation = (1.0 - unknowns as f64 / (data.samples() * data.outputs) as f64).max(0.25).sqrt();
        let noise: Vec<f64> = spreads(&predictor.errors(&data))
            .iter()
            .zip(&units.scale[data.inputs..])
            .map(|(spread, scale)| spread * scale / inflation)
            .collect();
        if !noise.iter().all(|noise| noise.is_finite()) {
            return Err(Error::numerical("fitting a state-space model"));
        }
        let model = predictor.model(data.inputs).scaled(&units.inverse());
        Ok(Self { model, noise, score: f64::INFINITY, predictor, structure, simulator: None, data, units })
    }

    /// K, in the data's own units.
    pub fn noise_gain(&self) -> Matrix {
        let (m, gain) = (self.data.inputs, self.predictor.gain(&self.data));
        linalg::scale_columns(&gain, |output| 1.0 / self.units.scale[m + output])
    }

    /// The numbers that the data had to decide, whatever the state's coordinates are.
    pub fn parameters(&self) -> usize {
        let (n, m, p) = (self.predictor.states, self.data.inputs, self.data.outputs);
        n * (m + p) + usize::from(self.structure.direct) * m * p + usize::from(self.structure.gain) * n * p
    }

    /// A model that the data could as well have come from: the fit to the same errors with fresh noise.
    pub fn plausible(&self, random: &mut Random) -> Model {
        let m = self.data.inputs;
        let mut refit = |from: &Predictor, structure: Structure, noise: &dyn Fn(usize) -> f64| {
            let aim =
                from.errors(&self.data).map_with_location(|i, _, error| error + noise(i) * random.normal());
            let mut moved = from.clone();
            moved.refine(&self.data, structure, &aim, 3);
            moved
        };
        let mut predictor =
            refit(&self.predictor, self.structure, &|i| self.noise[i] / self.units.scale[m + i]);
        if let Some(simulator) = &self.simulator {
            let (plain, noise) =
                (Structure { gain: false, ..self.structure }, spreads(&simulator.errors(&self.data)));
            predictor.theta += refit(simulator, plain, &|i| noise[i]).theta - &simulator.theta;
        }
        predictor.model(m).scaled(&self.units.inverse())
    }
}

/// The recordings that a fit can use, and their ARX predictor.
fn with_arx(mut data: Data, lags: usize, affine: bool, direct: bool) -> Result<(Data, Arx)> {
    data.runs.sort_by_key(|run| std::cmp::Reverse(run.ncols()));
    data.runs.truncate(MAX_RECORDINGS);
    let arx = Arx::fit_with(&data, lags, affine, direct)?;
    data.runs.retain(|run| run.ncols() > arx.lags + 1);
    Ok((data, arx))
}

fn structure(arx: &Arx, affine: bool) -> Structure {
    Structure { affine, direct: arx.direct.iter().any(|&value| value != 0.0), gain: true }
}

/// About how many numbers that order leaves to decide, if the data can.
fn unknowns(data: &Data, order: usize) -> Result<usize> {
    let unknowns = (order + 1) * (data.channels() + 1);
    if data.samples() * data.outputs <= unknowns {
        refuse!(
            InsufficientData,
            "recordings",
            "are too short to fit a model of order {order}; record more than {unknowns} samples"
        );
    }
    Ok(unknowns)
}
