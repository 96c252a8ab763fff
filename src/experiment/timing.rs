//! How long a controller's step takes.

use super::closed_loop::Driver;
use super::scenario::Scenario;
use crate::error::Result;
use crate::linalg::{Matrix, column};

/// Milliseconds since any fixed moment.
pub type Clock<'a> = &'a dyn Fn() -> f64;

/// Long enough for a browser's coarse clock.
const BATCH_MILLISECONDS: f64 = 3.0;
/// A batch ends here even if the clock stands still.
const LARGEST_BATCH: usize = 1 << 18;
/// Timing takes the median of this many batches, so that a pause of the machine does not count.
const BATCHES: usize = 5;
/// A slow controller gets fewer batches.
const TOTAL_MILLISECONDS: f64 = 100.0;

/// Microseconds per step, from replaying the measurements without the plant.
pub fn step_time(
    driver: &mut dyn Driver,
    scenario: &Scenario,
    measured: &Matrix,
    clock: Clock,
) -> Result<f64> {
    let mut steps = (0..measured.ncols()).cycle();
    let (mut batches, mut spent) = (vec![], 0.0);
    while batches.len() < BATCHES && spent < TOTAL_MILLISECONDS {
        let (start, mut done, mut elapsed) = (clock(), 0, 0.0);
        while elapsed < BATCH_MILLISECONDS && done < LARGEST_BATCH {
            for step in steps.by_ref().take(done + 1) {
                driver.decide(
                    step,
                    if step == 0 { scenario.lead.as_slice() } else { column(measured, step - 1) },
                )?;
            }
            (done, elapsed) = (2 * done + 1, clock() - start);
        }
        batches.push(1e3 * elapsed / done as f64);
        spent += elapsed;
    }
    batches.sort_by(f64::total_cmp);
    Ok(batches[(batches.len() - 1) / 2])
}
