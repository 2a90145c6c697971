//! Checking that a matrix is symmetric, up to rounding.

use ndarray::{ArrayRef2, CowArray, Ix2};
use pm_types::{InputError, Tolerance, square_order};

use crate::Entry;
use crate::wide::{Size, larger, minus, ratio, root, size};

/// A finite symmetric matrix.
pub(crate) struct Symmetric<'a, T> {
    pub(crate) entries: CowArray<'a, T, Ix2>,
    /// The first entry that differed from its mirror image by rounding. All such were averaged.
    pub(crate) averaged: Option<[usize; 2]>,
}

/// The largest of √|aᵢᵢ·aⱼⱼ|, |aᵢⱼ| and |aⱼᵢ|, which has the units of the entry.
pub(crate) fn scale<T: Entry>(a: &ArrayRef2<T>, [i, j]: [usize; 2]) -> Size {
    let at = |i: usize, j: usize| a[[i, j]].widened().unwrap_or_default();
    larger(size(root(at(i, i) * at(j, j))), larger(size(at(i, j)), size(at(j, i))))
}

impl<'a, T: Entry> Symmetric<'a, T> {
    pub(crate) fn new(a: &'a ArrayRef2<T>) -> Result<Self, InputError> {
        const TILE: usize = 32;
        let n = square_order(a)?;
        if let Some(place) = a.iter().position(|entry| !T::EXACT && entry.widened().is_none()) {
            return Err(InputError::NotFinite { row: place / n, col: place % n });
        }
        let mut symmetric = Self { entries: a.view().into(), averaged: None };
        // Tiles keep the mirror images in the cache.
        for start in (0..n).step_by(TILE) {
            for col in start..n {
                for row in (start..col.min(start + TILE)).filter(|&row| a[[row, col]] != a[[col, row]]) {
                    let [upper, lower] =
                        [[row, col], [col, row]].map(|at| a[at].widened().unwrap_or_default());
                    if ratio(size(minus(upper, lower)), scale(a, [row, col])) > Tolerance::ROUNDING.get() {
                        return Err(InputError::NotSymmetric { row, col });
                    }
                    let mean = a[[row, col]].mean(&a[[col, row]]);
                    (symmetric.entries[[row, col]], symmetric.entries[[col, row]]) = (mean.clone(), mean);
                    symmetric.averaged.get_or_insert([row, col]);
                }
            }
        }
        Ok(symmetric)
    }
}
