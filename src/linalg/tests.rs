//! The decompositions on what this crate gives them: repeated, close and vanishing values.

use super::*;
use crate::random::{Random, Stream};

fn awkward(seed: u64) -> (Matrix, Vec<f64>, Matrix) {
    let mut random = Random::new(seed, Stream::Search);
    let n = 2 + seed as usize % 12;
    let mut turn = |rows: usize| orthonormalize(&random.normals(&vec![1.0; rows], n)).0;
    let (left, right) = (turn(n + seed as usize % 3), turn(n));
    let level = |_| [0.0, 1e-9, 1.0, 1.0 + 1e-9, 1.0 - 1e-12, 3.0][(6.0 * random.uniform()) as usize];
    (left, (0..n).map(level).collect(), right)
}

fn assert_small(matrix: Matrix, seed: u64) {
    assert!(matrix.amax() < 5e-12, "seed {seed}: {:e}", matrix.amax());
}

#[test]
fn eigenvectors_stay_accurate_in_clusters() {
    for seed in 0..2000 {
        let (_, values, turn) = awkward(seed);
        let matrix = &turn * diagonal(&values) * turn.transpose();
        let (found, vectors) = eigen(&matrix).unwrap();
        assert_small(&vectors * diagonal(&found) * vectors.transpose() - matrix, seed);
        assert_small(vectors.transpose() * vectors - identity(values.len()), seed);
    }
}

#[test]
fn singular_vectors_stay_accurate_in_clusters() {
    for seed in 0..2000 {
        let (left, values, right) = awkward(seed);
        let matrix = left * diagonal(&values) * right.transpose();
        let svd = Svd::of(&matrix).unwrap();
        assert_small(&svd.left * diagonal(&svd.values) * svd.right.transpose() - matrix, seed);
        assert_small(svd.left.transpose() * svd.left - identity(values.len()), seed);
    }
}

#[test]
fn left_vectors_alone_are_as_accurate() {
    for seed in 0..2000 {
        let (left, values, right) = awkward(seed);
        // Even seeds have no tiny value, and take the quick way.
        let values: Vec<f64> = values.iter().map(|value| value + 0.01 * ((seed + 1) % 2) as f64).collect();
        let matrix = left * diagonal(&values) * right.transpose();
        let svd = Svd::left_of(&matrix).unwrap();
        let scaled = &svd.left * diagonal(&svd.values);
        assert_small(&scaled * scaled.transpose() - &matrix * matrix.transpose(), seed);
        assert_small(diagonal(&svd.values) - diagonal(&Svd::of(&matrix).unwrap().values), seed);
        assert_small(svd.left.transpose() * svd.left - identity(values.len()), seed);
    }
}

#[test]
fn an_empty_matrix_has_no_singular_values() {
    assert!(Svd::left_of(&Matrix::zeros(3, 0)).unwrap().values.is_empty());
}

#[test]
fn what_is_not_finite_is_refused() {
    for bad in [f64::NAN, f64::INFINITY] {
        let matrix = diagonal(&[1.0, bad, 2.0]);
        assert!(eigen(&matrix).is_err() && Svd::of(&matrix).is_err() && Svd::left_of(&matrix).is_err());
    }
}

#[test]
fn a_streamed_triangle_has_the_gram_matrix_of_its_rows() {
    let matrix = Random::new(1, Stream::Search).normals(&[1.0; 300], 7);
    let triangle = StreamingQr::of(&matrix);
    assert_small(triangle.transpose() * triangle - matrix.transpose() * matrix, 1);
}
