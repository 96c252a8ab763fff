//! What every law on a window of samples is designed from.

use super::rows::LimitRows;
use crate::behavior::Behavior;
use crate::check;
use crate::control::goal::{self, Goal};
use crate::control::options::Options;
use crate::error::Result;
use crate::linalg::{self, Matrix, identity, put};

/// The default terminal weight. The paper has none.
const TERMINAL: f64 = 10.0;
/// The default `loadTime`.
const LOAD_TIME: f64 = 20.0;

/// The settings in force for a finite horizon.
#[derive(Clone, Copy, Debug)]
pub struct Horizon {
    pub terminal: f64,
    pub center: bool,
    pub load_time: f64,
}

impl Horizon {
    pub fn new(behavior: &Behavior, given: &Options) -> Result<Self> {
        let raw = behavior.saved().raw;
        let terminal = given.terminal.unwrap_or(if raw { 0.0 } else { TERMINAL });
        Ok(Self {
            terminal: check::between("terminal", terminal, 0.0, 1e12)?,
            center: given.center.unwrap_or(!raw),
            load_time: goal::load_time(given)?.unwrap_or(LOAD_TIME),
        })
    }

    pub fn report(&self, goal: &Goal, options: &mut Options) {
        (options.terminal, options.center) = (Some(self.terminal), Some(self.center));
        options.load_time = goal.offset_free.then_some(self.load_time);
    }
}

pub struct Design<'a> {
    pub behavior: &'a Behavior,
    pub goal: &'a Goal,
    pub horizon: Horizon,
    pub rows: LimitRows,
}

impl<'a> Design<'a> {
    pub fn new(behavior: &'a Behavior, goal: &'a Goal, horizon: Horizon) -> Self {
        Self { behavior, goal, horizon, rows: LimitRows::new(behavior, &goal.limits) }
    }

    /// s.
    pub fn heaviest(&self) -> f64 {
        self.goal.objective.heaviest
    }

    /// W's block on the future rows.
    pub fn future_weight(&self) -> Matrix {
        let (q, saved, terminal) = (self.behavior.channels(), self.behavior.saved(), self.horizon.terminal);
        let stage = self.goal.objective.scaled.stage(self.behavior.disturbances(), self.heaviest());
        let tail = if terminal > 0.0 { saved.past.min(saved.horizon / 2) } else { 0 };
        let mut weight = identity(q * saved.horizon) * (terminal * self.heaviest());
        (0..saved.horizon - tail).for_each(|time| put(&mut weight, q * time, q * time, &stage));
        weight
    }

    /// The rows of the future that hold measured disturbances, which no plan may move.
    pub fn disturbance_rows(&self) -> Vec<usize> {
        let (m, behavior) = (self.behavior.inputs(), self.behavior);
        crate::signal::rows_of(
            behavior.channels(),
            m..m + behavior.disturbances(),
            0..behavior.saved().horizon,
        )
    }

    /// With a move weight: the map from a whole trajectory to its future moves, and their weight.
    pub fn moves(&self) -> Option<(Matrix, Matrix)> {
        let (m, q, horizon) =
            (self.behavior.inputs(), self.behavior.channels(), self.behavior.saved().horizon);
        let (each, past_rows) = (self.goal.objective.scaled.moves.as_ref()?, self.behavior.past_rows());
        let (mut map, mut weight) =
            (Matrix::zeros(m * horizon, past_rows + q * horizon), linalg::identity(m * horizon));
        for time in 0..horizon {
            put(&mut map, m * time, past_rows + q * time, &identity(m));
            put(&mut map, m * time, past_rows + q * time - q, &-identity(m));
            put(&mut weight, m * time, m * time, each);
        }
        Some((map, weight))
    }
}
