//! The cost's weight W, kept with its eigendecomposition.

use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{self, Matrix, column, dot, largest, scale_rows};

/// Past this, rounding in the heaviest rows swamps the lightest.
const MAX_CONDITION: f64 = 1e13;

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Weight {
    values: Vec<f64>,
    /// W and its eigenvectors, unless it is diagonal.
    dense: Option<(Matrix, Matrix)>,
    pub max: f64,
    pub min: f64,
}

impl Weight {
    /// `matrix` is symmetric positive definite. `name` is the argument to blame for its condition.
    pub fn new(name: &str, matrix: Matrix) -> Result<Self> {
        let n = matrix.nrows();
        if matrix.iter().filter(|&&value| value != 0.0).count() == n {
            return Self::checked(name, (0..n).map(|i| matrix[(i, i)]).collect(), None);
        }
        let (values, vectors) = linalg::eigen(&matrix)?;
        Self::checked(name, values, Some((matrix, vectors)))
    }

    /// The paper's I + γMᵀM.
    pub fn two_level(n: usize, past_rows: usize, gamma: f64) -> Result<Self> {
        Self::checked("gamma", (0..n).map(|i| if i < past_rows { 1.0 + gamma } else { 1.0 }).collect(), None)
    }

    fn checked(name: &str, values: Vec<f64>, dense: Option<(Matrix, Matrix)>) -> Result<Self> {
        let (max, min) = (largest(&values), values.iter().copied().fold(f64::INFINITY, f64::min));
        if min * MAX_CONDITION < max || !(1e-60..=1e60).contains(&max) {
            let (min, max) = (check::show(min), check::show(max));
            let expected = "expected a ratio of at most 1e13, within 1e-60 to 1e60";
            refuse!(InvalidValue, name, "makes the weights run from {min} to {max}; {expected}");
        }
        Ok(Self { values, dense, max, min })
    }

    /// The future rows' weight as a share of the past rows', if W has just those two levels.
    pub fn future_share(&self, past_rows: usize) -> Option<f64> {
        let (past, future) = self.values.split_at(past_rows);
        let level = |values: &[f64], level| values.iter().all(|&value| value == level);
        (self.dense.is_none() && level(past, self.max) && level(future, self.min))
            .then(|| self.min / self.max)
    }

    /// (W/λmax)^½ · matrix, or with `inverse` its inverse root.
    pub fn root_times(&self, matrix: &Matrix, inverse: bool) -> Matrix {
        let factor =
            |i: usize| if inverse { self.max / self.values[i] } else { self.values[i] / self.max }.sqrt();
        match &self.dense {
            None => scale_rows(matrix, factor),
            Some((_, vectors)) => vectors * scale_rows(&(vectors.transpose() * matrix), factor),
        }
    }

    pub fn apply_into(&self, x: &[f64], product: &mut [f64]) {
        match &self.dense {
            None => {
                product.iter_mut().zip(x).zip(&self.values).for_each(|((to, x), weight)| *to = weight * x)
            }
            Some((matrix, _)) => {
                product.iter_mut().enumerate().for_each(|(i, to)| *to = dot(column(matrix, i), x))
            }
        }
    }

    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; x.len()];
        self.apply_into(x, &mut product);
        product
    }

    /// (w − b)ᵀW(w − b).
    pub fn cost(&self, w: &[f64], b: &[f64]) -> f64 {
        let residual = linalg::difference(w, b);
        dot(&residual, &self.apply(&residual))
    }
}
