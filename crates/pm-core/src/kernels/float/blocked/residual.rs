//! The residual P·A − L·U with about 20 bits more than floats hold, by the splitting of Ozaki, Ogita, Oishi
//! and Rump (2012).
//!
//! Each factor is the sum of a *head*, which is rounded to a coarse grid, and a *tail*. The product of the
//! heads is exact in floats. The rest of L·U is so small that its rounding errors hardly matter.

use std::ops::Range;

use pm_types::Wide;

use super::lu::{Factors, Triangle};
use super::matrix::{Matrix, Squares, store};
use super::product::{BLOCK, Multiplier};
use crate::numbers::normal_power_of_two;
use crate::simd::{FloatVector, KernelFloat, LANES, LaneArithmetic, Pivotable, Simd, Vector, vectorized};

/// The sizes of the factors, and the grids that follow from them. Each pair is for L and for U.
pub(super) struct Splitting {
    /// The spacing of the grid.
    units: [f64; 2],
    /// A bound on the Frobenius norm of |L|·|U|.
    pub(super) product_norm: f64,
    /// The same for |head of L|·|tail of U| + |tail of L|·|U|.
    pub(super) inexact_norm: f64,
}

impl Splitting {
    pub(super) fn new<F: KernelFloat>(factors: &Factors<F>) -> Self {
        let order = factors.rows.len();
        let mut lower_columns = vec![Squares::default(); order / LANES];
        let mut upper_rows = vec![Squares::default(); order];
        let mut largest = [[0.0; LANES]; 2];
        let mut visit = |triangle: Triangle, i: usize, slot: usize, squares: &mut Squares| {
            let entries = factors.slot(triangle, i, slot);
            squares.add(&entries);
            for (largest, entry) in largest[triangle as usize].iter_mut().zip(entries) {
                *largest = if entry.l1_norm() > *largest { entry.l1_norm() } else { *largest };
            }
        };
        for (i, upper_row) in upper_rows.iter_mut().enumerate() {
            (0..i / LANES + 1).for_each(|slot| visit(Triangle::Lower, i, slot, &mut lower_columns[slot]));
            (i / LANES..order / LANES).for_each(|slot| visit(Triangle::Upper, i, slot, upper_row));
        }
        let (mut product_norm, mut lower_squares, mut upper_squares) = (0.0, 0.0, 0.0);
        for (column_squares, row) in lower_columns.iter().flat_map(|squares| squares.0).zip(upper_rows) {
            product_norm += column_squares.sqrt() * row.norm();
            lower_squares += column_squares;
            upper_squares += row.norm() * row.norm();
        }

        // A head is at most 2^`bits` units, so a sum of products of heads is an integer of at most 53 bits.
        let parts = if F::IS_REAL { 1 } else { 2 };
        let bits = i64::from((f64::MANTISSA_DIGITS - (parts * order).next_power_of_two().ilog2()) / 2);
        let units = largest.map(|lanes| {
            let largest = lanes.into_iter().fold(0.0, f64::max);
            Wide::new(1.0, Wide::new(largest.min(f64::MAX), 0).exponent() + 1 - bits).to_float()
        });
        // A tail is at most half a unit in each part, and a head is at most twice its entry.
        let [lower_tail, upper_tail] =
            units.map(|unit| unit / 2.0 * ((parts * order * (order + 1) / 2) as f64).sqrt());
        let inexact_norm = 2.0 * lower_squares.sqrt() * upper_tail + lower_tail * upper_squares.sqrt();
        Self { units, product_norm, inexact_norm }
    }
}

#[derive(Clone, Copy)]
enum Piece {
    Head,
    Tail,
    Whole,
}

#[inline(always)]
fn piece_of<S: Simd, F: KernelFloat>(simd: S, entries: &[F; LANES], piece: Piece, unit: f64) -> F::Lanes<S> {
    let whole = F::Lanes::load(simd, entries);
    // The last bit of this number is one unit, so adding it rounds to the grid.
    let rounder = F::Lanes::from_parts([Vector::splat(simd, unit * 1.5 * normal_power_of_two(52)); 2]);
    let head = whole.plus(rounder).plus(rounder.negated());
    match piece {
        Piece::Head => head,
        Piece::Tail => whole.plus(head.negated()),
        Piece::Whole => whole,
    }
}

/// Up to [`BLOCK`] rows of the residual at a time.
pub(super) struct Residual<F> {
    /// The negated product of the heads, and in the end the residual.
    exact: Matrix<F>,
    /// The negated rest of L·U.
    inexact: Matrix<F>,
    /// A piece of a submatrix of L.
    lower: Matrix<F>,
}

impl<F: KernelFloat> Residual<F> {
    pub(super) fn new(order: usize) -> Self {
        let side = order.min(BLOCK);
        Self {
            exact: Matrix::zeros(side, order),
            inexact: Matrix::zeros(side, order),
            lower: Matrix::zeros(side, side),
        }
    }

    /// A matrix that starts with these rows of P·A − L·U.
    pub(super) fn rows<S: Simd>(
        &mut self,
        multiplier: &mut Multiplier<S, F>,
        a: &Matrix<F>,
        factors: &Factors<F>,
        splitting: &Splitting,
        rows: Range<usize>,
    ) -> &mut Matrix<F> {
        let simd = multiplier.simd;
        let [lower_unit, upper_unit] = splitting.units;
        self.exact.clear();
        self.inexact.clear();
        for first in (0..rows.end).step_by(BLOCK) {
            let lower = self.lower.view().part(0..rows.len(), 0..BLOCK.min(rows.end - first));
            for (of_lower, of_upper) in
                [(Piece::Head, Piece::Head), (Piece::Head, Piece::Tail), (Piece::Tail, Piece::Whole)]
            {
                // The second product uses the same piece of L as the first.
                if !matches!(of_upper, Piece::Tail) {
                    vectorized!(simd, {
                        for i in 0..rows.len() {
                            for (slot, target) in (first / LANES..).zip(lower.slots(i)) {
                                let entries = factors.slot(Triangle::Lower, rows.start + i, slot);
                                store(piece_of(simd, &entries, of_lower, lower_unit), target);
                            }
                        }
                    });
                }
                let sum = if matches!(of_upper, Piece::Head) { &mut self.exact } else { &mut self.inexact };
                multiplier.subtract_with(
                    sum.view().part(0..rows.len(), first..a.rows()),
                    lower,
                    #[inline(always)]
                    |i, slot| {
                        piece_of(
                            simd,
                            &factors.slot(Triangle::Upper, first + i, first / LANES + slot),
                            of_upper,
                            upper_unit,
                        )
                    },
                );
            }
        }
        for (i, &row) in factors.rows[rows].iter().enumerate() {
            let terms = a.row(row).as_flattened().iter().zip(self.inexact.row(i).as_flattened());
            for (sum, (&entry, &rest)) in self.exact.row_mut(i).as_flattened_mut().iter_mut().zip(terms) {
                *sum = (entry + *sum) + rest;
            }
        }
        &mut self.exact
    }
}
