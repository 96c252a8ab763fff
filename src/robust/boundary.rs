//! Finds the λ ≥ 0 that puts the top eigenspace of A + λP̂ on the ball's boundary, for ‖A‖ ≤ 1.

use crate::error::Result;
use crate::linalg::{Matrix, Svd, orthonormalize};

/// Stands for λ = 0 from above, which picks the maximiser nearest Ŷ.
const LEAST: f64 = 1e-9;
const ACCURACY: f64 = 1e-10;
/// Below this radius no eigenvector is accurate enough to leave Ŷ.
pub const LEAST_RADIUS: f64 = 1e-14;

pub enum Crossing {
    /// The last λ tried is the answer, or 0 where the ball holds the unconstrained maximiser.
    At(f64),
    /// Eigenvalues tie, and the distance jumps across ρ between these two.
    Jump { outside: f64, inside: f64 },
}

/// A first λ, and the slope of 1/distance in λ.
pub struct Guess {
    pub lambda: f64,
    pub slope: f64,
}

/// Bisects, as the paper does. With a guess it first tries secants on 1/distance, which is nearly linear.
pub fn search(rho: f64, guess: Option<Guess>, mut distance: impl FnMut(f64) -> f64) -> Crossing {
    // At the upper end the Davis–Kahan bound keeps the subspace inside.
    let (mut outside, mut inside) = (None, 2.0 + 2.0 / rho);
    let (mut lambda, mut slope) =
        guess.as_ref().map_or((LEAST, 0.0), |guess| (guess.lambda.max(LEAST).min(inside), guess.slope));
    let mut secants = if guess.is_some() { 10 } else { 0 };
    let mut last: Option<(f64, f64)> = None;
    loop {
        let found = distance(lambda);
        if found.is_nan() || (lambda == LEAST && found <= rho) {
            return Crossing::At(0.0);
        }
        if (found - rho).abs() <= ACCURACY * rho {
            return Crossing::At(lambda);
        }
        if found > rho {
            outside = Some(lambda);
        } else {
            inside = lambda;
        }
        let miss = 1.0 / found - 1.0 / rho;
        if let Some((before, missed)) = last.replace((lambda, miss)) {
            slope = (miss - missed) / (lambda - before);
        }
        let secant = lambda - miss / slope;
        lambda = match outside {
            Some(outside) if inside - outside <= 1e-12 * inside => return Crossing::Jump { outside, inside },
            _ if secants > 0 && outside.unwrap_or(LEAST) < secant && secant < inside => secant,
            Some(outside) => 0.5 * (outside + inside),
            None => LEAST,
        };
        secants -= i32::from(secants > 0);
    }
}

/// Turns from `inside` towards `outside` as far as the boundary. Every subspace on the way maximises.
pub fn bridge(
    inside: &Matrix,
    outside: &Matrix,
    rho: f64,
    distance: impl Fn(&Matrix) -> f64,
) -> Result<Matrix> {
    let overlap = Svd::of(&(outside.transpose() * inside))?;
    let aligned = outside * overlap.left * overlap.right.transpose();
    let between = |share: f64| orthonormalize(&(inside * (1.0 - share) + &aligned * share)).0;
    let (mut near, mut far) = (0.0, 1.0);
    while far - near > 1e-13 * far && far > 1e-30 {
        let middle = 0.5 * (near + far);
        *(if distance(&between(middle)) <= rho { &mut near } else { &mut far }) = middle;
    }
    Ok(between(near))
}
