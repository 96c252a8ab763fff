//! The best moves over an infinite horizon, for the model as fitted and without limits.
//!
//! Nothing done now shows before the shortest dead time has passed. So the regulator's state z is the
//! model's at that moment, with the inputs then still in transit, and it stays small however long the wait.

use crate::control::objective::Weights;
use crate::control::riccati::{self, Riccati};
use crate::error::Result;
use crate::linalg::{self, Matrix, beside, columns, identity, put, stack};
use crate::model::Model;
use crate::model::process::{Path, ProcessModel};

/// A response is over once this share of its cost is left.
const SETTLED: f64 = 1e-3;
const LONGEST_RESPONSE: usize = 2_000;

/// z⁺ = `transition`·z + `moves`·Δu, in deviations from a steady state.
pub struct Regulator {
    /// The shortest dead time of an input.
    pub lag: usize,
    /// The model without that dead time.
    pub plant: ProcessModel,
    /// The same with its values in transit as states, which z holds.
    pub expanded: Model,
    /// From the observer's deviation, which is the model's state and then the latest sources, to z.
    pub prediction: Matrix,
    pub transition: Matrix,
    pub moves: Matrix,
    /// Picks the last input out of z.
    pub last_input: Matrix,
    pub riccati: Riccati,
}

/// How many samples of the sources an observer keeps.
pub fn history(model: &ProcessModel) -> usize {
    model.paths.iter().map(|path| path.delay).max().unwrap_or(0).max(1)
}

/// A factor F with FᵀF = `weight`, which is symmetric and positive semidefinite.
pub fn root(weight: &Matrix) -> Result<Matrix> {
    let (values, vectors) = linalg::eigen(weight)?;
    Ok(linalg::scale_rows(&vectors.transpose(), |i| values[i].max(0.0).sqrt()))
}

/// With `lag` taken off every dead time, and an idle path per input so that the state holds its last value.
fn advanced(model: &ProcessModel, lag: usize) -> ProcessModel {
    let mut plant = model.clone();
    plant.paths.iter_mut().for_each(|path| path.delay = path.delay.saturating_sub(lag));
    plant.paths.extend((0..model.inputs).map(|from| Path { from, delay: 1 }));
    for gains in [&mut plant.core.b, &mut plant.core.d] {
        *gains = beside(&[gains, &Matrix::zeros(gains.nrows(), model.inputs)]);
    }
    plant
}

impl Regulator {
    pub fn new(model: &ProcessModel, weights: &Weights) -> Result<Self> {
        let (n, m, sources) = (model.core.states(), model.inputs, model.sources());
        let lag = model.paths.iter().filter(|path| path.from < m).map(|path| path.delay).min().unwrap_or(0);
        let plant = advanced(model, lag);
        let expanded = plant.expanded();
        let states = expanded.states();

        // Measured disturbances are held, so their future deviations are 0 and have no column.
        let aged = |from: usize, age: usize| n + (age - 1) * sources + from;
        let mut ahead = Matrix::identity(n, n + history(model) * sources);
        for step in 0..lag {
            ahead = &model.core.a * ahead;
            for (j, path) in model.paths.iter().enumerate().filter(|(_, path)| path.delay > step) {
                (0..n).for_each(|i| ahead[(i, aged(path.from, path.delay - step))] += model.core.b[(i, j)]);
            }
        }
        let (mut prediction, mut last_input) =
            (Matrix::zeros(states, ahead.ncols()), Matrix::zeros(m, states));
        put(&mut prediction, 0, 0, &ahead);
        let in_transit =
            (0..sources).flat_map(|from| (1..=plant.longest_delay(from)).map(move |age| (from, age)));
        for (row, (from, age)) in (n..).zip(in_transit) {
            prediction[(row, aged(from, age))] = 1.0;
            if from < m && age == 1 {
                last_input[(from, row)] = 1.0;
            }
        }

        let (moves, direct) = (columns(&expanded.b, 0..m), columns(&expanded.d, 0..m));
        let transition = &expanded.a + &moves * &last_input;
        let (on_output, on_input) = (root(&weights.output)?, root(&weights.input)?);
        let on_moves = root(weights.moves.as_ref().unwrap_or(&Matrix::zeros(m, m)))?;
        let outputs = &on_output * (&expanded.c + &direct * &last_input);
        let of_state = stack(&[&outputs, &(&on_input * &last_input), &Matrix::zeros(m, states)]);
        let of_move = stack(&[&(on_output * direct), &on_input, &on_moves]);
        let riccati = riccati::regulator(&transition, &moves, &of_state, &of_move)?;
        Ok(Self { lag, plant, expanded, prediction, transition, moves, last_input, riccati })
    }

    pub fn closed_loop(&self) -> Matrix {
        &self.transition - &self.moves * &self.riccati.gain
    }

    /// The samples that it takes to finish a step of each output. `targets` has the step's z in each column.
    pub fn settling(&self, targets: &Matrix) -> usize {
        let left = |z: &Matrix| z.component_mul(&(&self.riccati.cost * z)).row_sum();
        let (closed, mut z) = (self.closed_loop(), targets.clone());
        let enough = left(&z) * SETTLED;
        (1..LONGEST_RESPONSE)
            .find(|_| {
                z = &closed * &z;
                left(&z).iter().zip(&enough).all(|(left, enough)| left <= enough)
            })
            .unwrap_or(LONGEST_RESPONSE)
    }

    /// The z of steady states, from their x and u in the leading rows.
    pub fn steady(&self, steady: &Matrix) -> Matrix {
        let (n, m, sources) = (self.plant.core.states(), self.plant.inputs, self.plant.sources());
        let deviation =
            Matrix::from_fn(self.prediction.ncols(), steady.ncols(), |row, j| match row.checked_sub(n) {
                None => steady[(row, j)],
                Some(past) if past % sources < m => steady[(n + past % sources, j)],
                Some(_) => 0.0,
            });
        &self.prediction * deviation
    }

    /// A matrix whose columns are moves that each cost 1 more than the best.
    pub fn unit_moves(&self) -> Result<Matrix> {
        riccati::solve(&root(&self.riccati.curvature)?, &identity(self.plant.inputs))
    }
}
