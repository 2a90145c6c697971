//! Patterns too large for recursion or for dense checks.

use rand::seq::SliceRandom;
use sign_inertia::*;

use crate::patterns::*;

const N: usize = 60_000;

/// A path with shuffled indices, or a cycle if `is_closed` is set.
fn chain(n: usize, is_closed: bool, diagonal: impl Fn(usize) -> i8) -> SignPattern {
    let mut names: Vec<usize> = (0..n).collect();
    names.shuffle(&mut seeded(1));
    let links = (usize::from(!is_closed)..n).map(|i| ([names[(i + n - 1) % n], names[i]], Sign::Positive));
    SignPattern::from_entries(n, links.chain((0..n).map(|i| ([names[i]; 2], Sign::of(&diagonal(i))))))
        .unwrap()
}

#[test]
fn long_paths_and_cycles_are_determined() {
    let cases = [
        (chain(N, false, |_| 0), Reason::Forcing, [0, 0]),
        (chain(N + 1, false, |_| 0), Reason::Forcing, [0, 1]),
        (chain(N + 1, true, |_| 0), Reason::OddCycles, [1, 0]),
        (chain(N, false, |i| [1, -1, 0, 0, 1, 0][i % 6]), Reason::QuasiDefinite, [0, 0]),
    ];
    for (pattern, expected, [extra, zero]) in cases {
        let Decision::Determined { inertia, reason, .. } = decide(&pattern) else { panic!("{expected:?}") };
        assert_eq!((inertia, reason), (Inertia { positive: N / 2 + extra, negative: N / 2, zero }, expected));
    }
}

#[test]
fn large_witnesses_are_confirmed_by_elimination() {
    let far_apart = |i: usize| i8::from(i == 0 || i == 1999);
    for pattern in [chain(2000, false, |_| 1), chain(2000, false, far_apart), chain(2000, true, |_| 0)] {
        let Decision::NotDetermined { witnesses, .. } = decide(&pattern) else { panic!() };
        for witness in witnesses.iter() {
            assert_eq!(
                (&SignPattern::from_sparse(&witness.matrix).unwrap(), numeric(&witness.matrix)),
                (&pattern, Ok(witness.inertia))
            );
        }
        assert_ne!(witnesses[0].inertia, witnesses[1].inertia);
    }
}

#[test]
fn a_search_along_a_chain_takes_little_memory() {
    let band = (0..N)
        .flat_map(|i| [([i, i], 1), ([i, i + 1], 1), ([i + 1, i], -1)])
        .filter(|&([i, j], _)| i.max(j) < N);
    assert_eq!(equisignum(&SparseMatrix::new(N, N, band).unwrap()), Ok(Verdict::Holds));
    let twisted = (0..N).map(|i| ([i, (i + 1) % N], if i == 0 { Sign::Negative } else { Sign::Positive }));
    assert_eq!(sign_nonsingular(&SignPattern::from_entries(N, twisted).unwrap()), Verdict::Holds);
}
