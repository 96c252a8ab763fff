//! nalgebra's decompositions, with their input, iteration count and output checked.

use super::*;
use crate::error::{Error, Result};

/// A residual above this, on a matrix with entries up to 1, is more than rounding.
const ROUNDING: f64 = 1e-13;

/// The matrix with its largest entry brought to 1, and that entry. nalgebra never returns on NaN.
fn normalized(matrix: &Matrix, task: &str) -> Result<(Matrix, f64)> {
    if !matrix.iter().all(|value| value.is_finite()) {
        return Err(Error::numerical(task));
    }
    let size = largest(matrix.as_slice()).max(f64::MIN_POSITIVE);
    Ok((matrix / size, size))
}

fn iteration_cap(matrix: &Matrix) -> usize {
    100 * (matrix.nrows() + matrix.ncols())
}

fn probe(length: usize) -> Vec<f64> {
    (0..length).map(|i| 1.0 + (i as f64 * 0.618_033_988_75).fract()).collect()
}

/// Whether `matrix · right = left · diag(values)`, tried on one generic combination of columns.
fn holds(matrix: &Matrix, left: &Matrix, values: &[f64], right: &Matrix) -> bool {
    let probe = probe(values.len());
    let scaled: Vec<f64> = probe.iter().zip(values).map(|(a, b)| a * b).collect();
    let residual = difference(&times(matrix, &times(right, &probe)), &times(left, &scaled));
    norm(&residual) <= ROUNDING * norm(&probe) * largest(values).max(1.0)
}

/// The eigenvalues of a symmetric matrix in ascending order, and its eigenvectors as columns.
pub fn eigen(matrix: &Matrix) -> Result<(Vec<f64>, Matrix)> {
    const TASK: &str = "an eigendecomposition";
    let n = matrix.nrows();
    if n == 0 {
        return Ok((vec![], identity(0)));
    }
    let (matrix, size) = normalized(matrix, TASK)?;
    let (mut values, mut vectors) =
        match matrix.clone().try_symmetric_eigen(f64::EPSILON, iteration_cap(&matrix)) {
            Some(found) if found.eigenvectors.sum().is_finite() => {
                (found.eigenvalues.data.into(), found.eigenvectors)
            }
            _ => (vec![0.0; n], identity(n)),
        };
    // The QR iteration can lose half the digits of close eigenvalues' vectors.
    if !holds(&matrix, &vectors, &values, &vectors) {
        let mut nearly_diagonal = vectors.transpose() * &matrix * &vectors;
        diagonalize(n, nearly_diagonal.as_mut_slice(), vectors.as_mut_slice(), 4.0 * f64::EPSILON);
        values = (0..n).map(|i| nearly_diagonal[(i, i)]).collect();
    }
    let order = ascending(&values);
    Ok((order.iter().map(|&i| values[i] * size).collect(), pick_columns(&vectors, &order)))
}

/// A thin singular value decomposition, largest value first.
pub struct Svd {
    pub left: Matrix,
    pub values: Vec<f64>,
    pub right: Matrix,
}

impl Svd {
    pub fn of(matrix: &Matrix) -> Result<Self> {
        const TASK: &str = "a singular value decomposition";
        let (height, width) = matrix.shape();
        if matrix.is_empty() {
            return Ok(Self {
                left: Matrix::zeros(height, 0),
                values: vec![],
                right: Matrix::zeros(width, 0),
            });
        }
        if height < width {
            let Self { left, values, right } = Self::of(&matrix.transpose())?;
            return Ok(Self { left: right, values, right: left });
        }
        let (matrix, size) = normalized(matrix, TASK)?;
        let found = matrix.clone().try_svd_unordered(true, true, 5.0 * f64::EPSILON, iteration_cap(&matrix));
        let found = found.and_then(|found| {
            let (left, right) = (found.u?, found.v_t?.transpose());
            right.sum().is_finite().then(|| Self { left, values: found.singular_values.data.into(), right })
        });
        let found = match found {
            Some(found) if holds(&matrix, &found.left, &found.values, &found.right) => found,
            Some(found) => Self::polish(&matrix, found.right),
            None => Self::polish(&matrix, identity(width)),
        };
        let order: Vec<usize> = ascending(&found.values).into_iter().rev().collect();
        let values = order.iter().map(|&i| found.values[i] * size).collect();
        Ok(Self {
            left: pick_columns(&found.left, &order),
            values,
            right: pick_columns(&found.right, &order),
        })
    }

