//! Compares the test for an equisignum determinant with the full Leibniz expansion.

use ndarray::Array2;
use proptest::prelude::*;
use sign_inertia::*;

use crate::patterns::*;

proptest! {
    #![proptest_config(ProptestConfig::with_cases(4000))]

    #[test]
    fn it_agrees_with_all_terms(n in 0..8_usize, density in 0.15..0.5, seed: u64) {
        let rng = &mut seeded(seed);
        let a = Array2::from_shape_fn((n, n), |(i, j)| random_sign(if (i + 1) % n == j { 0.95 } else { density }, rng));
        let terms = all_terms(&a);
        let verdict = equisignum(&SparseMatrix::from_dense(&a))?;
        prop_assert_eq!(verdict == Verdict::Holds, !terms.is_empty() && terms.iter().all(|term| term.0 == terms[0].0));
        match verdict {
            Verdict::Fails(TermConflict::ZeroBlock(ZeroBlock { rows, cols, .. })) => {
                prop_assert!(rows.len() + cols.len() > n && rows.iter().all(|&i| cols.iter().all(|&j| a[[i, j]] == 0)));
            }
            Verdict::Fails(TermConflict::OppositeTerms(both)) => {
                let alone = |term: &Term| pm_exact::determinant(&Array2::from_shape_fn((n, n), |(i, j)| if term.cols[i] == j { a[[i, j]] } else { 0 }));
                prop_assert!(both.iter().all(|term| alone(term) == Ok((term.sign as i8).into())));
                prop_assert_eq!(both[0].sign * both[1].sign, Sign::Negative);
            }
            other => prop_assert_eq!(other, Verdict::Holds),
        }
    }
}
