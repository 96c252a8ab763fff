//! Times each step of a recorded loop natively, for `npm run bench`.
//! Reads the loop as JSON on standard input, and prints microseconds as JSON.

use std::error::Error;
use std::hint::black_box;
use std::io::{read_to_string, stdin};
use std::time::{Duration, Instant};

use geodpc::{Behavior, Controller, Options, Recording, SavedBehavior};
use serde::Deserialize;

#[derive(Deserialize)]
struct Job {
    behavior: SavedBehavior,
    options: Options,
    lead: Recording,
    samples: Samples,
}

#[derive(Deserialize)]
struct Samples {
    u: Vec<Vec<f64>>,
    y: Vec<Vec<f64>>,
}

fn timed<T>(action: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = black_box(action());
    (result, start.elapsed().as_secs_f64() * 1e6)
}

/// What reading the clock costs, which is not small beside a step.
fn clock_cost() -> f64 {
    let mut times: Vec<f64> = (0..10_001).map(|_| timed(|| ()).1).collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn main() -> Result<(), Box<dyn Error>> {
    let Job { behavior, options, lead, samples } = serde_json::from_str(&read_to_string(stdin())?)?;
    let (controller, setup) = timed(|| Controller::new(&Behavior::open(behavior)?, &options));
    let mut controller = controller?;

    let clock = clock_cost();
    let start = Instant::now();
    let mut rounds = Vec::new();
    while rounds.len() < 2_000 && start.elapsed() < Duration::from_secs(1) {
        controller.reset(&lead.u, &lead.y)?;
        let mut times = Vec::with_capacity(samples.u.len());
        for (u, y) in samples.u.iter().zip(&samples.y) {
            let (input, time) = timed(|| controller.step(u, y).map(|input| input[0]));
            input?;
            times.push(time - clock);
        }
        rounds.push(times);
    }
    println!("{}", serde_json::json!({ "setup": setup, "steps": rounds }));
    Ok(())
}
