//! The update C ← C − A·B, organised as by Goto and van de Geijn (2008): B is copied into narrow panels,
//! and a tile of C is summed in registers.
//!
//! The products of each entry are summed from zero in ascending order, whatever the shape of a tile.
//! Leading and trailing zeros of A and B are skipped, which serves triangular and banded matrices.

use std::ops::Range;

use super::matrix::{Matrix, load, splat, store};
use crate::buffer::repeated;
use crate::simd::{FloatVector, KernelFloat, LANES, LaneArithmetic, Pivotable, Simd, Vector, vectorized};

/// The most columns of A in one update, at which a tile's rows of A stay in the first-level cache. It decides
/// how sums are grouped, so the last digits of a determinant depend on it.
pub(super) const BLOCK: usize = 128;

/// So many slots of each row of B are copied at a time, and stay in the second-level cache.
const PACKED_SLOTS: usize = 32;

/// Multiplies matrices, and owns the space for the copy of B.
pub(super) struct Multiplier<S: Simd, F: KernelFloat> {
    pub(super) simd: S,
    /// One column of slots after the other.
    packed: Vec<F::Lanes<S>>,
    /// For each of them, the rows outside which it is zero.
    supports: [Range<usize>; PACKED_SLOTS],
}

impl<S: Simd, F: KernelFloat> Multiplier<S, F> {
    /// For factors with at most `order` rows and columns.
    pub(super) fn new(simd: S, order: usize) -> Self {
        let zero = F::Lanes::from_real(Vector::splat(simd, 0.0));
        let packed = repeated(&zero, order.min(BLOCK) * PACKED_SLOTS.min(order / LANES));
        Self { simd, packed, supports: Default::default() }
    }

    pub(super) fn subtract(&mut self, c: Matrix<'_, F>, a: Matrix<'_, F>, b: Matrix<'_, F>) {
        let simd = self.simd;
        self.subtract_with(
            c,
            a,
            #[inline(always)]
            |i, slot| load(simd, &b.slots(i)[slot]),
        );
    }

    /// The same, where `b` gives each slot of each row of B.
    #[inline(always)]
    pub(super) fn subtract_with(
        &mut self,
        c: Matrix<'_, F>,
        a: Matrix<'_, F>,
        b: impl Fn(usize, usize) -> F::Lanes<S>,
    ) {
        let depth = a.cols;
        for first in (0..c.width()).step_by(PACKED_SLOTS) {
            let end = c.width().min(first + PACKED_SLOTS);
            vectorized!(self.simd, {
                // Eight rows at a time, so that both reading and writing go through consecutive memory.
                for rows in (0..depth).step_by(LANES) {
                    for (slot, column) in (first..end).zip(self.packed.chunks_exact_mut(depth)) {
                        for (i, target) in (rows..).zip(&mut column[rows..][..LANES]) {
                            *target = b(i, slot);
                        }
                    }
                }
            });
            self.subtract_packed(c.part(0..c.rows, first * LANES..end * LANES), a);
        }
    }

    #[inline(never)]
    fn subtract_packed(&mut self, c: Matrix<'_, F>, a: Matrix<'_, F>) {
        vectorized!(self.simd, {
            for (rows, column) in
                self.supports.iter_mut().zip(self.packed.chunks_exact(a.cols)).take(c.width())
            {
                *rows = support(
                    column.len(),
                    #[inline(always)]
                    |i| is_zero(column[i]),
                );
            }
            // Each shape fills about half of the registers with sums.
            match const { (size_of::<S::f64s>() >= size_of::<[f64; LANES]>(), F::IS_REAL) } {
                (true, true) => self.subtract_tiles::<8, 2>(c, a),
                (true, false) => self.subtract_tiles::<8, 1>(c, a),
                (false, true) if const { !S::IS_BASELINE } => self.subtract_tiles::<4, 1>(c, a),
                (false, _) => self.subtract_tiles::<2, 1>(c, a),
            }
        });
    }

    #[inline(always)]
    fn subtract_tiles<const ROWS: usize, const SLOTS: usize>(&self, c: Matrix<'_, F>, a: Matrix<'_, F>) {
        for top in (0..c.rows).step_by(ROWS) {
            let slots = support(
                a.width(),
                #[inline(always)]
                |slot| {
                    let mut sizes = Vector::splat(self.simd, 0.0);
                    for i in top..top + ROWS {
                        sizes += load(self.simd, &a.slots(i)[slot]).l1_norm();
                    }
                    is_zero(sizes)
                },
            );
            if slots.is_empty() {
                continue;
            }
            for left in 0..c.width() / SLOTS {
                self.subtract_tile::<ROWS, SLOTS>(c, a, [top, left * SLOTS], &slots);
            }
            if SLOTS > 1 {
                for left in c.width() / SLOTS * SLOTS..c.width() {
                    self.subtract_tile::<ROWS, 1>(c, a, [top, left], &slots);
                }
            }
        }
    }

    /// Updates the tile with this first row and slot. Its rows of A are zero outside `slots`.
    #[inline(always)]
    fn subtract_tile<const ROWS: usize, const SLOTS: usize>(
        &self,
        c: Matrix<'_, F>,
        a: Matrix<'_, F>,
        [top, left]: [usize; 2],
        slots: &Range<usize>,
    ) {
        let simd = self.simd;
        let supports = &self.supports[left..][..SLOTS];
        let start =
            supports.iter().fold(usize::MAX, |start, rows| start.min(rows.start / LANES)).max(slots.start);
        let end = supports.iter().fold(0, |end, rows| end.max(rows.end.div_ceil(LANES))).min(slots.end);
        if start >= end {
            return;
        }
        let len = (end - start) * LANES;
        let mut rows = [&[][..]; ROWS];
        for (i, row) in rows.iter_mut().enumerate() {
            *row = &a.row(top + i)[start * LANES..][..len];
        }
        let mut columns = [&[][..]; SLOTS];
        for (j, column) in columns.iter_mut().enumerate() {
            *column = &self.packed[(left + j) * a.cols + start * LANES..][..len];
        }
        let mut sums = [[F::Lanes::from_real(Vector::splat(simd, 0.0)); SLOTS]; ROWS];
        for k in 0..len {
            for (sums, row) in sums.iter_mut().zip(&rows) {
                let factor = splat(simd, row[k].get());
                for (sum, column) in sums.iter_mut().zip(&columns) {
                    *sum = sum.minus_product(factor, column[k]);
                }
            }
        }
        for (i, sums) in sums.iter().enumerate() {
            for (target, &sum) in c.slots(top + i)[left..][..SLOTS].iter().zip(sums) {
                store(load(simd, target).plus(sum), target);
            }
        }
    }
}

#[inline(always)]
fn is_zero<S: Simd>(values: impl Pivotable<S>) -> bool {
    values.l1_norm().simd_eq(0.0).bits() == u8::MAX
}

/// The positions below `len` from the first that is not zero to the last, or `len..0` if all are zero.
#[inline(always)]
fn support(len: usize, is_zero: impl Fn(usize) -> bool) -> Range<usize> {
    let (mut start, mut end) = (0, len);
    while start < len && is_zero(start) {
        start += 1;
    }
    while end > start && is_zero(end - 1) {
        end -= 1;
    }
    if start == len { len..0 } else { start..end }
}
