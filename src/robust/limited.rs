//! The exact solver with bounds on the nominal trajectory: low ≤ EP̂x ≤ high.
//!
//! For a fixed μ the multipliers η solve a QP. With Ĝ = EP̂W⁻¹F, a = t + μ(1 − ρ²),
//! ω = a·d/((1 − ρ²)(1 + μd)) and θ = 1 − td/(1 − ρ²), the bounded values are Ĝ(ω·z̃), where z̃ = z − θ·Ĝᵀη.
//! The slope in μ is that of the problem without bounds at z̃, so the same Newton iteration serves.

use super::secular::{self, CAP_MARGIN, Slope};
use super::spectrum::Spectrum;
use super::weight::Weight;
use crate::error::Result;
use crate::grassmann::Subspace;
use crate::linalg::{self, Matrix, Panels, column, dot, times, transposed_times};
use crate::qp::{Bounds, Outcome, Qp};
use std::sync::Arc;

/// The formulas divide by 1 − ρ².
const LARGEST_RADIUS: f64 = 1.0 - 1e-6;
pub const TOLERANCE: f64 = 1e-9;
/// For the first guess of μ.
pub const ROUGH_TOLERANCE: f64 = 1e-4;

/// The factored problem.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Limited {
    pub spectrum: Spectrum,
    /// The trailing rows of P̂W⁻¹F, one per column.
    pub nominal: Matrix,
    /// Ĝ.
    pub rows: Matrix,
}

/// Its workspace.
pub struct LimitedSolver {
    problem: Arc<Limited>,
    /// Any t up to 1/λmax(W) gives a valid bound.
    t: f64,
    leading: Panels,
    qp: Qp,
    theta: Vec<f64>,
    fixed: Vec<f64>,
    z: Vec<f64>,
    /// z̃.
    shifted: Vec<f64>,
    omega: Vec<f64>,
    retained: Vec<f64>,
    scratch: Vec<f64>,
    free: Vec<f64>,
    mu: f64,
}

/// The whole of the last solution.
pub struct Bounded {
    pub x: Vec<f64>,
    /// b − W⁻¹ν.
    pub trajectory: Vec<f64>,
    /// The trailing rows of P̂x.
    pub nominal: Vec<f64>,
    pub cost: f64,
    pub lower_bound: f64,
    pub optimal: bool,
}

impl Limited {
    /// `picker` is E, on the rows after the `leading` ones.
    pub fn new(subspace: &Subspace, weight: &Weight, rho: f64, picker: &Matrix) -> Result<Self> {
        let spectrum = Spectrum::new(subspace, weight, rho.min(LARGEST_RADIUS))?;
        let n = subspace.rows();
        let leading = n - picker.ncols();
        let nominal = linalg::rows(&subspace.projector, leading..n) * &spectrum.lift;
        Ok(Self { spectrum, rows: picker * &nominal, nominal: nominal.transpose() })
    }
}

impl LimitedSolver {
    pub fn new(problem: Arc<Limited>) -> Self {
        let (n, trailing) = problem.nominal.shape();
        Self {
            t: 0.0,
            leading: Panels::new(&linalg::rows(&problem.spectrum.forward, 0..n - trailing).transpose()),
            qp: Qp::with_metric(&problem.rows),
            theta: vec![0.0; n],
            fixed: vec![0.0; n],
            z: vec![0.0; n],
            shifted: vec![0.0; n],
            omega: vec![0.0; n],
            retained: vec![0.0; n],
            scratch: vec![0.0; n],
            free: vec![0.0; problem.rows.nrows()],
            mu: 0.0,
            problem,
        }
    }

    /// Sets the rows of b that stay fixed from step to step.
    pub fn set_trailing(&mut self, trailing: &[f64]) {
        let leading = self.z.len() - trailing.len();
        for (j, fixed) in self.fixed.iter_mut().enumerate() {
            *fixed = dot(&column(&self.problem.spectrum.forward, j)[leading..], trailing);
        }
    }

    pub fn warm_start(&self, stored: &mut Vec<f64>) {
        stored.push(self.mu);
        self.qp.warm_start(stored);
    }

    pub fn set_warm_start(&mut self, stored: &mut &[f64]) {
        self.mu = stored.split_off_first().map_or(0.0, |mu| mu.max(0.0));
        self.qp.set_warm_start(stored);
    }

    /// Sets t as a share of 1/λmax(W). Needed before the first solve.
    pub fn set_t(&mut self, t: f64) {
        if std::mem::replace(&mut self.t, t) != t {
            let inside = 1.0 - self.problem.spectrum.rho * self.problem.spectrum.rho;
            self.theta
                .iter_mut()
                .zip(&self.problem.spectrum.d)
                .for_each(|(theta, d)| *theta = 1.0 - t * d / inside);
        }
    }

