//! Dense matrices whose sides are multiples of the number of lanes, and views of their submatrices.

use std::cell::Cell;
use std::ops::Range;

use pm_types::Float;

use crate::buffer::repeated;
use crate::simd::{FloatVector, KernelFloat, LANES, LaneArithmetic, Simd, Vector};

/// A matrix by rows. A *slot* holds eight consecutive entries of a row.
#[derive(Clone)]
pub(super) struct Matrix<F> {
    slots: Vec<[F; LANES]>,
    rows: usize,
    /// The slots in a row, and those from one row to the next.
    width: usize,
    stride: usize,
}

impl<F: Float> Matrix<F> {
    pub(super) fn zeros(rows: usize, cols: usize) -> Self {
        let width = cols / LANES;
        // An odd stride spreads a column over all sets of the cache.
        let stride = width | 1;
        Self { slots: repeated(&[F::zero(); LANES], rows * stride), rows, width, stride }
    }

    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    pub(super) fn clear(&mut self) {
        self.slots.fill([F::zero(); LANES]);
    }

    #[inline(always)]
    pub(super) fn row(&self, i: usize) -> &[[F; LANES]] {
        &self.slots[i * self.stride..][..self.width]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, i: usize) -> &mut [[F; LANES]] {
        &mut self.slots[i * self.stride..][..self.width]
    }

    pub(super) fn view(&mut self) -> View<'_, F> {
        let Self { rows, width, stride, .. } = *self;
        View {
            entries: Cell::from_mut(self.slots.as_flattened_mut()).as_slice_of_cells(),
            rows,
            width,
            stride,
        }
    }
}

/// A submatrix. Its entries are cells, because a product reads and writes different parts of the same rows.
#[derive(Clone, Copy)]
pub(super) struct View<'a, F> {
    entries: &'a [Cell<F>],
    pub(super) rows: usize,
    pub(super) width: usize,
    stride: usize,
}

impl<'a, F> View<'a, F> {
    pub(super) fn cols(self) -> usize {
        self.width * LANES
    }

    /// The ranges must not be empty, and the columns must be whole slots.
    pub(super) fn part(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let entries = &self.entries[rows.start * self.stride * LANES + cols.start..];
        Self { entries, rows: rows.len(), width: cols.len() / LANES, stride: self.stride }
    }

    #[inline(always)]
    pub(super) fn row(self, i: usize) -> &'a [Cell<F>] {
        &self.entries[i * self.stride * LANES..][..self.width * LANES]
    }

    #[inline(always)]
    pub(super) fn slots(self, i: usize) -> &'a [[Cell<F>; LANES]] {
        self.row(i).as_chunks().0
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

/// The sum of the squared moduli of some entries, in each lane. Lanes let the additions overlap.
#[derive(Clone, Copy, Default)]
pub(super) struct Squares(pub(super) [f64; LANES]);

impl Squares {
    #[inline(always)]
    pub(super) fn add<F: Float>(&mut self, slot: &[F; LANES]) {
        for (sum, &entry) in self.0.iter_mut().zip(slot) {
            *sum += (entry * entry.conj()).re();
        }
    }

    /// The Frobenius norm of the entries.
    pub(super) fn norm(self) -> f64 {
        self.0.iter().sum::<f64>().sqrt()
    }
}
