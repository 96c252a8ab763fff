//! Options checked, with defaults filled in and weights in scaled units.

use super::limits::Fence;
use super::options::{Gamma, Method, Options, Reference, Regularizer};
use crate::behavior::Behavior;
use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{self, Matrix, identity, put};
use crate::numbers::Numbers;
use crate::robust::weight::Weight;

/// The defaults that differ between the paper's settings, for raw data, and those for any other plant.
struct Defaults {
    input_weight: f64,
    rho: f64,
    terminal: f64,
    center: bool,
}

const PAPER: Defaults =
    Defaults { input_weight: 1.0, rho: 0.017_452_406_437_283_51, terminal: 0.0, center: false };
const PRACTICAL: Defaults = Defaults { input_weight: 0.1, rho: 0.01, terminal: 10.0, center: true };

pub struct Setup<'a> {
    pub behavior: &'a Behavior,
    pub method: Method,
    /// The options in force, without those of other methods.
    pub options: Options,
    /// Φ = diag(R, Q).
    pub stage: Matrix,
    /// s = λmax(Φ).
    pub heaviest: f64,
    pub terminal: f64,
    pub center: bool,
    pub rho: f64,
    /// On past inputs and past outputs.
    pub gamma: (f64, f64),
    /// λ_g or λ_α.
    pub ridge: f64,
    /// λ_y or λ_σ.
    pub slack: f64,
    pub fence: Fence,
}

/// Q and R with their defaults, and Φ = diag(R, Q) in the user's units.
pub fn stage_weight(
    behavior: &Behavior,
    q: Option<&Numbers>,
    r: Option<&Numbers>,
) -> Result<(Numbers, Numbers, Matrix)> {
    let (m, p, scale) = (behavior.data.inputs, behavior.data.outputs, &behavior.units.scale);
    let input_weight = if behavior.saved().raw { PAPER } else { PRACTICAL }.input_weight;
    let per_unit = |weight: f64, scales: &[f64]| {
        Numbers::List(scales.iter().map(|scale| weight / (scale * scale)).collect())
    };
    let q = q.cloned().unwrap_or_else(|| per_unit(1.0, &scale[m..]));
    let r = r.cloned().unwrap_or_else(|| per_unit(input_weight, &scale[..m]));
    let mut stage = Matrix::zeros(m + p, m + p);
    put(&mut stage, m, m, &q.weight("Q", p)?);
    put(&mut stage, 0, 0, &r.weight("R", m)?);
    Ok((q, r, stage))
}

/// The given reference, or the recording's mean output.
pub fn first_reference(behavior: &Behavior, options: &Options) -> Reference {
    let mean = behavior.units.offset[behavior.data.inputs..].to_vec();
    options.reference.clone().unwrap_or(Reference { u: None, y: mean.into() })
}

impl<'a> Setup<'a> {
    pub fn new(behavior: &'a Behavior, given: &Options) -> Result<Self> {
        let defaults = if behavior.saved().raw { PAPER } else { PRACTICAL };
        let (method, scale) = (given.method.unwrap_or_default(), &behavior.units.scale);
        let (q, r, stage) = stage_weight(behavior, given.q.as_ref(), given.r.as_ref())?;
        let stage = stage.map_with_location(|i, j, weight| weight * scale[i] * scale[j]);
        let heaviest = Weight::new("Q", stage.clone())?.max;
        let terminal = check::between("terminal", given.terminal.unwrap_or(defaults.terminal), 0.0, 1e12)?;
        let rho = check::non_negative("rho", given.rho.unwrap_or(defaults.rho))?;
        let gamma = match given.gamma {
            Some(gamma) => gamma,
            None if behavior.saved().raw => Gamma::Both(4.0),
            None => Gamma::Each { u: 100.0, y: trust(behavior)? },
        };
        check::non_negative("gamma", gamma.pair().0)?;
        check::non_negative("gamma", gamma.pair().1)?;
        check_regularizers(given)?;
        let center = given.center.unwrap_or(defaults.center);
        let mut options = Options {
            method: Some(method),
            reference: given.reference.clone(),
            q: Some(q),
            r: Some(r),
            terminal: Some(terminal),
            center: Some(center),
            offset_free: Some(given.offset_free.unwrap_or(false)),
            limits: given.limits.clone(),
            ..Options::default()
        };
        let (mut ridge, mut slack) = (0.0, 0.0);
        match method {
            Method::Exact => (options.rho, options.gamma) = (Some(rho), Some(gamma)),
            Method::Gradient | Method::GradientDense => {
                (options.rho, options.gamma) = (Some(rho), Some(gamma));
                (options.step_size, options.tolerance, options.max_iterations) =
                    (given.step_size, given.tolerance, given.max_iterations);
            }
            Method::Deepc => {
                (ridge, slack) = regularizers(behavior, heaviest, given.lambda_g, given.lambda_y)?;
                (options.lambda_g, options.lambda_y) = (Some(ridge), Some(slack));
                options.regularizer = Some(given.regularizer.unwrap_or(Regularizer::Norm));
            }
            Method::Ddmpc => {
                (ridge, slack) = regularizers(behavior, heaviest, given.lambda_alpha, given.lambda_sigma)?;
                (options.lambda_alpha, options.lambda_sigma) = (Some(ridge), Some(slack));
                options.terminal_constraint = Some(given.terminal_constraint.unwrap_or(false));
            }
            Method::Nominal | Method::Spc | Method::Mpc => (),
        }
        let fence = Fence::new(behavior, &given.limits.clone().unwrap_or_default())
            .map_err(|error| error.within("limits"))?;
        Ok(Self {
            behavior,
            method,
            options,
            stage,
            heaviest,
            terminal,
            center,
            rho,
            gamma: gamma.pair(),
            ridge,
            slack,
            fence,
        })
    }

