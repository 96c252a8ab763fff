//! A window law at work: its window, its load estimate and its planners.

use super::centered::Centered;
use super::law::WindowLaw;
use super::rows::Slack;
use super::target::Target;
use crate::control::feedback::{Demand, Feedback, Solution};
use crate::control::plan::Unmet;
use crate::error::Result;
use crate::linalg::{add_product, axpy, column, dot};
use std::sync::Arc;

struct Running {
    law: Arc<WindowLaw>,
    main: Centered,
    fallback: Option<Centered>,
    /// Samples, oldest first: the past, or to estimate a load a whole window.
    window: Vec<f64>,
    /// How many of them are known.
    known: usize,
    load: Vec<f64>,
    /// What the planners add to each past sample's sources: measured disturbances become a load.
    shift: Vec<f64>,
    target: Target,
    steady: Vec<f64>,
    future: Vec<f64>,
    /// The first setpoint's steady sample before any limit, and whether a limit moved some target.
    unrestricted: Vec<f64>,
    restricted: bool,
    arrival: Arrival,
    fell_back: bool,
}

/// What the planners have yet to hear of.
#[derive(Clone, Copy)]
enum Arrival {
    Nothing,
    Sample,
    Restart,
}

impl WindowLaw {
    pub fn start(self: &Arc<Self>) -> Box<dyn Feedback> {
        let (q, m) = (self.channels, self.steady.input.ncols());
        let centered = |law| Centered::new(law, q * self.past, &self.rows);
        let length = self.past + if self.load_share.is_some() { self.horizon } else { 0 };
        Box::new(Running {
            main: centered(&self.planner),
            fallback: self.fallback.as_ref().map(|fallback| centered(&fallback.planner)),
            window: vec![0.0; q * length],
            known: 0,
            load: vec![0.0; m],
            shift: vec![0.0; q - self.noise.len()],
            target: Target::new(&self.steady, q),
            steady: vec![0.0; q],
            future: vec![0.0; q * self.horizon],
            unrestricted: vec![0.0; q],
            restricted: false,
            arrival: Arrival::Nothing,
            fell_back: false,
            law: self.clone(),
        })
    }
}

impl Running {
    #[inline(always)]
    fn push(&mut self, sample: &[f64]) {
        self.window.copy_within(sample.len().., 0);
        let newest = self.window.len() - sample.len();
        self.window[newest..].iter_mut().zip(sample).for_each(|(to, value)| *to = *value);
    }

    /// Whether the planners' past differs from the window by `shift`.
    #[inline(always)]
    fn is_shifted(&self) -> bool {
        self.law.load_share.is_some() || self.shift.len() > self.load.len()
    }

    fn update_shift(&mut self) {
        let (m, newest) = (self.load.len(), self.window.len() - self.law.channels);
        let measured = &self.window[newest + m..newest + self.shift.len()];
        self.shift[..m].copy_from_slice(&self.load);
        add_product(&mut self.shift[..m], &self.law.steady.disturbance, measured);
        self.shift[m..].iter_mut().zip(measured).for_each(|(shift, value)| *shift = -value);
    }

    /// Whether a limit is to move the target from this steady sample.
    fn breaks_limit(&self, held: &[f64], demand: &Demand) -> bool {
        let mut outputs = demand.limits.output.iter().zip(&held[self.shift.len()..]);
        let mut inputs = demand.limits.input.iter().zip(held).zip(&self.shift);
        match &self.law.overreach {
            Some(allowed) => outputs.zip(allowed).any(|((limit, &y), &allowed)| limit.excess(y) > allowed),
            None => {
                outputs.any(|(limit, &y)| limit.excess(y) > 0.0)
                    || inputs.any(|((limit, u), load)| limit.excess(u - load) > 0.0)
            }
        }
    }

    fn retarget(&mut self, demand: &Demand) {
        let (q, setpoints) = (self.law.channels, demand.setpoints);
        self.restricted = false;
        for ahead in 0..self.law.horizon {
            if ahead == 0 || setpoints.index(ahead) != setpoints.index(ahead - 1) {
                self.target.set(&self.law.steady, setpoints.ahead(ahead));
                if ahead == 0 {
                    self.unrestricted.copy_from_slice(&self.target.held);
                }
                if self.breaks_limit(&self.target.held, demand) {
                    self.restricted |= self.target.restrict(&self.law.steady, demand.limits, &self.shift);
                }
            }
            if ahead == 0 {
                self.steady.copy_from_slice(&self.target.held);
            }
            self.future[q * ahead..][..q].copy_from_slice(&self.target.wanted);
        }
        for planner in [&mut self.main].into_iter().chain(&mut self.fallback) {
            planner.set_reference(&self.steady, &self.future);
        }
    }

    fn solve_within_limits(&mut self, demand: &Demand, input: &mut [f64]) -> Option<Unmet> {
        let (law, load) = (&*self.law, &self.shift);
        let solve = |planner: &mut Centered, slack, input: &mut [f64]| {
            planner.set_bounds(&law.rows, demand, load, slack);
            planner.solve(input)
        };
        let mut fallback = self.fallback.as_mut().zip(law.fallback.as_ref());
        let mut outcome = Ok(());
        if let Some((planner, law)) = fallback.as_mut().filter(|(_, law)| law.judges) {
            outcome = solve(planner, Slack { margins: Some(&law.margins), softness: 0.0 }, input);
        }
        outcome = outcome.and_then(|()| solve(&mut self.main, Slack::default(), input));
        self.fell_back = outcome.is_err() && fallback.is_some();
        if let Some((planner, law)) = fallback.filter(|_| self.fell_back) {
            outcome = solve(planner, Slack { margins: None, softness: law.softness }, input).and(outcome);
        }
        outcome.err().map(|edge| law.rows.unmet(edge))
    }
}

