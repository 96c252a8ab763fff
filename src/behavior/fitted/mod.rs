//! Fitting a model to a log: the checks before, and the units.

pub mod conditions;

use super::log::Labels;
use super::readings::Screened;
use super::{verdict, window};
use crate::error::Result;
use crate::model::estimate::{Brief, Estimate, estimate};
use crate::progress::Progress;
use crate::signal::{Data, Units};
use crate::warning::behavior as warn;

/// A model of a log, and that log at size 1.
pub struct Fitted {
    pub data: Data,
    pub units: Units,
    pub estimate: Estimate,
}

impl Fitted {
    /// Writes the model's values for bad readings into the log.
    pub fn new(
        log: &mut Screened,
        labels: &Labels,
        (curves, order): (Option<bool>, Option<usize>),
        progress: Progress,
    ) -> Result<Self> {
        verdict::check_fit_length(&log.data)?;
        verdict::check_variation(&log.data, labels)?;
        let units = log.data.standard(true);
        let mut data = log.data.scaled(&units);
        verdict::check_richness(&data, labels)?;
        let brief = Brief { longest_lag: window::longest_lag(&data), curves, order };
        let estimate = estimate(&mut data, &mut log.missing, brief, progress)?;
        for (channel, missing) in (data.inputs..).zip(&log.missing) {
            for &(run, row) in missing {
                log.data.runs[run][(channel, row)] = units.to_user(channel, data.runs[run][(channel, row)]);
            }
        }
        Ok(Self { data, units, estimate })
    }

    /// Of an order that the user gave, where the log shows another.
    pub fn order_warning(&self) -> Result<Option<String>> {
        /// A lower order does harm once the errors are this many times as large.
        const HARMFUL: f64 = 1.2;
        let Some(order) = self.estimate.evidence.brief.order else { return Ok(None) };
        let shown = self.estimate.shown();
        let found = shown.model.order()?;
        let is_too_low = order < found && self.estimate.best().loss(shown) > HARMFUL;
        let too_high = (order > found && shown.is_exact()).then(|| warn::order_too_high(order, found));
        Ok(too_high.or_else(|| is_too_low.then(|| warn::order_too_low(order, found))))
    }
}
