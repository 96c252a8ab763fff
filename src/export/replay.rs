//! A short loop under the Rust runtime, for the exported one to repeat.

use super::constants::{Constants, Precision};
use crate::behavior::Behavior;
use crate::control::law::Law;
use crate::control::reference::{Setpoint, Setpoints};
use crate::control::runtime::Runtime;
use crate::error::Result;
use crate::random::{Random, Stream};

const STEPS: usize = 80;
const MISSING_AT: usize = 7;
const NEW_REFERENCE_AT: usize = 40;
/// The inputs may differ by this share of their range.
const TOLERANCES: (f64, f64) = (1e-8, 5e-3);
/// The plant's noise is at least this share of the output's spread.
const LEAST_NOISE: f64 = 0.01;

/// The plant is the law's own predictor with noise, so that every law has one.
pub fn constants(
    behavior: &Behavior,
    law: &Law,
    setpoints: &Setpoints,
    precision: Precision,
) -> Result<Constants> {
    let (m, sources, units, thresholds) = (law.inputs, law.sources(), &law.units, &law.thresholds);
    let (mut runtime, mut plant) = (Runtime::new(law.clone(), setpoints.clone()), law.feedback.start());
    let mut random = Random::new(0, Stream::LoopNoise);
    // What the target will read, after rounding.
    let user = |channel: usize, value: f64| match units.to_user(channel, value) {
        value if precision == Precision::Float => f64::from(value as f32),
        value => value,
    };
    let further = setpoints.list[0].y.iter().zip(&thresholds.spread).map(|(y, spread)| y + spread);
    let new_reference: Vec<f64> = further.collect();
    let mut scaled = vec![0.0; sources + law.outputs];
    plant.restart(&scaled);
    let (mut rows, mut ranges) = (vec![], behavior.ranges());
    for step in 0..STEPS {
        let mut sample: Vec<f64> =
            scaled.iter().enumerate().map(|(channel, &value)| user(channel, value)).collect();
        if step == NEW_REFERENCE_AT {
            let list = vec![Setpoint { at: 0, u: None, y: new_reference.clone() }];
            runtime.set_setpoints(Setpoints { list, preview: 0, time: 0 });
        }
        rows.extend_from_slice(&sample);
        if step == MISSING_AT {
            sample[sources..].fill(f64::NAN);
        }
        let next = match step {
            0 => runtime.restart(&sample)?,
            _ => runtime.step(&sample[..m], &sample[sources..], &sample[m..sources])?,
        };
        rows.extend_from_slice(next);
        for (i, &input) in next.iter().enumerate() {
            (scaled[i], ranges[i]) =
                (units.to_scaled(i, input), (ranges[i].0.min(input), ranges[i].1.max(input)));
        }
        let (held, outputs) = scaled.split_at_mut(sources);
        held[m..].fill(f64::from(2 * step >= NEW_REFERENCE_AT));
        plant.predict(held, outputs);
        for (i, output) in outputs.iter_mut().enumerate() {
            *output += thresholds.noise[i].max(LEAST_NOISE * thresholds.spread[i]) * random.normal();
        }
        plant.observe(&scaled);
    }
    let mut constants = Constants::new(precision);
    for (name, count) in
        [("STEPS", STEPS), ("MISSING_AT", MISSING_AT), ("NEW_REFERENCE_AT", NEW_REFERENCE_AT)]
    {
        constants.count(name, count);
    }
    constants.real("TOLERANCE", if precision == Precision::Float { TOLERANCES.1 } else { TOLERANCES.0 });
    constants
        .list("new_reference", (sources..).zip(new_reference).map(|(channel, y)| units.to_user(channel, y)));
    constants.list("ranges", ranges[..m].iter().map(|(low, high)| high - low));
    constants.list("samples", rows);
    Ok(constants)
}
