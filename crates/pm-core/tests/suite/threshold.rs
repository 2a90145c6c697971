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

/// Threshold pivoting serves the chunks whose minors share four indices or more, which are most from order 20.
#[test]
fn threshold_pivoting_agrees_with_partial_pivoting_in_every_minor() {
    let a = random(22, 9);
    let pivoted = Query::minors(&a).method(Method::Pivoted).to_vec().unwrap();
    for set in InstructionSet::available() {
        let query = Query::minors(&a).instructions(set);
        let found = query.to_vec().unwrap();
        let differences = found.iter().zip(&pivoted).map(|(found, pivoted)| (found / pivoted - 1.0).abs());
        let (index, largest) =
            (1..).zip(differences).max_by(|left, right| left.1.total_cmp(&right.1)).unwrap();
        assert!(found != pivoted && largest < 1e-5, "{set}: {largest}");
        assert!(
            relative_error(found[index as usize - 1], &exact_minor(&a, &Subset::from_index(index))) < 1e-5
        );
        let positive = pivoted.iter().filter(|&&minor| minor > 0.0).count() as u64;
        assert_eq!(query.summary().unwrap().signs.unwrap().positive, positive);
    }
}

/// The minor depends on a block of small entries, to which the small pivot 0.1172 would add about 50. Its
/// error must be that of partial pivoting, in units of r(S) = 2⁻⁵³·Σ|aᵢⱼ·cofactorᵢⱼ|.
#[test]
fn a_small_block_of_a_saddle_point_matrix_keeps_its_digits() {
    let block = [[0.1172, 2.0372, -2.4291], [2.0372, 0.0172, -0.016], [-2.4291, -0.016, 0.0137]];
    let at = |i: usize, j: usize| -> f64 { block[i % 3][j % 3] };
    let term = |i, j| at(i, j) * (at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1));
    let condition = (0..9).map(|flat| term(flat / 3, flat % 3).abs()).sum::<f64>() * f64::EPSILON / 2.0;
    for indices in [[1, 10, 21], [21, 4, 7], [20, 12, 15], [2, 18, 19]] {
        let mut a = random(22, 9) * 2.0;
        (0..9).for_each(|flat| a[[indices[flat / 3], indices[flat % 3]]] = block[flat / 3][flat % 3]);
        let subset = Subset::from_iter(indices);
        let found = *pm_core::principal_minors(&a).unwrap().get(&subset).unwrap();
        let error = relative_error(found, &exact_minor(&a, &subset)) * found.abs() / condition;
        assert!(error < 100.0, "{subset}: {error}");
    }
}

/// The last diagonal entry is chosen so that one minor vanishes before that entry is rounded.
#[test]
fn a_minor_at_the_level_of_rounding_has_no_proved_sign() {
    for (seed, index) in
        [(1, 0b11_1011_0110_0110_0101_1001), (2, 0b11_1111_1111_1110_1101_1111), (3, 1 << 21 | 0b1100)]
    {
        let (mut a, subset) = (random(22, seed), Subset::from_index(index));
        a[[21, 21]] = 0.0;
        let ratio = exact_minor(&a, &subset) / exact_minor(&a, &subset[..subset.len() - 1]);
        a[[21, 21]] = -pm_types::Wide::from(&ratio).to_float();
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
