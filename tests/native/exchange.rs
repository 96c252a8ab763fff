//! The exchange method against brute force, and against its own bounds in more dimensions.

use crate::support::*;
use geodpc::{Matrix, Problem, Solution, Solver, Status, robust_least_squares, worst_case};
use std::f64::consts::TAU;

fn exchange(case: &Case) -> Solution {
    robust_least_squares(&Problem { method: Some(Solver::Exchange), ..case.problem() }).unwrap()
}

/// W^½P and W^½b, as rows of (P | b), for a grid of the lines or planes in the ball. W is diagonal.
fn grid(case: &Case) -> Vec<[[f64; 4]; 3]> {
    let (n, k) = case.basis.shape();
    // A plane in three dimensions turns as its normal does.
    let frame =
        Matrix::from_fn(n, n, |i, j| if j < k { case.basis[(i, j)] } else { (1 + i * i + j * i) as f64 });
    let frame = frame.qr().q();
    let axis = |j: usize| frame.column((j + if k == 1 { 0 } else { 2 }) % n).into_owned();
    let (tilts, turns) = if n == 2 { (400, 2) } else { (8, 180) };
    let mut found = vec![];
    for (tilt, turn) in (0..=tilts).flat_map(|tilt| (0..turns).map(move |turn| (tilt, turn))) {
        let (tilt, turn) = (case.rho.asin() * tilt as f64 / tilts as f64, TAU * turn as f64 / turns as f64);
        let line = axis(0) * tilt.cos() + (axis(1) * turn.cos() + axis(2) * turn.sin()) * tilt.sin();
        let along = &line * line.transpose();
        let projector = if k == 1 { along } else { Matrix::identity(n, n) - along };
        let entry = |i: usize, j: usize| match (i < n, j) {
            (true, 3) => case.weight[(i, i)].sqrt() * case.b[i],
            (true, j) if j < n => case.weight[(i, i)].sqrt() * projector[(i, j)],
            _ => 0.0,
        };
        found.push(std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j))));
    }
    found
}

fn worst_on(grid: &[[[f64; 4]; 3]], x: &[f64]) -> f64 {
    let square = |row: &[f64; 4]| (x.iter().zip(row).map(|(x, p)| x * p).sum::<f64>() - row[3]).powi(2);
    grid.iter().map(|rows| rows.iter().map(square).sum()).fold(0.0, f64::max)
}

/// Nested golden sections, which find the least of any convex function.
fn least(cost: &dyn Fn(&[f64]) -> f64, fixed: &[f64], n: usize) -> f64 {
    if fixed.len() == n {
        return cost(fixed);
    }
    let (at, golden) = (|x: f64| (x, least(cost, &[fixed, &[x]].concat(), n)), 0.5 * (3.0 - 5_f64.sqrt()));
    let (mut near, mut far, mut inner) = (-8.0, 8.0, at(-8.0 + 16.0 * golden));
    for _ in 0..22 {
        let next = at(inner.0 + golden * (far - inner.0));
        if next.1 < inner.1 { (near, inner) = (inner.0, next) } else { (near, far) = (next.0, near) }
    }
    inner.1
}

fn assert_least(case: &Case) {
    let (found, grid) = (exchange(case), grid(case));
    let floor = least(&|x| worst_on(&grid, x), &[], case.b.len());
    assert_eq!(found.status, Status::Optimal);
    assert!((worst_on(&grid, &found.x) / found.cost - 1.0).abs() < 1e-3, "{found:?}");
    assert!((found.cost / floor - 1.0).abs() < 2e-3, "{} against {floor}", found.cost);
}

fn in_the_plane(b: [f64; 2], rho: f64) -> Case {
    let weight = Matrix::from_row_slice(2, 2, &[16.0, 0.0, 0.0, 1.0]);
    Case { basis: upright(&[0.5_f64.cos(), 0.5_f64.sin()]), weight, b: upright(&b), rho }
}

