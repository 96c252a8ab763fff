//! Loops written with independent lanes, which the compiler turns into SIMD without reordering sums.

use super::Matrix;

#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a_lanes, a_rest), (b_lanes, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_lanes.iter().zip(b_lanes) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    a_rest.iter().zip(b_rest).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}

#[inline]
pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// `y += factor · x`.
#[inline]
pub fn axpy(y: &mut [f64], factor: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += factor * x;
    }
}

#[inline]
pub fn column(matrix: &Matrix, index: usize) -> &[f64] {
    let height = matrix.nrows();
    &matrix.as_slice()[index * height..(index + 1) * height]
}

/// `f64::max` handles NaN, which in WebAssembly makes it a function call. This is one instruction.
#[inline]
pub fn greater(a: f64, b: f64) -> f64 {
    if a < b { b } else { a }
}

#[inline]
pub fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

const HEIGHT: usize = 8;

/// A matrix stored in strips of eight rows, so that a product keeps its sums in registers.
pub struct Panels {
    width: usize,
    strips: Vec<[f64; HEIGHT]>,
}

impl Panels {
    pub fn new(matrix: &Matrix) -> Self {
        let entry = |i: usize, j: usize| matrix.get((i, j)).copied().unwrap_or(0.0);
        let strips = (0..matrix.nrows().div_ceil(HEIGHT))
            .flat_map(|strip| {
                (0..matrix.ncols()).map(move |j| std::array::from_fn(|i| entry(strip * HEIGHT + i, j)))
            })
            .collect();
        Self { width: matrix.ncols(), strips }
    }

    /// `product = matrix · x`.
    #[inline]
    pub fn apply(&self, x: &[f64], product: &mut [f64]) {
        let strip_times = |index: usize| {
            let mut sums = [0.0; HEIGHT];
            for (entries, x) in self.strips[index * self.width..][..self.width].iter().zip(x) {
                for lane in 0..HEIGHT {
                    sums[lane] += entries[lane] * x;
                }
            }
            sums
        };
        let (whole, rest) = product.as_chunks_mut::<HEIGHT>();
        for (index, sums) in whole.iter_mut().enumerate() {
            *sums = strip_times(index);
        }
        if !rest.is_empty() {
            rest.iter_mut().zip(strip_times(whole.len())).for_each(|(to, sum)| *to = sum);
        }
    }
}