    /// The same with `right` left empty, which is a third quicker where no singular value is tiny.
    pub fn left_of(matrix: &Matrix) -> Result<Self> {
        if matrix.is_empty() {
            return Self::of(matrix);
        }
        let (unit, size) = normalized(matrix, "a singular value decomposition")?;
        let found = unit.clone().try_svd_unordered(true, false, 5.0 * f64::EPSILON, iteration_cap(&unit));
        if let Some((left, values)) =
            found.and_then(|found| Some((found.u?, Vec::from(found.singular_values.data))))
        {
            // Without V only the squares can be checked, which says enough while their range is small.
            let (probe, top) = (probe(values.len()), largest(&values));
            let squared: Vec<f64> =
                probe.iter().zip(&values).map(|(probe, value)| probe * value * value).collect();
            let image = times(&unit, &transposed_times(&unit, &times(&left, &probe)));
            let accurate =
                norm(&difference(&image, &times(&left, &squared))) <= ROUNDING * norm(&probe) * top * top;
            if accurate && values.iter().all(|&value| value > 1e-4 * top) {
                let order: Vec<usize> = ascending(&values).into_iter().rev().collect();
                let values = order.iter().map(|&i| values[i] * size).collect();
                return Ok(Self { left: pick_columns(&left, &order), values, right: identity(0) });
            }
        }
        Self::of(matrix)
    }

    /// The values alone, largest first, in a third of the time. They are for display, and are not checked.
    pub fn values_of(matrix: &Matrix) -> Result<Vec<f64>> {
        let (unit, size) = normalized(matrix, "a singular value decomposition")?;
        let cap = iteration_cap(&unit);
        let found = (!unit.is_empty()).then(|| unit.try_svd_unordered(false, false, 5.0 * f64::EPSILON, cap));
        match found.flatten().map(|found| Vec::from(found.singular_values.data)) {
            Some(values) if norm(&values).is_finite() => {
                Ok(ascending(&values).into_iter().rev().map(|i| values[i] * size).collect())
            }
            _ => Ok(Self::of(matrix)?.values),
        }
    }

    /// One-sided Jacobi from nearly right vectors, for when nalgebra's 2×2 step loses accuracy.
    fn polish(matrix: &Matrix, right: Matrix) -> Self {
        let (height, width) = matrix.shape();
        let mut both = stack(&[&(matrix * &right), &right]);
        for _ in 0..30 {
            let mut turned = false;
            for q in 1..width {
                for p in 0..q {
                    let (before, after) = both.as_mut_slice().split_at_mut(q * (height + width));
                    let (a, b) =
                        (&mut before[p * (height + width)..][..height + width], &mut after[..height + width]);
                    let (first, second) = (dot(&a[..height], a), dot(&b[..height], b));
                    let coupling = dot(&a[..height], b);
                    if coupling.abs() > 1e-15 * (first * second).sqrt() && first.min(second) > 1e-40 {
                        let (sine, cosine) = (0.5 * (2.0 * coupling / (second - first)).atan()).sin_cos();
                        a.iter_mut()
                            .zip(b)
                            .for_each(|(a, b)| (*a, *b) = (cosine * *a - sine * *b, sine * *a + cosine * *b));
                        turned = true;
                    }
                }
            }
            if !turned {
                break;
            }
        }
        let lengths: Vec<f64> = (0..width).map(|j| -norm(&column(&both, j)[..height])).collect();
        let both = pick_columns(&both, &ascending(&lengths));
        let (left, lengths) = orthonormalize(&rows(&both, 0..height));
        Self { left, values: lengths, right: rows(&both, height..height + width) }
    }

