//! Balanced coordinates, in which each state is as easy to reach as it is to see (Moore, 1981).

use super::Model;
use crate::error::Result;
use crate::linalg::{self, Matrix, StreamingQr, Svd, identity, scale_columns, scale_rows};

/// The Gramians cover up to 2¹⁰ samples, so that integrators and unstable plants have them too.
const DOUBLINGS: usize = 10;
/// They end sooner once the plant has grown by this factor.
const GROWTH: f64 = 4.0;

/// Square roots of the Gramians of observability and of reachability, and the SVD of their product.
fn gramians(a: &Matrix, b: &Matrix, c: &Matrix) -> Result<(Matrix, Matrix, Svd)> {
    let (mut seen, mut reached, mut power) = (c.clone(), b.transpose(), a.clone());
    let growth = Model::linear(a.clone(), b.clone(), c.clone(), Matrix::zeros(c.nrows(), b.ncols())).growth();
    for doubling in 0..DOUBLINGS {
        if 1 << doubling > a.nrows() && growth.powi(1 << doubling) > GROWTH {
            break;
        }
        seen = StreamingQr::of(&linalg::stack(&[&seen, &(&seen * &power)]));
        reached = StreamingQr::of(&linalg::stack(&[&reached, &(&reached * power.transpose())]));
        power = &power * &power;
    }
    let svd = Svd::of(&(&seen * reached.transpose()))?;
    Ok((seen, reached, svd))
}

/// The Hankel singular values, largest first: how much each balanced state matters.
pub fn hankel_values(model: &Model) -> Result<Vec<f64>> {
    Ok(gramians(&model.a, &model.b, &model.c)?.2.values)
}

/// The change to balanced coordinates and its inverse. Where a state is all but idle, there is no change.
pub fn balancing(a: &Matrix, b: &Matrix, c: &Matrix) -> (Matrix, Matrix) {
    match gramians(a, b, c) {
        Ok((seen, reached, svd)) if svd.rank(svd.floor(1e-7)) == a.nrows() => {
            let unit = |k: usize| 1.0 / svd.values[k].sqrt();
            let to = scale_rows(&(svd.left.transpose() * seen), unit);
            let from = scale_columns(&(reached.transpose() * &svd.right), unit);
            // One Newton step makes the two each other's inverse to the last digit.
            let from = &from * (identity(a.nrows()) * 2.0 - &to * &from);
            (to, from)
        }
        _ => (identity(a.nrows()), identity(a.nrows())),
    }
}
