//! Classes against their definitions.

use ndarray::{Array2, array};
use num_complex::Complex;
use pm_core::classes::{Checker, Class, Proof, Witness, check, check_minors};
use pm_core::{Integer, Minors, Rational, Subset, Tolerance, Verdict};
use pm_types::Real;
use proptest::prelude::*;

use crate::matrices::*;

const CLASSES: [Class; 6] =
    [Class::P, Class::P0, Class::Gkk, Class::PositiveDefinite, Class::PositiveSemidefinite, Class::M];

fn by_definition(class: Class, a: &Array2<i64>, minors: &[i128]) -> bool {
    let n = a.nrows();
    let p = |index: usize| Integer::from(if index == 0 { 1 } else { minors[index - 1] });
    let (positive, nonnegative) =
        (minors.iter().all(|&minor| minor > 0), minors.iter().all(|&minor| minor >= 0));
    let hadamard_fischer = |s: usize| {
        (0..n * n).all(|k| {
            let (i, j) = (1 << (k / n), 1 << (k % n));
            p(s | i) * p(s | j) >= p(s | (i & j)) * p(s | i | j)
        })
    };
    match class {
        Class::P => positive,
        Class::P0 => nonnegative,
        Class::Gkk => positive && (0..1 << n).all(hadamard_fischer),
        Class::PositiveDefinite => positive && a == a.t(),
        Class::PositiveSemidefinite => nonnegative && a == a.t(),
        _ => positive && a.indexed_iter().all(|((i, j), &entry)| i == j || entry <= 0),
    }
}

fn assert_witness<T: Real + Clone + PartialEq>(class: Class, a: &Array2<T>, witness: &Witness) {
    match witness {
        Witness::Minor(minor) => {
            assert_eq!(minor.value, exact_minor(a, &minor.rows));
            let zero_is_fine = matches!(class, Class::P0 | Class::PositiveSemidefinite);
            assert!(minor.value < Rational::ZERO || (minor.value.is_zero() && !zero_is_fine));
        }
        Witness::PositiveEntry(entry) => {
            assert_eq!(a[[entry.rows[0], entry.cols[0]]].to_rational().as_ref(), Some(&entry.value));
            assert!(entry.rows != entry.cols && entry.value > Rational::ZERO);
        }
        &Witness::NotSymmetric { row, col } => assert!(a[[row, col]] != a[[col, row]]),
        Witness::Inequality { subset, pair: [i, j], left, right } => {
            let p = |extra: &[usize]| exact_minor(a, &[subset, extra].concat());
            assert_eq!((left, right), (&(p(&[*i]) * p(&[*j])), &(p(&[]) * p(&[*i, *j]))));
            assert!(left < right);
        }
        other => panic!("unknown witness {other:?}"),
    }
}

/// Matrices of each structure, with the diagonal raised to about where they enter the classes.
fn borderline() -> impl Strategy<Value = Array2<i64>> {
    (0..=10_usize).prop_flat_map(|n| (of_order(n), 0..6, -1..=1_i64)).prop_map(|(a, structure, nudge)| {
        let n = a.nrows();
        let a = match structure {
            0 => &a + &a.t(),
            1 => -a.mapv(i64::abs),
            2 => a.mapv(i64::abs),
            3 => Array2::from_shape_fn((n, n), |(i, j)| (a[[i, j]] + a[[j, i]]) * (1 + i as i64 % 2)),
            _ => a,
        }
        .mapv(|entry| entry.clamp(-6, 6));
        let shifted = |shift: i64| &a + &(Array2::<i64>::eye(n) * shift);
        let shifts: Vec<i64> = (0..70).collect();
        let least =
            shifts.partition_point(|&shift| naive_minors(&shifted(shift)).iter().any(|&minor| minor < 0));
        shifted(least as i64 + nudge)
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(400))]

    #[test]
    fn verdicts_follow_the_definitions_and_witnesses_check_out(a in borderline()) {
        let minors = Minors::new(naive_minors(&a))?;
        let tenths = a.mapv(|entry| Rational::from(entry) / Rational::from(10));
        for class in CLASSES {
            let (expected, verdict) = (by_definition(class, &a, minors.values()), check(class, &tenths)?.verdict);
            prop_assert_eq!(verdict == Verdict::Holds, expected, "{:?}", class);
            if !expected {
                assert_witness(class, &tenths, verdict.witness().unwrap());
            }
            if CLASSES[..3].contains(&class) {
                let verdict = check_minors(class, &minors)?.verdict;
                prop_assert_eq!(verdict == Verdict::Holds, expected);
                verdict.witness().inspect(|witness| assert_witness(class, &a, witness));
            }
        }
    }

    #[test]
    fn hermitian_matrices_follow_their_minors(parts in (1..=5_usize).prop_flat_map(|n| filled(n, n, -1..=1_i128)), shift in 0..4_i128) {
        let a = Array2::from_shape_fn(parts.dim(), |(i, j)| {
            Complex::new(parts[[i.min(j), i.max(j)]] + if i == j { shift } else { 0 }, parts[[i.max(j), i.min(j)]] * (i as i128 - j as i128).signum())
        });
        let minors = pm_core::fraction_free_minors(&a)?;
        for (class, least) in [(Class::PositiveDefinite, 1), (Class::P0, 0)] {
            match Checker::new().check_complex(class, &a)?.verdict {
                Verdict::Fails(Witness::Minor(minor)) => {
                    let value = minors.get(&minor.rows).unwrap().re;
                    prop_assert!(value < least && minor.value == value.into());
                }
                verdict => prop_assert!(verdict == Verdict::Holds && minors.values().iter().all(|minor| minor.re >= least)),
            }
        }
    }
}

