//! Test matrices.

use hadamard_minors::{Built, Hadamard};
use ndarray::Array2;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

pub fn built(n: usize) -> Hadamard {
    match hadamard_minors::build(n).unwrap() {
        Built::Matrix(h, _) => h,
        other => panic!("{other:?} for {n}"),
    }
}

/// The matrix [[H, K], [H, −K]], where H and K are two shuffles of one matrix. Different seeds give several
/// equivalence classes.
pub fn doubled(half: usize, seed: u64) -> Hadamard {
    let [left, right] = [seed, !seed].map(|seed| shuffled(&built(half), seed));
    let entry = |(i, j): (usize, usize)| match (i / half, j / half) {
        (_, 0) => left.matrix()[[i % half, j]],
        (below, _) => right.matrix()[[i % half, j - half]] * [1, -1][below],
    };
    Hadamard::new(&Array2::from_shape_fn((2 * half, 2 * half), entry)).unwrap()
}

/// Permutes and negates the rows and columns at random.
pub fn shuffled(h: &Hadamard, seed: u64) -> Hadamard {
    let rng = &mut rand::rngs::ChaCha8Rng::seed_from_u64(seed);
    let [rows, cols] = [(); 2].map(|()| {
        let mut lines: Vec<(usize, i8)> =
            (0..h.n()).map(|line| (line, if rng.random() { 1 } else { -1 })).collect();
        lines.shuffle(rng);
        lines
    });
    Hadamard::new(&Array2::from_shape_fn((h.n(), h.n()), |(i, j)| {
        h.matrix()[[rows[i].0, cols[j].0]] * rows[i].1 * cols[j].1
    }))
    .unwrap()
}

pub fn minor(h: &Hadamard, rows: &[usize], cols: &[usize]) -> i128 {
    let block =
        Array2::from_shape_fn((rows.len(), cols.len()), |(i, j)| i128::from(h.matrix()[[rows[i], cols[j]]]));
    pm_exact::generic::determinant(&block).unwrap().abs()
}
