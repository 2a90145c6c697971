//! Algorithm Minors.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use hadamard_minors::*;
use ndarray::{Array2, s};

use crate::matrices::*;

fn by_jacobi(corner: &Corner, n: usize) -> Integer {
    Integer::from(corner.coefficient()) * Integer::from(n).pow(n / 2) / Integer::from(n).pow(corner.size())
}

fn solutions(corner: &Corner, n: usize, most: usize) -> Vec<Counts> {
    let mut found = Vec::new();
    let take = |counts: Counts| {
        found.push(counts);
        if found.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    corner.for_each_row_counts(n, take).unwrap();
    found
}

/// Generates each class from its representative, by exchanging and negating rows and columns.
#[test]
fn the_corners_are_one_from_each_class() {
    for size in 1..=4 {
        let mut seen = BTreeSet::new();
        for corner in corners(size).unwrap() {
            assert!(seen.insert(corner), "{corner:?} is equivalent to an earlier one");
            let mut pending = vec![corner.matrix()];
            while let Some(a) = pending.pop() {
                for (axis, line) in ndarray::indices((2, size)) {
                    let moved = Array2::from_shape_fn(a.dim(), |(i, j)| {
                        let mut position = [i, j];
                        let sign = if line == 0 && position[axis] == 0 { -1 } else { 1 };
                        position[axis] = [(0, line), (line, 0)]
                            .into_iter()
                            .find(|swap| swap.0 == position[axis])
                            .map_or(position[axis], |swap| swap.1);
                        a[position] * sign
                    });
                    pending.extend(seen.insert(Corner::new(&moved).unwrap()).then_some(moved));
                }
            }
        }
        assert_eq!(seen.len(), 1 << (size * size));
    }
}

#[test]
fn the_solutions_are_those_of_brute_force() {
    for (corner, n) in corners(4).unwrap().into_iter().flat_map(|corner| [(corner, 8), (corner, 12)]) {
        let all =
            (0..4_usize.pow(8)).map(|code| (0..8).map(|kind| code >> (2 * kind) & 3).collect::<Vec<_>>());
        let expected: BTreeSet<_> =
            all.filter(|counts| Counts::new(&corner, counts).is_ok_and(|counts| counts.n() == n)).collect();
        let found: Vec<_> = solutions(&corner, n, usize::MAX).iter().map(Counts::to_vec).collect();
        assert_eq!((found.len(), found.into_iter().collect()), (expected.len(), expected));
    }
}

#[test]
fn block_elimination_agrees_with_jacobi_on_every_corner() {
    for (size, n) in (1..=7).flat_map(|size| [(size, 12), (size, 16)]) {
        for corner in corners(size).unwrap() {
            for counts in solutions(&corner.transposed(), n, 2) {
                assert_eq!(counts.minor(), by_jacobi(&corner, n), "{corner:?} at order {n}");
                if size <= 5 {
                    let at_n: Vec<_> =
                        counts.block_formulas().iter().map_while(|formula| formula.at(n)).collect();
                    assert!(at_n.starts_with(&counts.block_determinants()));
                }
            }
        }
    }
}

#[test]
fn a_corner_of_a_hadamard_matrix_is_feasible_and_gives_the_complementary_minor() {
    for (seed, size) in ndarray::indices((12, 8)) {
        let h = shuffled(&built([8, 12, 20][seed % 3]), seed as u64);
        let (corner, rest) = (
            Corner::new(&h.matrix().slice(s![..=size, ..=size])).unwrap(),
            (size + 1..h.n()).collect::<Vec<_>>(),
        );
        assert!(corner.row_counts(h.n()).unwrap().is_some());
        assert_eq!(
            corner.transposed().row_counts(h.n()).unwrap().unwrap().minor(),
            minor(&h, &rest, &rest).into()
        );
    }
}

#[test]
fn solutions_for_large_orders_are_valid() {
    for (n, size) in [(1, 1), (2, 2), (4, 4), (24, 6), (28, 6), (1000, 5), (1004, 7)] {
        for possible in possible_minors(n, size).unwrap() {
            assert_eq!(Counts::new(&possible.corner, &possible.row_counts.to_vec()).unwrap().n(), n);
            assert_eq!(
                Counts::new(&possible.corner.transposed(), &possible.col_counts.to_vec()).unwrap().n(),
                n
            );
            assert!(n == 1 || possible.value == by_jacobi(&possible.corner, n));
        }
    }
    assert!(possible_minors(4, 5).is_err() && possible_minors(6, 2).is_err() && corners(0).is_err());
}
