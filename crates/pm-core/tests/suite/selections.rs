//! The float minors of one order, or up to one order, of matrices that are too large for a tree of all minors.

use ndarray::Array2;
use pm_core::{Complex64, InstructionSet, PartialSummary, Query, Selection, Shard, Sign, Tolerance};
use pm_types::Wide;

use crate::matrices::*;

/// Rows of one, two and three vectors, and large orders with and without the inverse.
fn requests() -> [(usize, Selection); 7] {
    [
        (19, Selection::order(3)),
        (18, Selection::max_order(4)),
        (17, Selection::order(5)),
        (17, Selection::order(13)),
        (18, Selection::order(15)),
        (20, Selection::order(18)),
        (33, Selection::order(32)),
    ]
}

#[test]
fn structured_matrices_have_their_exact_minors_and_signs() {
    for (n, selection) in requests() {
        let subsets = selection.subsets(n).unwrap();
        let step = selection.count(n).unwrap() as usize / 150 + 1;
        for (name, a) in structured(n, n as u64) {
            let floats = a.mapv(|entry| entry as f64);
            let expected: Vec<_> =
                subsets.clone().step_by(step).map(|subset| exact_minor(&a, &subset)).collect();
            let query = || Query::minors(&floats).selection(selection.clone());
            let mut queries: Vec<_> =
                InstructionSet::available().map(|set| (query().instructions(set), 1e-9)).collect();
            queries.push((query().tolerance(Tolerance::new(1e-15).unwrap()), 2e-15));
            for (query, accuracy) in queries {
                for (found, expected) in query.to_vec().unwrap().into_iter().step_by(step).zip(&expected) {
                    assert!(
                        relative_error(found, expected) <= accuracy,
                        "{name}, {selection:?}: {found} {expected}"
                    );
                }
            }
            let (list, signs) = (query().to_vec().unwrap(), query().summary().unwrap().signs.unwrap());
            let count = |sign: Sign| list.iter().filter(|minor| Sign::of(*minor) == sign).count() as u64;
            assert_eq!(
                [signs.positive, signs.negative],
                [Sign::Positive, Sign::Negative].map(count),
                "{name}"
            );
            assert_eq!(signs.zero + signs.uncertain, count(Sign::Zero), "{name}");
        }
    }
}

/// Multiplying entry (j, k) by (1 + 2i)·i^(j−k) multiplies a minor of order m by (1 + 2i)^m.
#[test]
fn complex_minors_follow_from_the_real_ones() {
    let factor = Complex64::new(1.0, 2.0);
    for (n, selection) in requests() {
        for (name, a) in structured(n, 7) {
            let real = a.mapv(|entry| entry as f64);
            let complex = Array2::from_shape_fn((n, n), |(j, k)| {
                Complex64::I.powu(((j + 3 * k) % 4) as u32) * factor * real[[j, k]]
            });
            let expected = Query::logarithms(&real).selection(selection.clone()).to_vec().unwrap();
            let found = Query::logarithms(&complex).selection(selection.clone()).to_vec().unwrap();
            for ((subset, found), expected) in selection.subsets(n).unwrap().zip(found).zip(expected) {
                let power = factor.powu(subset.len() as u32);
                let phase = power / power.norm() * f64::from(expected.sign as i8);
                assert!((found.sign - phase).norm() < 1e-9, "{name} {subset}");
                let difference = found.log_abs - expected.log_abs - power.norm().ln();
                assert!(expected.sign == Sign::Zero || difference.abs() < 1e-9, "{name} {subset}");
            }
        }
    }
}

#[test]
fn minors_far_outside_the_range_of_floats_have_their_logarithms() {
    for (n, selection) in requests() {
        for (name, a) in structured(n, 3).into_iter().take(2) {
            let power = |i: usize| (i * i % 7) as i32 * 130 - 400;
            let huge =
                Array2::from_shape_fn((n, n), |(i, j)| a[[i, j]] as f64 * 2_f64.powi(power(i) + power(j)));
            let logs = Query::logarithms(&huge).selection(selection.clone()).to_vec().unwrap();
            for (subset, log) in selection.subsets(n).unwrap().zip(logs).step_by(37) {
                let exponent = subset.iter().map(|&i| 2 * i64::from(power(i))).sum();
                let expected = Wide::from(&exact_minor(&a, &subset)).shifted(exponent);
                assert_eq!(log.sign, Sign::of(&expected.mantissa()), "{name} {subset}");
                assert!((log.log_abs - expected.ln_abs()).abs() < 1e-9, "{name} {subset}");
            }
        }
    }
}

#[test]
fn summaries_agree_with_lists_and_neither_depends_on_shards_or_threads() {
    for (n, selection) in
        [(40, Selection::order(4)), (33, Selection::max_order(4)), (26, Selection::order(22))]
    {
        let a = random(n, 5);
        let mut hollow = a.clone();
        hollow.diag_mut().fill(0.0);
        for a in [a.dot(&a.t()) + Array2::<f64>::eye(n), a, hollow] {
            let query = || Query::minors(&a).selection(selection.clone());
            let (list, summary) =
                (query().threads(1).to_vec().unwrap(), query().threads(1).summary().unwrap());
            let shards = || (1..=5).map(|part| query().threads(3).shard(Shard::new(part, 5).unwrap()));
            assert_eq!(shards().flat_map(|shard| shard.to_vec().unwrap()).collect::<Vec<_>>(), list);
            let mut merged = PartialSummary::default();
            shards().for_each(|shard| merged.merge(shard.partial_summary().unwrap()));
            assert_eq!(merged.finish().unwrap(), summary);
            let listed: Vec<_> = selection.subsets(n).unwrap().zip(list).collect();
            for of_order in &summary.orders {
                let minors = || listed.iter().filter(|(subset, _)| subset.len() == of_order.order);
                let least = minors().min_by(|left, right| left.1.total_cmp(&right.1)).unwrap();
                let greatest = minors().rev().max_by(|left, right| left.1.total_cmp(&right.1)).unwrap();
                assert_eq!((&of_order.min.subset, of_order.min.value), (&least.0, least.1));
                assert_eq!((&of_order.max.subset, of_order.max.value), (&greatest.0, greatest.1));
                let [sum, moduli] =
                    [|x| x, f64::abs].map(|map| minors().map(|minor| map(minor.1)).sum::<f64>());
                assert!((of_order.sum - sum).abs() <= 1e-12 * moduli);
            }
        }
    }
}

/// By Cayley's formula, the complete graph on n vertices has k·n^(n−k−1) spanning forests with k given roots.
#[test]
fn the_laplacian_of_a_complete_graph_counts_its_rooted_forests() {
    let n = 120;
    let laplacian = Array2::<f64>::eye(n) * n as f64 - 1.0;
    for roots in 1..=3 {
        let summary = Query::logarithms(&laplacian).selection(Selection::order(n - roots)).summary().unwrap();
        let expected = (roots as f64).ln() + (n - roots - 1) as f64 * (n as f64).ln();
        for extreme in [summary.min, summary.max] {
            assert!((extreme.unwrap().value.log_abs - expected).abs() < 1e-11);
        }
        assert_eq!(summary.signs.unwrap().positive, summary.count);
    }
}
