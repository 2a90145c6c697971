//! The minors of given matrices.

use std::collections::BTreeMap;

use hadamard_minors::*;
use pm_types::{Selection, Subset};

use crate::matrices::*;

fn by_brute_force(h: &Hadamard, size: usize) -> Vec<(Integer, Integer)> {
    let (subsets, mut counts) =
        (Selection::order(size).subsets(h.n()).unwrap().collect::<Vec<Subset>>(), BTreeMap::new());
    for rows in &subsets {
        subsets.iter().for_each(|cols| *counts.entry(minor(h, rows, cols)).or_insert(0_u64) += 1);
    }
    counts.into_iter().map(|(value, count)| (value.into(), count.into())).collect()
}

#[test]
fn spectra_agree_with_brute_force() {
    for (n, sizes) in [(1, 1..=1), (2, 1..=2), (4, 1..=4), (8, 1..=8), (12, 5..=5), (12, 10..=12)] {
        let h = shuffled(&built(n), 1);
        sizes.for_each(|size| {
            let found = spectrum(&h, size).unwrap().into_iter().map(|entry| (entry.value, entry.count));
            assert_eq!(Vec::from_iter(found), by_brute_force(&h, size), "order {n}, size {size}")
        });
    }
}

#[test]
fn each_value_that_occurs_is_a_possible_one() {
    for h in [built(12), built(16), doubled(8, 1), doubled(8, 2)] {
        for drop in 1..=7 {
            let possible: Vec<Integer> =
                possible_minors(h.n(), drop).unwrap().into_iter().map(|minor| minor.value).collect();
            let found = spectrum(&h, h.n() - drop).unwrap();
            assert!(found.iter().all(|entry| possible.contains(&entry.value)));
            assert!(h.n() != 12 || found.len() == possible.len());
        }
    }
}

/// The computation groups only the sets of rows, so the transpose gives an independent count.
#[test]
fn a_matrix_and_its_transpose_have_the_same_spectrum() {
    for (h, size) in [(doubled(8, 3), 8), (doubled(12, 1), 5), (doubled(12, 1), 6), (doubled(20, 1), 4)] {
        let transposed = Hadamard::new(&shuffled(&h, 5).matrix().t()).unwrap();
        assert_eq!(spectrum(&h, size).unwrap(), spectrum(&transposed, size).unwrap());
    }
}

#[test]
fn requests_out_of_reach_are_refused_at_once() {
    assert_eq!(spectrum(&built(64), 10), Err(Error::TooLong));
    assert_eq!(spectrum(&built(64), 32), Err(Error::SpectrumOutOfReach { size: 32, n: 64 }));
    assert!(spectrum(&built(4), 0).is_err() && spectrum(&built(4), 5).is_err());
    let stopped = Explorer::new().patient(true).monitor(Monitor::new(|_| std::ops::ControlFlow::Break(())));
    assert!(matches!(stopped.spectra(&built(64), &[10]), Err(Error::Cancelled(_))));
}
