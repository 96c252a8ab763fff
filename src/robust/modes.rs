//! The exact solver's fast path, for when only the leading rows of b change and only a few entries of the
//! trajectory are needed.

use super::secular::{self, CAP_MARGIN, Slope};
use super::spectrum::{self, Spectrum, TOLERANCE};
use crate::error::Result;
use crate::grassmann::Subspace;
use crate::linalg::{self, Matrix, Panels, block, column, dot, norm, transposed_times};

/// Principal directions that mix past and future less than this are taken as unmixed.
const UNMIXED: f64 = 1e-8;

/// The problem in coordinates where φ is a sum of scalar terms.
pub struct Modes {
    d: Vec<f64>,
    split: usize,
    reach: f64,
    /// The leading rows' share of z, or with `blocks` their principal coordinates.
    leading: Panels,
    /// The other rows' share of z is `trailing`ᵀ times them.
    trailing: Matrix,
    fixed: Vec<f64>,
    /// A column per wanted entry of the trajectory.
    readout: Matrix,
    blocks: Option<Blocks>,
    z: Vec<f64>,
    mu: f64,
}

/// With two levels of weight each principal direction of the past makes one negative and one positive
/// mode, and the rest of the future lumps into one more of each.
struct Blocks {
    /// Of each mode, on its principal coordinate.
    gains: Vec<f64>,
    coordinates: Vec<f64>,
    /// The principal directions' partners in the future rows.
    partners: Matrix,
    future_projector: Matrix,
    future_root: f64,
}

impl Modes {
    /// Any weight. The wanted entries are the `wanted` rows that follow the `leading` ones.
    pub fn dense(spectrum: &Spectrum, leading: usize, wanted: usize) -> Self {
        let n = spectrum.d.len();
        Self {
            d: spectrum.d.clone(),
            split: spectrum.split,
            reach: spectrum.reach(),
            leading: Panels::new(&linalg::rows(&spectrum.forward, 0..leading).transpose()),
            trailing: linalg::rows(&spectrum.forward, leading..n),
            fixed: vec![0.0; n],
            readout: linalg::rows(&spectrum.lift, leading..leading + wanted).transpose(),
            blocks: None,
            z: vec![0.0; n],
            mu: 0.0,
        }
    }

    /// The weight 1 on the leading rows and `share` on the rest, in closed form.
    pub fn two_level(
        subspace: &Subspace,
        share: f64,
        rho: f64,
        leading: usize,
        wanted: usize,
    ) -> Result<Self> {
        let (n, rho, root) = (subspace.rows(), spectrum::radius(rho), share.sqrt());
        let Principal { directions, partners, angles } = Principal::new(&subspace.projector, leading)?;
        let split = leading + 1;
        let (mut d, mut gains, mut shares) =
            (vec![0.0; 2 * split], vec![0.0; 2 * split], vec![0.0; 2 * split]);
        for (i, angle) in angles.iter().enumerate() {
            let (sine, cosine) = angle.sin_cos();
            let (a, b, c) =
                (cosine * cosine - rho * rho, root * cosine * sine, share * (sine * sine - rho * rho));
            // The smaller root comes from the determinant, which has no cancellation.
            let larger = 0.5 * (a + c + (a - c).hypot(2.0 * b).copysign(a + c));
            let smaller = -share * rho * rho * (1.0 - rho * rho) / larger;
            (d[i], d[split + i]) = (larger.min(smaller).max(-rho * rho), larger.max(smaller));
            let (sine, cosine) = (0.5 * (2.0 * b).atan2(a - c)).sin_cos();
            (gains[i], shares[i], gains[split + i], shares[split + i]) = (-sine, cosine, cosine, sine);
        }
        (d[leading], d[split + leading]) = (-share * rho * rho, share * (1.0 - rho * rho));
        let futures = Matrix::from_fn(n - leading, 2 * split, |row, mode| {
            partners.get((row, mode % split)).map_or(0.0, |partner| partner * shares[mode])
        });
        let future_projector = block(&subspace.projector, leading..n, leading..n);
        Ok(Self {
            d,
            split,
            reach: 1.0 / (rho * rho),
            leading: Panels::new(&directions.transpose()),
            readout: linalg::rows(&futures, 0..wanted).transpose() / root,
            trailing: futures * root,
            fixed: vec![0.0; 2 * split],
            blocks: Some(Blocks {
                gains,
                coordinates: vec![0.0; leading],
                partners,
                future_projector,
                future_root: root,
            }),
            z: vec![0.0; 2 * split],
            mu: 0.0,
        })
    }

