//! Test patterns, and the checks that every answer must pass.

use ndarray::{Array2, Axis};
use rand::{RngExt, SeedableRng};
use sign_inertia::*;

pub type Seeded = rand::rngs::ChaCha8Rng;

pub fn seeded(seed: u64) -> Seeded {
    Seeded::seed_from_u64(seed)
}

pub fn symmetric(n: usize, mut entry: impl FnMut(usize, usize) -> i64) -> Array2<i64> {
    let mut a = Array2::zeros((n, n));
    for (i, j) in (0..n).flat_map(|j| (0..=j).map(move |i| (i, j))) {
        a[[i, j]] = entry(i, j);
        a[[j, i]] = a[[i, j]];
    }
    a
}

pub fn random_sign(density: f64, rng: &mut Seeded) -> i64 {
    i64::from(rng.random_bool(density)) * if rng.random() { 1 } else { -1 }
}

/// Draws a matrix with these signs. Its magnitudes are either similar, so that they often cancel, or widely
/// spread.
pub fn sample(signs: &Array2<i64>, rng: &mut Seeded) -> Array2<i64> {
    let widest = [0, 1, 10][rng.random_range(0..3)];
    symmetric(signs.nrows(), |i, j| (signs[[i, j]] * rng.random_range(1..=2)) << rng.random_range(0..=widest))
}

/// Checks the decision for `signs`, and returns the inertia and the reason if the inertia is determined.
pub fn assert_sound(signs: &Array2<i64>, samples: usize, rng: &mut Seeded) -> Option<(Inertia, Reason)> {
    let pattern = SignPattern::from_dense(signs).unwrap();
    match decide(&pattern) {
        Decision::Determined { inertia, reason, .. } => {
            for _ in 0..samples {
                assert_eq!(pm_exact::inertia(&sample(signs, rng)), Ok(inertia), "{signs}");
            }
            assert_eq!(pattern.term_rank(), signs.nrows() - inertia.zero);
            if inertia.zero == 0 {
                assert_both_methods_give(inertia, signs, &pattern);
            }
            Some((inertia, reason))
        }
        Decision::NotDetermined { witnesses, .. } => {
            for witness in witnesses.iter() {
                let a = witness.matrix.to_dense();
                assert_eq!((&a.mapv(i64::signum), pm_exact::inertia(&a)), (signs, Ok(witness.inertia)));
            }
            assert_ne!(witnesses[0].inertia, witnesses[1].inertia);
            None
        }
        undecided => panic!("{undecided:?} for {signs}"),
    }
}

fn assert_both_methods_give(inertia: Inertia, signs: &Array2<i64>, pattern: &SignPattern) {
    assert_eq!(assume_nonsingular(pattern, Method::Matching).unwrap().inertia, inertia);
    let by_paper = assume_nonsingular(pattern, Method::Paper).unwrap();
    assert_eq!(by_paper.inertia, inertia, "{signs}");
    let mut taken = Vec::new();
    for step in
        Decider::new().admissible_sequence(pattern).unwrap_or_else(|| panic!("no sequence for {signs}"))
    {
        taken.extend(step.iter());
        let nested = SignPattern::from_dense(&signs.select(Axis(0), &taken).select(Axis(1), &taken)).unwrap();
        assert!(step.len() <= 2 && sign_nonsingular(&nested) == Verdict::Holds, "{taken:?} in {signs}");
    }
    assert_eq!(Subset::new(taken), Ok((0..signs.nrows()).collect()));
}

/// The sign and the number of diagonal entries of each nonzero term of the determinant.
pub fn all_terms(a: &Array2<i64>) -> Vec<(i64, usize)> {
    fn from(a: &Array2<i64>, row: usize, cols: &[usize]) -> Vec<(i64, usize)> {
        let with = |(position, &j): (usize, &usize)| {
            let sign = a[[row, j]].signum() * if position % 2 == 0 { 1 } else { -1 };
            let rest = if sign == 0 {
                Vec::new()
            } else {
                from(a, row + 1, &[&cols[..position], &cols[position + 1..]].concat())
            };
            rest.into_iter().map(move |(other, diagonal)| (sign * other, diagonal + usize::from(row == j)))
        };
        if cols.is_empty() { vec![(1, 0)] } else { cols.iter().enumerate().flat_map(with).collect() }
    }
    from(a, 0, &(0..a.nrows()).collect::<Vec<_>>())
}
