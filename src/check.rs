//! The stated size limits, and range checks on single numbers.

use crate::error::{Result, refuse};

pub const MAX_SAMPLES: usize = 2_000_000;
pub const MAX_CHANNELS: usize = 32;
/// Rows of a basis: channels × (past + horizon).
pub const MAX_ROWS: usize = 2_000;
/// Samples × rows², to which the time to identify by the SVD is proportional.
pub const MAX_WORK: f64 = 4e10;
pub const MAX_STATES: usize = 200;
pub const MAX_STEPS: usize = 100_000;
pub const MAX_SCHEDULE: usize = 10_000;
pub const MAX_CONTROLLERS: usize = 32;
pub const MAX_ITERATIONS: usize = 1_000_000;
/// Numbers in one argument, or in one result's traces.
pub const MAX_NUMBERS: usize = 20_000_000;
/// Squares of this, summed and weighted, still fit a double.
pub const MAX_MAGNITUDE: f64 = 1e120;

/// A number as JavaScript would print it.
pub fn show(value: f64) -> String {
    let text = format!("{value:?}");
    text.trim_end_matches(".0").replace("inf", "Infinity")
}

/// False for NaN too.
pub fn is_usable(value: f64) -> bool {
    value.abs() <= MAX_MAGNITUDE
}

pub fn finite(name: &str, value: f64) -> Result<f64> {
    if !is_usable(value) {
        refuse!(InvalidValue, name, "is {}; expected a finite number, at most 1e120 in size", show(value));
    }
    Ok(value)
}

pub fn between(name: &str, value: f64, low: f64, high: f64) -> Result<f64> {
    if !(low..=high).contains(&value) {
        let (value, low, high) = (show(value), show(low), show(high));
        refuse!(InvalidValue, name, "is {value}; expected a number from {low} to {high}");
    }
    Ok(value)
}

pub fn non_negative(name: &str, value: f64) -> Result<f64> {
    if finite(name, value)? < 0.0 {
        refuse!(InvalidValue, name, "is {}; expected 0 or more", show(value));
    }
    Ok(value)
}

pub fn positive(name: &str, value: f64) -> Result<f64> {
    if finite(name, value)? <= 0.0 {
        refuse!(InvalidValue, name, "is {}; expected a positive number", show(value));
    }
    Ok(value)
}

/// A count of at least `least`, with `most` as its stated limit.
pub fn count(name: &str, value: usize, least: usize, most: usize) -> Result<usize> {
    if value < least {
        refuse!(InvalidValue, name, "is {value}; expected at least {least}");
    }
    if value > most {
        refuse!(TooLarge, name, "is {value}; the limit is {most}");
    }
    Ok(value)
}

/// The limit on how many `things` an argument holds.
pub fn size(name: &str, value: usize, things: &str, most: usize) -> Result<()> {
    if value > most {
        refuse!(TooLarge, name, "has {value} {things}; the limit is {most}");
    }
    Ok(())
}
