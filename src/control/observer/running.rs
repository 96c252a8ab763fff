//! The law on a model at work: estimate, find the steady state, plan against the ball, meet the limits.

use super::ball::BallSolver;
use super::constraints::Constraints;
use super::filter::Observer;
use super::law::ObserverLaw;
use crate::control::feedback::{Demand, Feedback, Solution};
use crate::control::plan::{Quantity, Unmet};
use crate::control::reachable::Reachable;
use crate::error::Result;
use crate::linalg::{self, Panels, add_product, axpy, column, dot};
use crate::qp::{Bounds, Qp};
use crate::robust::Status;
use std::sync::Arc;

/// A violation of an output limit is noise up to this many times its size, and softness up to this.
const NOISE_MARGIN: f64 = 2.0;
const SOFT_MARGIN: f64 = 1e-3;
/// A QP that fails is solved again, up to this often, with output limits this much softer.
pub const SOFTENINGS: usize = 2;
pub const SOFTER: f64 = 1e3;

struct Running {
    law: Arc<ObserverLaw>,
    observer: Observer,
    ball: BallSolver,
    reachable: Reachable,
    limited: Option<Limited>,
    /// What the steady state follows from, and its x, u and y.
    known: Vec<f64>,
    steady: Vec<f64>,
    deviation: Vec<f64>,
    /// At each step, what the ball and a preview add to the regulator's move.
    added: Vec<f64>,
    previewing: bool,
}

struct Limited {
    qp: Qp,
    free: Panels,
    values: Vec<f64>,
    bounds: Bounds,
}

impl ObserverLaw {
    pub fn start(self: &Arc<Self>) -> Box<dyn Feedback> {
        let limited = self.constraints.as_ref().map(|constraints| Limited {
            qp: Qp::new(&constraints.normals),
            free: Panels::new(&constraints.free),
            values: vec![0.0; constraints.rows.len()],
            bounds: Bounds::zeros(constraints.rows.len()),
        });
        Box::new(Running {
            observer: Observer::new(&self.filter),
            ball: BallSolver::new(&self.ball),
            reachable: Reachable::new(&self.targets.states),
            limited,
            known: vec![0.0; self.targets.map.ncols()],
            steady: vec![0.0; self.targets.map.nrows()],
            deviation: vec![0.0; self.gain.nrows()],
            added: vec![0.0; self.gain.ncols() * self.preview.steps],
            previewing: false,
            law: self.clone(),
        })
    }

    /// How far a plan may break an output's limit before that counts as unmet.
    pub fn margin(&self, output: usize) -> f64 {
        NOISE_MARGIN * self.filter.noise[output] + SOFT_MARGIN
    }

    /// The observer's state and history, less those of the steady (x, u, y) under the latest disturbances.
    #[inline]
    fn deviate(&self, observer: &Observer, steady: &[f64], deviation: &mut [f64]) {
        let (n, m, sources) = (self.filter.order(), self.gain.ncols(), self.filter.sources);
        (0..n).for_each(|i| deviation[i] = observer.state[i] - steady[i]);
        if sources == 1 {
            return deviation[n..].iter_mut().zip(&observer.history).for_each(|(to, u)| *to = u - steady[n]);
        }
        for from in 0..sources {
            let level = if from < m { steady[n + from] } else { observer.history[from] };
            let values = observer.history[from..].iter().step_by(sources);
            deviation[n + from..]
                .iter_mut()
                .step_by(sources)
                .zip(values)
                .for_each(|(to, value)| *to = value - level);
        }
    }
}

impl Running {
    #[inline]
    fn find_steady_state(&mut self, demand: &Demand, ahead: usize) {
        let ObserverLaw { filter, targets, gain, .. } = &*self.law;
        let (n, m, p, setpoint) =
            (filter.order(), gain.ncols(), filter.noise.len(), demand.setpoints.ahead(ahead));
        let (known, history) = (&mut self.known, &self.observer.history);
        (0..p).for_each(|i| known[i] = setpoint.y[i]);
        (0..m).for_each(|i| known[p + i] = setpoint.u.as_ref().map_or(0.0, |u| u[i]));
        (0..filter.loads).for_each(|i| known[p + m + i] = self.observer.state[n + i]);
        (m..filter.sources).for_each(|from| known[2 * p + from] = history[from]);
        known[2 * p + filter.sources] = 1.0;
        self.steady.fill(0.0);
        add_product(&mut self.steady, &targets.map, known);
        let (state, sample) = self.steady.split_at_mut(n);
        for (j, share) in self.reachable.correction(sample, demand.limits).into_iter().flatten().enumerate() {
            axpy(state, -share, column(&targets.states.states, j));
            axpy(sample, -share, column(&targets.states.directions, j));
        }
    }
}

impl Limited {
    /// `steady` holds the inputs and outputs that the rows deviate from, and `last` the input last applied.
    fn solve(
        &mut self,
        law: &Constraints,
        demand: &Demand,
        steady: &[f64],
        last: &[f64],
    ) -> Option<(Unmet, f64)> {
        let Bounds { low, high, softness } = &mut self.bounds;
        for (((row, low), high), softness) in law.rows.iter().zip(low).zip(high).zip(softness) {
            let (limit, m) = (demand.limits.on(row.quantity)[row.channel], demand.last_input.len());
            let level = match row.quantity {
                Quantity::Input => steady[row.channel],
                Quantity::Rate if row.first => last[row.channel] - demand.last_input[row.channel],
                Quantity::Rate => 0.0,
                Quantity::Output => steady[m + row.channel],
            };
            (*low, *high, *softness) = (limit.low - level, limit.high - level, row.softness);
        }
        let mut outcome = self.qp.solve(&self.values, &self.bounds);
        // Input and rate limits can always be met, so a failure is rounding, from an output far beyond its limit.
        for _ in 0..SOFTENINGS {
            if outcome.is_err() {
                self.bounds.softness.iter_mut().for_each(|softness| *softness *= SOFTER);
                outcome = self.qp.solve(&self.values, &self.bounds);
            }
        }
        let (edge, by) = match outcome {
            Ok(()) => self.qp.most_violated()?,
            Err(edge) => (edge, f64::INFINITY),
        };
        let row = law.rows[edge.row];
        Some((Unmet { quantity: row.quantity, channel: row.channel, upper: edge.upper }, by))
    }
}

