//! The exact solver: one eigendecomposition for (Ŷ, W, ρ), then a secular equation for each b.
//!
//! W is divided by its largest eigenvalue throughout, so that t = 1 in the formulas of docs/method.md.

use super::secular::{self, CAP_MARGIN, Slope};
use super::weight::Weight;
use crate::error::Result;
use crate::grassmann::Subspace;
use crate::linalg::{self, Matrix, columns, times, transposed_times};

/// ρ = 0 is solved as this radius, which changes no digit and needs no second set of formulas.
const LEAST_RADIUS: f64 = 1e-20;
/// Halley's method converges cubically, so the error after such a step is about its cube.
pub const TOLERANCE: f64 = 1e-3;

/// The radius as the exact solver uses it: a gap is at most 1.
pub fn radius(rho: f64) -> f64 {
    rho.clamp(LEAST_RADIUS, 1.0)
}

/// W^½(P̂ − ρ²I)W^½ = V diag(d) Vᵀ.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Spectrum {
    /// Ascending. The first `split` = n − k are negative.
    pub d: Vec<f64>,
    pub split: usize,
    /// F = W^½V, so that z = Fᵀb.
    pub forward: Matrix,
    /// W⁻¹F, so that b = lift·z.
    pub lift: Matrix,
    pub rho: f64,
    /// λmax(W), which turns φ back into a cost.
    pub unit: f64,
}

/// The exact solver's answer for one b.
pub struct Saddle {
    pub x: Vec<f64>,
    pub trajectory: Vec<f64>,
    /// The worst subspace is orthogonal to this, when the bounds meet.
    pub normal: Vec<f64>,
    pub cost: f64,
    pub lower_bound: f64,
    pub optimal: bool,
}

impl Spectrum {
    pub fn new(subspace: &Subspace, weight: &Weight, rho: f64) -> Result<Self> {
        let (rho, n) = (radius(rho), subspace.rows());
        let split = n - subspace.dimension();
        let shifted = &subspace.projector - linalg::identity(n) * (rho * rho);
        let (mut d, mut vectors) =
            linalg::eigen(&weight.root_times(&weight.root_times(&shifted, false).transpose(), false))?;
        let lightest = weight.min / weight.max;
        if rho < 0.5 && rho * rho * lightest < 1e-8 {
            resolve_negative(subspace, weight, rho, &mut d, &mut vectors)?;
        }
        // Ostrowski's theorem gives each eigenvalue's sign and range, which rounding must not upset.
        d[..split].iter_mut().for_each(|d| *d = d.clamp(-(rho * rho), -(rho * rho) * lightest));
        d[split..].iter_mut().for_each(|d| *d = d.clamp((1.0 - rho * rho) * lightest, 1.0 - rho * rho));
        let (forward, lift) = (weight.root_times(&vectors, false), weight.root_times(&vectors, true));
        Ok(Self { d, split, forward, lift, rho, unit: weight.max })
    }

    /// t/ρ². It never exceeds −1/min d, since min d ≥ −ρ²/t.
    pub fn reach(&self) -> f64 {
        1.0 / (self.rho * self.rho)
    }

    fn minimize(&self, z: &[f64], start: f64, pole: f64, margin: f64) -> f64 {
        secular::minimize(start, pole * (1.0 - margin), pole, 1e-4 * TOLERANCE, |mu| {
            Slope::at(mu, &self.d, z, self.split)
        })
    }

    /// The max-min value: the least φ up to its pole.
    pub fn lower_bound(&self, z: &[f64], start: f64) -> f64 {
        self.unit * secular::value(self.minimize(z, start, -1.0 / self.d[0], 1e-12), &self.d, z)
    }

    /// Whether a cost and its lower bound agree, up to rounding on the scale of bᵀWb.
    pub fn meet(&self, cost: f64, lower_bound: f64, z: &[f64]) -> bool {
        cost - lower_bound <= 1e-7 * cost + 1e-24 * self.unit * linalg::dot(z, z)
    }

    pub fn solve(&self, b: &[f64]) -> Saddle {
        let z = transposed_times(&self.forward, b);
        let mu = self.minimize(&z, 0.0, self.reach(), CAP_MARGIN);
        let capped = mu >= self.reach() * (1.0 - CAP_MARGIN);
        let cost = self.unit * secular::value(mu, &self.d, &z);
        let lower_bound = if capped { self.lower_bound(&z, mu).min(cost) } else { cost };
        let mut kept: Vec<f64> = z.iter().zip(&self.d).map(|(z, d)| z / (1.0 + mu * d)).collect();
        let passed: Vec<f64> = kept.iter().zip(&self.d).map(|(kept, d)| kept * mu * d).collect();
        let trajectory = times(&self.lift, &passed);
        let mut x = trajectory.clone();
        linalg::add_product(&mut x, &self.forward, &kept);
        if capped {
            // The hard case: b misses the most negative mode, so that mode makes up ‖P̂ν‖ = ρ‖ν‖.
            let slope = Slope::at(mu, &self.d, &z, self.split);
            let missing = ((slope.positive.s + slope.negative.s) / -self.d[0]).max(0.0);
            kept[0] = (kept[0] * kept[0] + missing).sqrt().copysign(kept[0]);
        }
        let normal = times(&self.forward, &kept);
        Saddle { x, trajectory, normal, cost, lower_bound, optimal: self.meet(cost, lower_bound, &z) }
    }
}

/// The negative eigenvalues scale with ρ², and the decomposition's rounding blurs them. Products with Ŷ
/// keep their small size, so one Newton step on the eigenvectors and a solve in their span restore them.
fn resolve_negative(
    subspace: &Subspace,
    weight: &Weight,
    rho: f64,
    d: &mut [f64],
    vectors: &mut Matrix,
) -> Result<()> {
    let (n, split) = (d.len(), d.len() - subspace.dimension());
    let rooted = |span: &Matrix| weight.root_times(span, false);
    let inside = |span: &Matrix| subspace.basis.transpose() * rooted(span);
    let (mut negative, positive) = (columns(vectors, 0..split), columns(vectors, split..n));
    if weight.max > 1e5 * weight.min {
        let coupling = inside(&positive).transpose() * inside(&negative)
            - rooted(&positive).transpose() * rooted(&negative) * (rho * rho);
        let least = 0.5 * weight.min / weight.max;
        let turn = coupling.map_with_location(|i, j, coupling| coupling / (d[split + i] - d[j]).max(least));
        linalg::put(vectors, 0, split, &(&positive + &negative * turn.transpose()));
        negative -= positive * turn;
    }
    let mut small = -(rooted(&negative).transpose() * rooted(&negative));
    // This term is of relative size ρ², and for tinier radii holds rounding alone.
    if rho > 1e-9 {
        let inside = inside(&negative) / rho;
        small += inside.transpose() * &inside;
    }
    let (values, turn) = linalg::eigen(&small)?;
    d.iter_mut().zip(values).for_each(|(d, value)| *d = value * rho * rho);
    linalg::put(vectors, 0, 0, &(negative * turn));
    Ok(())
}
