//! The exact solver's fast path, for when only the leading rows of b change and only a few entries of the
//! trajectory are needed.

use super::secular::{self, CAP_MARGIN, Slope};
use super::spectrum::{self, Spectrum, TOLERANCE};
use crate::error::Result;
use crate::grassmann::Subspace;
use crate::linalg::{self, Matrix, Panels, axpy, block, column, dot, norm};
use std::sync::Arc;

/// Principal directions that mix past and future less than this are taken as unmixed.
const UNMIXED: f64 = 1e-8;

/// The problem in coordinates where φ is a sum of scalar terms.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Modes {
    pub d: Vec<f64>,
    pub split: usize,
    pub reach: f64,
    /// The leading rows' share of z, or with `blocks` their principal coordinates.
    pub leading: Matrix,
    /// The other rows' share of z is `trailing`ᵀ times them.
    pub trailing: Matrix,
    /// A column per wanted entry of the trajectory.
    pub readout: Matrix,
    pub blocks: Option<Blocks>,
}

/// With two levels of weight each principal direction of the past makes one negative and one positive
/// mode, and the rest of the future lumps into one more of each.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Blocks {
    /// Of each mode, on its principal coordinate.
    pub gains: Vec<f64>,
    /// The principal directions' partners in the future rows.
    pub partners: Matrix,
    pub future_projector: Matrix,
    pub future_root: f64,
}

/// One mode of a plane that holds a past coordinate of weight 1 and a future one.
#[derive(Clone, Copy)]
pub struct Mode {
    pub d: f64,
    /// Its eigenvector's two entries.
    pub past: f64,
    pub future: f64,
}

/// The negative and the positive mode, where Ŷ is the line at `angle` from the past, and the future weighs `share`.
pub fn plane_modes(angle: f64, share: f64, rho: f64) -> [Mode; 2] {
    let (sine, cosine) = angle.sin_cos();
    let (a, b, c) =
        (cosine * cosine - rho * rho, share.sqrt() * cosine * sine, share * (sine * sine - rho * rho));
    // The smaller root comes from the determinant, which has no cancellation.
    let larger = 0.5 * (a + c + (a - c).hypot(2.0 * b).copysign(a + c));
    let smaller = -share * rho * rho * (1.0 - rho * rho) / larger;
    let (sine, cosine) = (0.5 * (2.0 * b).atan2(a - c)).sin_cos();
    [
        Mode { d: larger.min(smaller).max(-rho * rho), past: -sine, future: cosine },
        Mode { d: larger.max(smaller), past: cosine, future: sine },
    ]
}

impl Modes {
    /// Any weight. The wanted entries are the `wanted` rows that follow the `leading` ones.
    pub fn dense(spectrum: &Spectrum, leading: usize, wanted: usize) -> Self {
        let n = spectrum.d.len();
        Self {
            d: spectrum.d.clone(),
            split: spectrum.split,
            reach: spectrum.reach(),
            leading: linalg::rows(&spectrum.forward, 0..leading).transpose(),
            trailing: linalg::rows(&spectrum.forward, leading..n),
            readout: linalg::rows(&spectrum.lift, leading..leading + wanted).transpose(),
            blocks: None,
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
        for (i, &angle) in angles.iter().enumerate() {
            for (at, mode) in [i, split + i].into_iter().zip(plane_modes(angle, share, rho)) {
                (d[at], gains[at], shares[at]) = (mode.d, mode.past, mode.future);
            }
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
            leading: directions.transpose(),
            readout: linalg::rows(&futures, 0..wanted).transpose() / root,
            trailing: futures * root,
            blocks: Some(Blocks { gains, partners, future_projector, future_root: root }),
        })
    }
}

/// The workspace for [`Modes`].
pub struct ModesSolver {
    modes: Arc<Modes>,
    leading: Panels,
    /// The lumped modes' rows follow the trailing rows of b.
    readout: Matrix,
    fixed: Vec<f64>,
    coordinates: Vec<f64>,
    /// The parts of the trailing rows that have no partner in the past, outside Ŷ and inside it.
    lumps: [Vec<f64>; 2],
    z: Vec<f64>,
    /// The last multiplier, from which the next search starts.
    pub mu: f64,
}

impl ModesSolver {
    pub fn new(modes: Arc<Modes>) -> Self {
        Self {
            leading: Panels::new(&modes.leading),
            readout: modes.readout.clone(),
            fixed: vec![0.0; modes.d.len()],
            coordinates: vec![0.0; modes.leading.ncols()],
            lumps: [(); 2].map(|()| vec![0.0; modes.trailing.nrows()]),
            z: vec![0.0; modes.d.len()],
            mu: 0.0,
            modes,
        }
    }

    /// Sets the rows of b that stay fixed from step to step.
    pub fn set_trailing(&mut self, trailing: &[f64]) {
        let Modes { split, blocks, .. } = &*self.modes;
        for (mode, fixed) in self.fixed.iter_mut().enumerate() {
            *fixed = dot(column(&self.modes.trailing, mode), trailing);
        }
        let Some(blocks) = blocks else { return };
        let [outside, inside] = &mut self.lumps;
        outside.fill(0.0);
        for partner in (0..blocks.partners.ncols()).map(|j| column(&blocks.partners, j)) {
            axpy(outside, dot(partner, trailing), partner);
        }
        outside.iter_mut().zip(trailing).for_each(|(paired, whole)| *paired = whole - *paired);
        inside.fill(0.0);
        linalg::add_product(inside, &blocks.future_projector, outside);
        axpy(outside, -1.0, inside);
        for (mode, lump) in [split - 1, 2 * split - 1].into_iter().zip(&self.lumps) {
            let z = blocks.future_root * norm(lump);
            self.fixed[mode] = z;
            for (entry, value) in lump.iter().enumerate().take(self.readout.ncols()) {
                self.readout[(mode, entry)] = if z > 0.0 { value / z } else { 0.0 };
            }
        }
    }

    #[inline]
    pub fn solve(&mut self, leading: &[f64], wanted: &mut [f64]) {
        let (Modes { d, reach, blocks, .. }, z, split) = (&*self.modes, &mut self.z, self.modes.split);
        match blocks {
            None => {
                self.leading.apply(leading, z);
                axpy(z, 1.0, &self.fixed);
            }
            Some(Blocks { gains, .. }) => {
                self.leading.apply(leading, &mut self.coordinates);
                for at in [0, split] {
                    for (((z, fixed), gain), coordinate) in
                        z[at..].iter_mut().zip(&self.fixed[at..]).zip(&gains[at..]).zip(&self.coordinates)
                    {
                        *z = fixed + gain * coordinate;
                    }
                    z[at + split - 1] = self.fixed[at + split - 1];
                }
            }
        }
        let cap = reach * (1.0 - CAP_MARGIN);
        let mu = secular::minimize(self.mu, cap, *reach, TOLERANCE, |mu| Slope::at(mu, d, z, split));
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
