//! The receding-horizon controller. It sees a behavior and measurements, never the plant.

mod baselines;
pub(crate) mod condensed;
mod controller;
mod exact;
mod gradient;
mod limits;
mod options;
pub(crate) mod planner;
pub(crate) mod setup;
pub(crate) mod stage;
pub(crate) mod steady;

pub use controller::Controller;
pub use limits::{Quantity, Unmet};
pub use options::{Gamma, Limits, Method, Options, Range, Reference, Regularizer, Side};
pub use planner::{Plan, PlanStatus};
