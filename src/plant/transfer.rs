//! Transfer functions, realised in state space.

use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::Matrix;
use crate::model::Model;
use serde::Deserialize;

/// Coefficients from the highest power of s or z down.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(untagged, expecting = "expected an array of coefficients, or one for each [output][input]")]
pub enum Polynomials {
    /// One input and one output.
    One(Vec<f64>),
    /// By output, then input.
    Grid(Vec<Vec<Vec<f64>>>),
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

    /// Outputs, then inputs.
    pub(super) fn shape(&self) -> (usize, usize) {
        match self {
            Self::One(_) => (1, 1),
            Self::Grid(grid) => (grid.len().max(1), grid.iter().map(Vec::len).max().unwrap_or(0).max(1)),
        }
    }
}

/// Each entry in controllable canonical form, side by side. With `apart`, entry (i, j) has an input of its
/// own, number i·inputs + j, so that it can have its own dead time.
pub fn realize(numerator: &Polynomials, denominator: &Polynomials, apart: bool) -> Result<Model> {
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
    let (zeros, columns) = (Matrix::zeros, if apart { p * m } else { m });
    let mut model = Model::linear(zeros(n, n), zeros(n, columns), zeros(p, n), zeros(p, columns));
    let mut at = 0;
    for (i, j, top, bottom) in entries {
        let j = if apart { i * m + j } else { j };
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
