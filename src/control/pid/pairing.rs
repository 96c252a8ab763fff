//! Which input acts on which output, by Bristol's relative gain array.

use crate::error::Result;
use crate::linalg::{self, Matrix};
use crate::model::process::ProcessModel;

/// The most samples that a step response is followed for.
const LONGEST: usize = 20_000;

/// Per output and source, the answer to a unit step after that many samples.
pub fn gains_after(model: &ProcessModel, samples: usize) -> Matrix {
    let samples = samples.min(LONGEST);
    let responses: Vec<_> = (0..model.sources()).map(|from| model.step_response(from, samples + 1)).collect();
    Matrix::from_fn(model.outputs(), model.sources(), |output, from| responses[from][(samples, output)])
}

/// The steady gains. For a plant that does not settle, those after `otherwise` samples.
pub fn final_gains(model: &ProcessModel, otherwise: usize) -> Matrix {
    gains_after(model, model.settling_bound().unwrap_or(otherwise) + model.longest_dead_time())
}

/// Adds pairs (input, output) to `pairs` until inputs or outputs run out, the relative gain nearest 1 first.
pub fn complete(gains: &Matrix, pairs: &mut Vec<(usize, usize)>) -> Result<()> {
    let (p, m) = gains.shape();
    let inverse = linalg::pseudo_inverse(gains, 1e-9)?;
    // A negative relative gain changes a loop's sign when the others close, so it comes last.
    let unfitness = |&(input, output): &(usize, usize)| {
        let relative = gains[(output, input)] * inverse[(input, output)];
        if relative > 0.0 { relative.ln().abs() } else { f64::MAX }
    };
    let all: Vec<_> = (0..m * p).map(|k| (k / p, k % p)).collect();
    for k in linalg::ascending(&all.iter().map(unfitness).collect::<Vec<_>>()) {
        if pairs.iter().all(|pair| pair.0 != all[k].0 && pair.1 != all[k].1) {
            pairs.push(all[k]);
        }
    }
    Ok(())
}
