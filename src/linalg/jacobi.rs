//! Jacobi rotations: quick on a matrix that is tiny or nearly diagonal, and accurate in small angles.

const MAX_SWEEPS: usize = 30;

/// Diagonalises the symmetric n×n `matrix` in place, and applies the same rotations to the n columns of
/// `vectors`. Entries no larger than `floor` count as zero.
#[inline(always)]
pub fn diagonalize(n: usize, matrix: &mut [f64], vectors: &mut [f64], floor: f64) {
    let height = vectors.len() / n;
    for _ in 0..MAX_SWEEPS {
        let mut turned = false;
        for q in 1..n {
            for p in 0..q {
                let coupling = matrix[q * n + p];
                if coupling.abs() <= floor {
                    continue;
                }
                turned = true;
                let (first, second) = (matrix[p * n + p], matrix[q * n + q]);
                let half = 0.5 * (second - first);
                let tangent = coupling / (half + (half * half + coupling * coupling).sqrt().copysign(half));
                let cosine = 1.0 / (1.0 + tangent * tangent).sqrt();
                let turn = |values: &mut [f64], a: usize, b: usize| {
                    (values[a], values[b]) = (
                        cosine * (values[a] - tangent * values[b]),
                        cosine * (values[b] + tangent * values[a]),
                    );
                };
                for i in 0..n {
                    turn(matrix, p * n + i, q * n + i);
                }
                for i in 0..n {
                    (matrix[i * n + p], matrix[i * n + q]) = (matrix[p * n + i], matrix[q * n + i]);
                }
                (matrix[p * n + p], matrix[q * n + q]) =
                    (first - tangent * coupling, second + tangent * coupling);
                (matrix[q * n + p], matrix[p * n + q]) = (0.0, 0.0);
                for i in 0..height {
                    turn(vectors, p * height + i, q * height + i);
                }
            }
        }
        if !turned {
            return;
        }
    }
}
