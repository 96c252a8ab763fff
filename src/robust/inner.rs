//! The inner step of Algorithm 1: the subspace in the chordal ball that maximises tr(PA), for
//! A = xgᵀ + gxᵀ. `Dense` does it as the paper prints it, and `Reduced` with a 4×4 matrix.

use super::boundary::{self, Crossing, Guess, LEAST_RADIUS};
use super::frame::{self, Frame, Point, Turn};
use crate::error::Result;
use crate::grassmann::{Subspace, chordal};
use crate::linalg::{self, Matrix, column_vector, diagonalize, dot, norm};
use std::sync::Arc;

/// Facts about the maximiser P*.
#[derive(Clone, Copy, Default)]
pub struct Peak {
    pub lambda: f64,
    pub distance: f64,
    /// The norm of the Riemannian gradient of tr(P(A + λP̂)).
    pub gradient_norm: f64,
}

pub trait Inner: Send {
    /// Finds P*, and writes P*x.
    fn maximize(&mut self, x: &[f64], g: &[f64], projected: &mut [f64]) -> Result<Peak>;
    /// Writes P*v.
    fn project(&self, v: &[f64], projected: &mut [f64]);
    fn basis(&self) -> Matrix;
    /// Drops any warm start.
    fn forget(&mut self) {}
}

/// A bound on ‖A‖, unless A or the ball is too small to move Ŷ.
fn size(x: &[f64], g: &[f64], rho: f64) -> Option<f64> {
    Some(2.0 * norm(x) * norm(g)).filter(|&size| (1e-290..f64::MAX).contains(&size) && rho >= LEAST_RADIUS)
}

pub struct Dense {
    subspace: Arc<Subspace>,
    rho: f64,
    basis: Matrix,
}

impl Dense {
    pub fn new(subspace: Arc<Subspace>, rho: f64) -> Self {
        Self { basis: subspace.basis.clone(), subspace, rho }
    }

    fn search(&self, a: &Matrix) -> Result<(f64, Matrix)> {
        let Subspace { basis, projector, .. } = &*self.subspace;
        let (n, k) = basis.shape();
        let top = |lambda: f64| Ok(linalg::columns(&linalg::eigen(&(a + projector * lambda))?.1, n - k..n));
        let distance = |other: &Matrix| chordal(basis, other);
        let mut last: Result<Matrix> = Ok(basis.clone());
        let crossing = boundary::search(self.rho, None, |lambda| {
            last = top(lambda);
            last.as_ref().map_or(self.rho, distance)
        });
        Ok(match crossing {
            Crossing::At(lambda) => (lambda, last?),
            Crossing::Jump { outside, inside } => {
                (inside, boundary::bridge(&top(inside)?, &top(outside)?, self.rho, distance)?)
            }
        })
    }
}

impl Inner for Dense {
    fn maximize(&mut self, x: &[f64], g: &[f64], projected: &mut [f64]) -> Result<Peak> {
        let mut peak = Peak::default();
        self.basis = self.subspace.basis.clone();
        if let Some(size) = size(x, g, self.rho) {
            let half = column_vector(x) * column_vector(g).transpose() / size;
            let a = half.transpose() + half;
            let (lambda, basis) = self.search(&a)?;
            let image = (a + &self.subspace.projector * lambda) * &basis;
            let gradient_norm = 2.0 * size * (&image - &basis * (basis.transpose() * &image)).norm();
            peak = Peak {
                lambda: lambda * size,
                distance: chordal(&self.subspace.basis, &basis),
                gradient_norm,
            };
            self.basis = basis;
        }
        self.project(x, projected);
        Ok(peak)
    }

    fn project(&self, v: &[f64], projected: &mut [f64]) {
        projected.copy_from_slice(&linalg::project(&self.basis, v));
    }

    fn basis(&self) -> Matrix {
        self.basis.clone()
    }
}

