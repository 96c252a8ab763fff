//! The QP against Clarabel, on random problems that are often degenerate or infeasible.

use super::{Bounds, Qp};
use crate::linalg::{Matrix, times};
use crate::random::{Random, Stream};
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus};

/// The least ‖e‖² + Σ slack² with low ≤ free + rows·e + √softness·slack ≤ high, or `None` if there is none.
fn clarabel(rows: &Matrix, free: &[f64], bounds: &Bounds) -> Option<f64> {
    let (count, n) = rows.shape();
    let (mut constraints, mut limits) = (vec![], vec![]);
    for i in 0..count {
        let entry =
            |j: usize| if j < n { rows[(i, j)] } else { f64::from(j - n == i) * bounds.softness[i].sqrt() };
        for (sign, bound) in
            [(1.0, bounds.high[i]), (-1.0, bounds.low[i])].into_iter().filter(|side| side.1.is_finite())
        {
            constraints.push((0..n + count).map(|j| sign * entry(j)).collect::<Vec<_>>());
            limits.push(sign * (bound - free[i]));
        }
    }
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let (cost, cones) = (CscMatrix::identity(n + count), [NonnegativeConeT(limits.len())]);
    let mut solver = DefaultSolver::new(
        &cost,
        &vec![0.0; n + count],
        &CscMatrix::from(&constraints),
        &limits,
        &cones,
        settings,
    )
    .unwrap();
    solver.solve();
    match solver.solution.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => Some(2.0 * solver.solution.obj_val),
        SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => None,
        other => panic!("Clarabel ended with {other:?}"),
    }
}

/// Some rows repeat, combine or vanish.
fn random_rows(random: &mut Random) -> Matrix {
    let (n, count) = (1 + (8.0 * random.uniform()) as usize, 1 + (14.0 * random.uniform()) as usize);
    let mut rows = random.normals(&vec![1.0; count], n);
    for i in 2..count {
        let replacement = match (10.0 * random.uniform()) as usize {
            0 => rows.row(i - 1).into_owned(),
            1 => rows.row(i - 1) - rows.row(i - 2),
            2 if i % 3 == 0 => rows.row(i) * 0.0,
            _ => continue,
        };
        rows.set_row(i, &replacement);
    }
    rows
}

/// Some rows are one-sided, pinned or soft.
fn random_bounds(count: usize, random: &mut Random) -> Bounds {
    let mut bounds = Bounds::default();
    for i in 0..count {
        let (low, high) = match (8.0 * random.uniform()) as usize {
            0 => (f64::NEG_INFINITY, 1.0),
            1 => (-1.0, f64::INFINITY),
            2 if i % 2 == 0 => (0.25, 0.25),
            _ => (-1.0, 1.0),
        };
        bounds.low.push(low);
        bounds.high.push(high);
        bounds.softness.push(if random.uniform() < 0.1 { 0.01 } else { 0.0 });
    }
    bounds
}

#[test]
fn agrees_with_clarabel_from_any_warm_start() {
    let (mut feasible, mut infeasible) = (0, 0);
    for seed in 0..300 {
        let mut random = Random::new(seed, Stream::Search);
        let rows = random_rows(&mut random);
        let mut qp = Qp::new(&rows);
        for _ in 0..4 {
            let bounds = random_bounds(rows.nrows(), &mut random);
            let free: Vec<f64> = (0..rows.nrows()).map(|_| 1.5 * random.normal()).collect();
            let (outcome, expected) = (qp.solve(&free, &bounds), clarabel(&rows, &free, &bounds));
            assert_eq!(outcome.is_ok(), expected.is_some(), "seed {seed}");
            let Some(expected) = expected else {
                assert!(qp.pull().iter().all(|&pull| pull == 0.0), "a failed solve leaves no warm start");
                infeasible += 1;
                continue;
            };
            assert!(
                (qp.cost() - expected).abs() <= 1e-6 * (1.0 + expected),
                "seed {seed}: {} against {expected}",
                qp.cost()
            );
            for (i, moved) in
                times(&rows, qp.pull()).iter().enumerate().filter(|(i, _)| bounds.softness[*i] == 0.0)
            {
                assert!(
                    (bounds.low[i] - 1e-8..=bounds.high[i] + 1e-8).contains(&(free[i] - moved)),
                    "seed {seed}, row {i}"
                );
            }
            feasible += 1;
        }
    }
    assert!(feasible > 300 && infeasible > 100, "{feasible} feasible and {infeasible} infeasible problems");
}