impl Feedback for Running {
    fn restart(&mut self, samples: &[f64]) {
        let (q, sources) = (self.law.channels, self.shift.len());
        self.window.chunks_exact_mut(q).for_each(|sample| sample.copy_from_slice(&samples[..q]));
        self.load.fill(0.0);
        let mut sample = vec![0.0; q];
        for given in samples.chunks_exact(q) {
            self.predict(&given[..sources], &mut sample[sources..]);
            sample
                .iter_mut()
                .zip(given)
                .filter(|(_, given)| !given.is_nan())
                .for_each(|(to, given)| *to = *given);
            self.push(&sample);
        }
        // A whole past stands for itself, unless its inputs show a plant at rest.
        let still = || samples.chunks_exact(q).all(|sample| sample[..sources] == samples[..sources]);
        let (count, length) = (samples.len() / q, self.window.len() / q);
        let rested = count < self.law.past || (self.law.overreach.is_none() && still());
        self.known = if rested { length } else { count.min(length) };
        if self.known == length && self.law.load_share.is_some() {
            self.law.steady.update_load(&self.window, 1.0, &mut self.load);
        }
        self.arrival = Arrival::Restart;
    }

    #[inline]
    fn predict(&mut self, sources: &[f64], outputs: &mut [f64]) {
        let past = &self.window[self.window.len() - self.law.channels * self.law.past..];
        for (i, output) in outputs.iter_mut().enumerate() {
            let (on_past, rest) = column(&self.law.predictor, i).split_at(past.len());
            let constant = rest[sources.len()];
            *output = sources.iter().zip(rest).fold(dot(on_past, past) + constant, |sum, (a, b)| sum + a * b);
        }
        if self.law.load_share.is_some() {
            add_product(outputs, &self.law.load_predictor, &self.load);
        }
    }

    #[inline]
    fn observe(&mut self, sample: &[f64]) {
        self.push(sample);
        if let Some(share) = self.law.load_share {
            self.known = (self.known + 1).min(self.law.past + self.law.horizon);
            if self.known == self.law.past + self.law.horizon {
                self.law.steady.update_load(&self.window, share, &mut self.load);
            }
        }
        self.arrival = Arrival::Sample;
    }

    fn decide(&mut self, demand: &Demand, input: &mut [f64]) -> Option<Unmet> {
        let (q, shifted, limited) = (self.law.channels, self.is_shifted(), !self.law.rows.is_empty());
        if shifted {
            self.update_shift();
        }
        let loaded = shifted && limited && (self.restricted || self.breaks_limit(&self.unrestricted, demand));
        if demand.changed || loaded {
            self.retarget(demand);
        }
        let past = &self.window[self.window.len() - q * self.law.past..];
        let arrival = std::mem::replace(&mut self.arrival, Arrival::Nothing);
        let hand_over = |planner: &mut Centered| {
            planner.set_past(past, shifted.then_some(&self.shift), q);
            match arrival {
                Arrival::Nothing => (),
                Arrival::Sample => planner.observe(),
                Arrival::Restart => planner.restart(),
            }
        };
        hand_over(&mut self.main);
        self.fallback.as_mut().map(hand_over);
        let unmet = if limited {
            self.solve_within_limits(demand, input)
        } else {
            // With no bound to miss, a solve cannot fail.
            let _ = self.main.solve(input);
            None
        };
        if shifted {
            axpy(input, -1.0, &self.shift);
        }
        unmet
    }

    fn solution(&mut self, _: &Demand) -> Result<Solution> {
        let planner = self.fallback.as_mut().filter(|_| self.fell_back).unwrap_or(&mut self.main);
        let mut solution = planner.solution()?;
        solution
            .future
            .chunks_exact_mut(self.law.channels)
            .for_each(|sample| axpy(sample, -1.0, &self.shift));
        Ok(solution)
    }

    fn steady_state(&mut self, demand: &Demand) -> Vec<f64> {
        self.target.set(&self.law.steady, demand.setpoints.ahead(0));
        self.target.restrict(&self.law.steady, demand.limits, &self.shift);
        self.target.applied.clone()
    }

    fn estimate(&self) -> Vec<f64> {
        [&self.window[..], &self.load, &[self.known as f64]].concat()
    }

    fn set_estimate(&mut self, estimate: &[f64]) {
        let (window, rest) = estimate.split_at(self.window.len());
        let m = self.load.len();
        self.window.copy_from_slice(window);
        self.load.copy_from_slice(&rest[..m]);
        self.known = (rest[m] as usize).min(window.len() / self.law.channels);
        self.arrival = Arrival::Restart;
    }

    fn warm_start(&self) -> Vec<f64> {
        let mut stored = vec![];
        [&self.main].into_iter().chain(&self.fallback).for_each(|each| each.planner.warm_start(&mut stored));
        stored
    }

    fn set_warm_start(&mut self, stored: &mut &[f64]) {
        for each in [&mut self.main].into_iter().chain(&mut self.fallback) {
            each.planner.set_warm_start(stored);
        }
    }
}
