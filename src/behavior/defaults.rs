//! What controllers do unless they are told otherwise.
//!
//! Stored work keeps the defaults that it was made with. To change a default, add a field here, and give it its
//! old value where the behavior's edition is an earlier one.

use super::{Behavior, Estimator};
use serde::{Deserialize, Serialize};

/// The set of defaults with which a controller was first designed. It keeps them through every redesign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Edition {
    /// Of controllers that were saved in version 1 of the format.
    First,
    #[default]
    Second,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Defaults {
    /// The design rests on the fitted model: it is rehearsed there, and `exact` and `mpc` plan with an observer.
    pub on_model: bool,
    /// Loads are estimated, so that no offset remains.
    pub offset_free: bool,
    /// Without `R`, moves are weighed.
    pub weighs_moves: bool,
    /// `Q` allows for how far the inputs move each output in the end.
    pub steady_output_units: bool,
    /// A reference may break an output's limit a little before it is moved inside.
    pub overreach: bool,
    /// `tune` keeps a disk margin.
    pub keeps_margin: bool,
    /// The largest weight on past outputs, as a multiple of s.
    pub most_trust: f64,
    /// A reading is doubted from this many of its recorded spreads off the prediction.
    pub doubtful_spreads: f64,
    /// Wild readings of measured disturbances are passed over.
    pub screens_disturbances: bool,
    /// An input that its actuator rounds is made up for, without being asked.
    pub allows_for_rounding: bool,
    /// Spare inputs share work by `R`, and those that oppose each other rest at off.
    pub shares_inputs: bool,
    /// A PID keeps what a limit cuts off its terms.
    pub positional_pid: bool,
    /// `adapt` allows for loads that cycle, answers a runaway at once, and keeps the law's margin.
    pub guards_adapting: bool,
    /// A window law's predictor follows the fitted model wherever the log says nothing.
    pub anchors_predictor: bool,
}

impl Behavior {
    pub(crate) fn defaults(&self) -> Defaults {
        // Version 1 behaviors and raw data get the paper's controllers.
        let classic = self.saved.version == 1 || self.saved.raw;
        Defaults {
            on_model: !classic,
            offset_free: !classic,
            weighs_moves: !classic,
            steady_output_units: !classic,
            overreach: classic,
            keeps_margin: !classic,
            most_trust: if classic { 100.0 } else { 1e6 },
            doubtful_spreads: if classic { 20.0 } else { 1.0 },
            allows_for_rounding: !classic && self.edition > Edition::First,
            shares_inputs: self.edition > Edition::First,
            positional_pid: self.edition > Edition::First,
            screens_disturbances: self.edition > Edition::First,
            guards_adapting: self.edition > Edition::First,
            anchors_predictor: !classic
                && self.edition > Edition::First
                && self.saved.estimator == Estimator::Model,
        }
    }
}
