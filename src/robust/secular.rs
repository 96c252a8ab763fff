//! The secular equation: minimise the convex φ(μ) = Σ zᵢ²/(1 + μdᵢ) over 0 ≤ μ ≤ cap.

use crate::linalg::{greater, lesser};

/// Keeps 1 + μd away from zero at the cap.
pub const CAP_MARGIN: f64 = 1e-8;
const MAX_ITERATIONS: usize = 200;

/// The modes of one sign: S = Σ d·z²/(1 + μd)², and T = −½ dS/dμ.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub s: f64,
    pub t: f64,
}

impl Sums {
    #[inline]
    pub fn at(mu: f64, d: &[f64], z: &[f64]) -> Self {
        let term = |d: f64, z: f64| {
            let retained = 1.0 / (1.0 + mu * d);
            let (rate, nu) = (d * retained, z * retained);
            let s = rate * z * nu;
            (s, s * rate)
        };
        let ((d_lanes, d_rest), (z_lanes, z_rest)) = (d.as_chunks::<2>(), z[..d.len()].as_chunks::<2>());
        let (mut s, mut t) = ([0.0; 2], [0.0; 2]);
        for (d, z) in d_lanes.iter().zip(z_lanes) {
            for lane in 0..2 {
                let (ds, dt) = term(d[lane], z[lane]);
                s[lane] += ds;
                t[lane] += dt;
            }
        }
        let (ds, dt) = d_rest.first().map_or((0.0, 0.0), |&d| term(d, z_rest[0]));
        Self { s: s[0] + s[1] + ds, t: t[0] + t[1] + dt }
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
    #[inline]
    pub fn at(mu: f64, d: &[f64], z: &[f64], split: usize) -> Self {
        Self { negative: Sums::at(mu, &d[..split], z), positive: Sums::at(mu, &d[split..], &z[split..]) }
    }

    fn descends(self) -> bool {
        self.positive.s > -self.negative.s
    }

    /// Newton's step on 1/√S₊ − 1/√S₋, which is linear in μ for one mode of each sign.
    #[inline]
    fn step(self) -> f64 {
        let (up, down) = (self.positive, self.negative);
        if up.s <= 0.0 {
            return f64::NEG_INFINITY;
        }
        if down.s >= 0.0 {
            return f64::INFINITY;
        }
        let ratio = (-up.s / down.s).sqrt();
        (ratio - 1.0) / (up.t / up.s - ratio * down.t / down.s)
    }
}

/// Safeguarded Newton from `start`. Stops once a step is within `tolerance` of the room on either side,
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
