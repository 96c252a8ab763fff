//! Plants as users describe them, brought to one discrete state-space form.

use super::{GRAVITY, System};
use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{self, Matrix, beside, block, identity, put};
use crate::model::Model;
use crate::numbers::Numbers;
use crate::signal::Units;
use serde::Deserialize;

/// One of: `a`, `b`, `c` and perhaps `d`; `numerator` and `denominator`; or `pendulum`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "PlantFields", optional_fields))]
pub struct Plant {
    /// The state matrix.
    #[serde(rename = "A")]
    #[cfg_attr(test, ts(type = "Matrix", optional))]
    pub a: Option<Numbers>,
    /// The input matrix.
    #[serde(rename = "B")]
    #[cfg_attr(test, ts(type = "Matrix", optional))]
    pub b: Option<Numbers>,
    /// The output matrix.
    #[serde(rename = "C")]
    #[cfg_attr(test, ts(type = "Matrix", optional))]
    pub c: Option<Numbers>,
    /// The direct term. Default zero.
    #[serde(rename = "D")]
    #[cfg_attr(test, ts(type = "Matrix", optional))]
    pub d: Option<Numbers>,
    /// Of a transfer function.
    pub numerator: Option<Polynomials>,
    /// Of a transfer function. One list serves every entry.
    pub denominator: Option<Polynomials>,
    /// A nonlinear inverted pendulum.
    pub pendulum: Option<Pendulum>,
    /// The time between samples. Default 1.
    pub sample_time: Option<f64>,
    /// The model is in continuous time, and is sampled with a zero-order hold.
    pub continuous: Option<bool>,
    /// The input delay, in the units of `sample_time`. Whole samples for a discrete model.
    pub delay: Option<f64>,
    /// The operating point that the model describes deviations from.
    pub offset: Option<Offset>,
}

/// Coefficients from the highest power of s or z down.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(untagged, expecting = "expected an array of coefficients, or one for each [output][input]")]
pub enum Polynomials {
    /// One input and one output.
    One(Vec<f64>),
    /// By output, then input.
    Grid(Vec<Vec<Vec<f64>>>),
}

/// θ″ = (9.81/length)·sin θ − damping·θ′ + u, with y = θ from upright. Its state is (θ, θ′).
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "PendulumParameters"))]
pub struct Pendulum {
    /// In metres.
    pub length: f64,
    /// Per second.
    pub damping: f64,
}

/// An operating point.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Offset {
    /// Its inputs. Default zero.
    #[cfg_attr(test, ts(type = "PerChannel", optional))]
    pub u: Option<Numbers>,
    /// Its outputs. Default zero.
    #[cfg_attr(test, ts(type = "PerChannel", optional))]
    pub y: Option<Numbers>,
}

impl Plant {
    pub(crate) fn build(&self) -> Result<System> {
        let period = check::positive("sampleTime", self.sample_time.unwrap_or(1.0))?;
        let delay = check::non_negative("delay", self.delay.unwrap_or(0.0))? / period;
        let matrices = [&self.a, &self.b, &self.c, &self.d].iter().any(|matrix| matrix.is_some());
        let model = match (matrices, &self.numerator, &self.denominator, self.pendulum) {
            (true, None, None, None) => self.state_space()?,
            (false, Some(numerator), Some(denominator), None) => realize(numerator, denominator)?,
            (false, None, None, Some(pendulum)) if delay == 0.0 && self.offset.is_none() => {
                upright(pendulum)?
            }
            _ => refuse!(
                InvalidValue,
                "A",
                "with B and C, or numerator with denominator, or pendulum alone, is expected: exactly one of these"
            ),
        };
        let (m, p, own_states) = (model.inputs(), model.outputs(), model.states());
        check::size("B", m + p, "inputs and outputs", check::MAX_CHANNELS)?;
        // A delay that is whole but for rounding is whole.
        let delay = if (delay - delay.round()).abs() < 1e-9 { delay.round() } else { delay };
        check::size(
            "delay",
            own_states.saturating_add(m.saturating_mul(delay.ceil() as usize)),
            "states with the plant's own",
            check::MAX_STATES,
        )?;
        let model = match self.continuous == Some(true) || self.pendulum.is_some() {
            true => sample(&model, period, delay)?,
            false if delay.fract() == 0.0 => delayed(&model, &(&model.b * 0.0), delay),
            false => refuse!(
                InvalidValue,
                "delay",
                "is {} samples; expected a whole number for a discrete model",
                check::show(delay)
            ),
        };
        let offset = self.offset.clone().unwrap_or_default();
        let rest_input = offset.u.unwrap_or(0.0.into()).per_channel("offset.u", m)?;
        let offset =
            [rest_input.clone(), offset.y.unwrap_or(0.0.into()).per_channel("offset.y", p)?].concat();
        let model = model.scaled(&Units { offset, scale: vec![1.0; m + p] }.inverse());
        let pendulum = self.pendulum.map(|pendulum| (pendulum, period));
        Ok(System { rest_state: vec![0.0; model.states()], model, pendulum, own_states, rest_input })
    }

