//! A candidate's one-step prediction errors on the log. Feedback in the log does not bias them.

use super::candidate::{Candidate, Chain, Following, MAX_ORDER, Row};
use super::log::{Log, Signals};
use super::shape::{SEGMENTS, Span, integral};
use crate::model::nonlinear::{Curve, play};
use crate::model::transfer::slowest_rate;

/// What each source's backlash, curve and slow mode pass on.
pub fn acting(candidate: &Candidate, log: &Log) -> Signals {
    let curves: Vec<Curve> = (0..log.sources).map(|i| candidate.shapes[i].curve(&log.spans[i])).collect();
    let pass = |run: usize, source: usize| {
        let signal = &log.runs[run][source];
        let (width, mut stem) =
            (candidate.backlash.get(source).copied().flatten().map_or(0.0, f64::abs), signal[0]);
        let passed = |&value: &f64| {
            stem = play(stem, value, width);
            curves[source].at(stem)
        };
        let mut passed: Vec<f64> = signal.iter().map(passed).collect();
        if let Some(mode) = candidate.slow_mode.as_ref().filter(|_| source < log.inputs) {
            let (mut level, rate) = (mode.initial[run][source], slowest_rate(log.samples));
            for value in &mut passed {
                (level, *value) = (level + rate * (*value - level), *value + mode.share * level);
            }
        }
        passed
    };
    (0..log.runs.len()).map(|run| (0..log.sources).map(|source| pass(run, source)).collect()).collect()
}

/// h, and per state Hₖ − aₖh, over an output's span.
pub fn level_curves(chain: &Chain, slopes: &[f64; SEGMENTS], span: &Span) -> (Curve, Vec<Curve>) {
    let excess = |(row, polynomial): (usize, &Vec<f64>)| {
        let change = |segment: usize| match span.polynomial(polynomial, segment) {
            term if chain.additive => chain.size(row) * term,
            logarithm => chain.a[row] * logarithm.exp_m1(),
        };
        let mut curve =
            integral(span, 0.0, &std::array::from_fn(|segment| slopes[segment] * change(segment)));
        let middle = curve.values[SEGMENTS / 2];
        curve.values.iter_mut().for_each(|value| *value -= middle);
        curve
    };
    (integral(span, span.low, slopes), chain.levels.iter().enumerate().map(excess).collect())
}

/// Between two points of h, the level and the Hₖ are straight in z.
#[derive(Clone, Copy)]
struct Segment {
    ends: (f64, f64),
    level: (f64, f64),
    restoring: (Row, Row),
}

fn segments(chain: &Chain, h: &Curve, excess: &[Curve]) -> [Segment; SEGMENTS] {
    std::array::from_fn(|k| {
        let (from, to) = (h.values[k], h.values[k + 1]);
        let line = |first: f64, second: f64| {
            let slope = (second - first) / (to - from);
            (first - slope * from, slope)
        };
        let lines: [(f64, f64); MAX_ORDER] = std::array::from_fn(|row| {
            excess.get(row).map_or((0.0, 0.0), |curve| line(curve.values[k], curve.values[k + 1]))
        });
        Segment {
            ends: (if k == 0 { f64::MIN } else { from }, if k + 1 == SEGMENTS { f64::MAX } else { to }),
            level: line(h.place(k as f64 / SEGMENTS as f64), h.place((k + 1) as f64 / SEGMENTS as f64)),
            restoring: (lines.map(|line| line.0), std::array::from_fn(|row| lines[row].1 + chain.a[row])),
        }
    })
}

#[inline(always)]
fn add(sum: &mut Row, factor: f64, row: &Row) {
    (0..MAX_ORDER).for_each(|k| sum[k] += factor * row[k]);
}

/// One output's errors, recording after recording.
pub fn errors(candidate: &Candidate, log: &Log, acting: &Signals, output: usize) -> Vec<f64> {
    let (chain, channel) = (&candidate.chains[output], log.sources + output);
    let span = &log.spans[channel];
    let (h, excess) = level_curves(chain, &candidate.shapes[channel].slopes(span), span);
    let (segments, last): (_, Row) =
        (segments(chain, &h, &excess), std::array::from_fn(|row| f64::from(row + 1 == chain.order)));
    let mut errors = Vec::with_capacity(log.samples);
    for (index, (run, acting)) in log.runs.iter().zip(acting).enumerate() {
        let measured = &run[channel][log.start..];
        let taps: Vec<(&[f64], Row, f64)> = (chain.taps.iter())
            .map(|tap| (&acting[tap.source][log.start - tap.delay..], tap.gains, tap.direct.unwrap_or(0.0)))
            .collect();
        let mut waves: Vec<_> =
            chain.waves.iter().map(|wave| (wave, wave.phasors[index], wave.frequency.sin_cos())).collect();
        let mut at = 0;
        // From the first state and the time to z, the level, and each state's change but for the next state's part.
        let mut rates = |first: f64, time: usize| {
            let (mut z, mut rate) = (first, [0.0; MAX_ORDER]);
            for (signal, gains, direct) in &taps {
                add(&mut rate, signal[time], gains);
                z += direct * signal[time];
            }
            while z > segments[at].ends.1 && at + 1 < SEGMENTS {
                at += 1;
            }
            while z < segments[at].ends.0 && at > 0 {
                at -= 1;
            }
            let Segment { level, restoring, .. } = &segments[at];
            add(&mut rate, -1.0, &restoring.0);
            add(&mut rate, -z, &restoring.1);
            for following in &chain.following {
                match following {
                    Following::Speed { tap, factors } => add(&mut rate, taps[*tap].0[time] * z, factors),
                    Following::Gain { tap, input, factor } => {
                        add(&mut rate, factor * taps[*tap].0[time] * taps[*input].0[time], &taps[*input].1);
                    }
                }
            }
            (z, level.0 + level.1 * z, rate)
        };
        let first =
            h.at(measured[0]) - taps.iter().map(|(signal, _, direct)| direct * signal[0]).sum::<f64>();
        let (resting, mut x, mut load) = (rates(first, 0).2, chain.initial[index], 0.0);
        (0..chain.order).for_each(|k| x[k] += if k == 0 { first } else { -resting[k - 1] });
        for (time, &reading) in measured.iter().enumerate() {
            let (z, level, mut rate) = rates(x[0], time);
            let (mut reading, mut push) = (reading, chain.constant + load);
            for (wave, phasor, _) in &waves {
                if wave.hum { reading -= phasor[0] } else { push += phasor[0] }
            }
            let innovation = h.at(reading) - z;
            errors.push(reading - level);
            add(&mut rate, push, &last);
            add(&mut rate, innovation, &chain.noise_gain);
            x = std::array::from_fn(|k| x[k] + rate[k] + x.get(k + 1).unwrap_or(&0.0));
            load += chain.colour[0].powi(2) * innovation - chain.colour[1].powi(2) * load;
            for (wave, phasor, (sine, cosine)) in &mut waves {
                let ([a, b], [first, second]) = (*phasor, wave.tracking.unwrap_or_default());
                *phasor = [
                    *cosine * a - *sine * b + first * innovation,
                    *sine * a + *cosine * b + second * innovation,
                ];
            }
        }
    }
    log.spend(30);
    errors
}
