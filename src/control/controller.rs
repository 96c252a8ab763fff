//! The loop around a planner: units, the past window, the reference, loads and limits.

use super::limits::{Fence, Quantity, Unmet};
use super::options::{Method, Options, Reference};
use super::planner::{Plan, PlanStatus, Planner};
use super::setup::{Setup, first_reference};
use super::stage::{Guard, Stage};
use super::steady::{Steady, Target};
use super::{baselines, exact, gradient};
use crate::behavior::Behavior;
use crate::check;
use crate::error::{Error, Result, refuse};
use crate::numbers::Numbers;
use crate::signal::{Units, interleave};

/// A receding-horizon controller. Everything is factored at construction, and a step allocates nothing.
pub struct Controller {
    stage: Stage,
    guard: Option<Guard>,
    steady: Steady,
    fence: Fence,
    units: Units,
    options: Options,
    past: usize,
    horizon: usize,
    /// Scaled samples, oldest first: the past, or with `offset_free` a whole window.
    window: Vec<f64>,
    /// The samples seen since `reset`, up to a whole window. 0 before it.
    seen: usize,
    offset_free: bool,
    load: Vec<f64>,
    /// The input last applied, in the user's units, and scaled as the rate limits start from it.
    applied: Vec<f64>,
    rate_start: Vec<f64>,
    input: Vec<f64>,
    unmet: Option<Unmet>,
    /// Whether the guard made the current plan.
    guarded: bool,
}

impl Controller {
    /// Checks the options, and does all the factoring.
    pub fn new(behavior: &Behavior, options: &Options) -> Result<Self> {
        let setup = Setup::new(behavior, options)?;
        let planner: Box<dyn Planner> = match setup.method {
            Method::Exact => exact::planner(&setup)?,
            Method::Gradient | Method::GradientDense => gradient::planner(&setup)?,
            Method::Nominal => Box::new(baselines::nominal(&setup)?),
            Method::Ddmpc => Box::new(baselines::ddmpc(&setup)?),
            Method::Deepc => Box::new(baselines::deepc(&setup)?),
            Method::Spc => Box::new(baselines::spc(&setup)?),
            Method::Mpc => refuse!(
                InvalidValue,
                "method",
                "is \"mpc\", which needs the true plant; use it in an experiment"
            ),
        };
        // Equality constraints can leave these two too little freedom even for input limits.
        let cramped = matches!(setup.method, Method::Nominal | Method::Ddmpc) && !setup.fence.is_empty();
        let guard = (cramped || setup.fence.has_outputs()).then(|| Guard::from_data(&setup)).transpose()?;
        let stage = Stage::new(&setup, planner, setup.center);
        Self::assemble(setup, stage, guard)
    }

    pub(crate) fn assemble(setup: Setup, stage: Stage, guard: Option<Guard>) -> Result<Self> {
        let Setup { behavior, options, fence, .. } = setup;
        let (saved, offset_free) = (behavior.saved(), options.offset_free == Some(true));
        let (reference, zeros) = (first_reference(behavior, &options), vec![0.0; saved.inputs]);
        let mut controller = Self {
            stage,
            guard,
            steady: Steady::new(behavior)?,
            fence,
            units: behavior.units.clone(),
            options,
            past: saved.past,
            horizon: saved.horizon,
            window: vec![0.0; behavior.channels() * if offset_free { behavior.depth() } else { saved.past }],
            seen: 0,
            offset_free,
            load: zeros.clone(),
            applied: zeros.clone(),
            rate_start: zeros.clone(),
            input: zeros,
            unmet: None,
            guarded: false,
        };
        controller.set_reference(&reference)?;
        Ok(controller)
    }