    fn state_space(&self) -> Result<Model> {
        let (Some(a), Some(b), Some(c)) = (&self.a, &self.b, &self.c) else {
            let missing = if self.a.is_none() {
                "A"
            } else if self.b.is_none() {
                "B"
            } else {
                "C"
            };
            refuse!(InvalidValue, missing, "is missing; expected A, B and C")
        };
        let (n, m, p) = (a.matrix("A")?.nrows(), b.matrix("B")?.ncols(), c.matrix("C")?.nrows());
        check::size("A", n, "states", check::MAX_STATES)?;
        check::size("B", m + p, "inputs and outputs", check::MAX_CHANNELS)?;
        let (a, b, c) =
            (a.sized("A", n, n)?.clone(), b.sized("B", n, m)?.clone(), c.sized("C", p, n)?.clone());
        let d = self.d.as_ref().map_or(Ok(Matrix::zeros(p, m)), |d| d.sized("D", p, m).cloned())?;
        Ok(Model::linear(a, b, c, d))
    }
}

fn upright(pendulum: Pendulum) -> Result<Model> {
    let (length, damping) = (
        check::positive("pendulum.length", pendulum.length)?,
        check::non_negative("pendulum.damping", pendulum.damping)?,
    );
    let a = Matrix::from_row_slice(2, 2, &[0.0, 1.0, GRAVITY / length, -damping]);
    Ok(Model::linear(a, linalg::upright(&[0.0, 1.0]), Matrix::identity(1, 2), Matrix::zeros(1, 1)))
}

impl Polynomials {
    /// Without leading zeros.
    fn entry(&self, name: &str, output: usize, input: usize) -> Result<&[f64]> {
        let found = match self {
            Self::One(coefficients) => Some(coefficients),
            Self::Grid(grid) => grid.get(output).and_then(|row| row.get(input)),
        };
        let Some(coefficients) = found else {
            refuse!(
                InvalidShape,
                name,
                "has no entry [{output}][{input}]; expected one for each output and input"
            )
        };
        coefficients.iter().try_for_each(|&value| check::finite(name, value).map(drop))?;
        Ok(&coefficients[coefficients.iter().take_while(|&&value| value == 0.0).count()..])
    }

    fn shape(&self) -> (usize, usize) {
        match self {
            Self::One(_) => (1, 1),
            Self::Grid(grid) => (grid.len().max(1), grid.iter().map(Vec::len).max().unwrap_or(0).max(1)),
        }
    }
}

