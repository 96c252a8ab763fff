//! A model's structure and its parameters.
//!
//! Each output is a chain of n states in the difference δ = q − 1, in observer form:
//!
//! δxₖ = xₖ₊₁ − Hₖ(y) + Σ bₖv + Kₖe, with z = x₀ + Σ direct·v and y = h⁻¹(z).
//!
//! The last state is fed by a constant, the cycles and a coloured load. In a linear plant Hₖ = aₖz.

use super::shape::Shape;
use crate::linalg::complex::{argument, modulus};
use crate::linalg::{Complex, roots};

pub const MAX_ORDER: usize = 4;
/// Over a log, a mode settles if it decays by e to the first power here, and is slow if not by e to the second.
const SETTLING: f64 = 4.0;
const SLOW: f64 = 12.0;
/// A mode rings below this damping ratio, and is cancelled where this share of a numerator's terms is left.
const UNDAMPED: f64 = 0.25;
const CANCELLED: f64 = 0.1;
/// One number for each state of a chain. Those beyond its order are 0.
pub type Row = [f64; MAX_ORDER];

/// Where a source enters a chain.
#[derive(Clone, Debug)]
pub struct Tap {
    pub source: usize,
    pub delay: usize,
    pub gains: Row,
    pub direct: Option<f64>,
}

/// How a chain follows a measured disturbance.
#[derive(Clone, Debug)]
pub enum Following {
    /// Each aₖ changes in proportion to it. `tap` is the disturbance's.
    Speed { tap: usize, factors: Row },
    /// The gains of the tap `input` do.
    Gain { tap: usize, input: usize, factor: f64 },
}

#[derive(Clone, Debug)]
pub struct Wave {
    pub frequency: f64,
    pub hum: bool,
    /// Per recording, its two states at the start.
    pub phasors: Vec<[f64; 2]>,
    /// How the errors correct them, if its phase wanders.
    pub tracking: Option<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub struct Chain {
    pub order: usize,
    /// A typical speed in radians a sample. Row k's numbers are of its (k + 1)-th power.
    pub pace: f64,
    pub a: Row,
    /// Whether the last aₖ is held at 0.
    pub integrates: bool,
    pub taps: Vec<Tap>,
    pub constant: f64,
    pub noise_gain: Row,
    /// The square roots of the coloured load's gain from the errors, and of the share of it that fades in a sample.
    /// With either below 0 the predictor could be unstable, and the fit would stall at that edge.
    pub colour: [f64; 2],
    /// Per recording, how far the first state is from rest.
    pub initial: Vec<Row>,
    /// Per state, a polynomial of the level: the logarithm of a factor on aₖ, or if `additive` a term added to it.
    pub levels: Vec<Vec<f64>>,
    pub additive: bool,
    pub following: Vec<Following>,
    pub waves: Vec<Wave>,
}

#[derive(Clone, Debug)]
pub struct Candidate {
    /// Per channel.
    pub shapes: Vec<Shape>,
    /// Per input. The sign does not count.
    pub backlash: Vec<Option<f64>>,
    pub chains: Vec<Chain>,
    pub slow_mode: Option<SlowMode>,
}

/// Each input also acts through a lag about as long as the log.
#[derive(Clone, Debug)]
pub struct SlowMode {
    /// Its gain, as a multiple of the rest's. The fit holds it.
    pub share: f64,
    /// Per recording and input, where the lag starts.
    pub initial: Vec<Vec<f64>>,
}

/// What the fit needs to know of one number.
#[derive(Clone, Copy)]
pub struct Parameter {
    /// The one output that it affects, unless it belongs to a source.
    pub output: Option<usize>,
    /// A large change of it.
    pub size: f64,
    /// The inverse of the standard deviation of a prior about 0.
    pub stiffness: f64,
}

/// A wiggle in a curve is a wrong local gain, so the prior on a polynomial's k-th term narrows as 1/k².
fn smoothness(index: usize) -> f64 {
    0.5 * ((index + 1) as f64).powi(2)
}

impl Chain {
    pub fn size(&self, row: usize) -> f64 {
        self.pace.powi(row as i32 + 1)
    }

    /// lead·δⁿ + Σ rowₖ·δⁿ⁻¹⁻ᵏ at that frequency.
    pub fn polynomial(&self, lead: f64, row: &Row, frequency: f64) -> Complex {
        let delta = Complex::new(frequency.cos() - 1.0, frequency.sin());
        row[..self.order].iter().fold(Complex::new(lead, 0.0), |sum, term| sum * delta + term)
    }

    /// Whether its slowest mode, as its two lowest coefficients tell it, dies out within that many samples.
    pub fn settles(&self, samples: usize) -> bool {
        let slowest = self.a[self.order - 1] / self.order.checked_sub(2).map_or(1.0, |row| self.a[row]);
        self.a[..self.order].iter().all(|&a| a > 0.0) && slowest * samples as f64 > SETTLING
    }