    pub fn forget(&mut self) {
        self.mu = 0.0;
        self.qp.forget();
    }

    /// Writes the first trailing entries of P̂x. Where the bounds cannot be met, it ignores them.
    pub fn solve(&mut self, leading: &[f64], bounds: &Bounds, wanted: &mut [f64]) -> Outcome {
        self.leading.apply(leading, &mut self.z);
        linalg::axpy(&mut self.z, 1.0, &self.fixed);
        let pole = self.t * self.problem.spectrum.reach();
        let cap = pole * (1.0 - CAP_MARGIN);
        // Start from the best μ for the last step's multipliers, which costs no QP.
        self.shift();
        let Spectrum { d, split, .. } = &self.problem.spectrum;
        let start = secular::minimize(self.mu, cap, pole, ROUGH_TOLERANCE, |mu| {
            Slope::at(mu, d, &self.shifted, *split)
        });
        let mut outcome = Ok(());
        secular::minimize(start, cap, pole, TOLERANCE, |mu| {
            self.set_multiplier(mu);
            outcome = outcome.and_then(|()| self.bound(bounds));
            self.shift();
            self.slope()
        });
        self.scratch
            .iter_mut()
            .zip(&self.omega)
            .zip(&self.shifted)
            .for_each(|((to, omega), z)| *to = omega * z);
        wanted
            .iter_mut()
            .enumerate()
            .for_each(|(i, entry)| *entry = dot(column(&self.problem.nominal, i), &self.scratch));
        outcome
    }

    fn set_multiplier(&mut self, mu: f64) {
        self.mu = mu;
        let gain = self.t / (1.0 - self.problem.spectrum.rho * self.problem.spectrum.rho) + mu;
        for ((omega, retained), d) in
            self.omega.iter_mut().zip(&mut self.retained).zip(&self.problem.spectrum.d)
        {
            *retained = 1.0 / (1.0 + mu * d);
            *omega = gain * d * *retained;
        }
    }

    fn bound(&mut self, bounds: &Bounds) -> Outcome {
        self.qp
            .metric_mut()
            .iter_mut()
            .zip(&self.omega)
            .zip(&self.theta)
            .for_each(|((to, omega), theta)| *to = omega * theta);
        self.scratch.iter_mut().zip(&self.omega).zip(&self.z).for_each(|((to, omega), z)| *to = omega * z);
        self.qp.evaluate(&self.scratch, &mut self.free);
        self.qp.solve(&self.free, bounds)
    }

    fn shift(&mut self) {
        for (((shifted, z), theta), pull) in
            self.shifted.iter_mut().zip(&self.z).zip(&self.theta).zip(self.qp.pull())
        {
            *shifted = z - theta * pull;
        }
    }

    /// The slope at z̃, with the curvature that comes from η following μ.
    fn slope(&mut self) -> Slope {
        let Spectrum { d, split, .. } = &self.problem.spectrum;
        let mut slope = Slope::at(self.mu, d, &self.shifted, *split);
        // ∂ω/∂μ = θd/(1 + μd)².
        let drift = |i: usize| self.theta[i] * d[i] * self.retained[i] * self.retained[i] * self.shifted[i];
        self.scratch.iter_mut().enumerate().for_each(|(i, to)| *to = drift(i));
        self.qp.respond(&mut self.scratch);
        slope.negative.steepen((0..*split).map(|i| drift(i) * self.scratch[i]).sum());
        slope.positive.steepen((*split..d.len()).map(|i| drift(i) * self.scratch[i]).sum());
        slope
    }

    pub fn solution(&self) -> Bounded {
        let Spectrum { d, forward, lift, unit, .. } = &self.problem.spectrum;
        let modes = || 0..d.len();
        let nu: Vec<f64> = modes().map(|i| self.retained[i] * self.shifted[i] + self.qp.pull()[i]).collect();
        let trajectory = times(lift, &linalg::difference(&self.z, &nu));
        let mut x = trajectory.clone();
        linalg::axpy(&mut x, self.t, &times(forward, &nu));
        let passed: Vec<f64> = modes().map(|i| self.omega[i] * self.shifted[i]).collect();
        let cost = unit * (secular::value(self.mu, d, &self.z) + self.qp.cost());
        let lower_bound = self.problem.spectrum.lower_bound(&self.z, self.mu).min(cost);
        let optimal = self.problem.spectrum.meet(cost, lower_bound, &self.z);
        Bounded {
            x,
            trajectory,
            nominal: transposed_times(&self.problem.nominal, &passed),
            cost,
            lower_bound,
            optimal,
        }
    }
}
