//! The four directions S = span{P̂x, P̂g, P̂⊥x, P̂⊥g} in which every worst subspace differs from Ŷ.

use crate::grassmann::Subspace;
use crate::linalg::{self, Matrix, axpy, column, dot, norm};

/// Coordinates in a frame: two along Ŷ, then two across it.
pub type Point = [f64; 4];

/// A subspace that equals Ŷ outside the frame, given by orthonormal points. A point of zeros is unused.
pub type Turn = [Point; 2];

pub struct Frame {
    /// Where Ŷ or Ŷ⊥ has one dimension only, its second axis is zero.
    axes: [Vec<f64>; 4],
    pub present: [bool; 4],
    scratch: Vec<f64>,
}

impl Frame {
    pub fn new(subspace: &Subspace) -> Self {
        let (n, k) = (subspace.rows(), subspace.dimension());
        Self {
            axes: std::array::from_fn(|_| vec![0.0; n]),
            present: [true, k > 1, true, n - k > 1],
            scratch: vec![0.0; n],
        }
    }

    /// Spans `x` and `g`, and writes P̂x.
    pub fn span(&mut self, subspace: &Subspace, x: &[f64], g: &[f64], nominal: &mut [f64]) {
        for (index, vector) in [x, g].into_iter().enumerate() {
            let (along, across) = self.axes.split_at_mut(2);
            subspace.project_into(vector, &mut along[index]);
            across[index]
                .iter_mut()
                .zip(vector)
                .zip(&along[index])
                .for_each(|((to, whole), part)| *to = whole - part);
            if index == 0 {
                nominal.copy_from_slice(&along[0]);
            }
            let size = norm(vector);
            self.settle(subspace, index, size);
            self.settle(subspace, index + 2, size);
        }
    }

    /// Makes an axis a unit vector on its side of Ŷ, orthogonal to its partner.
    fn settle(&mut self, subspace: &Subspace, index: usize, size: f64) {
        let (before, rest) = self.axes.split_at_mut(index);
        let (axis, partner) = (&mut rest[0], (index % 2 == 1).then(|| &before[index - 1]));
        if !self.present[index] {
            return axis.fill(0.0);
        }
        let clear = |axis: &mut [f64]| {
            partner.inspect(|partner| axpy(axis, -dot(partner, axis), partner));
            norm(axis)
        };
        let mut length = clear(axis);
        if length <= 1e-14 * size || length < 1e-150 {
            // The vector vanishes here. The maximiser may still need a direction, so take any.
            let room = |i: usize| {
                let inside = subspace.projector[(i, i)];
                (if index < 2 { inside } else { 1.0 - inside })
                    - partner.map_or(0.0, |partner| partner[i] * partner[i])
            };
            let best = (0..axis.len()).fold(0, |best, i| if room(i) > room(best) { i } else { best });
            axis.fill(0.0);
            axis[best] = 1.0;
            length = 0.0;
        }
        if length <= 1e-3 * size {
            // What is left after cancellation has drifted off its side.
            subspace.project_into(axis, &mut self.scratch);
            if index < 2 {
                axis.copy_from_slice(&self.scratch);
            } else {
                axpy(axis, -1.0, &self.scratch);
            }
            length = clear(axis);
        }
        let shrink = 1.0 / length;
        axis.iter_mut().for_each(|value| *value *= shrink);
    }

    pub fn coordinates(&self, vector: &[f64]) -> Point {
        std::array::from_fn(|i| dot(&self.axes[i], vector))
    }

    /// `sum += S·point`.
    pub fn add(&self, sum: &mut [f64], point: &Point) {
        self.axes.iter().zip(point).for_each(|(axis, share)| axpy(sum, *share, axis));
    }

    /// Ŷ itself.
    pub fn unturned(&self) -> Turn {
        [[1.0, 0.0, 0.0, 0.0], [0.0, f64::from(self.present[1]), 0.0, 0.0]]
    }

    /// Turns P̂v into Pv, given v's coordinates.
    pub fn correct(&self, turn: &Turn, coordinates: &Point, projected: &mut [f64]) {
        let mut change = project(turn, coordinates);
        change[0] -= coordinates[0];
        change[1] -= coordinates[1];
        self.add(projected, &change);
    }

    /// An orthonormal basis of the whole turned subspace.
    pub fn basis(&self, subspace: &Subspace, turn: &Turn) -> Matrix {
        let mut basis = subspace.basis.clone();
        for (mut change, i) in turn.iter().copied().zip(0..2).filter(|(_, i)| self.present[*i]) {
            change[i] -= 1.0;
            let mut moved = vec![0.0; basis.nrows()];
            self.add(&mut moved, &change);
            for (j, to) in basis.as_mut_slice().chunks_exact_mut(moved.len()).enumerate() {
                axpy(to, dot(&self.axes[i], column(&subspace.basis, j)), &moved);
            }
        }
        basis
    }
}

pub fn project(turn: &Turn, point: &Point) -> Point {
    let shares = turn.map(|axis| dot(&axis, point));
    std::array::from_fn(|i| shares[0] * turn[0][i] + shares[1] * turn[1][i])
}

/// The chordal distance from Ŷ.
pub fn distance(turn: &Turn) -> f64 {
    linalg::norm(&[turn[0][2], turn[0][3], turn[1][2], turn[1][3]])
}

/// 2(I − P)MY: the Riemannian gradient of tr(PM), for the symmetric map M.
pub fn gradient(turn: &Turn, map: impl Fn(&Point) -> Point) -> Turn {
    turn.map(|axis| {
        let image = map(&axis);
        let inside = project(turn, &image);
        std::array::from_fn(|i| 2.0 * (image[i] - inside[i]))
    })
}
