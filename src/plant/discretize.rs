//! From a model and its dead times to one model in discrete time.

use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{self, Matrix, beside, block, column, put, scale_columns, scale_rows};
use crate::model::Model;

/// The largest rate times the sample time that the matrix exponential is trusted with.
const FASTEST: f64 = 1e8;
/// States whose sizes differ by less than this factor lose no digits that matter, and are left as given.
const TOLERABLE_SPREAD: f64 = 1e7;
const BALANCING_SWEEPS: usize = 200;

/// Which of the plant's inputs feeds one of a model's, and how many samples late.
#[derive(Clone, Copy)]
pub struct Path {
    pub from: usize,
    pub delay: f64,
}

/// Per input of the plant, how many of its past values are in transit.
pub fn line_lengths(paths: &[Path]) -> Vec<usize> {
    let mut lengths = vec![0; paths.iter().map(|path| path.from + 1).max().unwrap_or(0)];
    paths.iter().for_each(|path| lengths[path.from] = lengths[path.from].max(path.delay.ceil() as usize));
    lengths
}

/// A discrete model behind whole samples of dead time.
pub fn delay(model: &Model, paths: &[Path]) -> Model {
    with_delay_lines(model, &(&model.b * 0.0), paths)
}

/// The zero-order hold, and the factors that turn its leading states into the model's.
/// A fraction of a sample's delay splits each period between two inputs.
pub fn sample(model: &Model, period: f64, paths: &[Path]) -> Result<(Model, Vec<f64>)> {
    let (n, m, scale) = (model.states(), model.inputs(), state_sizes(model, period));
    let a = scale_columns(&scale_rows(&model.a, |i| 1.0 / scale[i]), |j| scale[j]);
    let (b, c) = (scale_rows(&model.b, |i| 1.0 / scale[i]), scale_columns(&model.c, |j| scale[j]));
    let rates = linalg::stack(&[&beside(&[&a, &b]), &Matrix::zeros(m, n + m)]) * period;
    // B enters linearly, so scaling it keeps it out of the exponential's error.
    let size = linalg::largest(b.as_slice()).max(1e-100) * period;
    let rates = scale_columns(&rates, |j| if j < n { 1.0 } else { 1.0 / size });
    let flow = |share: f64| {
        let flow = rates.iter().all(|rate| rate.abs() <= FASTEST).then(|| (&rates * share).exp());
        match flow.filter(|flow| flow.iter().all(|&value| check::is_usable(value))) {
            Some(flow) => Ok(flow),
            None => {
                let period = check::show(period);
                refuse!(InvalidValue, "sampleTime", "is {period}, far too long for dynamics this fast")
            }
        }
    };
    let whole = flow(1.0)?;
    let held = block(&whole, 0..n, n..n + m) * size;
    let (mut newer, mut late) = (held.clone(), (0.0, whole.clone()));
    for (j, path) in paths.iter().enumerate() {
        if path.delay.fract() != late.0 {
            late = (path.delay.fract(), flow(1.0 - path.delay.fract())?);
        }
        put(&mut newer, 0, j, &(block(&late.1, 0..n, n + j..n + j + 1) * size));
    }
    let older = held - &newer;
    let sampled = Model::linear(block(&whole, 0..n, 0..n), newer, c, model.d.clone());
    Ok((with_delay_lines(&sampled, &older, paths), scale))
}

/// Powers of two by which to divide the states, so that each one's row and column of A are of a size
/// (Osborne, 1960). A transfer function's coefficients can put its states twelve orders of magnitude apart.
fn state_sizes(model: &Model, period: f64) -> Vec<f64> {
    let (n, mut rates) = (model.states(), &model.a * period);
    let mut scale = vec![1.0; n];
    for _ in 0..BALANCING_SWEEPS {
        let before = scale.clone();
        for i in 0..n {
            // Counting the diagonal on both sides keeps a state that is only fed, or only feeds, from drifting off.
            let (fed, feeds) = (rates.row(i).amax(), linalg::largest(column(&rates, i)));
            let factor = (fed / feeds).sqrt().log2().trunc().exp2();
            if factor.is_normal() {
                scale[i] *= factor;
                (0..n).for_each(|j| rates[(i, j)] /= factor);
                (0..n).for_each(|j| rates[(j, i)] *= factor);
            }
        }
        if scale == before {
            break;
        }
    }
    let least = scale.iter().copied().fold(f64::INFINITY, f64::min);
    let driven =
        linalg::largest(scale_rows(&model.b, |i| period / scale[i]).as_slice()).log2().round().exp2();
    if linalg::largest(&scale) <= TOLERABLE_SPREAD * least || !driven.is_normal() {
        return vec![1.0; n];
    }
    scale.into_iter().map(|scale| scale * driven).collect()
}

/// Appends the inputs in transit to the state, newest first. A path's column of B acts on the input
/// ⌊delay⌋ samples old; its columns of `older` and D act on the one ⌈delay⌉ old.
fn with_delay_lines(model: &Model, older: &Matrix, paths: &[Path]) -> Model {
    let (n, p, lengths) = (model.states(), model.outputs(), line_lengths(paths));
    let (m, states) = (lengths.len(), n + lengths.iter().sum::<usize>());
    // The column of [A B; C D] that holds that input's value of that age.
    let aged = |input: usize, age: usize| match age {
        0 => states + input,
        _ => {
            n + lengths
                .iter()
                .enumerate()
                .map(|(j, &length)| length.min(age - usize::from(j >= input)))
                .sum::<usize>()
        }
    };
    let mut whole = Matrix::zeros(states + p, states + m);
    put(&mut whole, 0, 0, &model.a);
    put(&mut whole, states, 0, &model.c);
    for (j, &Path { from, delay }) in paths.iter().enumerate() {
        let (recent, old) = (aged(from, delay as usize), aged(from, delay.ceil() as usize));
        (0..n).for_each(|i| whole[(i, old)] += older[(i, j)]);
        (0..n).for_each(|i| whole[(i, recent)] += model.b[(i, j)]);
        (0..p).for_each(|i| whole[(states + i, old)] += model.d[(i, j)]);
    }
    for (input, &length) in lengths.iter().enumerate() {
        (0..length).for_each(|age| whole[(aged(input, age + 1), aged(input, age))] = 1.0);
    }
    let part = |rows, columns| block(&whole, rows, columns);
    let (x, u, y) = (0..states, states..states + m, states..states + p);
    Model::linear(part(x.clone(), x.clone()), part(x.clone(), u.clone()), part(y.clone(), x), part(y, u))
}
