//! The descending rank conditions and the bidiagonal factors.

use cauchon::*;
use ndarray::{Array2, ArrayRef2};
use proptest::prelude::*;

use crate::oracles::*;

/// The (l, z, p) of Definition 4.3, counted from 1, at which the column condition fails.
fn column_violations(a: &ArrayRef2<Rational>) -> Vec<[usize; 3]> {
    let n = a.nrows();
    let all = (1..n).flat_map(|l| (0..l).flat_map(move |z| (l - z..n - z).map(move |p| [l, z, p])));
    all.filter(|&[l, z, p]| block_rank(a, p..p + z + 1, 0..l) > block_rank(a, p - 1..p + z, 0..l)).collect()
}

/// Neville elimination: clears each column from the bottom up with the adjacent row, and returns the
/// multipliers.
fn neville(a: &mut Matrix) -> Option<Matrix> {
    let (n, mut multipliers) = (a.nrows(), Array2::default(a.dim()));
    for (k, j) in (0..n).flat_map(|k| (k + 1..n).rev().map(move |j| (k, j))) {
        if !a[[j, k]].is_zero() {
            let multiplier = &a[[j, k]] / Some(&a[[j - 1, k]]).filter(|pivot| !pivot.is_zero())?;
            (0..n).for_each(|col| a[[j, col]] = &a[[j, col]] - &multiplier * &a[[j - 1, col]]);
            multipliers[[j, k]] = multiplier;
        }
    }
    Some(multipliers)
}

fn assert_agrees_with_the_definition(a: &Matrix) {
    let (by_cols, by_rows) = (column_violations(a), column_violations(&a.t()));
    match factor(a).unwrap() {
        Factorization::Exists(found) => {
            assert!(by_cols.is_empty() && by_rows.is_empty(), "{a}");
            assert_eq!((&found.expand(), &Factor::product(a.nrows(), found.factors()).unwrap()), (a, a));
            let mut rest = a.clone();
            let lower = neville(&mut rest).unwrap();
            rest = rest.reversed_axes();
            let upper = neville(&mut rest).unwrap().reversed_axes();
            assert_eq!(found.bd(), lower + upper + rest, "{a}");
        }
        other => {
            let Factorization::Fails(RankViolation { earlier, later, .. }) = other else {
                panic!("{other:?}")
            };
            for block in [&earlier, &later] {
                assert_eq!(block.rank, block_rank(a, block.rows.clone(), block.cols.clone()), "{a}");
            }
            let (violations, fixed, from, to) = if earlier.cols == later.cols {
                (by_cols, earlier.cols, earlier.rows, later.rows)
            } else {
                (by_rows, earlier.rows, earlier.cols, later.cols)
            };
            assert!(
                fixed.start == 0
                    && to == (from.start + 1..from.end + 1)
                    && violations.contains(&[fixed.end, from.len() - 1, from.start + 1]),
                "{a}"
            );
        }
    }
}

#[test]
fn every_zero_one_matrix_up_to_order_three() {
    for (n, bits) in (0..=3).flat_map(|n| (0..1 << (n * n)).map(move |bits| (n, bits))) {
        assert_agrees_with_the_definition(&Array2::from_shape_fn((n, n), |(i, j)| {
            Rational::from(bits >> (i * n + j) & 1)
        }));
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(800))]

    #[test]
    fn random_matrices_agree_with_the_definition(a in square_matrices()) {
        assert_agrees_with_the_definition(&a);
    }

    #[test]
    fn products_of_sparse_factors_agree_with_the_definition(n in 1..7_usize, entries in prop::collection::vec(-1..4_i8, 36)) {
        let bd = Array2::from_shape_fn((n, n), |(i, j)| Rational::from(entries[6 * i + j]));
        assert_agrees_with_the_definition(&Bidiagonal::new(&bd)?.expand());
    }
}

#[test]
fn all_factors_of_the_pascal_matrix_are_one() {
    let ones = Bidiagonal::new(&Array2::from_elem((20, 20), Rational::ONE)).unwrap();
    assert_eq!(factor(&pascal(20)), Ok(Factorization::Exists(ones)));
}

#[test]
fn a_factor_outside_the_matrix_is_reported() {
    let first_row = Factor { kind: FactorKind::Lower, index: 0, value: 1 };
    assert_eq!(Factor::product(2, [first_row]), Err(Error::FactorOutOfRange { position: 0, index: 0, n: 2 }));
}

/// Adm et al. (2018), Example 4.2: the descending rank conditions hold there with strict inequalities.
#[test]
fn ranks_can_fall_strictly_from_one_block_to_the_next() {
    let a =
        ndarray::array![[1, 0, 0, 0, 0], [2, 1, 0, 0, 0], [1, 1, 1, 0, 0], [1, 1, 2, 1, 0], [1, 1, 4, 4, 1]];
    let rank = |rows: usize, cols: std::ops::Range<usize>| {
        cauchon::Reducer::new().rank(&a, ..rows, cols).unwrap().rank
    };
    assert_eq!([rank(2, 1..3), rank(2, 0..2), rank(3, 1..4), rank(3, 0..3)], [1, 2, 2, 3]);
}
