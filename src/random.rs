//! Seeded random numbers. Each purpose has its own stream, so changing one leaves the others alone.

use crate::error::{Code, Error, Result};
use crate::linalg::Matrix;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal, StandardUniform};

/// The largest whole number that JavaScript holds exactly.
pub const MAX_SEED: u64 = (1 << 53) - 1;

#[derive(Clone, Copy)]
pub enum Stream {
    Excitation,
    RecordingNoise,
    RecordingProcess,
    LeadNoise,
    LoopNoise,
    LoopProcess,
    /// Starting points and perturbations inside the algorithms.
    Search,
    Outages,
}

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64, stream: Stream) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(stream as u64);
        Self(generator)
    }

    pub fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }

    /// One column per sample, with these standard deviations.
    pub fn normals(&mut self, spreads: &[f64], samples: usize) -> Matrix {
        let values = (0..spreads.len() * samples).map(|i| spreads[i % spreads.len()] * self.normal());
        Matrix::from_vec(spreads.len(), samples, values.collect())
    }

    /// In [0, 1).
    pub fn uniform(&mut self) -> f64 {
        StandardUniform.sample(&mut self.0)
    }
}

/// Short enough to read out or type.
pub fn fresh_seed() -> Result<u64> {
    getrandom::u32().map(u64::from).map_err(|cause| {
        Error::new(Code::NotReady, "seed", format_args!("is missing, and none could be drawn: {cause}"))
    })
}