/// Each entry in controllable canonical form, side by side.
fn realize(numerator: &Polynomials, denominator: &Polynomials) -> Result<Model> {
    let (p, m) = numerator.shape();
    check::size("numerator", m + p, "inputs and outputs", check::MAX_CHANNELS)?;
    if ![(1, 1), (p, m)].contains(&denominator.shape()) {
        refuse!(
            InvalidShape,
            "denominator",
            "has {}×{} entries; expected {p}×{m}, like the numerator",
            denominator.shape().0,
            denominator.shape().1
        );
    }
    let mut entries = vec![];
    for (i, j) in (0..p).flat_map(|i| (0..m).map(move |j| (i, j))) {
        let (top, bottom) = (numerator.entry("numerator", i, j)?, denominator.entry("denominator", i, j)?);
        if bottom.is_empty() {
            refuse!(InvalidValue, "denominator", "is zero; expected a nonzero polynomial");
        }
        if top.len() > bottom.len() {
            refuse!(
                InvalidValue,
                "numerator",
                "has degree {}, above the denominator's {}; expected a proper transfer function",
                top.len() - 1,
                bottom.len() - 1
            );
        }
        entries.extend((!top.is_empty()).then_some((i, j, top, bottom)));
    }
    let n = entries.iter().map(|entry| entry.3.len() - 1).sum();
    check::size("denominator", n, "states", check::MAX_STATES)?;
    let mut model =
        Model::linear(Matrix::zeros(n, n), Matrix::zeros(n, m), Matrix::zeros(p, n), Matrix::zeros(p, m));
    let mut at = 0;
    for (i, j, top, bottom) in entries {
        let above = |k: usize| (k + top.len()).checked_sub(bottom.len()).map_or(0.0, |k| top[k] / bottom[0]);
        model.d[(i, j)] = above(0);
        for k in 0..bottom.len() - 1 {
            model.a[(at, at + k)] = -bottom[k + 1] / bottom[0];
            model.c[(i, at + k)] = above(k + 1) - above(0) * bottom[k + 1] / bottom[0];
            *(if k == 0 { &mut model.b[(at, j)] } else { &mut model.a[(at + k, at + k - 1)] }) = 1.0;
        }
        at += bottom.len() - 1;
    }
    Ok(model)
}

/// The zero-order hold. A fraction of a sample's delay splits each period between two inputs.
fn sample(model: &Model, period: f64, delay: f64) -> Result<Model> {
    let (n, m) = (model.states(), model.inputs());
    let rates = linalg::stack(&[&beside(&[&model.a, &model.b]), &Matrix::zeros(m, n + m)]) * period;
    // B enters linearly, so scaling it keeps it out of the exponential's error.
    let size = linalg::largest(model.b.as_slice()).max(1e-100) * period;
    let rates = linalg::scale_columns(&rates, |j| if j < n { 1.0 } else { 1.0 / size });
    let flow = |share: f64| {
        rates
            .iter()
            .all(|rate| rate.abs() <= 1e8)
            .then(|| (&rates * share).exp())
            .filter(|flow| flow.iter().all(|&value| check::is_usable(value)))
    };
    let (Some(whole), Some(late)) = (flow(1.0), flow(1.0 - delay.fract())) else {
        refuse!(InvalidValue, "sampleTime", "is {}, far too long for dynamics this fast", check::show(period))
    };
    let (held, newer) = (block(&whole, 0..n, n..n + m) * size, block(&late, 0..n, n..n + m) * size);
    let older = held - &newer;
    Ok(delayed(&Model { a: block(&whole, 0..n, 0..n), b: newer, ..model.clone() }, &older, delay))
}

/// Appends the inputs in transit to the state. B acts on the input ⌊delay⌋ samples old; `older` and D act
/// on the one ⌈delay⌉ old.
fn delayed(model: &Model, older: &Matrix, delay: f64) -> Model {
    let (n, m, p, line) = (model.states(), model.inputs(), model.outputs(), delay.ceil() as usize);
    let states = n + m * line;
    // The columns of [A B; C D] that hold the input of that age.
    let aged = |age: usize| if age == 0 { states } else { n + m * (age - 1) };
    let mut whole = Matrix::zeros(states + p, states + m);
    put(&mut whole, 0, 0, &model.a);
    put(&mut whole, states, 0, &model.c);
    put(&mut whole, 0, aged(line), older);
    put(&mut whole, 0, aged(delay as usize), &model.b);
    put(&mut whole, states, aged(line), &model.d);
    (0..line).for_each(|age| put(&mut whole, n + m * age, aged(age), &identity(m)));
    let part = |rows, columns| block(&whole, rows, columns);
    let (x, u, y) = (0..states, states..states + m, states..states + p);
    Model::linear(part(x.clone(), x.clone()), part(x.clone(), u.clone()), part(y.clone(), x), part(y, u))
}