fn gram(n: usize, rank: usize) -> Array2<i64> {
    let factor = Array2::from_shape_fn((n, rank), |(i, j)| {
        ((i * i * 31 + j * j * 17 + i * j * 7 + i) % 211 % 7) as i64 - 3
    });
    factor.dot(&factor.t())
}

#[test]
fn symmetric_matrices_of_order_200_are_answered_by_elimination() {
    let singular = gram(200, 20);
    let (definite, indefinite) =
        (&singular + &Array2::<i64>::eye(200), &singular * 1000 - Array2::<i64>::eye(200));
    for class in [Class::P, Class::Gkk, Class::PositiveDefinite] {
        let decision = check(class, &definite).unwrap();
        assert_eq!((decision.verdict, decision.method), (Verdict::Holds, Proof::SymmetricElimination));
        assert_witness(class, &singular, check(class, &singular).unwrap().verdict.witness().unwrap());
    }
    assert_eq!(check(Class::PositiveSemidefinite, &singular).unwrap().verdict, Verdict::Holds);
    assert_witness(Class::P0, &indefinite, check(Class::P0, &indefinite).unwrap().verdict.witness().unwrap());
}

#[test]
fn the_hilbert_matrix_is_definite_beyond_the_reach_of_floats() {
    let hilbert = Array2::from_shape_fn((30, 30), |(i, j)| Rational::ONE / Rational::from(i + j + 1));
    assert_eq!(check(Class::PositiveDefinite, &hilbert).unwrap().verdict, Verdict::Holds);
}

/// I + w·(a cyclic shift): its proper minors are 1, and its determinant is 1 − (−w)ⁿ.
fn cycle(n: usize, weight: i64) -> Array2<i64> {
    Array2::from_shape_fn((n, n), |(i, j)| i64::from(i == j) + weight * i64::from((i + 1) % n == j))
}

#[test]
fn each_proof_is_used_where_it_applies() {
    let skew = Array2::from_shape_fn((80, 80), |(i, j)| i as i64 - j as i64 + i64::from(i == j));
    let dominant = Array2::from_shape_fn((80, 80), |(i, j)| {
        cycle(80, 1)[[i, j]] * (1 + i64::from(i == j)) * 100_i64.pow(i as u32 % 2)
    });
    let cases = [
        (Class::P0, cycle(80, -1), true, Proof::ZMatrix),
        (Class::P, skew, true, Proof::SymmetricPart),
        (Class::P, dominant, true, Proof::DiagonalDominance),
        (Class::P, cycle(80, 2) + cycle(80, 2).t() + cycle(80, 1), false, Proof::SymmetricElimination),
        (Class::P, cycle(80, 2), false, Proof::LeadingMinors),
        (Class::P, cycle(17, 2), true, Proof::AllMinors),
    ];
    for (class, a, holds, proof) in cases {
        let decision = check(class, &a).unwrap();
        assert_eq!(decision.verdict == Verdict::Holds, holds, "{proof:?}");
        assert!(decision.method == proof || !holds, "{proof:?}: {:?}", decision.method);
        decision.verdict.witness().inspect(|witness| assert_witness(class, &a, witness));
    }
    assert_eq!(check(Class::P, &cycle(81, 2)).unwrap().verdict, Verdict::Undecided);
}

#[test]
fn a_minor_far_below_rounding_decides_the_enumeration() {
    // A totally positive matrix that is not symmetric, with its determinant moved to ±10⁻⁶⁰ of itself.
    let a = Array2::from_shape_fn((12, 12), |(i, j)| Rational::ONE / Rational::from(i * i + 3 * j + 1));
    let (all, leading): (Subset, Subset) = ((0..12).collect(), (0..11).collect());
    let room = exact_minor(&a, &all) / exact_minor(&a, &leading);
    for side in [1, -1] {
        let mut moved = a.clone();
        moved[[11, 11]] -=
            &room * (Rational::ONE - Rational::from(side) / Rational::from(Integer::from(10).pow(60)));
        let decision = check(Class::P, &moved).unwrap();
        assert_eq!((decision.verdict == Verdict::Holds, decision.method), (side == 1, Proof::AllMinors));
    }
    assert_eq!(check(Class::Gkk, &a).unwrap().verdict, Verdict::Holds);
}

#[test]
fn a_failure_within_rounding_is_flagged_and_a_tolerance_allows_for_it() {
    let computed = gram(40, 5).mapv(|entry| entry as f64 / 7.0);
    let decision = check(Class::PositiveSemidefinite, &computed).unwrap();
    assert!(decision.verdict.witness().is_some() && decision.within_rounding);
    let lenient = Checker::new().tolerance(Tolerance::ROUNDING);
    assert_eq!(lenient.check(Class::PositiveSemidefinite, &computed).unwrap().verdict, Verdict::Holds);

    let mut wrong = computed.clone();
    wrong[[39, 39]] *= 0.999;
    assert!(!check(Class::PositiveSemidefinite, &wrong).unwrap().within_rounding);
    assert_witness(Class::P0, &wrong, lenient.check(Class::P0, &wrong).unwrap().verdict.witness().unwrap());

    let almost_z = array![[1.0, 1e-17], [-0.5, 1.0]];
    assert!(check(Class::M, &almost_z).unwrap().within_rounding);
}

#[test]
fn symmetry_is_judged_relative_to_the_scale_of_each_entry() {
    let rounded = check(Class::PositiveDefinite, &array![[1e20, 0.5], [0.5000000000000001, 1e-20]]).unwrap();
    assert!(rounded.verdict == Verdict::Holds && rounded.symmetrized);
    let tiny = check(Class::PositiveDefinite, &array![[1e-20, 1e-21], [2e-21, 1e-20]]).unwrap();
    assert_eq!(tiny.verdict, Verdict::Fails(Witness::NotSymmetric { row: 0, col: 1 }));
}
