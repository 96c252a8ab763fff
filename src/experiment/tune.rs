//! Choosing a controller's settings from the data alone.

use super::trial::Trial;
use crate::behavior::Behavior;
use crate::control::setup::Setup;
use crate::control::{Controller, Gamma, Method, Options, Regularizer};
use crate::error::{Result, refuse};
use crate::progress::{Progress, never_cancelling};
use serde::Serialize;

/// The most settings that a search tries, for every method alike.
const BUDGET: usize = 130;
/// Values on each of the surface's axes. The surface shows every other one.
const FINE: usize = 13;
/// A fitted integrator's pole stays below this.
const UNSTABLE: f64 = 1.01;

/// One axis of a [`Surface`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Axis {
    /// The option.
    pub name: &'static str,
    /// The values tried.
    pub values: Vec<f64>,
}

/// Cost over two of the tuned options, with the others at their chosen values.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Surface {
    /// Across.
    pub x: Axis,
    /// Down.
    pub y: Axis,
    /// One row per value of `y`. `None` where a loop diverged.
    pub cost: Vec<Vec<Option<f64>>>,
}

/// What [`tune`] found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Tuning {
    /// The given options, completed.
    pub options: Options,
    /// The mean closed-loop cost on the fitted models: an estimate, not a proof.
    pub cost: f64,
    /// To plot.
    pub surface: Surface,
    /// The number of settings tried.
    pub evaluations: usize,
    /// What is doubtful about the result.
    pub warnings: Vec<String>,
}

/// An index into each of the four axes.
type Point = [usize; 4];

/// The settings to search: the surface's two axes, then the terminal weight, then one more.
struct Space {
    axes: [Axis; 4],
    base: Options,
}

/// `FINE` values, evenly spaced in the logarithm and rounded to two digits. A given value stands alone.
fn axis(name: &'static str, given: Option<f64>, low: f64, high: f64) -> Axis {
    let round = |value: f64| format!("{value:.1e}").parse().unwrap_or(value);
    let spaced = || (0..FINE).map(|i| round(low * (high / low).powf(i as f64 / (FINE - 1) as f64))).collect();
    Axis { name, values: given.map_or_else(spaced, |given| vec![given]) }
}

/// The options that [`tune`] chooses for a method: none if it is not tuned.
#[cfg(test)]
pub fn tuned_options(behavior: &Behavior, method: Method) -> Vec<&'static str> {
    let space = Space::new(behavior, &Options { method: Some(method), ..Options::default() });
    let axes = space.iter().flat_map(|space| &space.axes);
    axes.filter_map(|axis| axis.name.split('.').next()).filter(|name| !name.is_empty()).collect()
}

impl Space {
    fn new(behavior: &Behavior, given: &Options) -> Result<Self> {
        let setup = Setup::new(behavior, given)?;
        let few = |name, given: Option<f64>, values: &[f64]| Axis {
            name,
            values: given.map_or(values.to_vec(), |given| vec![given]),
        };
        let terminal = few("terminal", given.terminal, &[0.0, 3.0, 10.0, 100.0]);
        let regularizers = |names: [&'static str; 2], ridge, slack| {
            let low = setup.ridge.min(setup.heaviest);
            [
                axis(names[0], ridge, 1e-3 * low, 1e2 * setup.ridge),
                axis(names[1], slack, 0.3 * setup.heaviest, 1e4 * setup.heaviest),
            ]
        };
        let ([x, y], last) = match setup.method {
            Method::Exact => {
                let gamma = given.gamma.map(Gamma::pair);
                let surface = [
                    axis("rho", given.rho, 3e-4, 0.3),
                    axis("gamma.y", gamma.map(|gamma| gamma.1), 0.03, 300.0),
                ];
                (surface, few("gamma.u", gamma.map(|gamma| gamma.0), &[3.0, 10.0, 30.0, 100.0, 1e3, 1e4]))
            }
            Method::Deepc => {
                let projection =
                    given.regularizer.map(|regularizer| f64::from(regularizer == Regularizer::Projection));
                (
                    regularizers(["lambdaG", "lambdaY"], given.lambda_g, given.lambda_y),
                    few("regularizer", projection, &[1.0, 0.0]),
                )
            }
            Method::Ddmpc => (
                regularizers(["lambdaAlpha", "lambdaSigma"], given.lambda_alpha, given.lambda_sigma),
                few("", None, &[0.0]),
            ),
            method => refuse!(
                InvalidValue,
                "method",
                "is \"{}\", which is not tuned; expected \"exact\", \"deepc\" or \"ddmpc\"",
                method.name()
            ),
        };
        // Without centering, the weights that reject noise also pull the output off its reference.
        let base = Options { center: Some(given.center.unwrap_or(true)), ..setup.options };
        Ok(Self { axes: [x, y, terminal, last], base })
    }

    fn options(&self, point: Point) -> Options {
        let [x, y, terminal, last] = std::array::from_fn(|i| self.axes[i].values[point[i]]);
        let mut options = Options { terminal: Some(terminal), ..self.base.clone() };
        match options.method {
            Some(Method::Deepc) => {
                let regularizer = if last == 1.0 { Regularizer::Projection } else { Regularizer::Norm };
                (options.lambda_g, options.lambda_y, options.regularizer) =
                    (Some(x), Some(y), Some(regularizer));
            }
            Some(Method::Ddmpc) => (options.lambda_alpha, options.lambda_sigma) = (Some(x), Some(y)),
            _ if self.axes[1].values.len() == 1 => options.rho = Some(x),
            _ => (options.rho, options.gamma) = (Some(x), Some(Gamma::Each { u: last, y })),
        }
        options
    }