impl Feedback for Running {
    fn restart(&mut self, samples: &[f64]) {
        self.observer.restart(&self.law.filter, samples, self.law.past);
        self.ball.mu = 0.0;
        self.limited.iter_mut().for_each(|limited| limited.qp.forget());
    }

    fn predict(&mut self, sources: &[f64], outputs: &mut [f64]) {
        self.observer.predict(&self.law.filter, sources, outputs);
    }

    fn observe(&mut self, sample: &[f64]) {
        self.observer.observe(&self.law.filter, &self.law.filter.gain, sample);
    }

    fn decide(&mut self, demand: &Demand, input: &mut [f64]) -> Option<Unmet> {
        self.find_steady_state(demand, self.law.preview.lag);
        let (law, m, last) = (&*self.law, input.len(), &self.observer.history);
        law.deviate(&self.observer, &self.steady, &mut self.deviation);
        let used = |previewing: bool| if previewing { m * law.preview.steps } else { m };
        self.added[..used(self.previewing)].fill(0.0);
        self.previewing = law.preview.add(demand, &mut self.added);
        self.ball.solve(&law.ball, &self.deviation, &mut self.added[..m]);
        (0..m).for_each(|i| input[i] = last[i] + dot(column(&law.gain, i), &self.deviation) + self.added[i]);

        let (constraints, limited) = law.constraints.as_ref().zip(self.limited.as_mut())?;
        limited.free.apply(&self.deviation, &mut limited.values);
        add_product(&mut limited.values, &constraints.response, &self.added[..used(self.previewing)]);
        let violation = limited.solve(constraints, demand, &self.steady[law.filter.order()..], last);
        if limited.qp.is_active() {
            for (j, pull) in limited.qp.pull().iter().enumerate() {
                axpy(input, -pull, column(&constraints.moves, j));
            }
        }
        let matters = |(unmet, by): &(Unmet, f64)| {
            unmet.quantity != Quantity::Output || *by > law.margin(unmet.channel)
        };
        violation.filter(matters).map(|(unmet, _)| unmet)
    }

    /// The model's own trajectory under the planned moves.
    fn solution(&mut self, demand: &Demand) -> Result<Solution> {
        let (law, m) = (&*self.law, demand.last_input.len());
        let (mut added, mut extra) = (self.added.clone(), 0.0);
        if let Some((constraints, limited)) = law.constraints.as_ref().zip(self.limited.as_ref()) {
            axpy(&mut added, -1.0, &linalg::times(&constraints.moves, limited.qp.pull()));
            extra = dot(limited.qp.pull(), limited.qp.pull());
        }
        let (mut observer, mut deviation, mut future) =
            (self.observer.clone(), self.deviation.clone(), vec![]);
        let mut sample = [&observer.history[..law.filter.sources], &law.filter.noise].concat();
        for time in 0..law.horizon {
            law.deviate(&observer, &self.steady, &mut deviation);
            // Beyond the planned moves, those that hold a previewed reference stay.
            let added = &added[m * time.min(law.preview.steps - 1)..];
            for i in 0..m {
                let wanted = sample[i] + dot(column(&law.gain, i), &deviation) + added[i];
                sample[i] = demand.limits.clamp(i, wanted, sample[i]);
            }
            let (sources, outputs) = sample.split_at_mut(law.filter.sources);
            observer.predict(&law.filter, sources, outputs);
            observer.observe(&law.filter, &law.filter.gain, &sample);
            future.extend_from_slice(&sample);
        }
        let lower_bound = self.ball.cost(&law.ball);
        Ok(Solution {
            future,
            cost: if extra > 0.0 { self.ball.cost_with(&law.ball, extra) } else { lower_bound },
            lower_bound,
            status: Status::of_bounds(extra == 0.0),
            shift: Some(self.ball.shift(&law.ball)),
            history: None,
        })
    }

    fn steady_state(&mut self, demand: &Demand) -> Vec<f64> {
        let planned = self.steady.clone();
        self.find_steady_state(demand, 0);
        std::mem::replace(&mut self.steady, planned).split_off(self.law.filter.order())
    }

    fn estimate(&self) -> Vec<f64> {
        [&self.observer.state[..], &self.observer.history].concat()
    }

    fn set_estimate(&mut self, estimate: &[f64]) {
        let (state, history) = estimate.split_at(self.observer.state.len());
        self.observer.state.copy_from_slice(state);
        self.observer.history.copy_from_slice(history);
    }

    fn warm_start(&self) -> Vec<f64> {
        let mut stored = vec![self.ball.mu];
        self.limited.iter().for_each(|limited| limited.qp.warm_start(&mut stored));
        stored
    }

    fn set_warm_start(&mut self, stored: &mut &[f64]) {
        self.ball.mu = stored.split_off_first().map_or(0.0, |mu| mu.max(0.0));
        self.limited.iter_mut().for_each(|limited| limited.qp.set_warm_start(stored));
    }
}
