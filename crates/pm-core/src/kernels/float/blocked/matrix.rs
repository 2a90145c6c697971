//! Dense matrices whose sides are multiples of the number of lanes. A *slot* holds eight consecutive entries
//! of a row.

use std::cell::Cell;
use std::ops::Range;

use crate::buffer::untouched;
use crate::error::Error;
use crate::simd::{FloatVector, KernelFloat, LANES, LaneArithmetic, Simd, Vector};

/// Memory for N matrices. One large allocation meets fewer page faults than several small ones.
pub(super) struct Storage<F, const N: usize> {
    entries: Vec<F>,
    shapes: [[usize; 2]; N],
}

/// An odd number of slots from one row to the next spreads a column over all sets of the cache.
fn stride(cols: usize) -> usize {
    cols | LANES
}

impl<F: KernelFloat, const N: usize> Storage<F, N> {
    /// Matrices of zeros with these numbers of rows and columns.
    pub(super) fn new(shapes: [[usize; 2]; N]) -> Result<Self, Error> {
        let len: usize = shapes.iter().map(|&[rows, cols]| rows * stride(cols)).sum();
        Ok(Self { entries: untouched((len + LANES) as u64)?, shapes })
    }

    pub(super) fn matrices(&mut self) -> [Matrix<'_, F>; N] {
        let misaligned = self.entries.as_ptr().addr().wrapping_neg() / size_of::<F>() % LANES;
        let mut rest = Cell::from_mut(&mut self.entries[misaligned..]).as_slice_of_cells();
        self.shapes.map(|[rows, cols]| {
            let entries;
            (entries, rest) = rest.split_at(rows * stride(cols));
            Matrix { entries, rows, cols, stride: stride(cols) }
        })
    }
}

/// A matrix or a submatrix, by rows. Its entries are cells, because a product reads and writes different
/// parts of the same rows.
#[derive(Clone, Copy)]
pub(super) struct Matrix<'a, F> {
    entries: &'a [Cell<F>],
    pub(super) rows: usize,
    pub(super) cols: usize,
    stride: usize,
}

impl<'a, F: KernelFloat> Matrix<'a, F> {
    /// The number of slots in a row.
    pub(super) fn width(self) -> usize {
        self.cols / LANES
    }

    /// The ranges must not be empty, and the columns must be whole slots.
    pub(super) fn part(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let entries = &self.entries[rows.start * self.stride + cols.start..];
        Self { entries, rows: rows.len(), cols: cols.len(), stride: self.stride }
    }

    #[inline(always)]
    pub(super) fn row(self, i: usize) -> &'a [Cell<F>] {
        &self.entries[i * self.stride..][..self.cols]
    }

    #[inline(always)]
    pub(super) fn slots(self, i: usize) -> &'a [[Cell<F>; LANES]] {
        self.row(i).as_chunks().0
    }

    pub(super) fn clear(self) {
        (0..self.rows).for_each(|i| self.row(i).iter().for_each(|entry| entry.set(F::zero())));
    }
}

#[inline(always)]
pub(super) fn load<S: Simd, F: KernelFloat>(simd: S, slot: &[Cell<F>; LANES]) -> F::Lanes<S> {
    let mut entries = [F::zero(); LANES];
    for (entry, cell) in entries.iter_mut().zip(slot) {
        *entry = cell.get();
    }
    F::Lanes::load(simd, &entries)
}

#[inline(always)]
pub(super) fn store<S: Simd, E: FloatVector<S>>(values: E, slot: &[Cell<E::Scalar>; LANES]) {
    let mut entries = [0.0.into(); LANES];
    values.store(&mut entries);
    for (cell, entry) in slot.iter().zip(entries) {
        cell.set(entry);
    }
}

#[inline(always)]
pub(super) fn splat<S: Simd, F: KernelFloat>(simd: S, value: F) -> F::Lanes<S> {
    F::Lanes::from_parts([Vector::splat(simd, value.re()), Vector::splat(simd, value.im())])
}

/// The values, with zero for those whose size is below `limit`.
#[inline(always)]
pub(super) fn flushed<S: Simd, E: FloatVector<S>>(values: E, limit: f64) -> E {
    let sizes = values.l1_norm();
    E::select(sizes.simd_lt(limit), E::from_real(Vector::splat(sizes.simd(), 0.0)), values)
}

#[inline(always)]
pub(super) fn squared_moduli<S: Simd, E: FloatVector<S>>(values: E) -> Vector<S> {
    values.times(values.conjugate()).real_part()
}

/// The sum of the lanes, in the same order for every instruction set.
#[inline(always)]
pub(super) fn total<S: Simd>(values: Vector<S>) -> f64 {
    values.to_array().iter().sum()
}
