//! From a candidate to a state-space model.

use super::candidate::Following;
use super::likelihood::Evaluated;
use super::predictor::level_curves;
use crate::linalg::{Matrix, identity, norm};
use crate::model::Model;
use crate::model::nonlinear::{Cycle, LevelTerm, NonlinearModel, Nonlinearity, ProductTerm};
use crate::model::process::{Path, ProcessModel};
use crate::model::transfer::slowest_rate;

/// The coloured load is left to the controller's own load estimate.
pub fn realize(fit: &Evaluated) -> NonlinearModel {
    let (log, candidate, chains) = (fit.log, &fit.candidate, &fit.candidate.chains);
    let mut paths = vec![];
    for path in
        chains.iter().flat_map(|chain| &chain.taps).map(|tap| Path { from: tap.source, delay: tap.delay })
    {
        if !paths.contains(&path) {
            paths.push(path);
        }
    }
    let is_lagged = |&path: &usize| candidate.slow_mode.is_some() && paths[path].from < log.inputs;
    let lagged: Vec<usize> = (0..paths.len()).filter(is_lagged).collect();
    let states = chains.iter().map(|chain| chain.order).sum::<usize>() + lagged.len();
    let (p, width, zeros) = (chains.len(), paths.len(), Matrix::zeros);
    let mut core = Model::linear(identity(states), zeros(states, width), zeros(p, states), zeros(p, width));
    let mut parts = Nonlinearity {
        curves: candidate.shapes.iter().zip(&log.spans).map(|(shape, span)| shape.curve(span)).collect(),
        backlash: candidate.backlash.iter().map(|width| width.map_or(0.0, f64::abs)).collect(),
        levels: vec![],
        products: vec![],
    };
    let (mut noise_gain, mut cycles, mut first) = (zeros(states, p), vec![], 0);
    for (output, chain) in chains.iter().enumerate() {
        let path_of = |tap: usize| {
            let own = Path { from: chain.taps[tap].source, delay: chain.taps[tap].delay };
            paths.iter().position(|&path| path == own).unwrap_or(0)
        };
        core.c[(output, first)] = 1.0;
        core.drift[first + chain.order - 1] = chain.constant;
        for (row, state) in (first..first + chain.order).enumerate() {
            core.a[(state, first)] -= chain.a[row];
            if row > 0 {
                core.a[(state - 1, state)] = 1.0;
            }
            noise_gain[(state, output)] = chain.noise_gain[row];
            for (k, tap) in chain.taps.iter().enumerate() {
                let direct = tap.direct.unwrap_or(0.0);
                (core.b[(state, path_of(k))], core.d[(output, path_of(k))]) =
                    (tap.gains[row] - chain.a[row] * direct, direct);
            }
            parts.products.extend(chain.following.iter().map(|following| {
                let (tap, signal, factor) = match *following {
                    Following::Speed { tap, factors } => (tap, width + output, factors[row]),
                    Following::Gain { tap, input, factor } => {
                        (tap, path_of(input), factor * chain.taps[input].gains[row])
                    }
                };
                ProductTerm { state, path: path_of(tap), signal, factor }
            }));
        }
        let (span, shape) = (&log.spans[log.sources + output], &candidate.shapes[log.sources + output]);
        let (h, excess) = level_curves(chain, &shape.slopes(span), span);
        parts.levels.extend((first..).zip(excess).map(|(state, curve)| LevelTerm {
            state,
            output,
            curve: curve.stretched(1.0, -1.0),
        }));
        cycles.extend(chain.waves.iter().map(|wave| {
            let size = chain.amplitude(wave) / if wave.hum { 1.0 } else { h.slope(h.place(0.5), 0.25) };
            // Sampling folds every frequency into the range from 0 to π.
            Cycle { output, frequency: wave.frequency.cos().acos(), size, hum: wave.hum }
        }));
        first += chain.order;
    }
    let (share, rate) =
        (candidate.slow_mode.as_ref().map_or(0.0, |mode| mode.share), slowest_rate(log.samples));
    for (state, path) in (first..).zip(lagged) {
        core.a.set_column(state, &(core.b.column(path) * share));
        core.c.set_column(state, &(core.d.column(path) * share));
        (core.a[(state, state)], core.b[(state, path)]) = (1.0 - rate, rate);
    }
    let core = ProcessModel {
        core,
        paths,
        inputs: log.inputs,
        disturbances: log.sources - log.inputs,
        noise_gain,
        noise: fit.errors.iter().map(|errors| norm(errors) / (log.samples as f64).sqrt()).collect(),
        load_noise: vec![0.0; log.inputs],
    };
    NonlinearModel { core, parts, cycles }
}
