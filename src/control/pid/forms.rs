//! Between a loop as users state it, in their units and the plant's time, and as a law holds it.

use super::law::{LeadLag, Loop};
use crate::behavior::Behavior;
use crate::check;
use crate::control::options::{Feedforward, PidLoop};
use crate::error::{Result, refuse};

/// The two forms of a gain may differ by this share, as they do when copied from print.
const AGREEMENT: f64 = 0.01;
/// Beside given gains, the filter's default time is this share of the derivative time.
const FILTER_SHARE: f64 = 0.1;

/// Three digits, so that a chosen number can be typed again.
fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

impl PidLoop {
    /// Whether the user chose the gains. Otherwise a search does.
    pub(crate) fn has_gains(&self) -> bool {
        self.kp.or(self.kc).or(self.ki).or(self.kd.filter(|&kd| kd != 0.0)).is_some()
    }

    pub(crate) fn check(&self) -> Result<()> {
        for (name, value) in [("kp", self.kp), ("ki", self.ki), ("kd", self.kd), ("Kc", self.kc)] {
            check::finite(name, value.unwrap_or(0.0))?;
        }
        check::positive("Ti", self.ti.unwrap_or(1.0))?;
        for (name, value) in
            [("Td", self.td), ("filterTime", self.filter_time), ("setpointWeight", self.setpoint_weight)]
        {
            check::non_negative(name, value.unwrap_or(0.0))?;
        }
        for path in self.feedforward.iter().flatten() {
            check::finite("feedforward.gain", path.gain)?;
            check::non_negative("feedforward.lead", path.lead.unwrap_or(0.0))?;
            check::non_negative("feedforward.lag", path.lag.unwrap_or(0.0))?;
        }
        let kp = self.kp.or(self.kc).unwrap_or(0.0);
        for (name, other, parallel, standard) in [
            ("Kc", "kp", self.kp, self.kc),
            ("Ti", "ki", self.ki, self.ti.map(|time| kp / time)),
            ("Td", "kd", self.kd, self.td.map(|time| kp * time)),
        ] {
            let differ = |(a, b): (f64, f64)| (a - b).abs() > AGREEMENT * a.abs();
            if parallel.zip(standard).is_some_and(differ) {
                refuse!(
                    InvalidValue,
                    name,
                    "disagrees with {other}; expected either kp, ki and kd, or Kc, Ti and Td"
                );
            }
        }
        Ok(())
    }

    /// With both forms, and every default. A term that is left out is off.
    pub(crate) fn completed(&self, disturbances: usize) -> Self {
        let kp = self.kp.or(self.kc).unwrap_or(0.0);
        let ki = self.ki.or(self.ti.map(|time| kp / time)).unwrap_or(0.0);
        let kd = self.kd.or(self.td.map(|time| kp * time)).unwrap_or(0.0);
        // The standard form cannot state terms of opposite signs, or a loop without kp.
        let ti = self.ti.or(Some(kp / ki).filter(|&time| time > 0.0 && check::is_usable(time)));
        let td =
            self.td.or(Some(kd / kp).filter(|&time| time >= 0.0 && check::is_usable(time)).map(f64::abs));
        let whole = |path: &Feedforward| Feedforward {
            gain: path.gain,
            lead: path.lead.or(Some(0.0)),
            lag: path.lag.or(Some(0.0)),
        };
        let paths = self.feedforward.clone().unwrap_or(vec![Feedforward::default(); disturbances]);
        Self {
            kp: Some(kp),
            ki: Some(ki),
            kd: Some(kd),
            kc: Some(kp),
            ti,
            td,
            filter_time: self.filter_time.or(Some(FILTER_SHARE * td.unwrap_or(0.0))),
            setpoint_weight: self.setpoint_weight.or(Some(1.0)),
            feedforward: (disturbances > 0).then(|| paths.iter().map(whole).collect()),
            ..*self
        }
    }

    /// Multiplies all three terms by `gain`, and the integral time by `time`.
    pub(crate) fn stretch(&mut self, gain: f64, time: f64) {
        if (gain, time) != (1.0, 1.0) {
            self.kc = self.kc.map(|kc| rounded(kc * gain));
            self.ti = self.ti.map(|ti| if time == 1.0 { ti } else { rounded(ti * time) });
            (self.kp, self.ki, self.kd) = (None, None, None);
            *self = self.completed(self.feedforward.as_ref().map_or(0, Vec::len));
        }
    }
}

/// What turns a gain from a channel to an input into scaled units, and the sample time.
fn factors(behavior: &Behavior, input: usize) -> (impl Fn(usize) -> f64, f64) {
    let scale = &behavior.units.scale;
    (move |channel: usize| scale[channel] / scale[input], behavior.sample_time().unwrap_or(1.0))
}

impl Loop {
    /// `stated` names its input and output.
    pub fn new(behavior: &Behavior, stated: &PidLoop) -> Self {
        let stated = stated.completed(behavior.disturbances());
        let (input, output, m) = (stated.input.unwrap_or(0), stated.output.unwrap_or(0), behavior.inputs());
        let (per, step) = factors(behavior, input);
        let gain = |value: Option<f64>| value.unwrap_or(0.0) * per(m + behavior.disturbances() + output);
        let time = |value: Option<f64>| value.unwrap_or(0.0) / step;
        let path = |(k, path): (usize, &Feedforward)| LeadLag {
            gain: path.gain * per(m + k),
            lead: time(path.lead),
            lag: time(path.lag),
        };
        Self {
            input,
            output,
            kp: gain(stated.kp),
            ki: gain(stated.ki) * step,
            kd: gain(stated.kd) / step,
            filter: time(stated.filter_time),
            weight: stated.setpoint_weight.unwrap_or(1.0),
            feedforward: stated.feedforward.iter().flatten().enumerate().map(path).collect(),
        }
    }

    /// `given`, with what it leaves open taken from this loop.
    pub fn stated(&self, behavior: &Behavior, given: &PidLoop) -> PidLoop {
        let (m, disturbances) = (behavior.inputs(), behavior.disturbances());
        if given.has_gains() {
            return given.completed(disturbances);
        }
        let (per, step) = factors(behavior, self.input);
        let time = |samples: f64| Some(rounded(samples * step));
        let path = |(k, path): (usize, &LeadLag)| Feedforward {
            gain: rounded(path.gain / per(m + k)),
            lead: time(path.lead),
            lag: time(path.lag),
        };
        let paths = || self.feedforward.iter().enumerate().map(path).collect();
        let chosen = PidLoop {
            kc: Some(rounded(self.kp / per(m + disturbances + self.output))),
            ti: given.ti.or(time(self.kp / self.ki)),
            td: given.td.or(time(self.kd / self.kp)),
            filter_time: given.filter_time.or(time(self.filter)),
            setpoint_weight: given.setpoint_weight.or(Some((100.0 * self.weight).round() / 100.0)),
            feedforward: given.feedforward.clone().or_else(|| Some(paths())),
            ..*given
        };
        chosen.completed(disturbances)
    }
}
