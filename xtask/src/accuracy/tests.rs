//! Tests the accuracy contract on every family at small orders, and on single minors of large order.

use pm_core::SignedLog;
use pm_types::Wide;

use super::families::{kernel, points, shifted_grid_kernel};
use super::*;

#[test]
fn every_minor_of_each_family_meets_the_contract() {
    let rng = &mut seeded(8);
    for family in FAMILIES {
        check_family(family, 8, 0, rng).unwrap();
    }
}

#[test]
fn sampled_minors_from_several_chunks_meet_the_contract() {
    let rng = &mut seeded(13);
    for family in FAMILIES {
        check_family(family, 14, 18, rng).unwrap();
    }
}

#[test]
fn the_check_detects_a_wrong_digit() {
    let a = shifted_grid_kernel(6);
    let whole: Subset = (0..6).collect();
    let reference = ExactMinor::new(&a.mapv(Into::into), &whole);
    let minor = pm_core::principal_minor(&a, &whole).unwrap();
    assert!(reference.errors(minor.into()).meet_the_contract());
    assert!(!reference.errors((minor * (1.0 + 1e-10)).into()).meet_the_contract());
}

fn log_determinant(a: &Array2<f64>) -> SignedLog<Sign> {
    Query::logarithms(a).selection(Selection::order(a.nrows())).to_vec().unwrap()[0]
}

#[test]
fn kernels_of_order_28_and_30_have_their_exact_determinants() {
    let ridge = kernel(&points(30, &mut seeded(30))) + Array2::<f64>::eye(30) * 0.1;
    for a in [shifted_grid_kernel(28), ridge] {
        let (exact, found) = (pm_exact::determinant(&a).unwrap(), log_determinant(&a));
        assert_eq!(found.sign, Sign::of(&exact));
        assert!((found.log_abs - Wide::from(&exact).ln_abs()).abs() < 1e-13);
    }
}

/// By Vandermonde's formula, the kernel with the entries q^((i−j)²) has the determinant ∏(1 − q²ᵏ)ⁿ⁻ᵏ.
#[test]
fn a_permuted_and_scaled_kernel_of_order_400_has_its_known_determinant() {
    let n = 400;
    let point = |i: usize| i * 157 % n;
    let scale_exponent = |i: usize| (i * i % 41) as i32 - 20;
    let a = Array2::from_shape_fn((n, n), |(i, j)| {
        let exponent =
            -(point(i).abs_diff(point(j)).pow(2) as i32) + scale_exponent(i) - scale_exponent(n - 1 - j);
        if exponent > -1000 { 2_f64.powi(exponent) } else { 0.0 }
    });
    let expected: f64 = (1..n).map(|k| (n - k) as f64 * (-0.25_f64.powi(k as i32)).ln_1p()).sum();
    let found = log_determinant(&a);
    assert_eq!(found.sign, Sign::Positive);
    assert!((found.log_abs - expected).abs() < 1e-12, "{found:?} {expected}");
}

#[test]
fn shards_and_threads_do_not_change_a_guarded_minor_or_its_summary() {
    let rng = &mut seeded(14);
    for (name, draw) in FAMILIES {
        let a = draw(14, rng);
        let shards = || (1..=3).map(|part| Query::minors(&a).shard(pm_core::Shard::new(part, 3).unwrap()));
        let whole = Query::minors(&a).threads(1);
        let (list, summary) = (whole.to_vec().unwrap(), whole.summary().unwrap());
        assert_eq!(shards().flat_map(|shard| shard.to_vec().unwrap()).collect::<Vec<_>>(), list, "{name}");
        let mut merged = pm_core::PartialSummary::default();
        shards().for_each(|shard| merged.merge(shard.partial_summary().unwrap()));
        assert_eq!(merged.finish().unwrap(), summary, "{name}");
        assert_eq!(summary.min.unwrap().value, list.iter().copied().fold(f64::INFINITY, f64::min), "{name}");
    }
}
