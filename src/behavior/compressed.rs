//! The Hankel matrix, compressed as it streams.

use crate::error::Result;
use crate::linalg::{self, Matrix, StreamingQr, block};
use crate::progress::Progress;
use crate::signal::{Data, Units, rows_of};

/// Hankel columns between two reports of progress.
const REPORT_EVERY: usize = 1_024;

/// Its size does not grow with the recording.
pub struct Compressed {
    /// R of the columns (1, inputs, outputs).
    pub triangle: Matrix,
    /// For each row of a trajectory, its column in `triangle`.
    places: Vec<usize>,
    pub first: usize,
    windows: usize,
}

impl Compressed {
    /// With `affine`, the leading column of ones takes the mean column out.
    pub fn new(data: &Data, units: &Units, depth: usize, affine: bool, progress: Progress) -> Result<Self> {
        let (m, q, first) = (data.inputs, data.channels(), usize::from(affine));
        let order = [rows_of(q, 0..m, 0..depth), rows_of(q, m..q, 0..depth)].concat();
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &row)| places[row] = first + place);
        let (mut triangle, windows) = (StreamingQr::new(first + order.len()), data.window_count(depth));
        for (index, window) in data.windows(depth).enumerate() {
            if index % REPORT_EVERY == 0 {
                progress.report(index as f64 / windows as f64)?;
            }
            triangle.push(|j| {
                j.checked_sub(first).map_or(1.0, |j| units.to_scaled(order[j] % q, window[order[j]]))
            });
        }
        Ok(Self { triangle: triangle.finish(), places, first, windows })
    }

    /// A matrix with the same left singular vectors and values.
    pub fn factor(&self) -> Matrix {
        let whole = linalg::pick_columns(
            &linalg::rows(&self.triangle, self.first..self.triangle.nrows()),
            &self.places,
        )
        .transpose();
        let lengths: Vec<f64> =
            (0..whole.ncols()).map(|j| -linalg::norm(linalg::column(&whole, j))).collect();
        linalg::pick_columns(&whole, &linalg::ascending(&lengths)[..self.windows.min(lengths.len())])
    }

    /// That row of the mean column.
    pub fn mean(&self, row: usize) -> f64 {
        if self.first == 0 { 0.0 } else { self.triangle[(0, self.places[row])] / self.triangle[(0, 0)] }
    }

    /// What the inputs leave unexplained of the outputs, and its degrees of freedom.
    pub fn residual(&self, input_rows: usize) -> (Matrix, usize) {
        let rest = self.first + input_rows..self.triangle.ncols();
        (block(&self.triangle, rest.clone(), rest), self.windows.saturating_sub(self.first + input_rows))
    }
}
