//! Total nonnegativity, total positivity and oscillation.

use cauchon::*;
use ndarray::Array2;
use proptest::prelude::*;

use crate::oracles::*;

fn holds(class: Class, a: &Matrix) -> bool {
    let verdict = check(class, a).unwrap().verdict;
    if let Some(witness) = verdict.witness() {
        assert_is_minor(a, witness);
        assert!(
            witness.value < Rational::ZERO || (witness.value.is_zero() && class != Class::TotallyNonnegative)
        );
    }
    verdict == Verdict::Holds
}

fn times(a: &Matrix, b: &Matrix) -> Matrix {
    Array2::from_shape_fn(a.dim(), |(i, j)| {
        (0..a.ncols()).fold(Rational::ZERO, |sum, k| sum + &a[[i, k]] * &b[[k, j]])
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1000))]

    #[test]
    fn verdicts_agree_with_all_minors(a in matrices()) {
        let least = all_minors(&a).min().unwrap_or(Rational::ONE);
        prop_assert_eq!(holds(Class::TotallyNonnegative, &a), least >= Rational::ZERO);
        prop_assert_eq!(holds(Class::TotallyPositive, &a), least > Rational::ZERO);
        prop_assert_eq!(generic::check(Class::TotallyPositive, &a)?, check(Class::TotallyPositive, &a)?.verdict);
        // A negative minor of small integers is too large to be a rounding error.
        prop_assert!(!(check(Class::TotallyNonnegative, &a)?.within_rounding && a.iter().all(|entry| entry.is_int() && *entry < 9.into())));
    }

    #[test]
    fn an_oscillatory_matrix_has_a_totally_positive_power(a in square_matrices()) {
        let power = (1..a.nrows()).fold(a.clone(), |power, _| times(&power, &a));
        let expected = all_minors(&a).all(|minor| minor >= Rational::ZERO) && all_minors(&power).all(|minor| minor > Rational::ZERO);
        prop_assert_eq!(holds(Class::Oscillatory, &a), expected);
    }

    #[test]
    fn a_rounded_totally_nonnegative_matrix_passes_within_rounding(rows in 1..5_usize, cols in 1..5_usize, seed: u64) {
        let a = random_totally_nonnegative(&Diagram::random(rows, cols, seed)?, seed)?;
        let rounded = Array2::from_shape_fn(a.dim(), |(i, j)| a[[i, j]].to_f64().value() / (3 + 4 * i) as f64 / (7 + 2 * j) as f64);
        let decision = check(Class::TotallyNonnegative, &rounded)?;
        prop_assert!(decision.verdict == Verdict::Holds || decision.within_rounding);
        prop_assert_eq!(Reducer::new().tolerance(Tolerance::RESIDUAL).check(Class::TotallyNonnegative, &rounded)?.verdict, Verdict::Holds);
    }
}

#[test]
fn the_classical_matrices_are_totally_positive_at_order_fifty() {
    let of = |entry: fn(usize, usize) -> Rational| Array2::from_shape_fn((50, 50), |(i, j)| entry(i, j));
    let hilbert = of(|i, j| Rational::ONE / Rational::from(i + j + 1));
    let vandermonde = of(|i, j| Integer::from(i + 1).pow(j).into());
    let cauchy = of(|i, j| Rational::ONE / Rational::from(i * i + 3 * j + 2));
    for a in [hilbert, pascal(50), vandermonde, cauchy] {
        assert!(holds(Class::TotallyPositive, &a));
    }
}

#[test]
fn a_changed_pascal_matrix_gets_a_witness() {
    // Increasing the first or last diagonal entry increases every minor that contains it. The determinant
    // is 1.
    let cases = [
        ([0, 0], 1, true),
        ([29, 29], 1, true),
        ([29, 29], -1, true),
        ([29, 29], -2, false),
        ([14, 17], 1, false),
        ([29, 0], -1, false),
        ([3, 28], -1, false),
    ];
    for (position, change, expected) in cases {
        let mut a = pascal(30);
        a[position] += Rational::from(change);
        assert_eq!(holds(Class::TotallyNonnegative, &a), expected, "{position:?}");
        assert_eq!(holds(Class::TotallyPositive, &a), expected && change > 0);
    }
}