#[test]
fn it_finds_the_least_worst_case_where_the_exact_solver_only_bounds_it() {
    let case = in_the_plane([1.29, 0.39], 0.6);
    let (exact, found) = (robust_least_squares(&case.problem()).unwrap(), exchange(&case));
    assert_eq!(exact.status, Status::Bounded);
    assert!(worst_on(&grid(&case), &exact.x) > 10.7 && (found.cost - 4.6).abs() < 0.05);
    assert_least(&case);
}

#[test]
fn it_agrees_with_brute_force_in_two_dimensions() {
    for (turn, rho) in (0..20).flat_map(|turn| [0.25, 0.6, 0.9].map(|rho| (TAU * turn as f64 / 40.0, rho))) {
        assert_least(&in_the_plane([turn.cos(), turn.sin()], rho));
    }
}

#[test]
fn it_agrees_with_brute_force_on_lines_and_planes_in_three_dimensions() {
    let mut random = Random::new(1);
    let cases = (0..).map(|index: usize| {
        let weight = Matrix::from_diagonal(
            &[random.between(4.0, 40.0), random.between(1.0, 10.0), 1.0].to_vec().into(),
        );
        let basis = random.matrix(3, 1 + index % 2).qr().q();
        Case { basis, weight, b: random.matrix(3, 1).normalize(), rho: random.between(0.2, 0.7) }
    });
    let bounded = |case: &Case| robust_least_squares(&case.problem()).unwrap().status == Status::Bounded;
    cases.filter(bounded).take(12).for_each(|case| assert_least(&case));
}

#[test]
fn its_bounds_meet_inside_the_exact_solvers_and_hold_against_other_points() {
    let mut random = Random::new(2);
    for index in 0..400 {
        let case = Case::random(&mut random);
        let (exact, found) = (robust_least_squares(&case.problem()).unwrap(), exchange(&case));
        assert_eq!(found.status, Status::Optimal, "case {index}");
        assert!(
            found.cost <= exact.cost * (1.0 + 1e-6) && found.lower_bound >= exact.lower_bound * (1.0 - 1e-6)
        );
        assert!(case.distance(&found.worst_basis) <= case.rho * (1.0 + 1e-6));
        assert!((case.cost(&found.worst_basis, &found.x) / found.cost - 1.0).abs() < 1e-8);
        assert!((0..20).all(|_| case.cost(&case.sample(&mut random), &found.x) <= found.cost * (1.0 + 1e-6)));
        let other = upright(&found.x) + random.matrix(found.x.len(), 1) * 1e-3;
        let worst = worst_case(&case.problem(), &other.as_slice().to_vec().into()).unwrap();
        assert!(worst.cost >= found.lower_bound, "case {index}");
    }
}

#[test]
fn out_of_iterations_it_says_so_and_its_lower_bound_holds() {
    let case = in_the_plane([1.29, 0.39], 0.6);
    let problem = Problem { method: Some(Solver::Exchange), max_iterations: Some(1), ..case.problem() };
    let found = robust_least_squares(&problem).unwrap();
    assert_eq!((found.status, found.iterations), (Status::MaxIterations, 1));
    assert!(found.lower_bound < exchange(&case).cost && exchange(&case).cost < found.cost);
}

#[test]
fn it_converges_at_the_size_of_the_papers_problems() {
    let basis = behavior("double-integrator-0.1", serde_json::json!({})).saved().basis.clone();
    let b: Vec<f64> = (0..70).map(|row| f64::from(row % 2) * if row < 20 { 0.9 } else { 1.0 }).collect();
    let weight: Vec<f64> = (0..70).map(|row| if row < 20 { [101.0, 5.0][row % 2] } else { 1.0 }).collect();
    let (b, weight, method) = (b.into(), Some(weight.into()), Some(Solver::Exchange));
    let found =
        robust_least_squares(&Problem { basis, b, weight, method, rho: 0.1, ..Problem::default() }).unwrap();
    assert!(found.status == Status::Optimal && found.iterations > 0, "{:?}", found.history.cost);
}
