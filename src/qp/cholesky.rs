//! A Cholesky factor that grows and shrinks by a row without allocating.

use crate::linalg::{axpy, dot};

pub struct Cholesky {
    /// Row i of L starts at i·capacity.
    lower: Vec<f64>,
    capacity: usize,
    size: usize,
}

impl Cholesky {
    pub fn new(capacity: usize) -> Self {
        Self { lower: vec![0.0; capacity * capacity], capacity, size: 0 }
    }

    pub fn clear(&mut self) {
        self.size = 0;
    }

    pub fn row(&self, i: usize) -> &[f64] {
        &self.lower[i * self.capacity..][..=i]
    }

    /// x ← L⁻¹x.
    pub fn forward(&self, x: &mut [f64]) {
        for i in 0..self.size {
            let row = self.row(i);
            x[i] = (x[i] - dot(&row[..i], x)) / row[i];
        }
    }

    /// x ← L⁻ᵀx.
    pub fn backward(&self, x: &mut [f64]) {
        for i in (0..self.size).rev() {
            let row = self.row(i);
            x[i] /= row[i];
            let (before, here) = x.split_at_mut(i);
            axpy(before, -here[0], row);
        }
    }

    /// Appends the row (`reduced`, √`pivot`), where `reduced` is L⁻¹ of the matrix's new column.
    pub fn push(&mut self, reduced: &[f64], pivot: f64) {
        let row = &mut self.lower[self.size * self.capacity..][..=self.size];
        row[..self.size].copy_from_slice(&reduced[..self.size]);
        row[self.size] = pivot.sqrt();
        self.size += 1;
    }

    /// Appends a row that `row` gave.
    pub fn push_row(&mut self, row: &[f64]) {
        self.lower[self.size * self.capacity..][..=self.size].copy_from_slice(row);
        self.size += 1;
    }

    /// Deletes a row and column of the matrix. Givens rotations restore the triangle.
    pub fn remove(&mut self, index: usize) {
        let stride = self.capacity;
        self.size -= 1;
        for i in index..self.size {
            self.lower.copy_within((i + 1) * stride..(i + 1) * stride + i + 2, i * stride);
        }
        for j in index..self.size {
            let (a, b) = (self.lower[j * stride + j], self.lower[j * stride + j + 1]);
            let length = (a * a + b * b).sqrt();
            let (cosine, sine) = (a / length, b / length);
            for i in j..self.size {
                let pair = &mut self.lower[i * stride + j..][..2];
                (pair[0], pair[1]) = (cosine * pair[0] + sine * pair[1], cosine * pair[1] - sine * pair[0]);
            }
        }
    }
}