    /// The options that it was built with, defaults filled in.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Starts from the last `past` samples, and returns the first input.
    pub fn reset(&mut self, u_past: &Numbers, y_past: &Numbers) -> Result<&[f64]> {
        let (m, q) = (self.input.len(), self.channels());
        let (u, y) = (u_past.signal("uPast")?, y_past.signal("yPast")?);
        for (name, signal, channels) in [("uPast", &u, m), ("yPast", &y, q - m)] {
            let (samples, found, past) = (signal.nrows(), signal.ncols(), self.past);
            if (samples, found) != (past, channels) {
                refuse!(
                    InvalidShape,
                    name,
                    "has {samples} samples of {found} channels; expected the last {past} samples of {channels}"
                );
            }
        }
        self.restart(interleave(&u, &y).as_slice())
    }

    /// `reset`, from interleaved samples.
    pub(crate) fn restart(&mut self, samples: &[f64]) -> Result<&[f64]> {
        let (m, q) = (self.input.len(), self.channels());
        samples.chunks_exact(q).try_for_each(|sample| self.admit(&sample[..m], &sample[m..]))?;
        samples.chunks_exact(q).for_each(|sample| self.push(&sample[..m], &sample[m..]));
        self.seen = self.past;
        self.load.fill(0.0);
        self.look(Stage::restart);
        Ok(self.decide())
    }

    /// Takes the input just applied and the output just measured, and returns the next input.
    #[inline]
    pub fn step(&mut self, u: &[f64], y: &[f64]) -> Result<&[f64]> {
        self.check_started("step")?;
        self.admit(u, y)?;
        self.push(u, y);
        if self.offset_free {
            self.seen = (self.seen + 1).min(self.past + self.horizon);
            if self.seen == self.past + self.horizon {
                self.steady.update_load(&self.window, &mut self.load);
            }
        }
        self.look(Stage::observe);
        Ok(self.decide())
    }

    /// Changes the reference. `plan` and the next `step` follow it.
    pub fn set_reference(&mut self, reference: &Reference) -> Result<()> {
        let target = self.target(reference)?;
        self.aim(&target.held, &target.wanted.repeat(self.horizon));
        if self.seen > 0 {
            self.look(|_| ());
            self.decide();
        }
        Ok(())
    }

    /// The whole plan for the current window.
    pub fn plan(&mut self) -> Result<Plan> {
        self.check_started("plan")?;
        let (m, q) = (self.input.len(), self.channels());
        let outline = match &mut self.guard {
            Some(guard) if self.guarded => guard.stage.outline()?,
            _ => self.stage.outline()?,
        };
        if !outline.future.iter().chain([&outline.cost, &outline.lower_bound]).all(|value| value.is_finite())
        {
            return Err(Error::numerical("the plan"));
        }
        let (mut u, mut y) = (vec![self.input.clone()], vec![]);
        for (time, sample) in outline.future.chunks_exact(q).enumerate() {
            y.push((m..q).map(|i| self.units.to_user(i, sample[i])).collect());
            if time > 0 {
                u.push(
                    (0..m)
                        .map(|i| {
                            self.fence.clamp(
                                i,
                                self.units.to_user(i, sample[i] - self.load[i]),
                                u[time - 1][i],
                            )
                        })
                        .collect(),
                );
            }
        }
        let status = self.unmet.map_or(PlanStatus::Solved(outline.status), PlanStatus::Infeasible);
        Ok(Plan {
            u,
            y,
            cost: outline.cost,
            lower_bound: outline.lower_bound,
            status,
            shift: outline.shift,
            history: outline.history,
        })
    }

    /// The limit that the current plan could not meet, if any. Unlike `plan`, this costs nothing.
    pub fn unmet(&self) -> Option<Unmet> {
        self.unmet
    }

    pub(crate) fn target(&self, reference: &Reference) -> Result<Target> {
        self.steady.target(&self.units, reference)
    }

    /// Sets the steady state to plan about, and the scaled reference over the horizon.
    pub(crate) fn aim(&mut self, steady: &[f64], future: &[f64]) {
        self.stage.aim(steady, future);
        if let Some(guard) = &mut self.guard {
            guard.stage.aim(steady, future);
        }
    }

