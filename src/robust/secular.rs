//! The secular equation: minimise the convex φ(μ) = Σ zᵢ²/(1 + μdᵢ) over 0 ≤ μ ≤ cap.

use crate::linalg::{greater, lesser, total};
use wide::f64x2;

/// Keeps 1 + μd away from zero at the cap.
pub const CAP_MARGIN: f64 = 1e-8;
const MAX_ITERATIONS: usize = 200;

/// The modes of one sign: S = Σ d·z²/(1 + μd)², T = −½ dS/dμ and U = −⅓ dT/dμ.
#[derive(Clone, Copy)]
pub struct Sums {
    pub s: f64,
    t: f64,
    u: f64,
}

impl Sums {
    #[inline(always)]
    fn at(mu: f64, d: &[f64], z: &[f64]) -> Self {
        let (mu, mut sums) = (f64x2::splat(mu), [f64x2::ZERO; 3]);
        let mut add = |d: f64x2, z: f64x2| {
            let retained = f64x2::ONE / (f64x2::ONE + mu * d);
            let rate = d * retained;
            let s = rate * retained * (z * z);
            sums = [sums[0] + s, sums[1] + s * rate, sums[2] + s * (rate * rate)];
        };
        let ((d_pairs, d_rest), (z_pairs, z_rest)) = (d.as_chunks::<2>(), z[..d.len()].as_chunks::<2>());
        for (d, z) in d_pairs.iter().zip(z_pairs) {
            add(f64x2::from_array(*d), f64x2::from_array(*z));
        }
        if let ([d], [z]) = (d_rest, z_rest) {
            add(f64x2::from_array([*d, 0.0]), f64x2::from_array([*z, 0.0]));
        }
        Self { s: total(sums[0]), t: total(sums[1]), u: total(sums[2]) }
    }

    /// Adds to T, for a z that moves with μ. U is then unknown, and set so that the step is Newton's.
    pub fn steepen(&mut self, extra: f64) {
        self.t += extra;
        self.u = self.t * (self.t / self.s);
    }

    /// The first and second derivatives of 1/√|S|, divided by it.
    #[inline(always)]
    fn derivatives(self) -> (f64, f64) {
        let inverse = 1.0 / self.s;
        let first = self.t * inverse;
        (first, 3.0 * (first * first - self.u * inverse))
    }
}

/// φ′(μ) = −(positive.s + negative.s).
#[derive(Clone, Copy)]
pub struct Slope {
    pub negative: Sums,
    pub positive: Sums,
}

impl Slope {
    /// `d` holds `split` negative eigenvalues, then the positive ones.
    #[inline(always)]
    pub fn at(mu: f64, d: &[f64], z: &[f64], split: usize) -> Self {
        Self { negative: Sums::at(mu, &d[..split], z), positive: Sums::at(mu, &d[split..], &z[split..]) }
    }

    fn descends(self) -> bool {
        self.positive.s > -self.negative.s
    }

    /// Halley's step on 1/√S₊ − 1/√S₋, which is linear in μ for one mode of each sign.
    #[inline(always)]
    fn step(self) -> f64 {
        let (up, down) = (self.positive, self.negative);
        if up.s <= 0.0 {
            return f64::NEG_INFINITY;
        }
        if down.s >= 0.0 {
            return f64::INFINITY;
        }
        let (ratio, up, down) = ((-up.s / down.s).sqrt(), up.derivatives(), down.derivatives());
        let (miss, slope, bend) = (ratio - 1.0, up.0 - ratio * down.0, up.1 - ratio * down.1);
        // Far from the root the correction is unreliable, and Newton's step stands.
        let correction = 0.5 * miss * bend;
        if correction.abs() < 0.5 * slope * slope {
            miss * slope / (slope * slope + correction)
        } else {
            miss / slope
        }
    }
}

/// Safeguarded steps from `start`. Stops once a step is within `tolerance` of the room on either side,
/// and returns μ after that step. `pole` is at or just past `cap`.
#[inline]
pub fn minimize(start: f64, cap: f64, pole: f64, tolerance: f64, mut slope: impl FnMut(f64) -> Slope) -> f64 {
    // An end of the bracket is `None` until the slope has been seen there.
    let (mut low, mut high) = (None, None);
    let mut mu = lesser(start, cap);
    for _ in 0..MAX_ITERATIONS {
        let here = slope(mu);
        match here.descends() {
            true if mu == cap => return cap,
            false if mu == 0.0 => return 0.0,
            true => low = Some(mu),
            false => high = Some(mu),
        }
        let step = here.step();
        let next = mu + step;
        if step.abs() <= tolerance * lesser(mu, pole - mu) || next == mu {
            return lesser(next, cap);
        }
        mu = match (low, high) {
            (Some(low), Some(high)) if high - low <= 1e-14 * high => return mu,
            (Some(low), Some(high)) if low < next && next < high => next,
            (Some(low), Some(high)) if high > 4.0 * low => (low.max(1e-6 * high) * high).sqrt(),
            (Some(low), Some(high)) => 0.5 * (low + high),
            (Some(_), None) if next > mu => lesser(next, cap),
            (Some(_), None) => cap,
            (None, _) if next < mu => greater(next, 0.0),
            (None, _) => 0.0,
        };
    }
    mu
}

/// φ(μ).
pub fn value(mu: f64, d: &[f64], z: &[f64]) -> f64 {
    d.iter().zip(z).map(|(d, z)| z * z / (1.0 + mu * d)).sum()
}
