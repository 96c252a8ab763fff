//! Parametric models: state space, ARX, and fitting them to data.

pub mod arx;
mod balance;
pub mod estimate;
pub mod fit;
pub mod frequency;
pub mod nonlinear;
pub mod predict;
pub mod process;
mod refine;
mod response;
mod subspace;
mod transfer;

use crate::error::Result;
use crate::linalg::{
    self, Affine, Matrix, Svd, add_product, beside, column_vector, columns, identity, rows, scale_columns,
    scale_rows,
};
use crate::signal::Units;

/// x⁺ = Ax + Bu + drift, y = Cx + Du + bias.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Model {
    pub a: Matrix,
    pub b: Matrix,
    pub c: Matrix,
    pub d: Matrix,
    pub drift: Vec<f64>,
    pub bias: Vec<f64>,
}

/// An equilibrium.
#[derive(Clone, Debug)]
pub struct Steady {
    pub state: Vec<f64>,
    /// The inputs, then the outputs.
    pub sample: Vec<f64>,
}

impl Model {
    pub fn linear(a: Matrix, b: Matrix, c: Matrix, d: Matrix) -> Self {
        Self { drift: vec![0.0; a.nrows()], bias: vec![0.0; c.nrows()], a, b, c, d }
    }

    pub fn states(&self) -> usize {
        self.a.nrows()
    }

    pub fn inputs(&self) -> usize {
        self.b.ncols()
    }

    pub fn outputs(&self) -> usize {
        self.c.nrows()
    }

    pub fn output(&self, state: &[f64], input: &[f64], output: &mut [f64]) {
        output.copy_from_slice(&self.bias);
        add_product(output, &self.c, state);
        add_product(output, &self.d, input);
    }

    pub fn advance(&self, state: &[f64], input: &[f64], next: &mut [f64]) {
        next.copy_from_slice(&self.drift);
        add_product(next, &self.a, state);
        add_product(next, &self.b, input);
    }

    /// The same plant with its inputs and outputs in scaled units.
    pub fn scaled(&self, units: &Units) -> Self {
        let m = self.inputs();
        let (mut drift, mut bias) = (vec![0.0; self.states()], vec![0.0; self.outputs()]);
        self.advance(&[], &units.offset[..m], &mut drift);
        self.output(&[], &units.offset[..m], &mut bias);
        let per_output = |matrix: &Matrix| scale_rows(matrix, |i| 1.0 / units.scale[m + i]);
        Self {
            a: self.a.clone(),
            b: scale_columns(&self.b, |j| units.scale[j]),
            c: per_output(&self.c),
            d: per_output(&scale_columns(&self.d, |j| units.scale[j])),
            drift,
            bias: bias.iter().enumerate().map(|(i, &bias)| units.to_scaled(m + i, bias)).collect(),
        }
    }

    /// The equilibrium whose output is nearest `output`, and among those the one with the least input.
    pub fn steady(&self, output: &[f64]) -> Result<Steady> {
        let (n, m) = (self.states(), self.inputs());
        let found = Affine::everything(n + m, 1)
            .narrow(&beside(&[&(identity(n) - &self.a), &-&self.b]), &column_vector(&self.drift))?
            .narrow(&beside(&[&self.c, &self.d]), &column_vector(&linalg::difference(output, &self.bias)))?
            .narrow(&rows(&identity(n + m), n..n + m), &Matrix::zeros(m, 1))?;
        let (state, input) = found.point.as_slice().split_at(n);
        let mut reached = output.to_vec();
        self.output(state, input, &mut reached);
        Ok(Steady { state: state.to_vec(), sample: [input, &reached].concat() })
    }

    /// The factor by which the free response grows in a step: the spectral radius, by Gelfand's formula.
    pub fn growth(&self) -> f64 {
        let (mut power, mut radius) = (self.a.clone(), 1.0);
        for squarings in 0..20 {
            let size = linalg::largest(power.as_slice());
            if size == 0.0 {
                return 0.0;
            }
            radius *= (0..squarings).fold(size, |root, _| root.sqrt());
            power /= size;
            power = &power * &power;
        }
        radius
    }

    /// The interleaved trajectory over `depth` samples, as a map of (x, u(1), …, u(depth), 1).
    pub fn unroll(&self, depth: usize) -> Matrix {
        let (n, m, p) = (self.states(), self.inputs(), self.outputs());
        let width = n + m * depth + 1;
        let mut trajectory = Matrix::zeros((m + p) * depth, width);
        let mut state = Matrix::identity(n, width);
        for time in 0..depth {
            let mut output = &self.c * &state;
            state = &self.a * state;
            for (next, gain, constant) in
                [(&mut output, &self.d, &self.bias), (&mut state, &self.b, &self.drift)]
            {
                linalg::put(next, 0, n + m * time, gain);
                next.column_mut(width - 1).iter_mut().zip(constant).for_each(|(sum, value)| *sum += value);
            }
            linalg::put(&mut trajectory, (m + p) * time, n + m * time, &identity(m));
            linalg::put(&mut trajectory, (m + p) * time + m, 0, &output);
        }
        trajectory
    }

    /// An orthonormal basis of the trajectories of that depth, and the one of them nearest zero.
    pub fn trajectories(&self, depth: usize) -> Result<(Matrix, Vec<f64>)> {
        let (n, unrolled) = (self.states(), self.unroll(depth));
        let last = unrolled.ncols() - 1;
        // States that the outputs do not show add no dimension.
        let free = Svd::of(&columns(&unrolled, 0..n))?;
        let observable = columns(&free.left, 0..free.rank(free.floor(1e-11)));
        let (basis, _) = linalg::orthonormalize(&beside(&[&observable, &columns(&unrolled, n..last)]));
        let forced = linalg::column(&unrolled, last);
        let origin = linalg::difference(forced, &linalg::project(&basis, forced));
        Ok((basis, origin))
    }

    /// One Kalman update of the predicted state's covariance. Returns the predictor's gain.
    pub fn kalman(&self, covariance: &mut Matrix, process: &Matrix, measurement: &Matrix) -> Result<Matrix> {
        let seen = &*covariance * self.c.transpose();
        let gain = &self.a * &seen * linalg::pseudo_inverse(&(&self.c * &seen + measurement), 1e-15)?;
        // Joseph's form keeps the covariance positive.
        let closed = &self.a - &gain * &self.c;
        *covariance =
            &closed * &*covariance * closed.transpose() + &gain * measurement * gain.transpose() + process;
        Ok(gain)
    }
}
