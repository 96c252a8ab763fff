//! Laws that plan over a finite horizon from a window of past samples, as the paper's does.

// Each group imports only from those above it.
pub mod planner;
pub mod rows;

pub mod design;

pub mod condensed;
pub mod robust;
pub mod steady;

pub mod descent;
pub mod kalman;
mod target;

pub mod centered;

pub mod law;

mod running;