    /// Sets the rows of b that stay fixed from step to step.
    pub fn aim(&mut self, trailing: &[f64]) {
        self.fixed = transposed_times(&self.trailing, trailing);
        let Some(blocks) = &self.blocks else { return };
        let paired = linalg::project(&blocks.partners, trailing);
        let rest = linalg::difference(trailing, &paired);
        let inside = linalg::times(&blocks.future_projector, &rest);
        for (mode, lump) in
            [(self.split - 1, linalg::difference(&rest, &inside)), (2 * self.split - 1, inside)]
        {
            let z = blocks.future_root * norm(&lump);
            self.fixed[mode] = z;
            for (entry, value) in lump.iter().enumerate().take(self.readout.ncols()) {
                self.readout[(mode, entry)] = if z > 0.0 { value / z } else { 0.0 };
            }
        }
    }

    pub fn forget(&mut self) {
        self.mu = 0.0;
    }

    #[inline]
    pub fn solve(&mut self, leading: &[f64], wanted: &mut [f64]) {
        let (d, z, split) = (&self.d, &mut self.z, self.split);
        match &mut self.blocks {
            None => {
                self.leading.apply(leading, z);
                linalg::axpy(z, 1.0, &self.fixed);
            }
            Some(Blocks { gains, coordinates, .. }) => {
                self.leading.apply(leading, coordinates);
                for at in [0, split] {
                    for (((z, fixed), gain), coordinate) in
                        z[at..].iter_mut().zip(&self.fixed[at..]).zip(&gains[at..]).zip(&*coordinates)
                    {
                        *z = fixed + gain * coordinate;
                    }
                    z[at + split - 1] = self.fixed[at + split - 1];
                }
            }
        }
        let cap = self.reach * (1.0 - CAP_MARGIN);
        let mu = secular::minimize(self.mu, cap, self.reach, TOLERANCE, |mu| Slope::at(mu, d, z, split));
        self.mu = mu;
        z.iter_mut().zip(d).for_each(|(z, d)| *z *= mu * d / (1.0 + mu * d));
        wanted.iter_mut().enumerate().for_each(|(i, entry)| *entry = dot(column(&self.readout, i), z));
    }
}

/// The principal angles between Ŷ and the leading coordinates. In the plane of a direction and its
/// partner, Ŷ is the line at that angle.
struct Principal {
    directions: Matrix,
    partners: Matrix,
    angles: Vec<f64>,
}

impl Principal {
    fn new(projector: &Matrix, leading: usize) -> Result<Self> {
        let n = projector.nrows();
        let (squares, directions) = linalg::eigen(&block(projector, 0..leading, 0..leading))?;
        let images = block(projector, leading..n, 0..leading) * &directions;
        let lengths: Vec<f64> = (0..leading).map(|i| -norm(column(&images, i))).collect();
        // Strongly mixed directions go first, since their partners are the most accurate.
        let order = linalg::ascending(&lengths);
        let paired = leading.min(n - leading);
        let (found, mut lengths) = linalg::orthonormalize(&linalg::pick_columns(&images, &order[..paired]));
        lengths.resize(leading, 0.0);
        let mixed = lengths.iter().take_while(|&&length| length > UNMIXED).count();
        lengths[mixed..].fill(0.0);
        let partners = linalg::beside(&[
            &linalg::columns(&found, 0..mixed),
            &Matrix::zeros(n - leading, leading - mixed),
        ]);
        let angles = order
            .iter()
            .zip(&lengths)
            .map(|(&i, length)| 0.5 * (2.0 * length).atan2(2.0 * squares[i] - 1.0))
            .collect();
        Ok(Self { directions: linalg::pick_columns(&directions, &order), partners, angles })
    }
}
