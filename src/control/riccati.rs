//! The discrete Riccati equation, behind both the regulator and the Kalman filter.

use crate::error::{Error, Result};
use crate::linalg::{Matrix, identity};

/// Each doubling squares the error, and this many cover a horizon of 10¹⁵ samples.
const DOUBLINGS: usize = 50;
const TOLERANCE: f64 = 1e-13;

/// The least of Σ‖Cx + Du‖² for x⁺ = Ax + Bu is xᵀ·`cost`·x, and u = −`gain`·x attains it.
pub struct Riccati {
    pub gain: Matrix,
    pub cost: Matrix,
    /// DᵀD + BᵀPB: a departure v from the best u costs vᵀ·`curvature`·v more.
    pub curvature: Matrix,
}

/// `matrix`⁻¹·`right`.
pub fn solve(matrix: &Matrix, right: &Matrix) -> Result<Matrix> {
    let solution = if matrix.is_empty() { Some(right.clone()) } else { matrix.clone().lu().solve(right) };
    solution
        .filter(|solution| solution.iter().all(|value| value.is_finite()))
        .ok_or_else(|| Error::numerical("solving linear equations"))
}

/// By structured doubling (Chu, Fan, Lin and Wang, 2004). D has full column rank.
pub fn regulator(a: &Matrix, b: &Matrix, c: &Matrix, d: &Matrix) -> Result<Riccati> {
    let direct = d.transpose() * d;
    // This feedback removes the cross term.
    let crossing = solve(&direct, &(d.transpose() * c))?;
    let residual = c - d * &crossing;
    let mut transition = a - b * crossing;
    let (mut reach, mut cost) = (b * solve(&direct, &b.transpose())?, residual.transpose() * residual);
    for _ in 0..DOUBLINGS {
        let damping = solve(&(identity(a.nrows()) + &reach * &cost), &identity(a.nrows()))?;
        let damped = &damping * &transition;
        let added = transition.transpose() * &cost * &damped;
        reach += &transition * damping * &reach * transition.transpose();
        transition *= damped;
        cost += (&added + added.transpose()) * 0.5;
        // Entry by entry, since a slow load's share can be tiny beside the rest.
        if (0..a.nrows()).all(|i| added[(i, i)].abs() <= TOLERANCE * cost[(i, i)].abs()) {
            break;
        }
    }
    let curvature = direct + b.transpose() * &cost * b;
    let gain = solve(&curvature, &(b.transpose() * &cost * a + d.transpose() * c))?;
    Ok(Riccati { gain, cost, curvature })
}

/// For x⁺ = Ax + Gn and y = Cx + Hn with white n: the predictor's gain, and its error's covariance.
pub fn kalman(a: &Matrix, c: &Matrix, g: &Matrix, h: &Matrix) -> Result<(Matrix, Matrix)> {
    let dual = regulator(&a.transpose(), &c.transpose(), &g.transpose(), &h.transpose())?;
    Ok((dual.gain.transpose(), dual.cost))
}