pub struct Reduced {
    subspace: Arc<Subspace>,
    rho: f64,
    frame: Frame,
    turn: Turn,
    /// The last λ as a multiple of its first-order estimate.
    warm: f64,
}

impl Reduced {
    pub fn new(subspace: Arc<Subspace>, rho: f64) -> Self {
        let frame = Frame::new(&subspace);
        Self { turn: frame.unturned(), frame, subspace, rho, warm: 1.0 }
    }

    /// The top eigenvectors of A + λP̂ in the frame.
    fn top(&self, a: &[Point; 4], lambda: f64) -> Turn {
        let mut matrix = *a;
        matrix[0][0] += lambda;
        matrix[1][1] += lambda;
        let mut vectors: [Point; 4] = std::array::from_fn(|j| std::array::from_fn(|i| f64::from(i == j)));
        diagonalize(4, matrix.as_flattened_mut(), vectors.as_flattened_mut(), 1e-15);
        // An absent axis is never rotated, so it is still known by its index.
        let value = |i: usize| if self.frame.present[i] { matrix[i][i] } else { f64::NEG_INFINITY };
        let mut order = [0, 1, 2, 3];
        order.sort_unstable_by(|&i, &j| value(j).total_cmp(&value(i)));
        [vectors[order[0]], if self.frame.present[1] { vectors[order[1]] } else { [0.0; 4] }]
    }

    fn search(&mut self, a: &[Point; 4]) -> Result<f64> {
        let coupling = norm(&[a[0][2], a[0][3], a[1][2], a[1][3]]);
        let guess = Guess { lambda: self.warm * coupling / self.rho, slope: 1.0 / coupling };
        let mut turn = self.turn;
        let crossing = boundary::search(self.rho, Some(guess), |lambda| {
            turn = self.top(a, lambda);
            frame::distance(&turn)
        });
        let lambda = match crossing {
            Crossing::At(lambda) => lambda,
            Crossing::Jump { outside, inside } => {
                let width = 1 + usize::from(self.frame.present[1]);
                let [near, far] = [inside, outside].map(|lambda| {
                    Matrix::from_column_slice(4, width, self.top(a, lambda)[..width].as_flattened())
                });
                let bridged =
                    boundary::bridge(&near, &far, self.rho, |basis| linalg::rows(basis, 2..4).norm())?;
                turn[..width].as_flattened_mut().copy_from_slice(bridged.as_slice());
                inside
            }
        };
        self.turn = turn;
        self.warm = Some(lambda * self.rho / coupling).filter(|warm| warm.is_normal()).unwrap_or(1.0);
        Ok(lambda)
    }
}

impl Inner for Reduced {
    fn maximize(&mut self, x: &[f64], g: &[f64], projected: &mut [f64]) -> Result<Peak> {
        self.frame.span(&self.subspace, x, g, projected);
        self.turn = self.frame.unturned();
        let Some(size) = size(x, g, self.rho) else { return Ok(Peak::default()) };
        let (x, g) = (self.frame.coordinates(x), self.frame.coordinates(g));
        let a: [Point; 4] =
            std::array::from_fn(|j| std::array::from_fn(|i| (x[i] * g[j] + g[i] * x[j]) / size));
        let lambda = self.search(&a)?;
        self.frame.correct(&self.turn, &x, projected);
        let gradient = frame::gradient(&self.turn, |v| {
            std::array::from_fn(|i| dot(&a[i], v) + if i < 2 { lambda * v[i] } else { 0.0 })
        });
        Ok(Peak {
            lambda: lambda * size,
            distance: frame::distance(&self.turn),
            gradient_norm: size * norm(gradient.as_flattened()),
        })
    }

    fn project(&self, v: &[f64], projected: &mut [f64]) {
        self.subspace.project_into(v, projected);
        self.frame.correct(&self.turn, &self.frame.coordinates(v), projected);
    }

    fn basis(&self) -> Matrix {
        self.frame.basis(&self.subspace, &self.turn)
    }

    fn forget(&mut self) {
        self.warm = 1.0;
    }
}
