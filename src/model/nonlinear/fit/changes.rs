//! The structures that lie one step from a candidate. A new kind of term is one function and one line of `CHANGES`.

use super::candidate::{Candidate, Following, MAX_ORDER};
use super::log::Log;
use super::shape::Shape;
use super::start::{DELAY_REACH, restarted};

const HIGHEST_CURVE_DEGREE: usize = 8;
const HIGHEST_LEVEL_DEGREE: usize = 3;
/// Where the fits of a backlash start, in data of size 1. A wide one cannot be found from a narrow one.
const PLAYS: [f64; 3] = [0.04, 0.2, 0.5];

/// Makes a copy of the candidate with one edit.
pub struct Proposals<'a> {
    from: &'a Candidate,
    log: &'a Log,
    /// Per channel, whether the log can show a curve on it.
    can_bend: &'a [bool],
    made: Vec<Candidate>,
}

const CHANGES: [fn(&mut Proposals); 8] =
    [curves, backlash, levels, following, wandering, integrators, delays, late_paths];

pub fn proposals(from: &Candidate, log: &Log, can_bend: &[bool]) -> Vec<Candidate> {
    let mut proposals = Proposals { from, log, can_bend, made: vec![] };
    CHANGES.iter().for_each(|change| change(&mut proposals));
    proposals.made
}

impl Proposals<'_> {
    fn add(&mut self, edit: impl FnOnce(&mut Candidate)) {
        let mut other = self.from.clone();
        edit(&mut other);
        self.made.push(other);
    }
}

fn resized(coefficients: &[f64], degree: usize) -> Vec<f64> {
    (0..degree).map(|k| coefficients.get(k).copied().unwrap_or(0.0)).collect()
}

/// A curve on a source or an output: a smooth one of another degree, a kink, or a dead band.
fn curves(all: &mut Proposals) {
    for (channel, shape) in all.from.shapes.iter().enumerate().filter(|(channel, _)| all.can_bend[*channel]) {
        let mut shapes = if shape.is_straight() { vec![] } else { vec![Shape::STRAIGHT] };
        if let Shape::Smooth(numbers) = shape {
            // Two more terms, since a symmetric curve gains nothing from one.
            let degrees = [numbers.len() + 2, numbers.len().saturating_sub(1)];
            let allowed = degrees.into_iter().filter(|degree| (1..=HIGHEST_CURVE_DEGREE).contains(degree));
            shapes.extend(allowed.map(|degree| Shape::Smooth(resized(numbers, degree))));
            if !numbers.is_empty() && channel < all.log.inputs {
                shapes.extend(shape.sharpened(&all.log.spans[channel]));
            }
        }
        shapes.into_iter().for_each(|shape| all.add(|other| other.shapes[channel] = shape));
    }
}

fn backlash(all: &mut Proposals) {
    for (input, width) in all.from.backlash.iter().enumerate().filter(|(input, _)| all.can_bend[*input]) {
        if width.is_some() {
            all.add(|other| other.backlash[input] = None);
            continue;
        }
        all.add(|other| other.backlash[input] = Some(PLAYS[0]));
        // A straight model mimics a wide backlash with a wrong gain and coloured noise, so its chains start anew.
        for width in &PLAYS[1..] {
            let mut other = all.from.clone();
            other.backlash[input] = Some(*width);
            let mut chains = all.from.chains.iter().enumerate();
            all.made.extend(
                chains.try_fold(other, |other, (output, chain)| {
                    restarted(&other, all.log, output, chain.order)
                }),
            );
        }
    }
}

