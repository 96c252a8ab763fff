//! Property and closed-loop tests, by subject. They share one binary, so that they compile once.

mod algorithm;
mod allocation;
mod baselines;
mod cone;
mod exact;
mod exchange;
mod experiments;
mod health;
mod identification;
mod limits;
mod observer;
mod plants;
mod release;
mod rig;
mod running;
mod support;
