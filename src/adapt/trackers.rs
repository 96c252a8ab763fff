//! GREAT and GeRoST: gradient steps on the Grassmannian, towards the latest windows.

use crate::behavior::Behavior;
use crate::error::Result;
use crate::linalg::{self, Matrix, Svd, beside, columns, scale_columns};

/// The steps that each takes on a stretch.
const GREAT_STEPS: usize = 8;
const GEROST_STEPS: usize = 2;
/// GeRoST's α, which is 1/(4σ₁²) for an orthonormal matrix.
const GEROST_STEP: f64 = 0.25;
/// Its estimate keeps the old subspace wherever the windows are weaker than this many times their noise.
const OLD_INFORMATION: f64 = 3.0;
/// Its multiplier λ lies in this range.
const MULTIPLIERS: (f64, f64) = (2.0, 1e9);
const BISECTIONS: usize = 50;
/// The windows have left the subspace once their squares outside it are this many times the noise's.
const ASTRAY: f64 = 2.0;

/// The latest windows as columns, and the standard deviation of their noise.
pub struct Windows {
    columns: Matrix,
    noise: f64,
}

impl Windows {
    /// Unless the behavior is raw they lose their mean, and any constant load with it.
    pub fn new(behavior: &Behavior, samples: &[f64], noise: &[f64]) -> Self {
        let (q, depth) = (behavior.channels(), behavior.depth());
        let count = samples.len() / q + 1 - depth;
        let mean = |row: usize| samples[row..].iter().step_by(q).take(count).sum::<f64>() / count as f64;
        let means: Vec<f64> =
            (0..q * depth).map(|row| if behavior.saved().raw { 0.0 } else { mean(row) }).collect();
        let columns = Matrix::from_fn(q * depth, count, |row, j| samples[j * q + row] - means[row]);
        Self { columns, noise: linalg::largest(noise) }
    }

    /// Whether they lie further from the subspace than noise explains.
    pub fn have_left(&self, basis: &Matrix) -> bool {
        let outside = self.columns.norm_squared() - (basis.transpose() * &self.columns).norm_squared();
        let freedom = (basis.nrows() - basis.ncols()) * self.columns.ncols();
        outside > ASTRAY * freedom as f64 * self.noise * self.noise
    }
}

/// The columns of `from`, each turned by its angle towards the same column of `towards`.
fn turned(from: &Matrix, towards: &Matrix, angles: &[f64]) -> Matrix {
    let sum = scale_columns(from, |j| angles[j].cos()) + scale_columns(towards, |j| angles[j].sin());
    linalg::orthonormalize(&sum).0
}

/// Y ← Exp(−αG), with G = −2(I − YYᵀ)WWᵀY and α = 1/(4σ₁²).
pub fn great(mut basis: Matrix, windows: &Windows) -> Result<Matrix> {
    let covariance = &windows.columns * windows.columns.transpose();
    let step = 0.25 / linalg::largest(&linalg::eigen(&covariance)?.0).max(f64::MIN_POSITIVE);
    for _ in 0..GREAT_STEPS {
        let pulled = &covariance * &basis;
        let tangent = Svd::of(&((&pulled - &basis * (basis.transpose() * &pulled)) * (2.0 * step)))?;
        basis = turned(&(basis * &tangent.right), &tangent.left, &tangent.values);
    }
    Ok(basis)
}

/// In each principal plane of Y and Ŵ, by how much the top eigenvector of λŴŴᵀ − YYᵀ lies beyond Ŵ. λ is
/// the least that keeps it within the chordal distance ρ of Ŵ.
fn worst_turns(angles: &[f64], rho: f64) -> Vec<f64> {
    let turns = |multiplier: f64| {
        angles.iter().map(move |angle| 0.5 * (2.0 * angle).sin().atan2(multiplier - (2.0 * angle).cos()))
    };
    let (mut low, mut high) = MULTIPLIERS;
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        let is_inside = turns(middle).map(|turn| turn.sin().powi(2)).sum::<f64>() <= rho * rho;
        (low, high) = if is_inside { (low, middle) } else { (middle, high) };
    }
    turns(high).collect()
}