    fn channels(&self) -> usize {
        self.units.scale.len()
    }

    fn check_started(&self, call: &str) -> Result<()> {
        if self.seen == 0 {
            refuse!(NotReady, call, "came before reset; call reset(uPast, yPast) first");
        }
        Ok(())
    }

    #[inline(always)]
    fn admit(&self, u: &[f64], y: &[f64]) -> Result<()> {
        let m = self.input.len();
        for (name, values, first, channels) in [("u", u, 0, m), ("y", y, m, self.channels() - m)] {
            if values.len() != channels {
                refuse!(InvalidShape, name, "is a list of {}; expected {channels}", values.len());
            }
            if let Some(i) =
                (0..channels).find(|&i| !check::is_usable(self.units.to_scaled(first + i, values[i])))
            {
                let value = check::show(values[i]);
                refuse!(
                    InvalidValue,
                    name,
                    "is {value} on channel {i}; expected a finite number, within 1e120 times the recorded size"
                );
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, u: &[f64], y: &[f64]) {
        let q = self.channels();
        self.window.copy_within(q.., 0);
        let newest = self.window.len() - q;
        for (channel, (to, &value)) in self.window[newest..].iter_mut().zip(u.iter().chain(y)).enumerate() {
            *to = self.units.to_scaled(channel, value);
        }
        self.applied.iter_mut().zip(u).for_each(|(to, value)| *to = *value);
    }

    /// Hands the past to each planner, and `then` tells it why.
    #[inline(always)]
    fn look(&mut self, then: impl Fn(&mut Stage)) {
        let q = self.channels();
        let (past, load) =
            (&self.window[self.window.len() - q * self.past..], self.offset_free.then_some(&self.load[..]));
        self.stage.look(past, load, q);
        then(&mut self.stage);
        if let Some(guard) = &mut self.guard {
            guard.stage.look(past, load, q);
            then(&mut guard.stage);
        }
    }

    #[inline(always)]
    fn decide(&mut self) -> &[f64] {
        if self.fence.is_empty() {
            // With no bound to miss, a solve cannot fail.
            let _ = self.stage.solve(&mut self.input);
        } else {
            self.decide_within_limits();
        }
        for (i, input) in self.input.iter_mut().enumerate() {
            let wanted = self.units.to_user(i, *input - self.load[i]);
            *input = self.fence.clamp(
                i,
                if wanted.is_finite() { wanted } else { self.applied[i] },
                self.applied[i],
            );
        }
        &self.input
    }

    fn decide_within_limits(&mut self) {
        let mut conflict = None;
        for (channel, &applied) in self.applied.iter().enumerate() {
            let start = self.fence.within_reach(channel, applied);
            self.rate_start[channel] = self.units.to_scaled(channel, start);
            conflict = conflict.or((start != applied).then_some(Unmet {
                quantity: Quantity::Rate,
                channel,
                upper: start > applied,
            }));
        }
        let (fence, now) = (&self.fence, (&self.load[..], &self.rate_start[..]));
        let mut outcome = Ok(());
        if let Some(guard) = self.guard.as_mut().filter(|_| fence.has_outputs()) {
            guard.stage.bound(fence, now, Some(&guard.margins), 0.0);
            outcome = guard.stage.solve(&mut self.input);
        }
        if outcome.is_ok() {
            self.stage.bound(fence, now, None, 0.0);
            outcome = self.stage.solve(&mut self.input);
        }
        self.guarded = outcome.is_err() && self.guard.is_some();
        if let Some(guard) = self.guard.as_mut().filter(|_| self.guarded) {
            guard.stage.bound(fence, now, None, guard.give);
            outcome = guard.stage.solve(&mut self.input).and(outcome);
        }
        self.unmet = conflict.or(outcome.err().map(|edge| fence.unmet(edge)));
    }
}
