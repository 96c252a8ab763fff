//! Limits as rows of a QP on the planned future.

use crate::behavior::Behavior;
use crate::control::feedback::Demand;
use crate::control::limits::Intervals;
use crate::control::plan::{Quantity, Unmet};
use crate::linalg::Matrix;
use crate::qp::{Bounds, Edge};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Row {
    pub quantity: Quantity,
    pub channel: usize,
    /// Its entry in the interleaved future.
    pub entry: usize,
    /// The entry that a rate row subtracts, unless that is the input last applied.
    pub earlier: Option<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LimitRows {
    pub rows: Vec<Row>,
}

/// How far output limits yield.
#[derive(Clone, Copy, Default)]
pub struct Slack<'a> {
    /// Per output, what is added to each side.
    pub margins: Option<&'a [f64]>,
    /// The inverse weight on a violation's square. 0 allows none.
    pub softness: f64,
}

impl LimitRows {
    pub fn new(behavior: &Behavior, limits: &Intervals) -> Self {
        let (q, limited) = (behavior.channels(), limits.limited());
        let row = |time: usize, &(quantity, channel): &(Quantity, usize)| {
            let first = if quantity == Quantity::Output { q - behavior.outputs() } else { 0 };
            let entry = q * time + first + channel;
            Row {
                quantity,
                channel,
                entry,
                earlier: entry.checked_sub(q).filter(|_| quantity == Quantity::Rate),
            }
        };
        let at = |time| limited.iter().map(move |limit| row(time, limit));
        Self { rows: (0..behavior.saved().horizon).flat_map(at).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// E, which picks or differences entries of a future with that many.
    pub fn picker(&self, entries: usize) -> Matrix {
        Matrix::from_fn(self.rows.len(), entries, |i, entry| {
            f64::from(entry == self.rows[i].entry) - f64::from(Some(entry) == self.rows[i].earlier)
        })
    }

    /// For a plan that measures from the future `center`, and whose inputs include `load`.
    pub fn fill(&self, bounds: &mut Bounds, demand: &Demand, center: &[f64], load: &[f64], slack: Slack) {
        for (i, row) in self.rows.iter().enumerate() {
            let (from, margin, softness) = match (row.quantity, row.earlier) {
                (Quantity::Input, _) => (load[row.channel], 0.0, 0.0),
                (Quantity::Rate, None) => (load[row.channel] + demand.last_input[row.channel], 0.0, 0.0),
                (Quantity::Rate, Some(earlier)) => (center[earlier], 0.0, 0.0),
                (Quantity::Output, _) => {
                    (0.0, slack.margins.map_or(0.0, |margins| margins[row.channel]), slack.softness)
                }
            };
            let (limit, shift) = (demand.limits.on(row.quantity)[row.channel], from - center[row.entry]);
            (bounds.low[i], bounds.high[i], bounds.softness[i]) =
                (limit.low + shift - margin, limit.high + shift + margin, softness);
        }
    }

    pub fn unmet(&self, edge: Edge) -> Unmet {
        let Row { quantity, channel, .. } = self.rows[edge.row];
        Unmet { quantity, channel, upper: edge.upper }
    }
}
