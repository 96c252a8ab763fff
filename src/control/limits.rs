//! Limits as rows of a QP on the planned future.

use super::options::{Limits, Range, Side};
use crate::behavior::Behavior;
use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{Matrix, greater, lesser};
use crate::qp::{Bounds, Edge};
use std::fmt;

/// What a limit is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// `limits.u`.
    Input,
    /// `limits.du`.
    Rate,
    /// `limits.y`.
    Output,
}

/// A limit that a plan could not meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unmet {
    /// What it is on.
    pub quantity: Quantity,
    /// Which input or output, from 0.
    pub channel: usize,
    /// `max`, rather than `min`.
    pub upper: bool,
}

impl fmt::Display for Unmet {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (key, kind) = match self.quantity {
            Quantity::Input => ("u", "input"),
            Quantity::Rate => ("du", "input"),
            Quantity::Output => ("y", "output"),
        };
        write!(
            formatter,
            "limits.{key}.{} on {kind} {}",
            if self.upper { "max" } else { "min" },
            self.channel
        )
    }
}

struct Row {
    quantity: Quantity,
    channel: usize,
    /// Its entry in the interleaved future.
    entry: usize,
    /// In scaled units.
    low: f64,
    high: f64,
}

/// Checked limits.
pub struct Fence {
    /// Per input, (min, max) in the user's units.
    inputs: Vec<(f64, f64)>,
    rates: Vec<(f64, f64)>,
    rows: Vec<Row>,
    channels: usize,
    future_rows: usize,
}

/// What shifts the bounds at one step, in scaled units.
pub struct Situation<'a> {
    /// The future that the planner measures from.
    pub center: &'a [f64],
    /// The estimated load, which the plan includes and the applied input does not.
    pub load: &'a [f64],
    pub last_input: &'a [f64],
}

fn side(name: &str, side: Option<&Side>, channels: usize, free: f64) -> Result<Vec<f64>> {
    let values = match side {
        None => vec![free; channels],
        Some(Side::All(value)) => vec![*value; channels],
        Some(Side::Each(values)) if values.len() == channels => {
            values.iter().map(|value| value.unwrap_or(free)).collect()
        }
        Some(Side::Each(values)) => {
            refuse!(
                InvalidShape,
                name,
                "is a list of {}; expected a number or a list of {channels}, one per channel",
                values.len()
            )
        }
    };
    // The largest double is a common way to write "none".
    let checked = |value: f64| {
        if value * free.signum() > check::MAX_MAGNITUDE { Ok(free) } else { check::finite(name, value) }
    };
    values.into_iter().map(checked).collect()
}

fn range(name: &str, range: Option<&Range>, channels: usize) -> Result<Vec<(f64, f64)>> {
    let low = side(
        &format!("{name}.min"),
        range.and_then(|range| range.min.as_ref()),
        channels,
        f64::NEG_INFINITY,
    )?;
    let high =
        side(&format!("{name}.max"), range.and_then(|range| range.max.as_ref()), channels, f64::INFINITY)?;
    if let Some(i) = (0..channels).find(|&i| low[i] > high[i]) {
        let (low, high) = (check::show(low[i]), check::show(high[i]));
        refuse!(InvalidValue, name, "has min {low} above max {high} on channel {i}; expected min ≤ max");
    }
    Ok(low.into_iter().zip(high).collect())
}

impl Fence {
    pub fn new(behavior: &Behavior, limits: &Limits) -> Result<Self> {
        let (m, q, units, horizon) =
            (behavior.data.inputs, behavior.channels(), &behavior.units, behavior.saved().horizon);
        let (inputs, rates) = (range("u", limits.u.as_ref(), m)?, range("du", limits.du.as_ref(), m)?);
        let outputs = range("y", limits.y.as_ref(), q - m)?;
        if let Some(i) = rates.iter().position(|&(low, high)| low > 0.0 || high < 0.0) {
            refuse!(InvalidValue, "du", "does not let input {i} stay where it is; expected min ≤ 0 ≤ max");
        }
        let mut rows = vec![];
        for time in 0..horizon {
            for (quantity, ranges, first) in
                [(Quantity::Input, &inputs, 0), (Quantity::Rate, &rates, 0), (Quantity::Output, &outputs, m)]
            {
                for (channel, &(low, high)) in
                    ranges.iter().enumerate().filter(|(_, (low, high))| low.is_finite() || high.is_finite())
                {
                    let at = first + channel;
                    let scaled = |value: f64| {
                        if quantity == Quantity::Rate {
                            value / units.scale[at]
                        } else {
                            units.to_scaled(at, value)
                        }
                    };
                    rows.push(Row {
                        quantity,
                        channel,
                        entry: q * time + at,
                        low: scaled(low),
                        high: scaled(high),
                    });
                }
            }
        }
        Ok(Self { inputs, rates, rows, channels: q, future_rows: q * horizon })
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn has_outputs(&self) -> bool {
        self.rows.iter().any(|row| row.quantity == Quantity::Output)
    }

    /// The entry that a rate row subtracts, unless that is the input last applied.
    fn earlier(&self, row: &Row) -> Option<usize> {
        row.entry.checked_sub(self.channels).filter(|_| row.quantity == Quantity::Rate)
    }

    /// E, which picks or differences entries of the future.
    pub fn picker(&self) -> Matrix {
        Matrix::from_fn(self.rows.len(), self.future_rows, |i, entry| {
            f64::from(entry == self.rows[i].entry) - f64::from(Some(entry) == self.earlier(&self.rows[i]))
        })
    }

    pub fn bounds(&self) -> Bounds {
        let zeros = vec![0.0; self.rows.len()];
        Bounds { low: zeros.clone(), high: zeros.clone(), give: zeros }
    }

    /// Output limits are widened by `margins`, and give way by `give`.
    pub fn fill(&self, bounds: &mut Bounds, now: &Situation, margins: Option<&[f64]>, give: f64) {
        for (i, row) in self.rows.iter().enumerate() {
            let (from, margin, give) = match (row.quantity, self.earlier(row)) {
                (Quantity::Input, _) => (now.load[row.channel], 0.0, 0.0),
                (Quantity::Rate, None) => (now.load[row.channel] + now.last_input[row.channel], 0.0, 0.0),
                (Quantity::Rate, Some(earlier)) => (now.center[earlier], 0.0, 0.0),
                (Quantity::Output, _) => (0.0, margins.map_or(0.0, |margins| margins[row.channel]), give),
            };
            let shift = from - now.center[row.entry];
            (bounds.low[i], bounds.high[i], bounds.give[i]) =
                (row.low + shift - margin, row.high + shift + margin, give);
        }
    }

    pub fn unmet(&self, edge: Edge) -> Unmet {
        Unmet {
            quantity: self.rows[edge.row].quantity,
            channel: self.rows[edge.row].channel,
            upper: edge.upper,
        }
    }

    /// The input nearest `last` from which the rate limit reaches the input limits, in the user's units.
    pub fn within_reach(&self, channel: usize, last: f64) -> f64 {
        let ((low, high), (fall, rise)) = (self.inputs[channel], self.rates[channel]);
        lesser(greater(last, low - rise), high - fall)
    }

    /// Removes what rounding leaves of a violation. Where the two conflict, the input limit wins.
    #[inline]
    pub fn clamp(&self, channel: usize, input: f64, last: f64) -> f64 {
        let ((low, high), (fall, rise)) = (self.inputs[channel], self.rates[channel]);
        lesser(greater(lesser(greater(input, last + fall), last + rise), low), high)
    }
}
