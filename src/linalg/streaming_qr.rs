//! A QR factorisation that takes rows as they come and keeps only R.

use super::{Matrix, axpy, dot};

const BATCH: usize = 128;

/// Householder reflections keep the accuracy that the Gram matrix would square away.
pub struct StreamingQr {
    /// Rᵀ, so that a row of R is contiguous.
    lower: Matrix,
    /// Rows not yet folded in, stored by column.
    batch: Vec<f64>,
    waiting: usize,
}

impl StreamingQr {
    pub fn new(width: usize) -> Self {
        Self { lower: Matrix::zeros(width, width), batch: vec![0.0; BATCH * width], waiting: 0 }
    }

    pub fn push(&mut self, entry: impl Fn(usize) -> f64) {
        for (j, column) in self.batch.chunks_exact_mut(BATCH).enumerate() {
            column[self.waiting] = entry(j);
        }
        self.waiting += 1;
        if self.waiting == BATCH {
            self.fold();
        }
    }

    /// The upper triangular R of all the rows pushed.
    pub fn finish(mut self) -> Matrix {
        self.fold();
        self.lower.transpose()
    }

    /// R of a whole matrix.
    pub fn of(matrix: &Matrix) -> Matrix {
        let mut triangle = Self::new(matrix.ncols());
        (0..matrix.nrows()).for_each(|i| triangle.push(|j| matrix[(i, j)]));
        triangle.finish()
    }

    fn fold(&mut self) {
        let (width, height) = (self.lower.nrows(), std::mem::take(&mut self.waiting));
        for j in 0..width {
            let (reflector, rest) = self.batch[j * BATCH..].split_at_mut(BATCH);
            let reflector = &mut reflector[..height];
            let below = dot(reflector, reflector);
            if below < f64::MIN_POSITIVE {
                continue;
            }
            let row = &mut self.lower.as_mut_slice()[j * width + j..(j + 1) * width];
            let pivot = -(row[0] * row[0] + below).sqrt().copysign(row[0]);
            let (head, gain) = (row[0] - pivot, (pivot - row[0]) / pivot);
            reflector.iter_mut().for_each(|value| *value /= head);
            row[0] = pivot;
            for (top, column) in row[1..].iter_mut().zip(rest.chunks_exact_mut(BATCH)) {
                let share = gain * (*top + dot(reflector, &column[..height]));
                *top -= share;
                axpy(&mut column[..height], -share, reflector);
            }
        }
    }
}
