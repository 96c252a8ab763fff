//! The few operations on complex matrices that frequency responses need.

use super::eigenvalues::eigenvalues;
use crate::linalg::Matrix;

pub type Complex = nalgebra::Complex<f64>;
pub type ComplexMatrix = nalgebra::DMatrix<Complex>;

pub const ZERO: Complex = Complex::new(0.0, 0.0);
pub const ONE: Complex = Complex::new(1.0, 0.0);

/// Osborne's balancing is exact after one pass for two channels, and near enough after these for more.
const BALANCING_PASSES: usize = 4;

pub fn modulus(value: Complex) -> f64 {
    value.norm_sqr().sqrt()
}

pub fn argument(value: Complex) -> f64 {
    value.im.atan2(value.re)
}

pub fn from_real(matrix: &Matrix) -> ComplexMatrix {
    build(matrix.nrows(), matrix.ncols(), &|i, j| matrix[(i, j)].into())
}

/// Takes its entries through a pointer, so that one copy of the code serves every caller.
pub fn build(rows: usize, columns: usize, entry: &dyn Fn(usize, usize) -> Complex) -> ComplexMatrix {
    ComplexMatrix::from_fn(rows, columns, entry)
}

/// `shift`·I + `factor`·`matrix`.
pub fn shifted(shift: f64, factor: f64, matrix: &ComplexMatrix) -> ComplexMatrix {
    build(matrix.nrows(), matrix.ncols(), &|i, j| matrix[(i, j)] * factor + f64::from(i == j) * shift)
}

pub fn product(left: &ComplexMatrix, right: &ComplexMatrix) -> ComplexMatrix {
    build(left.nrows(), right.ncols(), &|i, j| (0..left.ncols()).map(|k| left[(i, k)] * right[(k, j)]).sum())
}

/// Replaces `right` by `matrix`⁻¹·`right`, and returns the determinant.
/// Zeros below the diagonal cost nothing, so a Hessenberg matrix takes quadratic time.
pub fn solve(mut matrix: ComplexMatrix, right: &mut ComplexMatrix) -> Complex {
    let (n, mut determinant) = (matrix.nrows(), ONE);
    for k in 0..n {
        let size = |i: usize| matrix[(i, k)].norm_sqr();
        let pivot = (k..n).fold(k, |best, i| if size(i) > size(best) { i } else { best });
        if pivot != k {
            matrix.swap_rows(k, pivot);
            right.swap_rows(k, pivot);
            determinant = -determinant;
        }
        determinant *= matrix[(k, k)];
        for i in k + 1..n {
            if matrix[(i, k)] != ZERO {
                let factor = matrix[(i, k)] / matrix[(k, k)];
                subtract_row(&mut matrix, i, factor, k);
                subtract_row(right, i, factor, k);
            }
        }
    }
    for k in (0..n).rev() {
        (k + 1..n).for_each(|i| subtract_row(right, k, matrix[(k, i)], i));
        (0..right.ncols()).for_each(|j| right[(k, j)] /= matrix[(k, k)]);
    }
    determinant
}

fn subtract_row(matrix: &mut ComplexMatrix, from: usize, factor: Complex, row: usize) {
    let rows = matrix.nrows();
    matrix.as_mut_slice().chunks_exact_mut(rows).for_each(|column| column[from] -= factor * column[row]);
}

/// The largest singular value, after the diagonal scaling that makes it independent of the channels' units.
/// It bounds the structured singular value for one complex factor per channel, and equals it for two.
pub fn structured_norm(mut matrix: ComplexMatrix) -> f64 {
    let n = matrix.nrows();
    if n == 1 {
        return modulus(matrix[(0, 0)]);
    }
    for k in (0..n).cycle().take(BALANCING_PASSES * n) {
        let others = || (0..n).filter(move |&i| i != k);
        let row: f64 = others().map(|j| matrix[(k, j)].norm_sqr()).sum();
        let column: f64 = others().map(|i| matrix[(i, k)].norm_sqr()).sum();
        let factor = ((column + 1e-30) / (row + 1e-30)).sqrt().sqrt();
        for i in others() {
            matrix[(k, i)] *= factor;
            matrix[(i, k)] /= factor;
        }
    }
    let gram = product(&build(n, n, &|i, j| matrix[(j, i)].conj()), &matrix);
    eigenvalues(gram)
        .map_or(f64::INFINITY, |squares| squares.iter().fold(0.0, |most, s| s.re.max(most)).sqrt())
}
