//! Algorithms 1 and 2 against all minors.

use ndarray::{Array2, array};
use pm_core::principal_minors;
use pm_symmetric::*;
use proptest::prelude::*;

use crate::graphs::*;

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn each_counterexample_is_minimal(shape in shapes(), n in 1..11_usize, seed: u64, signs: u16, changes in prop::collection::vec((0..100_usize, -1..=2_i64), 0..6)) {
        let a = integers(shape, n, seed);
        let mut b = Array2::from_shape_fn((n, n), |(i, j)| if (signs >> i ^ signs >> j) & 1 == 1 { -a[[i, j]] } else { a[[i, j]] });
        let positions: Vec<_> = a.indexed_iter().filter(|&((i, j), &entry)| entry != 0 && (i < j || seed % 8 == 0)).map(|(position, _)| position).collect();
        for &(choice, factor) in changes.iter().filter(|_| !positions.is_empty()) {
            let (i, j) = positions[choice % positions.len()];
            b[[i, j]] *= if seed % 4 == 0 { factor } else { -1 };
            b[[j, i]] = b[[i, j]];
        }
        let [exact_a, exact_b] = [&a, &b].map(|matrix| matrix.mapv(Rational::from));
        let (left, right) = (principal_minors(&exact_a)?, principal_minors(&exact_b)?);
        let answer = equivalent(&exact_a, &exact_b)?;
        prop_assert_eq!(answer.verdict == Verdict::Holds, left == right);
        prop_assert_eq!(left == right, canonical(&exact_a)?.matrix == canonical(&exact_b)?.matrix);
        if let Some(difference) = answer.verdict.witness() {
            let index = difference.subset.to_index().unwrap();
            for part in (1..=index).filter(|part| part & !index == 0) {
                let subset = Subset::from_index(part);
                prop_assert_eq!(left.get(&subset) == right.get(&subset), part != index);
            }
            let value = |minors: &Minors<Rational>| Number::Exact(minors.get(&difference.subset).unwrap().clone());
            prop_assert_eq!([&difference.left, &difference.right], [&value(&left), &value(&right)]);
        } else {
            let d = answer.diagonal.as_ref().unwrap();
            prop_assert!(a.indexed_iter().all(|((i, j), &entry)| entry == (d[i] * d[j]) as i64 * b[[i, j]]));
        }

        let units = units(n, 30.0, seed);
        let [a, b] = [a, b].map(|matrix| in_units(&matrix.mapv(|entry| entry as f64), &units).mapv(|entry| Complex64::new(0.6, 0.8) * entry));
        let in_floats = equivalent(&a, &b)?;
        prop_assert_eq!(in_floats.diagonal, answer.diagonal);
        // Beside a zero on the diagonal, nothing tells a small diagonal entry from noise.
        if a.diag() != b.diag() && a.diag().iter().any(|entry| entry.norm() == 0.0) {
            return Ok(());
        }
        prop_assert_eq!(in_floats.verdict.witness().map(|found| &found.subset), answer.verdict.witness().map(|found| &found.subset));
    }
}

#[test]
fn rounding_noise_has_no_sign_and_a_tiny_entry_is_not_a_witness() {
    let with = |corner: f64| array![[1.0, 0.5, corner], [0.5, 1.0, 0.5], [corner, 0.5, 1.0]];
    assert_eq!(equivalent(&with(1e-17), &with(-1e-17)).unwrap().verdict, Verdict::Holds);
    assert_eq!(equivalent(&with(1e-7), &with(-1e-7)).unwrap().verdict.witness().unwrap().subset.len(), 3);
    let tiny = |sign: f64| array![[1.0, 1e-7, 1e-7], [1e-7, 1.0, sign * 1e-7], [1e-7, sign * 1e-7, 1.0]];
    assert_eq!(equivalent(&tiny(1.0), &tiny(-1.0)).unwrap().verdict, Verdict::Undecided);
    let hollow = |corner: f64| array![[corner, 1.0], [1.0, 0.0]];
    assert_eq!(equivalent(&hollow(1e-17), &hollow(0.0)).unwrap().verdict, Verdict::Undecided);
    assert_eq!(*equivalent(&hollow(0.5), &hollow(0.0)).unwrap().verdict.witness().unwrap().subset, [0]);
    assert_eq!(equivalent(&with(1e-7), &with(0.0)).unwrap().verdict, Verdict::Undecided);
}

#[test]
fn a_cycle_whose_sign_moves_no_minor_by_the_tolerance_is_no_witness() {
    let ring = |n: usize, sign: f64| {
        Array2::from_shape_fn((n, n), |(i, j)| match i.abs_diff(j) {
            0 => 1.0,
            1 => 0.3,
            distance => 0.3 * sign * f64::from(distance == n - 1),
        })
    };
    assert_eq!(
        equivalent(&ring(10, 1.0), &ring(10, -1.0)).unwrap().verdict.witness().unwrap().subset.len(),
        10
    );
    assert_eq!(equivalent(&ring(60, 1.0), &ring(60, -1.0)).unwrap().verdict, Verdict::Undecided);
}
