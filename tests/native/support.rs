use geodpc::{Behavior, Controller, ExperimentResult, Matrix, Numbers, Problem, presets, run_experiment};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal, StandardUniform};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::sync::Arc;

pub fn parse<T: DeserializeOwned>(value: Value) -> T {
    serde_json::from_value(value).unwrap()
}

/// `base` with the fields of `changes` in place of its own.
pub fn with(mut base: Value, changes: Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    base
}

pub fn preset(name: &str) -> Value {
    assert!(presets().contains_key(name));
    serde_json::from_str::<Value>(include_str!("../../src/experiment/presets.json")).unwrap()[name].take()
}

pub fn run(experiment: Value) -> ExperimentResult {
    run_experiment(&parse(experiment)).unwrap()
}

pub fn behavior(name: &str, changes: Value) -> Arc<Behavior> {
    run(with(with(preset(name), changes), json!({ "controllers": [] }))).behavior
}

/// A controller that has seen the plant rest at the output `y`.
pub fn started(behavior: &Behavior, options: Value, y: f64) -> Controller {
    let (mut controller, saved) = (Controller::new(behavior, &parse(options)).unwrap(), behavior.saved());
    let constant = |channels, value| Matrix::from_element(saved.past, channels, value).into();
    controller.reset(&constant(saved.inputs, 0.0), &constant(saved.outputs, y)).unwrap();
    controller
}

pub fn table(numbers: &Numbers) -> &Matrix {
    let Numbers::Table(matrix) = numbers else { panic!("expected a matrix") };
    matrix
}

pub fn upright(values: &[f64]) -> Matrix {
    Matrix::from_column_slice(values.len(), 1, values)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The largest difference between two lists of the same length.
pub fn gap(a: &[f64], b: &[f64]) -> f64 {
    let difference = upright(a) - upright(b);
    assert!(difference.iter().all(|value| value.is_finite()));
    difference.amax()
}

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn uniform(&mut self) -> f64 {
        StandardUniform.sample(&mut self.0)
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }

    /// Evenly spread in the logarithm.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.uniform())
    }

    pub fn matrix(&mut self, rows: usize, columns: usize) -> Matrix {
        Matrix::from_fn(rows, columns, |_, _| StandardNormal.sample(&mut self.0))
    }
}

/// A min-max problem in plain matrices, with its own dense cost.
pub struct Case {
    pub basis: Matrix,
    pub weight: Matrix,
    pub b: Matrix,
    pub rho: f64,
}

impl Case {
    /// Any size, any kind of weight, and now and then a b inside or across the subspace.
    pub fn random(random: &mut Random) -> Self {
        let n = 2 + random.below(9);
        let k = 1 + random.below(n - 1);
        let basis = random.matrix(n, k).qr().q();
        let (past, gamma, root) = (random.below(n), random.between(0.1, 1e3), random.matrix(n, n));
        let weight = match random.below(4) {
            0 => Matrix::identity(n, n),
            1 => &root * root.transpose() + Matrix::identity(n, n) * 0.1,
            _ => Matrix::from_fn(n, n, |i, j| f64::from(i == j) * (1.0 + gamma * f64::from(i < past))),
        };
        let b = random.matrix(n, 1);
        let inside = &basis * (basis.transpose() * &b);
        let b = match random.below(8) {
            0 => inside,
            1 => b - inside,
            _ => b,
        };
        Self { basis, weight, b, rho: random.between(1e-3, 1.0) }
    }

    pub fn problem(&self) -> Problem {
        let (basis, weight) = (self.basis.clone().into(), Some(self.weight.clone().into()));
        Problem { basis, weight, b: self.b.as_slice().to_vec().into(), rho: self.rho, ..Problem::default() }
    }

    /// What `x` costs on the span of an orthonormal `basis`.
    pub fn cost(&self, basis: &Matrix, x: &[f64]) -> f64 {
        let residual = basis * (basis.transpose() * upright(x)) - &self.b;
        residual.dot(&(&self.weight * &residual))
    }

    /// The chordal distance to an orthonormal basis.
    pub fn distance(&self, basis: &Matrix) -> f64 {
        assert!((basis.transpose() * basis).is_identity(1e-9));
        (basis - &self.basis * (self.basis.transpose() * basis)).norm()
    }

    /// A subspace at most ρ away, and close to that.
    pub fn sample(&self, random: &mut Random) -> Matrix {
        let (n, k) = self.basis.shape();
        let rank = 1 + random.below(2);
        let direction = random.matrix(n, rank) * random.matrix(rank, k);
        let tangent = &direction - &self.basis * (self.basis.transpose() * &direction);
        let reach = if rank == 1 { self.rho.asin().tan().min(1e3) } else { self.rho };
        (&self.basis + tangent.normalize() * reach).qr().q()
    }
}
