//! All float minors of general matrices that are large enough for threshold pivoting.

use ndarray::Array2;
use pm_core::classes::{Class, Witness, check};
use pm_core::{InstructionSet, Integer, Method, Query, Sign, Subset, Verdict};

use crate::matrices::*;

/// Partial pivoting has the smaller errors, and the limit for threshold pivoting is about two digits wider.
#[test]
fn structured_matrices_have_their_exact_minors_and_signs() {
    for (name, a) in structured(15, 1) {
        let floats = a.mapv(|entry| entry as f64);
        let exact = Query::minors(&a.mapv(Integer::from)).to_vec().unwrap();
        let methods = InstructionSet::available().map(|set| (set, Method::Auto, 1e-13));
        for (set, method, accuracy) in methods.chain([(InstructionSet::best(), Method::Pivoted, 1e-14)]) {
            let query = Query::minors(&floats).instructions(set).method(method);
            for ((subset, found), exact) in subsets(15).zip(query.to_vec().unwrap()).zip(&exact) {
                let expected = exact.to_f64().value();
                let norm = |&j: &usize| subset.iter().map(|&i| floats[[i, j]].powi(2)).sum::<f64>().sqrt();
                let bound: f64 = subset.iter().map(norm).product();
                assert!((found - expected).abs() <= accuracy * bound, "{name}, {set}, {method:?}, {subset}");
            }
            let signs = query.summary().unwrap().signs.unwrap();
            let count = |sign: Sign| exact.iter().filter(|minor| Sign::of(*minor) == sign).count() as u64;
            assert_eq!(
                [signs.positive, signs.negative],
                [Sign::Positive, Sign::Negative].map(count),
                "{name}"
            );
        }
    }
}

/// The last diagonal entry is chosen so that one minor vanishes before that entry is rounded.
#[test]
fn a_minor_at_the_level_of_rounding_has_no_proved_sign() {
    for (seed, index) in [(1, 0b1000_0110_0101_1001), (2, 0b1111_1110_1101_1111), (3, 0b1000_0000_0000_1100)]
    {
        let (mut a, subset) = (random(16, seed), Subset::from_index(index));
        a[[15, 15]] = 0.0;
        let ratio = exact_minor(&a, &subset) / exact_minor(&a, &subset[..subset.len() - 1]);
        a[[15, 15]] = -pm_types::Wide::from(&ratio).to_float();
        for set in InstructionSet::available() {
            assert_eq!(Query::minors(&a).instructions(set).summary().unwrap().signs.unwrap().uncertain, 1);
        }
    }
}

/// The identity plus a directed cycle of weights w has the determinant 1 − (−w)ᵏ, for length k. The skew entries
/// around it keep the matrix irreducible.
#[test]
fn the_test_for_a_p_matrix_finds_a_planted_zero_minor() {
    for (n, cycle) in [(90, vec![60, 71, 88]), (16, vec![1, 7, 9, 12, 15])] {
        let noise = random(n, 4);
        let mut a = Array2::from_shape_fn((n, n), |(i, j)| {
            let weight = if cycle.contains(&i) || cycle.contains(&j) { 1.0 / 1024.0 } else { 1.0 };
            let is_inside = cycle.contains(&i) && cycle.contains(&j);
            f64::from(i == j) + if is_inside { 0.0 } else { weight * (noise[[i, j]] - noise[[j, i]]) }
        });
        (0..cycle.len()).for_each(|i| a[[cycle[i], cycle[(i + 1) % cycle.len()]]] = -1.0);
        let Verdict::Fails(Witness::Minor(minor)) = check(Class::P, &a).unwrap().verdict else {
            panic!("no minor is given as a witness");
        };
        assert_eq!(*minor.rows, cycle);
        assert_eq!(Sign::of(&minor.value), Sign::Zero);
    }
}
