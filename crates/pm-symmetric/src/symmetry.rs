//! The check that a matrix is symmetric up to rounding.
//!
//! The rule is the one that `pm-core` applies to fractions, and `pm-types` holds both forms of it. Here it is
//! evaluated in floats, because the entries may be complex and the check must be as cheap as reading them.

use ndarray::{ArrayRef2, CowArray, Ix2};
use pm_types::{InputError, Tolerance, entry_scale, floats_differ_from_mirror, square_order};

use crate::entry::{Entry, Magnitude};

/// A finite symmetric matrix.
pub(crate) struct Symmetric<'a, T> {
    pub(crate) entries: CowArray<'a, T, Ix2>,
    /// The first entry that differed from its transposed entry by rounding. All such pairs were averaged.
    pub(crate) averaged: Option<[usize; 2]>,
}

/// The largest of |aᵢⱼ|, |aⱼᵢ| and √|aᵢᵢ·aⱼⱼ|.
pub(crate) fn scale<T: Entry>(a: &ArrayRef2<T>, position: [usize; 2]) -> Magnitude {
    entry_scale(|i, j| a[[i, j]].widened().unwrap_or_default(), position)
}

impl<'a, T: Entry> Symmetric<'a, T> {
    /// Checks that `a` is square, finite and symmetric up to rounding. It is copied only if it must be
    /// averaged.
    pub(crate) fn new(a: &'a ArrayRef2<T>) -> Result<Self, InputError> {
        const TILE: usize = 32;
        let n = square_order(a)?;
        if let Some(position) = a.iter().position(|entry| !T::EXACT && entry.widened().is_none()) {
            return Err(InputError::NotFinite { row: position / n, col: position % n });
        }
        let mut symmetric = Self { entries: a.view().into(), averaged: None };
        // Tiles keep the transposed entries in the cache.
        for start in (0..n).step_by(TILE) {
            for col in start..n {
                for row in (start..col.min(start + TILE)).filter(|&row| a[[row, col]] != a[[col, row]]) {
                    let at = |i: usize, j: usize| a[[i, j]].widened().unwrap_or_default();
                    if floats_differ_from_mirror(at, [row, col], Tolerance::ROUNDING) {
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