    /// Whether a mode that lasts has a zero beside it on every input. Such a pair follows a drift or a cycle, and
    /// leaves a plant that the inputs can hardly steer.
    pub fn mimics_disturbance(&self, inputs: usize, samples: usize) -> bool {
        let (n, taps) = (self.order, || self.taps.iter().filter(|tap| tap.source < inputs));
        let is_slow = |row: &Row| n > 1 && row[n - 1].abs() * (samples as f64) < SLOW * row[n - 2].abs();
        let is_cancelled = |root: Complex| {
            let (pole, size) = (root + 1.0, modulus(root));
            let left = |tap: &Tap| {
                let (terms, lead) = (&tap.gains[..n], tap.direct.unwrap_or(0.0));
                let sum = terms.iter().fold(Complex::from(lead), |sum, term| sum * root + term);
                modulus(sum) / terms.iter().fold(lead.abs(), |sum, term| sum * size + term.abs())
            };
            (modulus(pole) - 1.0).abs() < UNDAMPED * argument(pole).sin()
                && taps().all(|tap| left(tap) < CANCELLED)
        };
        let monic: Vec<f64> = self.a[..n].iter().rev().copied().chain([1.0]).collect();
        (is_slow(&self.a) && taps().all(|tap| is_slow(&tap.gains)))
            || (n > 2 && roots(&monic).into_iter().any(is_cancelled))
    }

    pub fn level_degree(&self) -> usize {
        self.levels.first().map_or(0, Vec::len)
    }

    fn visit(&mut self, mut each: impl FnMut(&mut f64, f64, f64)) {
        let (n, sizes): (usize, Row) = (self.order, std::array::from_fn(|row| self.size(row)));
        let mut rows = |row: &mut [f64], per: f64| {
            row.iter_mut().zip(sizes).for_each(|(value, size)| each(value, size / per, 0.0));
        };
        rows(&mut self.a[..n - usize::from(self.integrates)], 1.0);
        rows(&mut self.noise_gain[..n], 1.0);
        self.taps.iter_mut().for_each(|tap| rows(&mut tap.gains[..n], 1.0));
        self.initial.iter_mut().for_each(|initial| rows(&mut initial[..n], self.pace));
        let (last, [load_gain, fading]) = (sizes[n - 1], &mut self.colour);
        each(&mut self.constant, last, 0.0);
        each(load_gain, (last * self.pace).sqrt(), 0.0);
        each(fading, self.pace.sqrt(), 2.0);
        self.taps.iter_mut().flat_map(|tap| &mut tap.direct).for_each(|direct| each(direct, 1.0, 0.0));
        for polynomial in &mut self.levels {
            polynomial.iter_mut().enumerate().for_each(|(k, value)| each(value, 1.0, smoothness(k)));
        }
        for following in &mut self.following {
            match following {
                Following::Speed { factors, .. } => (0..n).for_each(|k| each(&mut factors[k], sizes[k], 0.0)),
                Following::Gain { factor, .. } => each(factor, 1.0, 1.0),
            }
        }
        for wave in &mut self.waves {
            let size = if wave.hum { 1.0 } else { last };
            each(&mut wave.frequency, 1e-2, 0.0);
            wave.phasors.iter_mut().flatten().for_each(|value| each(value, size, 0.0));
            wave.tracking.iter_mut().flatten().for_each(|value| each(value, 1e-2 * size, 0.0));
        }
    }
}

impl Candidate {
    /// Every free number, always in the same order.
    pub fn visit(&mut self, mut each: impl FnMut(&mut f64, Parameter)) {
        let sources = self.shapes.len() - self.chains.len();
        for (channel, shape) in self.shapes.iter_mut().enumerate() {
            let (output, smooth) = (channel.checked_sub(sources), matches!(shape, Shape::Smooth(_)));
            for (k, value) in shape.numbers_mut().iter_mut().enumerate() {
                each(
                    value,
                    Parameter { output, size: 1.0, stiffness: smoothness(if smooth { k } else { 0 }) },
                );
            }
        }
        for width in self.backlash.iter_mut().flatten() {
            each(width, Parameter { output: None, size: 1.0, stiffness: 0.0 });
        }
        for level in self.slow_mode.iter_mut().flat_map(|mode| &mut mode.initial).flatten() {
            each(level, Parameter { output: None, size: 1.0, stiffness: 1.0 });
        }
        for (output, chain) in self.chains.iter_mut().enumerate() {
            chain.visit(|value, size, stiffness| {
                each(value, Parameter { output: Some(output), size, stiffness })
            });
        }
    }

    pub fn parameters(&self) -> Vec<(f64, Parameter)> {
        let mut all = vec![];
        self.clone().visit(|value, parameter| all.push((*value, parameter)));
        all
    }

    /// With `step(k)` added to its k-th number.
    pub fn moved(&self, step: impl Fn(usize) -> f64) -> Self {
        let (mut moved, mut index) = (self.clone(), 0);
        moved.visit(|value, _| {
            *value += step(index);
            index += 1;
        });
        moved
    }

    /// How many of its numbers make it nonlinear.
    pub fn nonlinear_parameters(&self) -> usize {
        let of_chain = |chain: &Chain| {
            let count = |following: &Following| match following {
                Following::Speed { .. } => chain.order,
                Following::Gain { .. } => 1,
            };
            chain.order * chain.level_degree() + chain.following.iter().map(count).sum::<usize>()
        };
        self.shapes.iter().map(|shape| shape.numbers().len()).sum::<usize>()
            + self.backlash.iter().flatten().count()
            + self.chains.iter().map(of_chain).sum::<usize>()
    }

    pub fn waves(&self) -> usize {
        self.chains.iter().map(|chain| chain.waves.len()).sum()
    }
}
