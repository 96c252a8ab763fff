//! Subspaces, and the distances between them.

use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{self, Matrix, Panels, Svd, difference, norm, times, transposed_times};
use crate::numbers::Numbers;
use serde::Deserialize;

/// How the sines of the principal angles are summed up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Metric {
    /// Their 2-norm.
    #[default]
    Chordal,
    /// The largest.
    Gap,
}

/// The sines of the principal angles between two column spans, largest first.
pub fn principal_sines(a: &Numbers, b: &Numbers) -> Result<Vec<f64>> {
    let a = orthonormal_basis("a", a.matrix("a")?)?;
    let b = orthonormal_basis("b", b.sized("b", a.nrows(), a.ncols())?)?;
    Ok(Svd::of(&outside(&a, &b))?.values.into_iter().map(|sine| sine.min(1.0)).collect())
}

/// The distance between the column spans of two n×k matrices, which need not be orthonormal.
pub fn subspace_distance(a: &Numbers, b: &Numbers, metric: Metric) -> Result<f64> {
    let sines = principal_sines(a, b)?;
    Ok(match metric {
        Metric::Chordal => norm(&sines),
        Metric::Gap => sines[0],
    })
}

/// (I − AAᵀ)B. Its singular values keep the small angles that k − tr(PP̂) rounds away.
fn outside(a: &Matrix, b: &Matrix) -> Matrix {
    b - a * (a.transpose() * b)
}

/// The chordal distance between orthonormal bases. Each dimension that one lacks adds a right angle.
pub(crate) fn chordal(a: &Matrix, b: &Matrix) -> f64 {
    let (larger, smaller) = if a.ncols() >= b.ncols() { (a, b) } else { (b, a) };
    (outside(larger, smaller).norm_squared() + (larger.ncols() - smaller.ncols()) as f64).sqrt()
}

pub(crate) fn orthonormal_basis(name: &str, matrix: &Matrix) -> Result<Matrix> {
    let (n, k) = matrix.shape();
    check::size(name, n, "rows", check::MAX_ROWS)?;
    if k > n {
        refuse!(InvalidShape, name, "is {n}×{k}; expected no more columns than rows");
    }
    // Unequal steps of a sine stand in for a random vector, which only the identity leaves as it is.
    let probe: Vec<f64> = (1..=k).map(|i| ((i * i) as f64).sin()).collect();
    if norm(&difference(&transposed_times(matrix, &times(matrix, &probe)), &probe)) <= 1e-14 * n as f64 {
        return Ok(matrix.clone());
    }
    let unit =
        linalg::scale_columns(matrix, |j| 1.0 / linalg::largest(linalg::column(matrix, j)).max(1e-300));
    let (basis, lengths) = linalg::orthonormalize(&unit);
    if let Some(j) = lengths.iter().position(|&length| length < 1e-13) {
        refuse!(InvalidValue, name, "has rank below {k}: column {j} depends on those before it");
    }
    Ok(basis)
}

/// A proper subspace: neither zero nor everything.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Subspace {
    pub basis: Matrix,
    pub projector: Matrix,
    strips: Panels,
}

impl Subspace {
    pub fn new(name: &str, matrix: &Matrix) -> Result<Self> {
        let (n, k) = matrix.shape();
        if k >= n {
            refuse!(InvalidShape, name, "is {n}×{k}; expected fewer columns than rows");
        }
        let basis = orthonormal_basis(name, matrix)?;
        let (strips, rows) = (Panels::new(&basis), basis.transpose());
        let mut projector = Matrix::zeros(n, n);
        // Symmetric, so the entries down to the diagonal give the rest.
        for j in 0..n {
            strips.apply(linalg::column(&rows, j), &mut projector.as_mut_slice()[j * n..=j * n + j]);
        }
        projector.fill_lower_triangle_with_upper_triangle();
        Ok(Self { basis, strips: Panels::new(&projector), projector })
    }

    pub fn rows(&self) -> usize {
        self.basis.nrows()
    }

    pub fn dimension(&self) -> usize {
        self.basis.ncols()
    }

    pub fn project_into(&self, x: &[f64], inside: &mut [f64]) {
        self.strips.apply(x, inside);
    }

    pub fn project(&self, x: &[f64]) -> Vec<f64> {
        let mut inside = vec![0.0; x.len()];
        self.project_into(x, &mut inside);
        inside
    }
}
