//! The float kernels.

use ndarray::{Array2, ShapeBuilder, s};
use num_complex::Complex;
use pm_core::{Complex64, Error, InstructionSet, Method, Query, Selection, Sign, Subset};
use pm_types::Wide;
use proptest::prelude::*;

use crate::matrices::*;

const ACCURACY: f64 = 1e-14;

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn every_instruction_set_agrees_with_exact_minors(a in integer_matrices(), powers in prop::collection::vec(-20..=20, 13), scaled: bool) {
        let scale = |i: usize| if scaled { 10_f64.powi(powers[i]) } else { 1.0 };
        // A reversed view of every other entry of a column-major array.
        let n = a.nrows();
        let mut storage = Array2::from_elem((2 * n, 2 * n).f(), f64::NAN);
        let mut view = storage.slice_mut(s![..;-2, ..;2]);
        view.indexed_iter_mut().for_each(|((i, j), entry)| *entry = a[[i, j]] as f64 * scale(i));
        let expected = naive_minors(&a);
        for (set, method) in InstructionSet::available().flat_map(|set| [(set, Method::Auto), (set, Method::Pivoted)]) {
            let found = Query::minors(&view).instructions(set).method(method).to_vec()?;
            prop_assert_eq!(found.len(), expected.len());
            for ((subset, found), &expected) in subsets(n).zip(found).zip(&expected) {
                let found = subset.iter().fold(found, |minor, &i| minor / scale(i));
                prop_assert!((found - expected as f64).abs() <= ACCURACY * column_bound(&a, &subset), "{set} {subset}: {found} {expected}");
            }
        }
    }

    #[test]
    fn selections_and_logarithms_agree_with_exact_minors((a, selection) in with_selection(), powers in prop::collection::vec(-250..=250, 13)) {
        let expected = naive_selected(&a, &selection);
        let huge = Array2::from_shape_fn(a.dim(), |(i, j)| a[[i, j]] as f64 * 2_f64.powi(powers[i] + powers[j]));
        let methods = InstructionSet::available().map(|set| (set, Method::Auto, 1e-11));
        for (set, method, accuracy) in methods.chain([(InstructionSet::Scalar, Method::Mat2pm, 1e-9)]) {
            let logs = Query::logarithms(&huge).selection(selection.clone()).instructions(set).method(method).to_vec()?;
            prop_assert_eq!(logs.len(), expected.len());
            for (log, (subset, expected)) in logs.iter().zip(&expected) {
                let ln_scale = subset.iter().map(|&i| 2.0 * f64::from(powers[i]) * 2_f64.ln()).sum::<f64>();
                let found = f64::from(log.sign as i8) * (log.log_abs - ln_scale).exp();
                prop_assert!((found - *expected as f64).abs() <= accuracy * column_bound(&a, subset), "{method:?} {subset}: {found} {expected}");
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn complex_minors_agree_with_gaussian_integers(
        (re, im) in (0..=12_usize).prop_flat_map(|n| (of_order(n), filled(n, n, -1..=1_i64))),
        hermitian: bool,
    ) {
        let mut a = Array2::from_shape_fn(re.dim(), |position| Complex::new(re[position].signum() as i128, i128::from(im[position])));
        if hermitian {
            a = Array2::from_shape_fn(a.dim(), |(i, j)| a[[i, j]] + a[[j, i]].conj() + if i == j { 12 } else { 0 });
        }
        let float = |z: Complex<i128>| Complex64::new(z.re as f64, z.im as f64);
        let (floats, sizes) = (a.mapv(float), a.mapv(|z| z.l1_norm() as i64));
        let wide = a.mapv(|z| Complex::new(pm_core::Integer::from(z.re), pm_core::Integer::from(z.im)));
        let expected = pm_core::fraction_free_minors(&wide)?.map(|z| Complex64::new(z.re.to_f64().value(), z.im.to_f64().value()));
        let methods = InstructionSet::available().map(|set| (set, Method::Auto, ACCURACY));
        for (set, method, accuracy) in methods.chain([(InstructionSet::best(), Method::Pivoted, ACCURACY), (InstructionSet::Scalar, Method::Mat2pm, 1e-9)]) {
            let found = Query::minors(&floats).instructions(set).method(method).to_vec()?;
            for (found, (subset, expected)) in found.iter().zip(expected.iter()) {
                prop_assert!((found - expected).norm() <= accuracy * column_bound(&sizes, &subset), "{set} {subset}");
            }
        }
    }
}

fn worst_relative_error(a: &Array2<f64>) -> f64 {
    let minors = pm_core::principal_minors(a).unwrap();
    let errors = minors
        .iter()
        .map(|(subset, found)| (found / Wide::from(&exact_minor(a, &subset)).to_float() - 1.0).abs());
    errors.fold(0.0, f64::max)
}

#[test]
fn a_covariance_with_mixed_scales_is_right_in_every_minor() {
    let mut factor = random(10, 1) * 0.05 + 1.0;
    factor.rows_mut().into_iter().enumerate().for_each(|(i, mut row)| row *= 1000_f64.powi(i as i32 - 5));
    assert!(worst_relative_error(&factor.dot(&factor.t())) < 1e-9);
}

#[test]
fn a_matrix_near_rank_one_keeps_the_digits_that_lu_keeps() {
    assert!(worst_relative_error(&(random(9, 2) * 1e-7 + 1.0)) < 1e-4);
}

#[test]
fn the_diagonal_comes_back_as_it_was_given() {
    let a = random(13, 3);
    let minors = pm_core::principal_minors(&a).unwrap();
    assert!((0..13).all(|i| minors.get(&Subset::from_iter([i])) == Some(&a[[i, i]])));
}

#[test]
fn logarithms_survive_what_no_scaling_can_fix() {
    // A directed cycle: each proper minor is a power of the tiny diagonal.
    let cycle =
        Array2::from_shape_fn((12, 12), |(i, j)| if i == j { 1e-90 } else { f64::from((i + 1) % 12 == j) });
    let logs = Query::logarithms(&cycle).to_vec().unwrap();
    for (subset, log) in subsets(12).zip(&logs[..4094]) {
        assert_eq!(log.sign, Sign::Positive, "{subset}");
        assert!((log.log_abs - subset.len() as f64 * 1e-90_f64.ln()).abs() < 1e-9, "{subset}");
    }
    assert!(matches!(Query::minors(&cycle).to_vec(), Err(Error::Underflow { .. })));
}

#[test]
fn a_long_product_of_small_pivots_does_not_underflow() {
    // det(εI + J) = εⁿ⁻¹·(ε + n).
    let (n, small) = (100, 2_f64.powi(-30));
    let a = Array2::<f64>::ones((n, n)) + Array2::<f64>::eye(n) * small;
    let log = Query::logarithms(&a).selection(Selection::order(n)).to_vec().unwrap()[0];
    assert!((log.log_abs - (99.0 * small.ln() + 100_f64.ln())).abs() < 1e-4);
}

#[test]
fn overflow_names_the_first_minor_that_does_not_fit() {
    for n in [3, 12] {
        let subset = Subset::from_index(3);
        let (large, small) = (Array2::<f64>::eye(n) * 1e200, Array2::<f64>::eye(n) * -1e-200);
        assert_eq!(pm_core::principal_minors(&large), Err(Error::Overflow { subset: subset.clone() }));
        assert_eq!(pm_core::mat2pm(&large), Err(Error::Overflow { subset: subset.clone() }));
        assert_eq!(pm_core::principal_minors(&small), Err(Error::Underflow { subset }));
        assert_eq!(Query::minors(&large).selection(Selection::order(1)).to_vec(), Ok(vec![1e200; n]));
    }
}

#[test]
fn rounding_noise_may_underflow() {
    let factor = random(12, 4).slice_move(s![.., ..1]);
    let rank_one = factor.dot(&factor.t()) * 1e-25;
    assert_eq!(pm_core::principal_minors(&rank_one).unwrap().values().last(), Some(&0.0));
}

#[test]
fn fused_instruction_sets_round_alike() {
    let a = random(14, 5);
    let fused = InstructionSet::available().filter(|&set| set != InstructionSet::Scalar);
    let default = Query::minors(&a).to_vec().unwrap();
    fused.for_each(|set| assert_eq!(Query::minors(&a).instructions(set).to_vec().unwrap(), default));
}

#[test]
fn a_triangular_matrix_has_the_products_of_its_diagonal() {
    for (n, selection) in [(5, Selection::all()), (12, Selection::all()), (100, Selection::order(99))] {
        let a = Array2::from_shape_fn((n, n), |(i, j)| {
            if i < j { 7.0 * 1e10_f64.powi(((i * j + j) % 3) as i32) } else { f64::from(i == j) }
        });
        for view in [a.view(), a.t()] {
            assert!(
                Query::minors(&view)
                    .selection(selection.clone())
                    .to_vec()
                    .unwrap()
                    .iter()
                    .all(|&minor| minor == 1.0)
            );
        }
    }
}

#[test]
fn mat2pm_takes_a_tiny_diagonal_and_refuses_a_range_that_it_would_lose() {
    let mut a = random(14, 6);
    a.diag_mut().fill(1e-15);
    let (paper, tuned) = (pm_core::mat2pm(&a).unwrap(), pm_core::principal_minors(&a).unwrap());
    assert!(paper.values().iter().zip(tuned.values()).all(|(paper, tuned)| (paper - tuned).abs() < 1e-6));
    assert_eq!(pm_core::mat2pm(&ndarray::array![[1e-200, 1e150], [1e150, 1e-200]]), Err(Error::RangeTooWide));
    assert_eq!(pm_core::principal_minors(&ndarray::array![[1e-310]]).unwrap().values(), [1e-310]);
}
