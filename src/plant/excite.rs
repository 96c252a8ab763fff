//! Recording a simulated plant.

use super::{Simulation, System};
use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{Matrix, axpy, times};
use crate::numbers::Numbers;
use crate::random::{Random, Stream};
use crate::signal::Data;
use serde::Deserialize;
use std::f64::consts::TAU;

/// A multisine repeats after this many samples, which is more than any window has rows.
const LONGEST_PERIOD: usize = 4096;

/// The shape of the recorded input. Each has a flat spectrum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Waveform {
    /// White noise.
    #[default]
    Gaussian,
    /// A pseudo-random sequence of two levels.
    Prbs,
    /// Every frequency of the recording, at random phases.
    Multisine,
}

/// How the simulated recording is made.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Excitation {
    /// Default 300.
    pub samples: Option<usize>,
    /// Default: Gaussian.
    pub excitation: Option<Waveform>,
    /// The excitation's standard deviation. Default 1.
    #[cfg_attr(test, ts(type = "PerChannel", optional))]
    pub amplitude: Option<Numbers>,
    /// A stabilising gain K: the recorded input is the excitation minus K·state.
    #[cfg_attr(test, ts(type = "Matrix", optional))]
    pub feedback: Option<Numbers>,
}

/// One column per sample, of unit variance. More samples extend a random sequence rather than change it.
fn excite(waveform: Waveform, inputs: usize, samples: usize, random: &mut Random) -> Matrix {
    match waveform {
        Waveform::Gaussian => random.normals(&vec![1.0; inputs], samples),
        Waveform::Prbs => random.normals(&vec![1.0; inputs], samples).map(f64::signum),
        Waveform::Multisine => {
            let period = samples.clamp(4, LONGEST_PERIOD);
            let lines = (period - 1) / 2;
            let circle: Vec<(f64, f64)> =
                (0..period).map(|i| (TAU * i as f64 / period as f64).sin_cos()).collect();
            let phases: Vec<(f64, f64)> =
                (0..inputs * lines).map(|_| (TAU * random.uniform()).sin_cos()).collect();
            let cycle = Matrix::from_fn(inputs, period, |input, time| {
                let tone = |(line, phase): (usize, &(f64, f64))| {
                    let (sine, cosine) = circle[(line + 1) * time % period];
                    sine * phase.1 + cosine * phase.0
                };
                phases[input * lines..][..lines].iter().enumerate().map(tone).sum::<f64>()
                    * (2.0 / lines as f64).sqrt()
            });
            Matrix::from_fn(inputs, samples, |input, time| cycle[(input, time % period)])
        }
    }
}

/// Records from rest. `noise` and `process` are the spreads added to the outputs and to the inputs.
pub(crate) fn record(
    system: &System,
    settings: &Excitation,
    noise: &[f64],
    process: &[f64],
    seed: u64,
) -> Result<Data> {
    let (m, p) = (system.model.inputs(), system.model.outputs());
    let samples = check::count(
        "samples",
        settings.samples.unwrap_or(300),
        1,
        check::MAX_SAMPLES.min(check::MAX_NUMBERS / (m + p)),
    )?;
    let amplitude = settings.amplitude.as_ref().unwrap_or(&Numbers::One(1.0)).spreads("amplitude", m)?;
    let feedback =
        settings.feedback.as_ref().map(|gain| gain.sized("feedback", m, system.own_states)).transpose()?;
    let waves = excite(
        settings.excitation.unwrap_or_default(),
        m,
        samples,
        &mut Random::new(seed, Stream::Excitation),
    );
    let (mut sensor, mut actuator) =
        (Random::new(seed, Stream::RecordingNoise), Random::new(seed, Stream::RecordingProcess));
    let (mut plant, mut run) = (Simulation::new(system, &system.rest_state), Matrix::zeros(m + p, samples));
    for (time, sample) in run.as_mut_slice().chunks_exact_mut(m + p).enumerate() {
        let (input, output) = sample.split_at_mut(m);
        (0..m).for_each(|i| input[i] = system.rest_input[i] + amplitude[i] * waves[(i, time)]);
        feedback.inspect(|gain| axpy(input, -1.0, &times(gain, &plant.state[..system.own_states])));
        let felt: Vec<f64> =
            input.iter().zip(process).map(|(input, spread)| input + spread * actuator.normal()).collect();
        plant.step(&felt, output);
        output.iter_mut().zip(noise).for_each(|(output, spread)| *output += spread * sensor.normal());
        if !sample.iter().all(|&value| check::is_usable(value)) {
            refuse!(
                InvalidValue,
                "samples",
                "is {samples}, but the plant overflows after {time}; record fewer, or give a stabilising feedback"
            );
        }
    }
    Ok(Data { inputs: m, disturbances: 0, outputs: p, runs: vec![run] })
}