    /// The number of singular values above `floor`.
    pub fn rank(&self, floor: f64) -> usize {
        self.values.iter().take_while(|&&value| value > floor).count()
    }

    /// `share` of the largest singular value.
    pub fn floor(&self, share: f64) -> f64 {
        share * largest(&self.values)
    }

    /// The pseudo-inverse of the best approximation of that rank.
    pub fn inverse(&self, rank: usize) -> Matrix {
        scale_columns(&columns(&self.right, 0..rank), |j| 1.0 / self.values[j])
            * columns(&self.left, 0..rank).transpose()
    }

    /// An orthonormal basis of the null space of the best approximation of that rank.
    pub fn null_space(&self, rank: usize) -> Matrix {
        let n = self.right.nrows();
        let padded = beside(&[&columns(&self.right, 0..rank), &Matrix::zeros(n, n - rank)]);
        columns(&orthonormalize(&padded).0, rank..n)
    }
}

/// Singular values under `share` of the largest count as zero.
pub fn pseudo_inverse(matrix: &Matrix, share: f64) -> Result<Matrix> {
    let svd = Svd::of(matrix)?;
    Ok(svd.inverse(svd.rank(svd.floor(share))))
}

/// Q and the diagonal of R, for a matrix no wider than tall. A dependent column gets a fresh direction.
pub fn orthonormalize(matrix: &Matrix) -> (Matrix, Vec<f64>) {
    let mut basis = matrix.clone();
    let height = basis.nrows();
    let mut lengths = vec![];
    for j in 0..basis.ncols() {
        let (done, rest) = basis.as_mut_slice().split_at_mut(j * height);
        let next = &mut rest[..height];
        // Gram–Schmidt, twice over, is as accurate as Householder.
        let clear = |next: &mut [f64]| {
            let mut lengths = [0.0; 2];
            for length in &mut lengths {
                done.chunks_exact(height).for_each(|earlier| axpy(next, -dot(earlier, next), earlier));
                *length = norm(next);
            }
            if lengths[1] > 0.5 * lengths[0] && lengths[1] > 1e-150 { lengths[1] } else { 0.0 }
        };
        let mut length = clear(next);
        lengths.push(length);
        if length == 0.0 {
            let covered: Vec<f64> =
                (0..height).map(|i| done.iter().skip(i).step_by(height).map(|v| v * v).sum()).collect();
            next.fill(0.0);
            next[ascending(&covered)[0]] = 1.0;
            length = clear(next);
        }
        next.iter_mut().for_each(|value| *value /= length);
    }
    (basis, lengths)
}

/// R⁻¹ · right, for an upper triangular R.
pub fn solve_upper(upper: &Matrix, right: &Matrix) -> Matrix {
    let mut solution = right.clone();
    for x in solution.as_mut_slice().chunks_exact_mut(upper.nrows().max(1)) {
        for j in (0..x.len()).rev() {
            x[j] /= upper[(j, j)];
            let (above, here) = x.split_at_mut(j);
            axpy(above, -here[0], column(upper, j));
        }
    }
    solution
}

/// The points `point + span · v`, for meeting several least-squares aims in order of rank.
pub struct Affine {
    pub point: Matrix,
    pub span: Matrix,
}

impl Affine {
    /// All of space, for `targets` right-hand sides at once.
    pub fn everything(dimension: usize, targets: usize) -> Self {
        Self { point: Matrix::zeros(dimension, targets), span: identity(dimension) }
    }

    /// Keeps the points that bring `map · point` nearest to `target`.
    pub fn narrow(self, map: &Matrix, target: &Matrix) -> Result<Self> {
        let svd = Svd::of(&(map * &self.span))?;
        let rank = svd.rank(1e-10 * largest(map.as_slice()));
        let step = &self.span * svd.inverse(rank) * (target - map * &self.point);
        Ok(Self { point: self.point + step, span: self.span * svd.null_space(rank) })
    }
}
