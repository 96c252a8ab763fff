//! The hot loops, two lanes at a time. Their order of summation is fixed, so results do not vary by host.

use super::Matrix;
use wide::f64x2;

#[inline(always)]
pub fn total(lanes: f64x2) -> f64 {
    let [first, second] = lanes.to_array();
    first + second
}

#[inline(always)]
fn halves(four: &[f64; 4]) -> (f64x2, f64x2) {
    (f64x2::from_array([four[0], four[1]]), f64x2::from_array([four[2], four[3]]))
}

#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a[..length].as_chunks(), b[..length].as_chunks());
    let mut sums = (f64x2::ZERO, f64x2::ZERO);
    for (a, b) in a_fours.iter().zip(b_fours) {
        let (a, b) = (halves(a), halves(b));
        sums = (sums.0 + a.0 * b.0, sums.1 + a.1 * b.1);
    }
    a_rest.iter().zip(b_rest).fold(total(sums.0 + sums.1), |sum, (a, b)| sum + a * b)
}

#[inline]
pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// `y += factor · x`.
#[inline]
pub fn axpy(y: &mut [f64], factor: f64, x: &[f64]) {
    let (length, factors) = (y.len().min(x.len()), f64x2::splat(factor));
    let ((y_fours, y_rest), (x_fours, x_rest)) = (y[..length].as_chunks_mut(), x[..length].as_chunks());
    for (four, x) in y_fours.iter_mut().zip(x_fours) {
        let (y, x) = (halves(four), halves(x));
        let ([a, b], [c, d]) = ((y.0 + factors * x.0).to_array(), (y.1 + factors * x.1).to_array());
        *four = [a, b, c, d];
    }
    y_rest.iter_mut().zip(x_rest).for_each(|(y, x)| *y += factor * x);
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
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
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

    /// `product = matrix · x`, or as many of its leading entries as fit.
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
