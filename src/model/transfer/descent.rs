//! Levenberg–Marquardt on A and the noise model, for one structure.

use super::errors::Evaluation;
use super::projection::Projection;
use super::{Record, Transfer};
use crate::linalg::{self, Matrix, beside, column, dot, norm, put};
use crate::model::refine::damped_step;

/// A fall in the score below this is not worth another iteration.
const SETTLED: f64 = 0.1;
/// Errors this small are at the end of double precision.
const ROUNDING: f64 = 1e-15;

/// The Gauss–Newton problem at one point.
pub struct Linearized {
    /// R of the errors' derivatives, once B and the initial state have adapted.
    pub triangle: Matrix,
    /// The errors' coordinates along them.
    coordinates: Vec<f64>,
}

impl Linearized {
    pub fn new(at: &Evaluation) -> Self {
        let mut projection = Projection::default();
        for mut slope in at.slopes() {
            at.projection.remove(&mut slope);
            projection.push(slope);
        }
        let coordinates = projection.remove(&mut at.errors.clone());
        Self { triangle: projection.block(0..projection.len()), coordinates }
    }

    fn step(&self, at: &Evaluation, damping: f64) -> Vec<f64> {
        let count = self.coordinates.len();
        let mut problem = Matrix::zeros(count + 1, count + 1);
        put(&mut problem, 0, 0, &beside(&[&self.triangle, &-linalg::column_vector(&self.coordinates)]));
        if at.transfer.drift.is_some() {
            // The score flattens as the drift vanishes, where a plain step would leap.
            let pull = (self.coordinates[count - 1] * self.triangle[(count - 1, count - 1)]).abs();
            problem[(count, count - 1)] = (0.7 * pull + 0.01 * at.transfer.variance).sqrt();
        }
        let lengths: Vec<f64> = (0..count).map(|j| norm(column(&problem, j)).max(1e-100)).collect();
        let step = damped_step(
            &linalg::scale_columns(&problem, |j| lengths.get(j).map_or(1.0, |l| 1.0 / l)),
            damping,
        );
        step.iter().zip(&lengths).map(|(step, length)| step / length).collect()
    }
}

/// When to stop.
#[derive(Clone, Copy)]
pub struct Effort {
    pub iterations: usize,
    /// Give up once this score is out of reach.
    pub rival: f64,
    /// Take no step to a plant that grows faster than this.
    pub radius: Option<f64>,
}

impl Effort {
    pub const FULL: Self = Self { iterations: 30, rival: f64::INFINITY, radius: None };
}

pub fn descend(record: &Record, start: Transfer, effort: Effort) -> Option<Transfer> {
    let (mut best, mut damping) = (Evaluation::new(record, start)?, 1e-5);
    let samples = record.samples as f64;
    for iteration in 0..effort.iterations {
        if best.transfer.variance < ROUNDING * ROUNDING {
            break;
        }
        let linearized = Linearized::new(&best);
        let share = dot(&linearized.coordinates, &linearized.coordinates) / best.squares;
        let promise = -samples * (1.0 - share).max(1e-30).ln();
        let patience = if iteration == 0 { 4.0 } else { 2.0 };
        if promise < SETTLED || best.transfer.score - patience * (promise + 2.0) > effort.rival {
            break;
        }
        let before = best.squares;
        for _ in 0..6 {
            let trial = Some(best.transfer.moved(&linearized.step(&best, damping), record))
                .filter(|trial| effort.radius.is_none_or(|most| super::polynomial::radius(&trial.a) <= most));
            if let Some(better) =
                trial.and_then(|trial| Evaluation::new(record, trial)).filter(|e| e.squares < before)
            {
                (best, damping) = (better, (0.1 * damping).max(1e-10));
                break;
            }
            damping = (8.0 * damping).max(2e-3);
        }
        let fall = samples * (before / best.squares).ln();
        let left = (effort.iterations - iteration) as f64;
        if fall < SETTLED || (iteration > 1 && best.transfer.score - fall * left > effort.rival) {
            break;
        }
    }
    Some(best.transfer)
}