    /// Every `stride`-th index of an axis, from `first` where the axis is that long.
    fn indices(&self, axis: usize, first: usize, stride: usize) -> Vec<usize> {
        let length = self.axes[axis].values.len();
        (first.min(length - 1)..length).step_by(stride).collect()
    }
}

struct Search<'a> {
    behavior: &'a Behavior,
    space: Space,
    trial: Trial,
    tried: Vec<(Point, Option<f64>)>,
    best: Point,
    /// The best point's long-run failures and cost. Fewer failures outrank any cost.
    score: (usize, f64),
    progress: Progress<'a>,
}

impl Search<'_> {
    fn cost(&mut self, point: Point) -> Result<Option<f64>> {
        if let Some((_, cost)) = self.tried.iter().find(|tried| tried.0 == point) {
            return Ok(*cost);
        }
        // Limits would slow every loop tenfold, and have little bearing on how best to treat noise.
        let controller =
            Controller::new(self.behavior, &Options { limits: None, ..self.space.options(point) });
        let cost = controller.ok().and_then(|mut controller| {
            let cost = self.trial.cost(&mut controller)?;
            if (0, cost) < self.score {
                let score = (self.trial.failures(&mut controller), cost);
                if score < self.score {
                    (self.best, self.score) = (point, score);
                }
            }
            Some(cost)
        });
        self.tried.push((point, cost));
        self.progress.report(self.tried.len() as f64 / BUDGET as f64)?;
        Ok(cost)
    }

    /// The first two axes at these indices, with the others at the best point's.
    fn plane(&mut self, first: usize, stride: usize) -> Result<Vec<Vec<Option<f64>>>> {
        let ([_, _, terminal, last], across) = (self.best, self.space.indices(0, first, stride));
        let rows = self.space.indices(1, first, stride).into_iter();
        rows.map(|y| across.iter().map(|&x| self.cost([x, y, terminal, last])).collect()).collect()
    }

    /// Moves one index at a time while that pays, until `budget` settings have been tried.
    fn descend(&mut self, axes: &[usize], stride: usize, budget: usize) -> Result<()> {
        loop {
            let before = self.best;
            for &axis in axes {
                let here = self.best[axis];
                let near = |index: &usize| axis >= 2 || index.abs_diff(here) == stride;
                for index in self.space.indices(axis, 0, 1).into_iter().filter(near) {
                    let mut point = self.best;
                    point[axis] = index;
                    if self.tried.len() < budget {
                        self.cost(point)?;
                    }
                }
            }
            if self.best == before {
                return Ok(());
            }
        }
    }
}

/// Completes `options` by running closed loops on models fitted to the data. Given values are kept.
///
/// `progress` hears the share done, from 0 to 1.
pub fn tune(behavior: &Behavior, options: &Options, progress: &dyn Fn(f64)) -> Result<Tuning> {
    tune_reporting(behavior, options, Progress::new(&never_cancelling(progress)))
}

pub fn tune_reporting(behavior: &Behavior, options: &Options, progress: Progress) -> Result<Tuning> {
    let space = Space::new(behavior, options)?;
    Controller::new(behavior, options)?;
    let best = std::array::from_fn(|axis| space.axes[axis].values.len() / 2);
    let (trial, score) = (Trial::new(behavior, options)?, (usize::MAX, f64::INFINITY));
    let mut search = Search { behavior, space, trial, tried: vec![], best, score, progress };
    search.plane(2, 4)?;
    search.descend(&[2, 3, 0, 1], 2, BUDGET / 2)?;
    let mut cost = search.plane(0, 2)?;
    search.descend(&[0, 1], 1, BUDGET)?;
    progress.report(1.0)?;

    let Search { space, trial, tried, best, score, .. } = search;
    if !score.1.is_finite() {
        refuse!(
            InsufficientData,
            "behavior",
            "gives no setting that holds the fitted models steady; record more, or with a stronger input, or lengthen past and horizon"
        );
    }
    // Whatever cost less than the winner was turned down for diverging in the long run.
    cost.iter_mut().flatten().for_each(|cell| *cell = cell.filter(|&cost| cost >= score.1));
    let options = space.options(best);
    let mut warnings = vec![];
    if score.0 > 0 {
        warnings.push("every setting drifts away over a long run on some of the fitted models; record more, or lengthen the horizon".to_owned());
    } else if options.limits.is_some() && trial.failures(&mut Controller::new(behavior, &options)?) > 0 {
        warnings.push(
            "within these limits the loop drifts away on some of the fitted models; widen them".to_owned(),
        );
    }
    if behavior.fit()?.model.growth() > UNSTABLE {
        warnings.push("the plant is unstable, and tuning cannot hold a mode that the recording barely shows; watch a long run, or measure more outputs".to_owned());
    }
    let shown = |axis: usize| Axis {
        name: space.axes[axis].name,
        values: space.axes[axis].values.iter().copied().step_by(2).collect(),
    };
    Ok(Tuning {
        surface: Surface { x: shown(0), y: shown(1), cost },
        options,
        cost: score.1,
        evaluations: tried.len(),
        warnings,
    })
}
