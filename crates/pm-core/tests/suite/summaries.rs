//! Summaries against a plain pass over the list of minors.

use ndarray::Array2;
use pm_core::{Complex64, Extreme, InstructionSet, Integer, Method, Query, Rational, Sign, Subset, Summary};
use proptest::prelude::*;

use crate::matrices::*;

/// Checks the extremes, overall and of each order, with ties going to the first.
pub fn assert_extremes<V: Clone + PartialEq + std::fmt::Debug, K: PartialOrd>(
    summary: &Summary<V>,
    minors: &[(Subset, V)],
    key: impl Fn(&V) -> K,
) {
    let first = |order: Option<usize>, wanted: std::cmp::Ordering| {
        let candidates = minors.iter().filter(|(subset, _)| order.is_none_or(|order| subset.len() == order));
        candidates
            .reduce(
                |best, next| {
                    if key(&next.1).partial_cmp(&key(&best.1)) == Some(wanted) { next } else { best }
                },
            )
            .cloned()
    };
    let pair = |extreme: &Extreme<V>| (extreme.subset.clone(), extreme.value.clone());
    assert_eq!(summary.count, minors.len() as u64);
    assert_eq!(summary.min.as_ref().map(pair), first(None, std::cmp::Ordering::Less));
    assert_eq!(summary.max.as_ref().map(pair), first(None, std::cmp::Ordering::Greater));
    let orders: std::collections::BTreeSet<usize> = minors.iter().map(|(subset, _)| subset.len()).collect();
    assert!(summary.orders.iter().map(|order| order.order).eq(orders));
    for order in &summary.orders {
        assert_eq!(Some(pair(&order.min)), first(Some(order.order), std::cmp::Ordering::Less));
        assert_eq!(Some(pair(&order.max)), first(Some(order.order), std::cmp::Ordering::Greater));
    }
}

fn count(minors: &[(Subset, i128)], sign: Sign) -> u64 {
    minors.iter().filter(|(_, minor)| Sign::of(minor) == sign).count() as u64
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn exact_summaries_are_those_of_the_list((a, selection) in with_selection(), divisor in prop_oneof![Just(1), Just(1_000_003)]) {
        let expected = naive_selected(&a, &selection);
        let shrink = |value: i128, order: usize| Rational::from(value) / Rational::from(Integer::from(divisor).pow(order));
        let summary = Query::minors(&a.mapv(|entry| shrink(entry.into(), 1))).selection(selection).summary()?;
        let minors: Vec<_> = expected.iter().map(|(subset, minor)| (subset.clone(), shrink(*minor, subset.len()))).collect();
        assert_extremes(&summary, &minors, Rational::clone);
        let signs = summary.signs.unwrap();
        prop_assert_eq!([signs.negative, signs.zero, signs.positive], [Sign::Negative, Sign::Zero, Sign::Positive].map(|sign| count(&expected, sign)));
        for order in summary.orders {
            let sum = expected.iter().filter(|(subset, _)| subset.len() == order.order).map(|(_, minor)| minor).sum();
            prop_assert_eq!(order.sum, shrink(sum, order.order));
        }
    }

    /// Tenths are rounded on the way in, so a zero minor comes out as noise.
    #[test]
    fn float_summaries_count_only_true_signs((a, selection) in with_selection()) {
        let (expected, tenths) = (naive_selected(&a, &selection), a.mapv(|entry| entry as f64 / 10.0));
        let methods = InstructionSet::available().map(|set| (set, Method::Auto));
        for (set, method) in methods.chain([(InstructionSet::Scalar, Method::Mat2pm)]) {
            let query = Query::minors(&tenths).selection(selection.clone()).instructions(set).method(method);
            let (summary, values) = (query.summary()?, query.to_vec()?);
            let minors: Vec<(Subset, f64)> = expected.iter().map(|(subset, _)| subset.clone()).zip(values).collect();
            assert_extremes(&summary, &minors, |&value| value);
            let signs = summary.signs.unwrap();
            prop_assert_eq!([signs.negative, signs.positive], [Sign::Negative, Sign::Positive].map(|sign| count(&expected, sign)));
            prop_assert_eq!(signs.zero + signs.uncertain, count(&expected, Sign::Zero));
            for order in summary.orders {
                let values = || minors.iter().filter(|(subset, _)| subset.len() == order.order).map(|(_, minor)| minor);
                prop_assert!((order.sum - values().sum::<f64>()).abs() <= 1e-12 * values().map(|minor| minor.abs()).sum::<f64>());
            }
        }
    }

    #[test]
    fn complex_minors_are_ranked_by_modulus(parts in (1..=12_usize).prop_flat_map(|n| filled(n, n, (-1.0..1.0, -1.0..1.0)))) {
        let a = parts.mapv(|(re, im)| Complex64::new(re, im));
        let (summary, minors) = (Query::minors(&a).summary()?, pm_core::principal_minors(&a)?);
        prop_assert_eq!(summary.signs, None);
        assert_extremes(&summary, &minors.iter().map(|(subset, &minor)| (subset, minor)).collect::<Vec<_>>(), |minor| minor.norm());
    }
}

#[test]
fn a_summary_of_logarithms_neither_overflows_nor_underflows() {
    let diagonal = ndarray::Array1::from_shape_fn(14, |i| if i % 2 == 0 { 1e250 } else { 1e-250 });
    let a = Array2::from_diag(&diagonal);
    let summary = Query::logarithms(&a).summary().unwrap();
    let (min, max) = (summary.min.unwrap(), summary.max.unwrap());
    assert_eq!((max.subset.to_index(), min.subset.to_index()), (Some(0x1555), Some(0x2aaa)));
    assert!(
        (max.value.log_abs - 7.0 * 1e250_f64.ln()).abs() < 1e-9
            && (min.value.log_abs + max.value.log_abs).abs() < 1e-9
    );
    assert!(Query::minors(&a).summary().is_err());
}

#[test]
fn structural_zeros_count_as_zeros() {
    let signs = Query::minors(&Array2::from_shape_fn((12, 12), |(i, j)| if i < j { 0.3 } else { 0.0 }))
        .summary()
        .unwrap()
        .signs;
    assert_eq!(signs.map(|signs| (signs.zero, signs.uncertain)), Some((4095, 0)));
}
