//! Whether the signs determine the inertia.

use std::collections::BTreeSet;
use std::time::Duration;

use ndarray::{Array2, array};
use proptest::prelude::*;
use rand::RngExt;
use sign_inertia::*;

use crate::patterns::*;

#[test]
fn every_pattern_up_to_order_four() {
    let (rng, mut reasons) = (&mut seeded(0), BTreeSet::new());
    for n in 0..=4 {
        for mut code in 0..3_i64.pow(n * (n + 1) / 2) {
            let signs = symmetric(n as usize, |_, _| {
                let sign = code % 3 - 1;
                code /= 3;
                sign
            });
            reasons.extend(assert_sound(&signs, 6, rng).map(|(_, reason)| reason));
        }
    }
    assert_eq!(reasons.len(), 4);
}

/// Whether the rows can be multiplied by signs, not all zero, so that each column is zero or has both
/// signs.
fn rows_can_be_dependent(b: &Array2<i64>) -> bool {
    (1..3_i64.pow(b.nrows() as u32)).any(|code| {
        let signs = (0..b.nrows() as u32).map(|i| [0, 1, -1][(code / 3_i64.pow(i) % 3) as usize]);
        b.columns().into_iter().all(|col| {
            let terms = || col.iter().zip(signs.clone()).map(|(entry, sign)| entry * sign);
            terms().any(|term| term > 0) == terms().any(|term| term < 0)
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1500))]

    #[test]
    fn random_patterns_up_to_order_nine(n in 5..10_usize, off in 0.1..0.6, on in 0.0..1.0, seed: u64) {
        let rng = &mut seeded(seed);
        assert_sound(&symmetric(n, |i, j| random_sign(if i == j { on } else { off }, rng)), 30, rng);
    }

    /// Most of these need the SAT solver, because all their matchings have the same inertia.
    #[test]
    fn nearly_quasi_definite_patterns(n in 4..10_usize, seed: u64) {
        let rng = &mut seeded(seed);
        let signs = symmetric(n, |i, j| match (i == j, (i + j) % 2) {
            (true, _) => random_sign(0.5, rng).abs() * if i % 2 == 0 { 1 } else { -1 },
            (_, 1) => random_sign(0.6, rng),
            _ => random_sign(0.08, rng),
        });
        assert_sound(&signs, 30, rng);
    }

    #[test]
    fn the_reduction_of_theorem_7_2(rows in 1..5_usize, extra in 0..5_usize, density in 0.4..1.0, seed: u64) {
        let rng = &mut seeded(seed);
        let b = Array2::from_shape_simple_fn((rows, rows + extra), || random_sign(density, rng));
        let a = symmetric(2 * rows + extra, |i, j| if i < rows && j >= rows { b[[i, j - rows]] } else { i64::from(i == j && i >= rows) });
        prop_assert_eq!(sign_nonsingular(&SignPattern::from_dense(&a)?) == Verdict::Holds, !rows_can_be_dependent(&b));
    }

    #[test]
    fn the_paper_ends_with_the_most_diagonal_entries(n in 1..8_usize, off in 0.2..0.7, seed: u64) {
        let rng = &mut seeded(seed);
        let signs = symmetric(n, |i, j| random_sign(if i == j { 0.4 } else { off }, rng));
        let most = all_terms(&signs).into_iter().map(|(_, diagonal)| diagonal).max();
        let found = assume_nonsingular(&SignPattern::from_dense(&signs)?, Method::Paper).ok().map(|assumed| {
            assumed.sequence.unwrap().iter().filter(|step| step.len() == 1 && signs[[step[0], step[0]]] != 0).count()
        });
        prop_assert_eq!(found, most);
    }

    #[test]
    fn sparse_elimination_agrees_with_dense(n in 0..24_usize, density in 0.02..0.3, seed: u64) {
        let rng = &mut seeded(seed);
        let a = symmetric(n, |_, _| random_sign(density, rng) * rng.random_range(1..=2));
        prop_assert_eq!(numeric(&SparseMatrix::from_dense(&a))?, pm_exact::inertia(&a)?);
    }
}

#[test]
fn odd_cycles_follow_lemma_5_4() {
    for (half, negative) in (1..7).flat_map(|half| (0..=2 * half + 1).map(move |negative| (half, negative))) {
        let n = 2 * half + 1;
        let signs = symmetric(n, |i, j| match (j - i, if j - i == 1 { i } else { j }) {
            (gap, edge) if gap == 1 || gap == n - 1 => {
                if edge < negative {
                    -1
                } else {
                    1
                }
            }
            _ => 0,
        });
        let more = usize::from(negative % 2 == half % 2);
        let inertia = Inertia { positive: half + more, negative: half + 1 - more, zero: 0 };
        assert_eq!(assert_sound(&signs, 5, &mut seeded(0)), Some((inertia, Reason::OddCycles)));
    }
}

#[test]
fn with_a_zero_time_limit_only_the_linear_time_arguments_decide() {
    let no_time = Decider::new().time_limit(Duration::ZERO);
    let Decision::Undecided { attainable, .. } = no_time.decide(&"++;++".parse().unwrap()) else { panic!() };
    assert_eq!(attainable.positive, 2);
    assert_eq!(no_time.sign_nonsingular(&"++;+-".parse().unwrap()), Verdict::Holds);
}

#[test]
fn invalid_patterns_are_reported() {
    let message = |error: Error| error.to_string();
    assert!(
        message(SignPattern::from_dense(&array![[1, 0, 0], [0, 1, 0], [-2, 0, 1]]).unwrap_err())
            .contains("(1,3) and (3,1)")
    );
    assert!(
        message(SignPattern::from_entries(2, [([0, 1], Sign::Positive), ([1, 0], Sign::Zero)]).unwrap_err())
            .contains("(1,2) and (2,1)")
    );
    assert!(message("+x;++".parse::<SignPattern>().unwrap_err()).contains("row 1, column 2"));
    assert!(SignPattern::from_dense(&array![[f64::NAN]]).is_err() && "+;++".parse::<SignPattern>().is_err());
    assert!(
        SignPattern::from_entries(2, [([0, 2], Sign::Positive)]).is_err()
            && SignPattern::from_entries(usize::MAX, []).is_err()
    );
    assert!(numeric(&SparseMatrix::from_dense(&array![[1, 2], [3, 4]])).is_err());
}
