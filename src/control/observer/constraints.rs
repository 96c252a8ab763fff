//! Limits over a long horizon, as a few rows of a QP.
//!
//! A plan departs from the regulator by any moves v, at the cost ‖v‖² in suitable units. Limits hold at each
//! of the first samples, and then on the mean of ever longer blocks. The best v lies in the span of those
//! rows, so the QP's size is their number and not the horizon's length.

use super::regulator::Regulator;
use crate::control::limits::Intervals;
use crate::control::plan::Quantity;
use crate::error::Result;
use crate::linalg::{self, Matrix, columns};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The samples at which limits hold one by one: few for inputs alone, and more for outputs to stay inside.
const SINGLE_SAMPLES: usize = 3;
const SINGLE_SAMPLES_FOR_OUTPUTS: usize = 30;
/// The blocks that cover the rest.
const BLOCKS: usize = 7;
/// An output limit gives way, so that a violation as large as its noise costs s, but no less than this.
const LEAST_SOFTNESS: f64 = 1e-6;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Row {
    pub quantity: Quantity,
    pub channel: usize,
    /// Whether its block starts with the coming input.
    pub first: bool,
    /// The inverse weight on a violation's square.
    pub softness: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Constraints {
    pub rows: Vec<Row>,
    /// Under the regulator, the rows' deviations are this times the observer's deviation.
    pub free: Matrix,
    /// What moves added to the regulator's add to them: a column per input and step.
    pub response: Matrix,
    /// The same for each of the QP's coordinates, and the moves that those stand for.
    pub normals: Matrix,
    pub moves: Matrix,
}

/// Single samples, then blocks that grow by one factor and end at `steps`.
fn blocks(singles: usize, steps: usize) -> Vec<Range<usize>> {
    let growth = (steps as f64 / singles as f64).powf(1.0 / BLOCKS as f64);
    let (mut blocks, mut start) = (vec![], 0);
    while start < steps {
        let grown = (singles as f64 * growth.powi(blocks.len() as i32 + 1 - singles as i32)).round() as usize;
        let end = if start < singles { start + 1 } else { grown.clamp(start + 1, steps) };
        blocks.push(start..end);
        start = end;
    }
    blocks
}

impl Constraints {
    /// Over `steps` samples, of which a whole plan shows `shown`. `heaviest` is s.
    pub fn new(
        regulator: &Regulator,
        limits: &Intervals,
        steps: usize,
        shown: usize,
        heaviest: f64,
    ) -> Result<Self> {
        let Regulator { plant, expanded, last_input, riccati, .. } = regulator;
        let (m, states, closed) = (plant.inputs, expanded.states(), regulator.closed_loop());
        let direct = columns(&expanded.d, 0..m);
        let input = last_input - &riccati.gain;
        // Each quantity as a map of z, and of the move added at the same step.
        let readout = |quantity| match quantity {
            Quantity::Input => (input.clone(), linalg::identity(m)),
            Quantity::Rate => (-&riccati.gain, linalg::identity(m)),
            Quantity::Output => (&expanded.c + &direct * &input, direct.clone()),
        };
        let singles = match limits.has_outputs() {
            true => shown.clamp(SINGLE_SAMPLES, SINGLE_SAMPLES_FOR_OUTPUTS),
            false => SINGLE_SAMPLES,
        };
        let (blocks, limited) = (blocks(singles, steps), limits.limited());
        let count = blocks.len() * limited.len();
        let (mut free, mut response) = (Matrix::zeros(states, count), Matrix::zeros(m * steps, count));
        let mut rows = vec![];
        for (index, &(quantity, channel)) in limited.iter().enumerate() {
            let (of_state, of_move) = readout(quantity);
            // At each step: the quantity as a map of the first z, and of the first move.
            let mut state_gains = vec![of_state.row(channel).iter().copied().collect::<Vec<f64>>()];
            let mut move_gains: Vec<f64> = of_move.row(channel).iter().copied().collect();
            for step in 0..steps {
                move_gains.extend(linalg::transposed_times(&regulator.moves, &state_gains[step]));
                state_gains.push(linalg::transposed_times(&closed, &state_gains[step]));
            }
            for (row, block) in (index * blocks.len()..).zip(&blocks) {
                // An output's mean would hide a peak, and it has no reason to dodge between samples.
                let times =
                    if quantity == Quantity::Output { block.end - 1..block.end } else { block.clone() };
                let share = 1.0 / times.len() as f64;
                for time in times {
                    linalg::axpy(
                        &mut free.as_mut_slice()[row * states..][..states],
                        share,
                        &state_gains[time],
                    );
                    let normal = &mut response.as_mut_slice()[row * m * steps..][..m * (time + 1)];
                    for (entry, gain) in normal.chunks_exact_mut(m).rev().zip(move_gains.chunks_exact(m)) {
                        entry.iter_mut().zip(gain).for_each(|(entry, gain)| *entry += share * gain);
                    }
                }
                let softness = match quantity {
                    Quantity::Output => plant.noise[channel].powi(2).max(LEAST_SOFTNESS) / heaviest,
                    _ => 0.0,
                };
                rows.push(Row { quantity, channel, first: block.start == 0, softness });
            }
        }
        // Applies an m×m matrix to each step's rows.
        let each_step = |map: &Matrix, of: &Matrix| {
            let mapped = map * Matrix::from_column_slice(m, of.len() / m, of.as_slice());
            Matrix::from_column_slice(of.nrows(), of.ncols(), mapped.as_slice())
        };
        let unit = regulator.unit_moves()?;
        let whitened = each_step(&unit.transpose(), &response);
        let span = match count < m * steps {
            true => linalg::orthonormalize(&whitened).0,
            false => linalg::identity(m * steps),
        };
        Ok(Self {
            rows,
            free: free.transpose() * &regulator.prediction,
            response: response.transpose(),
            normals: whitened.transpose() * &span,
            moves: each_step(&unit, &span),
        })
    }
}
