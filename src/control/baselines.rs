//! The data-driven baselines, each stated as a least-squares program.

use super::condensed::{Condensed, Equations, Program};
use super::options::Regularizer;
use super::setup::Setup;
use crate::error::{Result, refuse};
use crate::linalg::{self, Matrix, Svd, beside, diagonal, identity, pick_rows, scale_columns, stack};
use crate::signal::{causal_rows, rows_of};

/// The rows of an interleaved trajectory, by role.
struct Roles {
    past_inputs: Vec<usize>,
    past_outputs: Vec<usize>,
    future_outputs: Vec<usize>,
    /// The past, then the future inputs.
    causes: Vec<usize>,
    past: usize,
    all: usize,
}

impl Roles {
    fn new(setup: &Setup) -> Self {
        let behavior = setup.behavior;
        let (m, q, past, depth) =
            (behavior.data.inputs, behavior.channels(), behavior.saved().past, behavior.depth());
        Self {
            past_inputs: rows_of(q, 0..m, 0..past),
            past_outputs: rows_of(q, m..q, 0..past),
            future_outputs: rows_of(q, m..q, past..depth),
            causes: causal_rows(&behavior.data, past, depth - past),
            past: q * past,
            all: q * depth,
        }
    }

    /// These rows of `trajectory`·g equal the same rows of (past, reference), weighted by `weight`.
    fn matching(&self, trajectory: &Matrix, rows: &[usize], weight: f64) -> Equations {
        Equations {
            map: pick_rows(trajectory, rows) * weight.sqrt(),
            target: pick_rows(&identity(self.all), rows) * weight.sqrt(),
        }
    }

    fn vanishing(&self, map: Matrix, weight: f64) -> Equations {
        Equations { target: Matrix::zeros(map.nrows(), self.all), map: map * weight.sqrt() }
    }

    fn future(&self, trajectory: &Matrix) -> Matrix {
        linalg::rows(trajectory, self.past..self.all)
    }
}

/// The paper's NOM: the best trajectory in Ŷ that matches the past.
pub fn nominal(setup: &Setup) -> Result<Condensed> {
    let (roles, basis) = (Roles::new(setup), &setup.behavior.subspace()?.basis);
    let exact = roles.matching(basis, &(0..roles.past).collect::<Vec<_>>(), 1.0);
    Condensed::new(setup, Program { future: roles.future(basis), exact, penalties: vec![] })
}

/// The Hankel matrix H, in coordinates where it and the ridge on g have columns of like size. Returns
/// the trajectory and the entries of g that a unit of each coordinate gives.
fn balanced(setup: &Setup, ridge: f64) -> Result<(Matrix, Vec<f64>)> {
    let hankel = setup.behavior.hankel()?;
    let shares: Vec<f64> = hankel
        .values
        .iter()
        .map(|value| 1.0 / value.hypot((ridge / setup.slack.max(setup.heaviest)).sqrt()))
        .collect();
    Ok((scale_columns(&hankel.range, |j| hankel.values[j] * shares[j]), shares))
}

/// J + λ_g‖g‖² + λ_y‖Y_p g − y_past‖², with U_p g = u_past.
pub fn deepc(setup: &Setup) -> Result<Condensed> {
    let (roles, projected) = (Roles::new(setup), setup.options.regularizer == Some(Regularizer::Projection));
    let (trajectory, shares) = balanced(setup, if projected { 0.0 } else { setup.ridge })?;
    let mut penalized = diagonal(&shares);
    if projected {
        let causes = causes(setup, &roles)?;
        penalized = causes.null_space(causes.rank(causes.floor(1e-13))).transpose() * penalized;
    }
    let penalties = vec![
        roles.vanishing(penalized, setup.ridge),
        roles.matching(&trajectory, &roles.past_outputs, setup.slack),
    ];
    let exact = roles.matching(&trajectory, &roles.past_inputs, 1.0);
    Condensed::new(setup, Program { future: roles.future(&trajectory), exact, penalties })
}

/// J + λ_α‖α‖² + λ_σ‖σ‖², with u = H(u)α and y + σ = H(y)α. The unknowns are α and the future outputs.
pub fn ddmpc(setup: &Setup) -> Result<Condensed> {
    let (roles, saved) = (Roles::new(setup), setup.behavior.saved());
    let (data, shares) = balanced(setup, setup.ridge)?;
    let free = roles.future_outputs.len();
    let widen = |matrix: &Matrix| beside(&[matrix, &Matrix::zeros(matrix.nrows(), free)]);
    let data = widen(&data);
    let mut trajectory = data.clone();
    for (index, &row) in roles.future_outputs.iter().enumerate() {
        trajectory.row_mut(row).fill(0.0);
        trajectory[(row, shares.len() + index)] = 1.0;
    }
    let mut pinned = roles.past_inputs.clone();
    if setup.options.terminal_constraint == Some(true) {
        if saved.horizon <= saved.past {
            refuse!(
                InvalidValue,
                "terminalConstraint",
                "pins {} samples of a horizon of {}; expected a horizon longer than past",
                saved.past,
                saved.horizon
            );
        }
        pinned.extend(roles.all - roles.past..roles.all);
    }
    let penalties = vec![
        roles.vanishing(widen(&diagonal(&shares)), setup.ridge),
        roles.matching(&data, &roles.past_outputs, setup.slack),
        roles.vanishing(pick_rows(&(&data - &trajectory), &roles.future_outputs), setup.slack),
    ];
    Condensed::new(
        setup,
        Program {
            future: roles.future(&trajectory),
            exact: roles.matching(&trajectory, &pinned, 1.0),
            penalties,
        },
    )
}

/// Of [U_p; Y_p; U_f].
fn causes(setup: &Setup, roles: &Roles) -> Result<Svd> {
    let hankel = setup.behavior.hankel()?;
    Svd::of(&scale_columns(&pick_rows(&hankel.range, &roles.causes), |j| hankel.values[j]))
}

/// J, with y = Y_f [U_p; Y_p; U_f]⁺ (u_past, y_past, u).
pub fn spc(setup: &Setup) -> Result<Condensed> {
    let (roles, hankel) = (Roles::new(setup), setup.behavior.hankel()?);
    let causes = causes(setup, &roles)?;
    let effects = scale_columns(&pick_rows(&hankel.range, &roles.future_outputs), |j| hankel.values[j]);
    let by_role = stack(&[
        &identity(roles.causes.len()),
        &(effects * causes.inverse(causes.rank(causes.floor(1e-13)))),
    ]);
    let places: Vec<f64> = roles.causes.iter().chain(&roles.future_outputs).map(|&row| row as f64).collect();
    Condensed::predicting(setup, roles.future(&pick_rows(&by_role, &linalg::ascending(&places))), roles.past)
}
