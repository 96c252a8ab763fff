//! The least, over z, of the largest of a few convex quadratics: the exchange method's inner problem.
//!
//! Its dual maximises the concave Φ(η) = min over z of Σηᵢfᵢ(z), less ½(Σηᵢ)², over η ≥ 0. At the maximum η is
//! the problem's value times its multipliers. Each Newton step on Φ is a small QP.

use crate::linalg::{self, Matrix, axpy, column, dot, times};
use crate::qp::{Bounds, Qp};

const NEWTON_STEPS: usize = 30;
const HALVINGS: usize = 20;
/// Damps a Newton step, so that pieces which nearly coincide leave the QP well posed.
const DAMPING: f64 = 1e-5;

/// f(z) = ‖map·z + residual‖².
pub struct Piece {
    map: Matrix,
    gram: Matrix,
    residual: Vec<f64>,
    /// Its entry of η. A new piece starts from this.
    pub multiplier: f64,
}

impl Piece {
    pub fn new(map: Matrix, residual: Vec<f64>, multiplier: f64) -> Self {
        Self { gram: map.transpose() * &map, map, residual, multiplier }
    }

    /// The value, and half the gradient.
    fn at(&self, z: &[f64]) -> (f64, Vec<f64>) {
        let mut residual = times(&self.map, z);
        axpy(&mut residual, 1.0, &self.residual);
        (dot(&residual, &residual), linalg::transposed_times(&self.map, &residual))
    }
}

/// The minimiser of a mixture of the pieces.
pub struct Mixture {
    pub z: Vec<f64>,
    /// The mixture's least value, which no z's largest piece is below.
    pub value: f64,
    dual: f64,
    values: Vec<f64>,
    /// The Hessian of −Φ is this times its transpose.
    root: Matrix,
}

/// Each piece has ridge·‖z − center‖² added.
pub struct Minimax<'a> {
    pub pieces: &'a mut [Piece],
    pub center: &'a [f64],
    pub ridge: f64,
}

impl Minimax<'_> {
    fn mix(&self, multipliers: &[f64]) -> Option<Mixture> {
        let (n, total) = (self.center.len(), multipliers.iter().sum::<f64>());
        let (mut hessian, mut descent) = (linalg::identity(n) * (total * self.ridge), vec![0.0; n]);
        for (piece, &share) in self.pieces.iter().zip(multipliers).filter(|(_, share)| **share > 0.0) {
            axpy(hessian.as_mut_slice(), share, piece.gram.as_slice());
            axpy(&mut descent, -share, &piece.at(self.center).1);
        }
        let factor = hessian.cholesky()?;
        let step = factor.solve(&Matrix::from_vec(n, 1, descent));
        let (step, mut z) = (step.as_slice(), self.center.to_vec());
        axpy(&mut z, 1.0, step);
        let (mut values, mut gradients) = (vec![], vec![]);
        for piece in self.pieces.iter() {
            let (value, mut gradient) = piece.at(&z);
            axpy(&mut gradient, self.ridge, step);
            values.push(value + self.ridge * dot(step, step));
            gradients.extend(gradient);
        }
        let mut whitened = Matrix::from_vec(n, values.len(), gradients) * std::f64::consts::SQRT_2;
        factor.l_dirty().solve_lower_triangular_mut(&mut whitened);
        let root = linalg::beside(&[&whitened.transpose(), &Matrix::from_element(values.len(), 1, 1.0)]);
        let sum = dot(multipliers, &values);
        sum.is_finite().then(|| Mixture {
            z,
            value: sum / total,
            dual: sum - 0.5 * total * total,
            values,
            root,
        })
    }

    /// The maximiser of Φ's quadratic model. The QP's last coordinates carry its multipliers out.
    fn newton(multipliers: &[f64], mixture: &Mixture) -> Option<Vec<f64>> {
        let count = multipliers.len();
        let lengths = mixture.root.transpose();
        let damping: Vec<f64> = (0..count).map(|i| DAMPING * linalg::norm(column(&lengths, i))).collect();
        let mut qp = Qp::new(&linalg::beside(&[&mixture.root, &linalg::diagonal(&damping)]));
        let free: Vec<f64> =
            (0..count).map(|i| mixture.values[i] + damping[i] * damping[i] * multipliers[i]).collect();
        let (low, high) = (vec![f64::NEG_INFINITY; count], vec![0.0; count]);
        qp.solve(&free, &Bounds { low, softness: high.clone(), high }).ok()?;
        Some(
            qp.pull()[mixture.root.ncols()..]
                .iter()
                .zip(damping)
                .map(|(pull, by)| (pull / by).max(0.0))
                .collect(),
        )
    }

    /// The least value of the mixture under the pieces' multipliers as they stand.
    pub fn value(&self) -> Option<f64> {
        Some(self.mix(&self.multipliers())?.value)
    }

    fn multipliers(&self) -> Vec<f64> {
        self.pieces.iter().map(|piece| piece.multiplier).collect()
    }

    /// Improves the pieces' multipliers until the largest piece is within `accuracy` of the mixture.
    pub fn solve(&mut self, accuracy: f64) -> Option<Mixture> {
        let mut multipliers = self.multipliers();
        let mut mixture = self.mix(&multipliers)?;
        for _ in 0..NEWTON_STEPS {
            if linalg::largest(&mixture.values) - mixture.value <= accuracy {
                break;
            }
            let Some(mut next) = Self::newton(&multipliers, &mixture) else { break };
            let better = (0..HALVINGS).find_map(|_| {
                let found = self.mix(&next).filter(|found| found.dual > mixture.dual);
                if found.is_none() {
                    next.iter_mut().zip(&multipliers).for_each(|(next, last)| *next = 0.5 * (*next + last));
                }
                found
            });
            let Some(better) = better else { break };
            (multipliers, mixture) = (next, better);
        }
        self.pieces.iter_mut().zip(multipliers).for_each(|(piece, found)| piece.multiplier = found);
        Some(mixture)
    }
}
