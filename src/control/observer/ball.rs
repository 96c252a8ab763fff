//! The min-max problem on the model's whole past and future.
//!
//! The past of b is the least one that leads to the estimated state, and the future is measured by its cost.
//! Ŷ then splits into planes. In each, a past of length p has a best future of length σp, and the σ² are the
//! eigenvalues of ΣP: the covariance that such pasts leave in the state, times the regulator's cost.

use super::regulator::{Regulator, root};
use crate::control::riccati;
use crate::error::Result;
use crate::linalg::{self, Matrix, beside, column, columns, dot, identity, stack};
use crate::robust::modes::plane_modes;
use crate::robust::secular::{self, CAP_MARGIN, Slope};
use crate::robust::spectrum::{self, TOLERANCE};
use serde::{Deserialize, Serialize};

/// A plane whose σ² is this share of the largest holds rounding alone.
const NEGLIGIBLE: f64 = 1e-12;

/// The planes, which do not depend on ρ.
pub struct Planes {
    /// σ, largest first.
    pub slopes: Vec<f64>,
    /// From z to each plane's past coordinate.
    coordinates: Matrix,
    /// The best first move for a unit of each.
    moves: Matrix,
}

impl Planes {
    /// `gamma` is on past inputs and past outputs, and `heaviest` is s.
    pub fn new(regulator: &Regulator, gamma: (f64, f64), heaviest: f64) -> Result<Self> {
        let Regulator { expanded, plant, riccati, .. } = regulator;
        // Units in which both parts of the past have the larger of their weights.
        let unit = |own: f64| ((1.0 + gamma.0.max(gamma.1)) / (1.0 + own)).sqrt();
        let (p, in_transit) = (plant.outputs(), expanded.states() - plant.core.states());
        let noise_gain = stack(&[&plant.noise_gain, &Matrix::zeros(in_transit, p)]);
        let into_state = beside(&[&(&expanded.b * unit(gamma.0)), &(noise_gain * unit(gamma.1))]);
        let into_output = beside(&[&(&expanded.d * unit(gamma.0)), &(identity(p) * unit(gamma.1))]);
        let (_, covariance) = riccati::kalman(&expanded.a, &expanded.c, &into_state, &into_output)?;

        let future = root(&(&riccati.cost / heaviest))?;
        let (squares, turn) = linalg::eigen(&(&future * &covariance * future.transpose()))?;
        let floor = NEGLIGIBLE * linalg::largest(&squares);
        let kept: Vec<usize> = (0..squares.len()).rev().filter(|&i| squares[i] > floor).collect();
        let slopes: Vec<f64> = kept.iter().map(|&i| squares[i].sqrt()).collect();
        let lengths = linalg::pick_columns(&turn, &kept).transpose() * future;
        let coordinates = linalg::scale_rows(&lengths, |i| 1.0 / slopes[i]);
        // The columns of Σ·coordinatesᵀ are the states that a unit of each coordinate stands for.
        let moves = -&riccati.gain * covariance * coordinates.transpose();
        Ok(Self { slopes, coordinates, moves })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ball {
    /// Per plane, a column that takes its past coordinate from the observer's deviation.
    pub coordinates: Matrix,
    pub slopes: Vec<f64>,
    /// Per plane, a column with the best first move for a unit of its coordinate.
    pub moves: Matrix,
    /// The negative mode of each plane, then the positive ones, and their shares of its coordinate.
    pub d: Vec<f64>,
    pub shares: Vec<f64>,
    pub rho: f64,
    pub gamma: f64,
    /// s.
    pub heaviest: f64,
}

impl Ball {
    pub fn new(regulator: &Regulator, rho: f64, gamma: (f64, f64), heaviest: f64) -> Result<Self> {
        let Planes { slopes, coordinates, moves } = Planes::new(regulator, gamma, heaviest)?;
        let (rho, gamma, count) = (spectrum::radius(rho), gamma.0.max(gamma.1), slopes.len());
        let modes: Vec<_> =
            slopes.iter().map(|slope| plane_modes(slope.atan(), 1.0 / (1.0 + gamma), rho)).collect();
        let by_sign = || (0..2).flat_map(|sign| modes.iter().map(move |pair| pair[sign]));
        Ok(Self {
            coordinates: (coordinates * &regulator.prediction).transpose(),
            moves: columns(&moves, 0..count),
            d: by_sign().map(|mode| mode.d).collect(),
            shares: by_sign().map(|mode| mode.past).collect(),
            slopes,
            rho,
            gamma,
            heaviest,
        })
    }

    /// The end of μ's range.
    pub fn cap(&self) -> f64 {
        (1.0 - CAP_MARGIN) / (self.rho * self.rho)
    }

    /// The γ at which a law without a ball would make the same plan. It rises with μ, from 0 without bound.
    #[inline]
    pub fn effective_gamma(&self, mu: f64) -> f64 {
        let (square, gamma) = (self.rho * self.rho, self.gamma);
        gamma * mu / ((1.0 - mu * square) * (1.0 + gamma + mu * (1.0 - square)))
    }

    /// The share of a plane's best future that the plan P̂x leaves out.
    #[inline]
    pub fn shrinkage(&self, plane: usize, effective_gamma: f64) -> f64 {
        let square = self.slopes[plane] * self.slopes[plane];
        square / (1.0 + effective_gamma + square)
    }
}

/// The workspace for a [`Ball`].
pub struct BallSolver {
    past: Vec<f64>,
    z: Vec<f64>,
    /// The last multiplier, from which the next search starts.
    pub mu: f64,
}

impl BallSolver {
    pub fn new(ball: &Ball) -> Self {
        Self { past: vec![0.0; ball.slopes.len()], z: vec![0.0; ball.d.len()], mu: 0.0 }
    }

    /// Adds to `first_move` how the robust plan's differs from the regulator's.
    #[inline]
    pub fn solve(&mut self, ball: &Ball, deviation: &[f64], first_move: &mut [f64]) {
        let count = self.past.len();
        for (i, past) in self.past.iter_mut().enumerate() {
            *past = dot(column(&ball.coordinates, i), deviation);
            (self.z[i], self.z[count + i]) = (ball.shares[i] * *past, ball.shares[count + i] * *past);
        }
        let slope = |mu| Slope::at(mu, &ball.d, &self.z, count);
        self.mu = secular::minimize(self.mu, ball.cap(), 1.0 / (ball.rho * ball.rho), TOLERANCE, slope);
        let gamma = ball.effective_gamma(self.mu);
        for (i, past) in self.past.iter().enumerate() {
            linalg::axpy(first_move, -ball.shrinkage(i, gamma) * past, column(&ball.moves, i));
        }
    }

    /// The worst case of the last solution, which no x betters: pasts that no trajectory has put φ's pole at the cap.
    pub fn cost(&self, ball: &Ball) -> f64 {
        ball.heaviest * (1.0 + ball.gamma) * secular::value(self.mu, &ball.d, &self.z)
    }

    /// A bound on the worst case after adding moves that cost `extra` on the model.
    pub fn cost_with(&self, ball: &Ball, extra: f64) -> f64 {
        let (cost, square, gamma) = (self.cost(ball), ball.rho * ball.rho, ball.gamma);
        // By the solver's own bound, and by the triangle inequality.
        let separate = cost + extra * (1.0 + gamma) * (1.0 / (1.0 + self.mu * (1.0 - square)) + 1.0 / gamma);
        (cost.sqrt() + (extra * (1.0 + gamma * square)).sqrt()).powi(2).min(separate)
    }

    /// ‖w − P̂x‖, where w = b − W⁻¹ν.
    pub fn shift(&self, ball: &Ball) -> f64 {
        let (count, gamma, root) =
            (self.past.len(), ball.effective_gamma(self.mu), (1.0 + ball.gamma).sqrt());
        let plane = |i: usize| {
            let passed = |at: usize| self.z[at] * self.mu * ball.d[at] / (1.0 + self.mu * ball.d[at]);
            let (sine, cosine) = (-ball.shares[i], ball.shares[count + i]);
            let nominal = (1.0 - ball.shrinkage(i, gamma)) * self.past[i];
            let past = cosine * passed(count + i) - sine * passed(i) - nominal;
            let future = root * (sine * passed(count + i) + cosine * passed(i)) - ball.slopes[i] * nominal;
            past * past + future * future
        };
        (0..count).map(plane).sum::<f64>().sqrt()
    }
}