    /// W's block on the future rows.
    pub fn future_weight(&self) -> Matrix {
        let (q, saved) = (self.behavior.channels(), self.behavior.saved());
        let tail = if self.terminal > 0.0 { saved.past.min(saved.horizon / 2) } else { 0 };
        let mut weight = identity(q * saved.horizon) * (self.terminal * self.heaviest);
        (0..saved.horizon - tail).for_each(|time| put(&mut weight, q * time, q * time, &self.stage));
        weight
    }

    /// W.
    pub fn weight(&self) -> Result<Weight> {
        let (m, q, past_rows) =
            (self.behavior.data.inputs, self.behavior.channels(), self.behavior.past_rows());
        let past = |row: usize| self.heaviest * (1.0 + if row % q < m { self.gamma.0 } else { self.gamma.1 });
        let mut weight = linalg::scale_rows(&identity(q * self.behavior.depth()), past);
        put(&mut weight, past_rows, past_rows, &self.future_weight());
        Weight::new("gamma", weight)
    }
}

fn check_regularizers(given: &Options) -> Result<()> {
    for (name, ridge) in [("lambdaG", given.lambda_g), ("lambdaAlpha", given.lambda_alpha)] {
        check::non_negative(name, ridge.unwrap_or(0.0))?;
    }
    for (name, slack) in [("lambdaY", given.lambda_y), ("lambdaSigma", given.lambda_sigma)] {
        if slack == Some(0.0) {
            refuse!(
                InvalidValue,
                name,
                "is 0, which would let the plan ignore the measurements; expected a positive number"
            );
        }
        check::positive(name, slack.unwrap_or(1.0))?;
    }
    Ok(())
}

/// The mean variance of the outputs' noise, in scaled units.
fn noise_variance(behavior: &Behavior) -> Result<f64> {
    let noise = &behavior.arx()?.noise;
    Ok(linalg::dot(noise, noise) / noise.len() as f64)
}

/// The default weight on past outputs, as a multiple of s: the quieter the sensor, the more it is believed.
fn trust(behavior: &Behavior) -> Result<f64> {
    Ok((0.2 / noise_variance(behavior)?.sqrt()).clamp(1.0, 100.0).round())
}

/// The defaults of (λ_g, λ_y). Noise of variance σ² over N columns lets g move an output by 1 at the cost
/// λ_g/(σ²N), so the ridge makes that dearer than any honest way.
fn regularizers(
    behavior: &Behavior,
    heaviest: f64,
    ridge: Option<f64>,
    slack: Option<f64>,
) -> Result<(f64, f64)> {
    if let (Some(ridge), Some(slack)) = (ridge, slack) {
        return Ok((ridge, slack));
    }
    let weight = 4.0 * heaviest * trust(behavior)?;
    let default_ridge = weight * (noise_variance(behavior)? * behavior.saved().samples as f64).max(1e-10);
    Ok((ridge.unwrap_or(default_ridge), slack.unwrap_or(weight)))
}
