use std::f64::consts::{E, TAU};

use ndarray::{Array2, array};
use pm_dpp::entropy::{Gaussian, Solver, Witness, solve};
use pm_dpp::{Error, Minors, SelectedMinors, Selection, Subset, Tolerance, Verdict};
use proptest::prelude::*;

use crate::{minor, seeded, with_spectrum};

/// Eigenvalues from 10⁻ᵈⁱᵍⁱᵗˢ to 1, and then units from 10⁻¹⁰⁰ to 10¹⁰⁰.
fn covariance(digits: f64) -> impl Strategy<Value = Array2<f64>> {
    (prop::collection::vec((0.0..digits, -100..100), 1..10), any::<u64>()).prop_map(|(variables, seed)| {
        let mut a =
            with_spectrum(&Vec::from_iter(variables.iter().map(|(digits, _)| 10_f64.powf(-digits))), seed);
        a.indexed_iter_mut()
            .for_each(|((i, j), entry)| *entry *= 10_f64.powi(variables[i].1 + variables[j].1));
        a
    })
}

fn entropy(a: &Array2<f64>, subset: &Subset) -> f64 {
    0.5 * (subset.len() as f64 * (TAU * E).ln() + minor(a, subset).ln_abs())
}

fn entropies(a: &Array2<f64>) -> Minors<f64> {
    Gaussian::new(a).unwrap().entropies().unwrap()
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn entropies_are_those_of_exact_determinants(a in covariance(3.0)) {
        let (gaussian, all) = (Gaussian::new(&a)?, entropies(&a));
        for (subset, found) in all.iter().step_by(7) {
            prop_assert!((found - entropy(&a, &subset)).abs() < 1e-10);
        }
        for (subset, found) in gaussian.selected_entropies(Selection::max_order(2))?.iter() {
            prop_assert!((found - entropy(&a, subset)).abs() < 1e-10);
        }
        for of in gaussian.summary(Selection::all())?.orders {
            let values = || all.iter().filter(|(subset, _)| subset.len() == of.order).map(|(_, &value)| value);
            for (extreme, expected) in [(of.min, values().fold(f64::MAX, f64::min)), (of.max, values().fold(f64::MIN, f64::max))] {
                prop_assert!((extreme.value - expected).abs() < 1e-10 && (all.get(&extreme.subset).unwrap() - expected).abs() < 1e-10);
            }
        }
    }

    #[test]
    fn a_gaussian_comes_back_from_its_entropies(a in covariance(5.0)) {
        let solution = solve(&entropies(&a))?;
        prop_assert_eq!(&solution.verdict, &Verdict::Holds, "{:?}", solution.residual);
        let (found, expected) = (solution.covariance.unwrap(), pm_symmetric::canonical(&a)?.matrix);
        for ((i, j), entry) in found.indexed_iter() {
            prop_assert!((entry - expected[[i, j]]).abs() < 1e-6 * a[[i, i]].sqrt() * a[[j, j]].sqrt());
        }
    }

    #[test]
    fn one_changed_entropy_gets_a_witness(a in covariance(5.0).prop_filter("three variables", |a| a.nrows() >= 3), position: prop::sample::Index, change in prop_oneof![-1.0..-1e-3, 1e-3..1.0]) {
        let mut values = entropies(&a).into_values();
        let position = position.index(values.len());
        values[position] += change;
        let (Verdict::Fails(Witness::Contradiction { within: subset, .. }) | Verdict::Fails(Witness::AboveBound { subset, .. })) = solve(&Minors::new(values)?)?.verdict else { panic!("no witness") };
        prop_assert_eq!(subset.to_index().unwrap() & (position as u64 + 1), position as u64 + 1);
    }

    #[test]
    fn rounded_entropies_are_never_refuted(a in covariance(2.0)) {
        let rounded = entropies(&a).map(|value| (value * 1e5).round() / 1e5);
        prop_assert_eq!(Solver::new().tolerance(Tolerance::new(2e-5)?).solve(&rounded)?.verdict, Verdict::Holds);
    }
}

