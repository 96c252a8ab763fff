//! Plain verdicts on a recording, each saying what to do.

use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::Matrix;
use crate::signal::{Data, Units};

/// An input sample with less than this share that earlier ones do not explain adds nothing.
const UNEXCITED: f64 = 1e-6;
/// Below this, noise decides the directions that the input barely visits.
const WEAK: f64 = 0.03;

pub fn check_variation(data: &Data, moments: &Units) -> Result<()> {
    for (channel, (&spread, &mean)) in moments.scale.iter().zip(&moments.offset).enumerate() {
        let first = data.windows(1).next().map_or(0.0, |sample| sample[channel]);
        if spread > (1e-14 * mean.abs()).max(1.0 / check::MAX_MAGNITUDE)
            && data.windows(1).any(|sample| sample[channel] != first)
        {
            continue;
        }
        let value = check::show(first);
        match channel.checked_sub(data.inputs) {
            None => refuse!(
                InsufficientData,
                "u",
                "is constant on input {channel} (always {value}), so its effect cannot be seen; vary it, for example at random, or leave it out"
            ),
            Some(output) => refuse!(
                InsufficientData,
                "y",
                "is constant on output {output} (always {value}), so it shows nothing of the plant; check the sensor and the column chosen"
            ),
        }
    }
    Ok(())
}

/// The Hankel matrix needs a column for each of `dimensions`.
pub fn check_length(data: &Data, depth: usize, dimensions: usize, warnings: &mut Vec<String>) -> Result<()> {
    let (columns, samples, needed) = (data.window_count(depth), data.samples(), dimensions + depth - 1);
    let advice = "record more, or shorten past and horizon";
    match data.runs.len() {
        _ if columns >= dimensions => (),
        1 => refuse!(
            InsufficientData,
            "u",
            "has too few samples: {samples}, where past + horizon = {depth} needs at least {needed}; {advice}"
        ),
        _ => refuse!(
            InsufficientData,
            "recordings",
            "have too few samples: they hold {columns} windows of past + horizon = {depth}, and {dimensions} are needed, as in one recording of {needed} samples; {advice}"
        ),
    }
    if columns < dimensions + 3 {
        warnings.push(format!(
            "{samples} samples are barely enough, and leave none to average noise over; {advice}"
        ));
    }
    let short = data.runs.iter().filter(|run| run.ncols() < depth).count();
    if short > 0 {
        warnings.push(format!(
            "{short} of {} recordings are shorter than past + horizon = {depth}, and were left out",
            data.runs.len()
        ));
    }
    Ok(())
}

/// Persistent excitation. `triangle` is R of the standardised Hankel columns, the inputs from `first` on,
/// so its diagonal holds what is new in each input sample.
pub fn check_excitation(
    triangle: &Matrix,
    first: usize,
    data: &Data,
    depth: usize,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let (m, columns) = (data.inputs, data.window_count(depth));
    let novelty = |i: usize| {
        triangle[(first + i, first + i)].abs() / (columns.saturating_sub(first + i).max(1) as f64).sqrt()
    };
    let describe = |i: usize, nearly: &str| match (i % m, i / m) {
        (input, 0) => format!(
            "has {nearly}collinear inputs: input {input} follows from the others; vary them independently, or leave one out"
        ),
        (input, lag) => {
            let like = if lag <= 3 { "a single sinusoid or a ramp" } else { "a few sinusoids" };
            format!(
                "is not persistently exciting: input {input} {nearly}follows from the {lag} samples before it, like {like}; use a richer input, such as a random one, or a longer sample time"
            )
        }
    };
    if let Some(i) = (0..m * depth).find(|&i| novelty(i) < UNEXCITED) {
        refuse!(InsufficientData, "u", "{}", describe(i, ""));
    }
    warnings
        .extend((0..m * depth).find(|&i| novelty(i) < WEAK).map(|i| format!("u {}", describe(i, "nearly "))));
    Ok(())
}
