//! Test matrices, and naive reference computations.

use std::ops::Range;

use cauchon::{Diagram, Minor, Rational, Subset};
use ndarray::{Array2, ArrayRef2, Axis, s};
use proptest::prelude::*;

pub type Matrix = Array2<Rational>;

pub fn minor(a: &Matrix, rows: &[usize], cols: &[usize]) -> Rational {
    pm_exact::determinant(&a.select(Axis(0), rows).select(Axis(1), cols)).unwrap()
}

#[track_caller]
pub fn assert_is_minor(a: &Matrix, found: &Minor<Rational>) {
    assert_eq!(minor(a, &found.rows, &found.cols), found.value);
}

pub fn all_minors(a: &Matrix) -> impl Iterator<Item = Rational> {
    let subsets = |len: usize| (1..1 << len).map(Subset::from_index);
    subsets(a.nrows()).flat_map(move |rows| {
        let size = rows.len();
        subsets(a.ncols()).filter(move |cols| cols.len() == size).map(move |cols| minor(a, &rows, &cols))
    })
}

pub fn block_rank(a: &ArrayRef2<Rational>, rows: Range<usize>, cols: Range<usize>) -> usize {
    pm_exact::rank(&a.slice(s![rows, cols])).unwrap()
}

pub fn ranges(len: usize) -> impl Iterator<Item = Range<usize>> {
    (0..=len).flat_map(move |start| (start..=len).map(move |end| start..end))
}

fn filled(rows: usize, cols: usize, entry: impl Strategy<Value = i64>) -> impl Strategy<Value = Matrix> {
    prop::collection::vec(entry, rows * cols)
        .prop_map(move |entries| Array2::from_shape_vec((rows, cols), entries).unwrap().mapv(Rational::from))
}

/// Generates matrices with small entries, and matrices restored from a Cauchon matrix, some with one entry
/// changed.
pub fn matrices_of(rows: usize, cols: usize) -> impl Strategy<Value = Matrix> {
    let restored = |entry: Range<i64>| {
        (filled(rows, cols, entry.prop_map(|value| if value == 0 { 1 } else { value })), any::<u64>())
            .prop_map(move |(mut reduced, seed)| {
                let diagram = if seed % 5 == 0 {
                    Diagram::white(rows, cols)
                } else {
                    Diagram::random(rows, cols, seed)
                }
                .unwrap();
                reduced.zip_mut_with(&diagram.black(), |entry, &is_black| {
                    *entry *= Rational::from(u8::from(!is_black))
                });
                cauchon::restore(&reduced).unwrap()
            })
    };
    let changed = (restored(1..3), any::<usize>(), -1..=1).prop_map(|(mut a, position, change)| {
        let len = a.len().max(1);
        a.iter_mut().skip(position % len).take(1).for_each(|entry| *entry += Rational::from(change));
        a
    });
    prop_oneof![
        filled(rows, cols, -1..=2_i64),
        filled(rows, cols, 0..=1_i64),
        restored(1..4),
        restored(-2..3),
        changed
    ]
}

pub fn matrices() -> impl Strategy<Value = Matrix> {
    (0..6_usize, 0..6_usize).prop_flat_map(|(rows, cols)| matrices_of(rows, cols))
}

pub fn square_matrices() -> impl Strategy<Value = Matrix> {
    (0..6_usize).prop_flat_map(|n| matrices_of(n, n))
}

pub fn pascal(n: usize) -> Matrix {
    let mut a = Array2::from_elem((n, n), Rational::ONE);
    for (i, j) in ndarray::indices((n, n)).into_iter().filter(|&(i, j)| i > 0 && j > 0) {
        a[[i, j]] = &a[[i - 1, j]] + &a[[i, j - 1]];
    }
    a
}
