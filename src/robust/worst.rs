//! The worst subspace for a given x.

use super::frame::Frame;
use super::inner::{Inner, Peak, Reduced};
use super::weight::Weight;
use crate::error::Result;
use crate::grassmann::Subspace;
use crate::linalg::{Matrix, axpy, norm};
use crate::random::{Random, Stream};
use std::sync::Arc;

const RANDOM_STARTS: usize = 6;
const MAX_STEPS: usize = 2_000;

/// Ŷ turned in the plane of P̂ν and P̂⊥ν until it is orthogonal to ν, or has moved by ρ.
pub fn turned_away(subspace: &Subspace, rho: f64, normal: &[f64]) -> Matrix {
    let mut frame = Frame::new(subspace);
    frame.span(subspace, normal, normal, &mut vec![0.0; normal.len()]);
    let [along, _, across, _] = frame.coordinates(normal);
    let (sine, cosine) = along.abs().atan2(across.abs()).min(rho.min(1.0).asin()).sin_cos();
    let mut turn = frame.unturned();
    turn[0] = [cosine, 0.0, -sine, 0.0];
    frame.basis(subspace, &turn)
}

/// A local maximum of one x's cost over the ball.
#[derive(Clone)]
pub struct Summit {
    pub cost: f64,
    pub basis: Matrix,
    pub peak: Peak,
}

/// Ascends the cost of one x over the chordal ball.
///
/// With m = λmin(W), the cost is m·xᵀPx − 2cᵀPx + (Px)ᵀ(W − mI)(Px) + constant, which is convex in P. Its
/// tangent at the current P is a tr(PA) that the inner step maximises over the whole ball. So each step
/// follows the Riemannian gradient as far as it pays, stays in the ball, and never lowers the cost.
pub struct Ascent<'a> {
    inner: Reduced,
    peak: Peak,
    weight: &'a Weight,
    b: &'a [f64],
    x: &'a [f64],
}

impl<'a> Ascent<'a> {
    pub fn new(subspace: &Arc<Subspace>, weight: &'a Weight, rho: f64, b: &'a [f64], x: &'a [f64]) -> Self {
        Self { inner: Reduced::new(subspace.clone(), rho), peak: Peak::default(), weight, b, x }
    }

    /// Climbs from the subspace that projects x on `w`. Leaves the last Px there, and returns its cost.
    pub fn climb(&mut self, w: &mut [f64], steps: usize) -> Result<f64> {
        let mut cost = 0.0;
        for _ in 0..steps {
            let mut g = self.weight.apply(&crate::linalg::difference(w, self.b));
            axpy(&mut g, -self.weight.min, w);
            axpy(&mut g, 0.5 * self.weight.min, self.x);
            self.peak = self.inner.maximize(self.x, &g, w)?;
            let before = std::mem::replace(&mut cost, self.weight.cost(w, self.b));
            if cost - before <= 1e-13 * cost {
                break;
            }
        }
        Ok(cost)
    }

    /// Climbs all the way from the subspace that projects x on `start`.
    pub fn summit(&mut self, mut start: Vec<f64>) -> Result<Summit> {
        let cost = self.climb(&mut start, MAX_STEPS)?;
        Ok(Summit { cost, basis: self.inner.basis(), peak: self.peak })
    }

    /// The best summit from these projections of x, and from a few scattered about the first.
    pub fn highest(&mut self, mut starts: Vec<Vec<f64>>, rho: f64) -> Result<Summit> {
        let mut random = Random::new(0, Stream::Search);
        for _ in 0..RANDOM_STARTS / 2 {
            let direction = self.weight.apply(&self.x.iter().map(|_| random.normal()).collect::<Vec<_>>());
            for sign in [-1.0, 1.0] {
                let mut start = starts[0].clone();
                axpy(&mut start, sign * rho.min(1.0) * norm(self.x) / norm(&direction), &direction);
                starts.push(start);
            }
        }
        let mut best = Summit { cost: f64::NEG_INFINITY, basis: Matrix::zeros(0, 0), peak: self.peak };
        for mut start in starts {
            let cost = self.climb(&mut start, MAX_STEPS)?;
            if cost > best.cost {
                best = Summit { cost, basis: self.inner.basis(), peak: self.peak };
            }
        }
        Ok(best)
    }
}
