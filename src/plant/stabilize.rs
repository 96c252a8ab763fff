//! A gain under which an unstable plant can be recorded.

use super::System;
use crate::error::Result;
use crate::linalg::{self, Matrix, identity};
use crate::model::Model;

/// Integrators are held too, by asking for at least this decay a sample, or half the plant's growth if less.
const DECAY: f64 = 1.02;
const MAX_ITERATIONS: usize = 5_000;
const SETTLED: f64 = 1e-4;

/// The state feedback of least input energy, which mirrors the unstable poles, if the inputs can reach them.
///
/// It is the regulator with no weight on the state, so it does not depend on the plant's units. Its Riccati
/// equation is the Kalman filter's for the transposed plant.
pub fn stabilizing_gain(system: &System, growth: f64) -> Result<Option<Matrix>> {
    let (model, m, decay) = (&system.model, system.inputs(), growth.sqrt().min(DECAY));
    let (n, b) = (model.states(), linalg::columns(&model.b, 0..m));
    let (a_dual, c_dual) = (model.a.transpose() * decay, b.transpose() * decay);
    let dual = Model::linear(a_dual, Matrix::zeros(n, 0), c_dual, Matrix::zeros(m, 0));
    let (mut cost, mut gain) = (identity(n) / b.norm_squared(), Matrix::zeros(m, n));
    for iteration in 0..MAX_ITERATIONS {
        if !cost.iter().all(|&value| crate::check::is_usable(value)) {
            return Ok(None);
        }
        let next = dual.kalman(&mut cost, &Matrix::zeros(n, n), &identity(m))?.transpose();
        let change = (&next - &gain).norm();
        gain = next;
        if iteration > n && change <= SETTLED * (decay - 1.0) * gain.norm() {
            break;
        }
    }
    let closed = Model { a: &model.a - b * &gain, ..model.clone() };
    Ok((closed.growth() < 1.0).then_some(gain))
}