/// Dynamics that follow the level. They come with a curve on the output, which sets the gain of quick moves.
fn levels(all: &mut Proposals) {
    let samples = all.log.samples;
    for (output, chain) in all.from.chains.iter().enumerate() {
        let (channel, degree) = (all.log.sources + output, chain.level_degree());
        let degrees = [degree.checked_sub(1), Some(degree + 1).filter(|&next| next <= HIGHEST_LEVEL_DEGREE)];
        for degree in degrees.into_iter().flatten().filter(|_| all.can_bend[channel]) {
            all.add(|other| {
                let row = |k: usize| resized(chain.levels.get(k).map_or(&[], |row| row), degree);
                other.chains[output].levels =
                    (0..chain.order).map(row).filter(|row| !row.is_empty()).collect();
                if chain.levels.is_empty() {
                    other.chains[output].additive = !chain.settles(samples);
                    if other.shapes[channel].is_straight() {
                        other.shapes[channel] = Shape::Smooth(vec![0.0]);
                    }
                }
            });
        }
    }
}

/// A speed or a gain that follows a measured disturbance.
fn following(all: &mut Proposals) {
    let inputs = all.log.inputs;
    for (output, chain) in all.from.chains.iter().enumerate() {
        (0..chain.following.len())
            .for_each(|k| all.add(|other| _ = other.chains[output].following.remove(k)));
        let taps =
            |chosen: bool| (0..chain.taps.len()).filter(move |&k| (chain.taps[k].source < inputs) == chosen);
        let key = |following: &Following| match *following {
            Following::Speed { tap, .. } => (tap, None),
            Following::Gain { tap, input, .. } => (tap, Some(input)),
        };
        for tap in taps(false) {
            let gains = taps(true).map(|input| Following::Gain { tap, input, factor: 0.0 });
            for new in gains.chain([Following::Speed { tap, factors: [0.0; MAX_ORDER] }]) {
                if chain.following.iter().all(|old| key(old) != key(&new)) {
                    all.add(|other| other.chains[output].following.push(new));
                }
            }
        }
    }
}

/// A cycle whose phase wanders, or no cycle after all.
fn wandering(all: &mut Proposals) {
    for (output, chain) in all.from.chains.iter().enumerate() {
        for (k, wave) in chain.waves.iter().enumerate() {
            all.add(|other| _ = other.chains[output].waves.remove(k));
            all.add(|other| {
                other.chains[output].waves[k].tracking = wave.tracking.is_none().then_some([0.0; 2])
            });
        }
    }
}

/// An integrator in place of a mode that is too slow for the log to show, or the other way round.
fn integrators(all: &mut Proposals) {
    // The linear search has weighed that with its priors, and only curves can have misled it.
    if all.log.settles && all.from.nonlinear_parameters() == 0 {
        return;
    }
    let samples = all.log.samples;
    for (output, chain) in all.from.chains.iter().enumerate().filter(|(_, chain)| !chain.settles(samples)) {
        all.add(|other| {
            (other.chains[output].integrates, other.chains[output].a[chain.order - 1]) =
                (!chain.integrates, 0.0);
        });
    }
}

/// A dead time one sample longer or shorter, once other terms may have changed which is best.
fn delays(all: &mut Proposals) {
    if all.from.nonlinear_parameters() + all.from.waves() == 0 {
        return;
    }
    for (output, chain) in all.from.chains.iter().enumerate() {
        for (k, tap) in chain.taps.iter().enumerate().filter(|(_, tap)| tap.direct.is_none()) {
            let longer = Some(tap.delay + 1).filter(|&delay| delay <= all.log.start);
            for delay in [tap.delay.checked_sub(1), longer].into_iter().flatten() {
                all.add(|other| other.chains[output].taps[k].delay = delay);
            }
        }
    }
}

/// A late path with its output's shortest dead time instead. A linear model may place a weak path wherever it makes
/// up for a curve.
fn late_paths(all: &mut Proposals) {
    for (output, chain) in all.from.chains.iter().enumerate().filter(|_| all.from.nonlinear_parameters() > 0)
    {
        let soonest = chain.taps.iter().map(|tap| tap.delay).min().unwrap_or(0);
        for k in (0..chain.taps.len()).filter(|&k| chain.taps[k].delay > soonest + 2 * DELAY_REACH) {
            let mut other = all.from.clone();
            other.chains[output].taps[k].delay = soonest;
            all.made.extend(restarted(&other, all.log, output, chain.order));
        }
    }
}
