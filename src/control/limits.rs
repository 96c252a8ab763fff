//! Checked limits on inputs, rates and outputs.

use super::options::{Limits, Range, Side};
use super::plan::Quantity;
use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{greater, lesser};
use crate::signal::Units;
use serde::{Deserialize, Serialize};

/// A free side is infinite.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[Option<f64>; 2]", into = "[Option<f64>; 2]")]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

// JSON has no infinity.
impl From<[Option<f64>; 2]> for Interval {
    fn from([low, high]: [Option<f64>; 2]) -> Self {
        Self { low: low.unwrap_or(f64::NEG_INFINITY), high: high.unwrap_or(f64::INFINITY) }
    }
}

impl From<Interval> for [Option<f64>; 2] {
    fn from(interval: Interval) -> Self {
        [interval.low, interval.high].map(|side| side.is_finite().then_some(side))
    }
}

impl Interval {
    pub fn is_limited(self) -> bool {
        self.low.is_finite() || self.high.is_finite()
    }

    #[inline]
    pub fn clamp(self, value: f64) -> f64 {
        lesser(greater(value, self.low), self.high)
    }

    /// How far the value lies outside.
    #[inline]
    pub fn excess(self, value: f64) -> f64 {
        (value - self.clamp(value)).abs()
    }

    #[inline(always)]
    fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { low: change(self.low), high: change(self.high) }
    }
}

/// One interval per channel.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Intervals {
    pub input: Vec<Interval>,
    pub rate: Vec<Interval>,
    pub output: Vec<Interval>,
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

fn range(name: &str, range: Option<&Range>, channels: usize) -> Result<Vec<Interval>> {
    let (min, max) = range.map_or((None, None), |range| (range.min.as_ref(), range.max.as_ref()));
    let low = side(&format!("{name}.min"), min, channels, f64::NEG_INFINITY)?;
    let high = side(&format!("{name}.max"), max, channels, f64::INFINITY)?;
    if let Some(i) = (0..channels).find(|&i| low[i] > high[i]) {
        let (low, high) = (check::show(low[i]), check::show(high[i]));
        refuse!(InvalidValue, name, "has min {low} above max {high} on channel {i}; expected min ≤ max");
    }
    Ok(low.into_iter().zip(high).map(|(low, high)| Interval { low, high }).collect())
}

impl Intervals {
    pub fn new(limits: &Limits, inputs: usize, outputs: usize) -> Result<Self> {
        let checked = Self {
            input: range("limits.u", limits.u.as_ref(), inputs)?,
            rate: range("limits.du", limits.du.as_ref(), inputs)?,
            output: range("limits.y", limits.y.as_ref(), outputs)?,
        };
        if let Some(i) = checked.rate.iter().position(|rate| rate.excess(0.0) > 0.0) {
            refuse!(
                InvalidValue,
                "limits.du",
                "does not let input {i} stay where it is; expected min ≤ 0 ≤ max"
            );
        }
        Ok(checked)
    }

    pub fn none(inputs: usize, outputs: usize) -> Self {
        let free = |channels| vec![Interval::from([None; 2]); channels];
        Self { input: free(inputs), rate: free(inputs), output: free(outputs) }
    }

    /// The same channels, all free.
    pub fn lifted(&self) -> Self {
        Self::none(self.input.len(), self.output.len())
    }

    pub fn scaled(&self, units: &Units) -> Self {
        let first_output = units.scale.len() - self.output.len();
        let each = |intervals: &[Interval], change: &dyn Fn(usize, f64) -> f64| {
            intervals.iter().enumerate().map(|(i, interval)| interval.map(|side| change(i, side))).collect()
        };
        Self {
            input: each(&self.input, &|i, side| units.to_scaled(i, side)),
            rate: each(&self.rate, &|i, side| side / units.scale[i]),
            output: each(&self.output, &|i, side| units.to_scaled(first_output + i, side)),
        }
    }

    #[inline]
    pub fn on(&self, quantity: Quantity) -> &[Interval] {
        match quantity {
            Quantity::Input => &self.input,
            Quantity::Rate => &self.rate,
            Quantity::Output => &self.output,
        }
    }

    /// The channels that have a limit. A law serves any limits that have the same ones.
    pub fn limited(&self) -> Vec<(Quantity, usize)> {
        let channels = |quantity| {
            let intervals = self.on(quantity);
            (0..intervals.len()).filter(|&i| intervals[i].is_limited()).map(move |i| (quantity, i))
        };
        [Quantity::Input, Quantity::Rate, Quantity::Output].into_iter().flat_map(channels).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.limited().is_empty()
    }

    pub fn has_outputs(&self) -> bool {
        self.output.iter().any(|interval| interval.is_limited())
    }

    /// The input nearest `last` from which the rate limit reaches the input limits.
    pub fn within_reach(&self, channel: usize, last: f64) -> f64 {
        let (input, rate) = (self.input[channel], self.rate[channel]);
        Interval { low: input.low - rate.high, high: input.high - rate.low }.clamp(last)
    }

    /// Removes what rounding leaves of a violation. Where the two conflict, the input limit wins.
    #[inline]
    pub fn clamp(&self, channel: usize, input: f64, last: f64) -> f64 {
        self.input[channel].clamp(self.rate[channel].map(|side| last + side).clamp(input))
    }
}