/// The same steps with the worst subspace within ρ of `estimate` for W. They stay in the principal planes.
fn towards_worst(basis: &Matrix, estimate: &Matrix, rho: f64) -> Result<Matrix> {
    let planes = Svd::of(&(basis.transpose() * estimate))?;
    let from = basis * &planes.left;
    let across = estimate * &planes.right - scale_columns(&from, |j| planes.values[j]);
    let sines: Vec<f64> = (0..from.ncols()).map(|j| linalg::norm(linalg::column(&across, j))).collect();
    let first: Vec<f64> =
        sines.iter().zip(&planes.values).map(|(sine, cosine)| sine.atan2(*cosine)).collect();
    let mut angles = first.clone();
    for _ in 0..GEROST_STEPS {
        let turns = worst_turns(&angles, rho);
        angles
            .iter_mut()
            .zip(turns)
            .for_each(|(angle, turn)| *angle -= GEROST_STEP * (2.0 * (*angle + turn)).sin());
    }
    let towards = scale_columns(&across, |j| 1.0 / sines[j].max(f64::EPSILON));
    Ok(turned(&from, &towards, &linalg::difference(&first, &angles)))
}

/// A closed loop's windows span too few directions for a subspace, so the old one fills in the rest.
pub fn gerost(basis: Matrix, windows: &Windows, rho: f64) -> Result<Matrix> {
    let floor = OLD_INFORMATION * windows.noise * (windows.columns.ncols() as f64).sqrt();
    let estimate = Svd::left_of(&beside(&[&windows.columns, &(&basis * floor)]))?.left;
    towards_worst(&basis, &columns(&estimate, 0..basis.ncols()), rho)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grassmann::chordal;
    use crate::random::{Random, Stream};

    fn gaussian(rows: usize, columns: usize, seed: u64) -> Matrix {
        Random::new(seed, Stream::Search).normals(&vec![1.0; rows], columns)
    }

    /// One step as the papers print it, with the exponential map as the matrix exponential's series.
    fn dense_step(basis: &Matrix, covariance: &Matrix, step: f64) -> Matrix {
        let identity = linalg::identity(basis.nrows());
        let tangent = (&identity - basis * basis.transpose()) * covariance * basis * (2.0 * step);
        let skew = &tangent * basis.transpose() - basis * tangent.transpose();
        (1..30).rev().fold(identity.clone(), |sum, k| &identity + &skew * sum / f64::from(k)) * basis
    }

    #[test]
    fn great_takes_the_printed_steps() {
        let (start, data) = (linalg::orthonormalize(&gaussian(9, 3, 1)).0, gaussian(9, 20, 2));
        let (covariance, step) = (&data * data.transpose(), 0.25 / Svd::of(&data).unwrap().values[0].powi(2));
        let dense = (0..GREAT_STEPS).fold(start.clone(), |basis, _| dense_step(&basis, &covariance, step));
        assert!(chordal(&great(start, &Windows { columns: data, noise: 0.0 }).unwrap(), &dense) < 1e-7);
    }

    #[test]
    fn gerost_steps_against_the_top_eigenvectors() {
        let (start, rho) = (linalg::orthonormalize(&gaussian(9, 3, 1)).0, 0.1);
        let estimate = linalg::orthonormalize(&(&start + gaussian(9, 3, 2) * 0.3)).0;
        let dense = (0..GEROST_STEPS).fold(start.clone(), |basis, _| {
            let worst = |multiplier: f64| {
                let matrix = &estimate * estimate.transpose() * multiplier - &basis * basis.transpose();
                let (values, vectors) = linalg::eigen(&matrix).unwrap();
                linalg::pick_columns(&vectors, &linalg::ascending(&values)[6..])
            };
            let (_, multiplier) = (0..60).fold((2.0, 1e3), |(low, high), _| match 0.5 * (low + high) {
                middle if chordal(&worst(middle), &estimate) > rho => (middle, high),
                middle => (low, middle),
            });
            dense_step(&basis, &(worst(multiplier) * worst(multiplier).transpose()), GEROST_STEP)
        });
        assert!(chordal(&towards_worst(&start, &estimate, rho).unwrap(), &dense) < 1e-7);
    }
}