#[test]
fn nearly_dependent_variables_hold_though_rounding_blurs_their_entropies() {
    for (seed, least) in (0..12).zip([1e-7, 1e-9, 1e-11].into_iter().cycle()) {
        let a = with_spectrum(&[3.0, 2.0, 1.0, least, least, 2.0 * least, least, least], seed);
        assert_eq!(solve(&entropies(&a)).unwrap().verdict, Verdict::Holds, "{seed}");
    }
    assert_eq!(solve(&Minors::new(vec![1.0, 1.0, -8.0]).unwrap()).unwrap().verdict, Verdict::Holds);
}

#[test]
fn sparse_covariances_come_back() {
    for closing in [0.0, 0.4, -0.4] {
        let a = Array2::from_shape_fn((7, 7), |(i, j)| {
            [1.0, 0.4, 0.0, 0.0, 0.0, 0.0, closing][i.abs_diff(j)] * 1e6
        });
        let found = solve(&entropies(&a)).unwrap().covariance.unwrap();
        assert!(crate::largest_gap(&found, &pm_symmetric::canonical(&a).unwrap().matrix) < 1e-2);
    }
}

#[test]
fn a_selection_holds_fails_or_names_what_it_lacks() {
    let selected = |a: &Array2<f64>, order: usize| {
        let subsets = Selection::max_order(order).subsets(a.nrows()).unwrap();
        solve(
            &SelectedMinors::new(a.nrows(), subsets.map(|subset| (subset.clone(), entropy(a, &subset))))
                .unwrap(),
        )
        .unwrap()
    };
    let equal =
        |correlation: f64| Array2::from_shape_fn((4, 4), |(i, j)| if i == j { 1.0 } else { correlation });
    assert_eq!(selected(&equal(-0.3), 3).verdict, Verdict::Holds);
    assert_eq!(selected(&equal(-0.4), 3).verdict, Verdict::Fails(Witness::NotDefinite((0..4).collect())));
    let lacking = selected(&equal(0.3), 2);
    assert!(lacking.verdict == Verdict::Undecided && lacking.needs.len() == 3);
}

#[test]
fn samples_give_the_unbiased_covariance_in_any_unit() {
    let (samples, covariance) = (array![[1.0, 2.0], [2.0, 1.0], [3.0, 6.0]], array![[1.0, 2.0], [2.0, 7.0]]);
    for unit in [1.0, 1e300, 1e-300] {
        let found = Gaussian::from_samples(&(&samples * unit)).unwrap().entropies().unwrap();
        for (subset, value) in found.iter() {
            assert!(
                (value - entropy(&covariance, &subset) - subset.len() as f64 * f64::ln(unit)).abs() < 1e-11
            );
        }
    }
}

#[test]
fn the_error_locates_a_failure_of_definiteness() {
    let error = |a: Array2<f64>| Gaussian::new(&a).unwrap_err();
    assert_eq!(error(array![[1.0, 0.0], [0.0, -2.0]]), Error::BadVariance { index: 1, variance: -2.0 });
    assert_eq!(
        error(array![[1.0, 0.0, 0.3], [0.0, 1.0, 0.0], [0.3, 0.0, 0.09]]),
        Error::Dependent { subset: Subset::from_index(5) }
    );
    assert!(
        matches!(error(array![[1.0, 1.0, 0.0], [1.0, 1.0, 1.0], [0.0, 1.0, 1.0]]), Error::NotDefinite { subset, .. } if subset.len() == 3)
    );
    let constant = array![[1.0, 0.1], [2.0, 0.1], [4.0, 0.1]];
    assert_eq!(
        Gaussian::from_samples(&constant).unwrap_err(),
        Error::BadVariance { index: 1, variance: 0.0 }
    );
}
