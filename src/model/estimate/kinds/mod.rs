//! The kinds of model. A new one is a file here, and a line in [`FURTHER`].

mod state_space;
mod transfers;

mod given_order;
mod high_order;
mod nonlinear;
mod output_error;
mod slow_mode;
mod subspace;

use super::candidate::Candidate;
use super::screen::Evidence;
use crate::error::Result;
use crate::progress::Progress;

pub use transfers::propose as first;

/// Fits the candidates of one kind, given the one that leads so far. There are none where the kind cannot help.
type Kind = fn(&Evidence, &Candidate, Progress) -> Result<Vec<Candidate>>;

/// In the order in which they are tried, after the transfer functions that every log gets.
pub const FURTHER: &[Kind] = &[
    output_error::propose,
    state_space::propose,
    nonlinear::propose,
    slow_mode::propose,
    high_order::propose,
    subspace::propose,
    given_order::propose,
];
