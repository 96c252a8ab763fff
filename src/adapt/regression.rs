//! Least squares that grows by one regressor at a time.

use crate::linalg::{axpy, dot, norm};

/// A regressor adds nothing if less than this share of its square lies outside the others.
const DEPENDENT: f64 = 1e-10;

/// What is left of a signal after some regressors.
#[derive(Clone)]
pub struct Regression {
    /// Orthonormal.
    basis: Vec<Vec<f64>>,
    pub residual: Vec<f64>,
}

impl Regression {
    pub fn new(signal: Vec<f64>) -> Self {
        Self { basis: vec![], residual: signal }
    }

    pub fn squares(&self) -> f64 {
        dot(&self.residual, &self.residual)
    }

    /// With one more regressor, which is zero before its first entry and ends where the signal does.
    pub fn with(mut self, regressor: &[f64]) -> Self {
        let mut unit = [&vec![0.0; self.residual.len() - regressor.len()], regressor].concat();
        for known in self.basis.iter().chain(&self.basis) {
            let along = dot(known, &unit);
            axpy(&mut unit, -along, known);
        }
        let size = norm(&unit);
        if size * size > DEPENDENT * dot(regressor, regressor) {
            unit.iter_mut().for_each(|value| *value /= size);
            let along = dot(&unit, &self.residual);
            axpy(&mut self.residual, -along, &unit);
            self.basis.push(unit);
        }
        self
    }

    /// Adds to the signal.
    pub fn add(&mut self, more: &[f64]) {
        axpy(&mut self.residual, 1.0, more);
        self.basis.iter().for_each(|known| axpy(&mut self.residual, -dot(known, more), known));
    }

    /// The coefficient that a further regressor would get, and the square of its part outside the others.
    pub fn try_with(&self, regressor: &[f64]) -> (f64, f64) {
        let along = |whole: &[f64]| dot(&whole[whole.len() - regressor.len()..], regressor);
        let whole = dot(regressor, regressor);
        let outside = whole - self.basis.iter().map(|known| along(known).powi(2)).sum::<f64>();
        if outside > DEPENDENT * whole { (along(&self.residual) / outside, outside) } else { (0.0, 0.0) }
    }

    /// By how much a further regressor would lower the squares.
    pub fn benefit(&self, regressor: &[f64]) -> f64 {
        let (coefficient, outside) = self.try_with(regressor);
        coefficient * coefficient * outside
    }
}
