//! Exact minors of matrices with many zero pivots and many ties, over several chunks.

use ndarray::Array2;
use pm_core::{InstructionSet, Integer, Query, Rational, Selection, Sign, Subset};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::matrices::*;
use crate::summaries::assert_extremes;

/// Compares the list and the summary with `expected`, for each instruction set.
fn assert_minors(a: &Array2<Integer>, selection: &Selection, expected: &[(Subset, Integer)]) {
    for (set, threads) in InstructionSet::available().zip([1, 3].into_iter().cycle()) {
        let query = Query::minors(a).selection(selection.clone()).instructions(set).threads(threads);
        assert!(query.to_vec().unwrap().iter().eq(expected.iter().map(|(_, minor)| minor)), "{set}\n{a}");
        let summary = query.summary().unwrap();
        assert_extremes(&summary, expected, Integer::clone);
        let count = |sign| expected.iter().filter(|(_, minor)| Sign::of(minor) == sign).count() as u64;
        let signs = summary.signs.unwrap();
        assert_eq!(
            [signs.negative, signs.zero, signs.positive],
            [Sign::Negative, Sign::Zero, Sign::Positive].map(count)
        );
        for order in summary.orders {
            let of_order = expected.iter().filter(|(subset, _)| subset.len() == order.order);
            assert_eq!(order.sum, of_order.map(|(_, minor)| minor).sum());
        }
    }
}

fn digraph(n: usize, density: f64, rng: &mut ChaCha8Rng) -> Array2<i64> {
    Array2::from_shape_fn((n, n), |(i, j)| i64::from(i != j && rng.random_bool(density)))
}

/// The pivots above a chunk come from cycles of every length, or from none.
#[test]
fn graphs_and_digraphs_have_the_minors_of_their_submatrices() {
    const N: usize = 15;
    let rng = &mut ChaCha8Rng::seed_from_u64(1960);
    let mut matrices = vec![
        Array2::from_shape_fn((N, N), |(i, j)| i64::from(i != j)),
        Array2::from_shape_fn((N, N), |(i, j)| i64::from((i + j) % 2 == 1)),
    ];
    matrices.extend(
        [1, 3, 4, 5].map(|step| Array2::from_shape_fn((N, N), |(i, j)| i64::from((i + step) % N == j))),
    );
    for density in [0.08, 0.15, 0.25, 0.5] {
        let arcs = digraph(N, density, rng);
        let weights = Array2::from_shape_simple_fn((N, N), || rng.random_range(-9..=9));
        matrices.extend([
            (&arcs + &arcs.t()).mapv(|arcs| arcs.min(1)),
            &arcs - &arcs.t(),
            &arcs * &weights,
            arcs,
        ]);
    }
    for a in matrices {
        let expected = Vec::from_iter(subsets(N).zip(naive_minors(&a).into_iter().map(Integer::from)));
        assert_minors(&a.mapv(Integer::from), &Selection::all(), &expected);
    }
}

/// The minors of one order differ only in digits that a float does not hold, or lie beyond its range.
#[test]
fn summaries_tell_long_minors_apart_by_their_last_digits() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1959);
    for (n, bits) in [(13, 5), (13, 12), (12, 60), (9, 200)] {
        let small = digraph(n, 0.4, rng).mapv(Integer::from);
        let sign = |i: usize| Integer::from(if i.is_multiple_of(3) { -1 } else { 1 });
        let a = small + Array2::from_diag(&ndarray::Array1::from_shape_fn(n, |i| sign(i) << bits));
        let minor = |subset: &Subset| Rational::into_parts(exact_minor(&a, subset)).0;
        let expected = Vec::from_iter(subsets(n).map(|subset| (subset.clone(), minor(&subset))));
        assert_minors(&a, &Selection::all(), &expected);
    }
}

/// Zero diagonals, sparsity and low rank delay up to half of the members. The factors take the minors to the
/// limit of machine integers, and past it.
#[test]
fn selections_by_order_have_the_minors_of_their_submatrices() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1968);
    let cases = [
        (40, Selection::order(1)),
        (30, Selection::max_order(3)),
        (19, Selection::order(4)),
        (20, Selection::max_order(4)),
        (7, Selection::all()),
        (20, Selection::order(18)),
        (22, Selection::order(20)),
    ];
    for (n, selection) in cases {
        let weights = Array2::from_shape_simple_fn((n, n), || rng.random_range(-3..=3_i64));
        let (sparse, dense) = (digraph(n, 0.15, rng), digraph(n, 0.5, rng));
        let thin = weights.slice(ndarray::s![.., ..2]);
        for a in [
            &sparse + &sparse.t(),
            &dense - &dense.t(),
            thin.dot(&thin.t()),
            &sparse * &weights,
            dense,
            weights,
        ] {
            let numerators = a.mapv(Integer::from);
            let minor = |subset: &Subset| pm_exact::generic::determinant(&submatrix(&numerators, subset));
            let minors = Vec::from_iter(
                selection.subsets(n).unwrap().map(|subset| (subset.clone(), minor(&subset).unwrap())),
            );
            for factor in [1, 2046, 3 << 40].map(|factor: i64| Integer::from(factor)) {
                let scaled =
                    |(subset, minor): &(Subset, Integer)| (subset.clone(), minor * factor.pow(subset.len()));
                let a = a.mapv(|entry| entry * &factor);
                assert_minors(&a, &selection, &Vec::from_iter(minors.iter().map(scaled)));
            }
        }
    }
}
