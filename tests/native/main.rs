//! Property and closed-loop tests, by subject. They share one binary, so that they compile once.

mod algorithm;
mod allocation;
mod baselines;
mod cone;
mod exact;
mod exchange;
mod experiments;
mod identification;
mod limits;
mod plants;
mod release;
mod support;
