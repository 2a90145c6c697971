//! The residual P·A − L·U with about 20 bits more than floats hold, by the splitting of Ozaki, Ogita, Oishi
//! and Rump (2012).
//!
//! Each factor is the sum of a *head*, which is rounded to a coarse grid, and a *tail*. The product of the
//! heads is exact in floats. The rest of L·U is so small that its rounding errors hardly matter.

use std::ops::Range;

use pm_types::Wide;

use super::lu::{Factors, Triangle};
use super::matrix::{Matrix, load, squared_moduli, store, total};
use super::product::{BLOCK, Multiplier};
use crate::buffer::repeated;
use crate::numbers::normal_power_of_two;
use crate::simd::{FloatVector, KernelFloat, LANES, Pivotable, Simd, Vector, vectorized};

/// The grids of the factors, and the norms that an error bound needs.
pub(super) struct Splitting {
    /// The spacing of the grid, for L and for U.
    units: [f64; 2],
    /// A bound on the Frobenius norm of |L|·|U|.
    pub(super) product_norm: f64,
    /// The same for |head of L|·|tail of U| + |tail of L|·|U|.
    pub(super) inexact_norm: f64,
}

impl Splitting {
    pub(super) fn new<S: Simd, F: KernelFloat>(simd: S, factors: &Factors<'_, F>) -> Self {
        let order = factors.rows.len();
        let mut lower_columns = repeated(&[0.0; LANES], order / LANES);
        let mut upper_rows = repeated(&0.0, order);
        let largest = vectorized!(simd, {
            let zero = Vector::splat(simd, 0.0);
            let (mut of_lower, mut of_upper) = (zero, zero);
            for (i, upper_row) in upper_rows.iter_mut().enumerate() {
                for (slot, sums) in lower_columns[..i / LANES + 1].iter_mut().enumerate() {
                    let entries = factors.slot(simd, Triangle::Lower, i, slot);
                    *sums = (Vector::from_array(simd, sums) + squared_moduli(entries)).to_array();
                    of_lower = of_lower.max(entries.l1_norm());
                }
                let mut sums = zero;
                for slot in i / LANES..order / LANES {
                    let entries = factors.slot(simd, Triangle::Upper, i, slot);
                    sums += squared_moduli(entries);
                    of_upper = of_upper.max(entries.l1_norm());
                }
                *upper_row = total(sums);
            }
            [of_lower.reduce_max(), of_upper.reduce_max()]
        });
        Self::of_sizes(lower_columns.as_flattened(), &upper_rows, largest, if F::IS_REAL { 1 } else { 2 })
    }

    /// From the squared norms of the columns of L and the rows of U, the largest entry of each factor, and the
    /// number of real parts of an entry.
    fn of_sizes(lower_columns: &[f64], upper_rows: &[f64], largest: [f64; 2], parts: usize) -> Self {
        let order = upper_rows.len();
        // A head is at most 2^`bits` units, so a sum of products of heads is an integer of at most 53 bits.
        let bits = i64::from((f64::MANTISSA_DIGITS - (parts * order).next_power_of_two().ilog2()) / 2);
        let units =
            largest.map(|largest| Wide::new(1.0, Wide::new(largest, 0).exponent() + 1 - bits).to_float());
        // A tail is at most half a unit in each part, and a head is at most twice its entry.
        let tail_norm = |unit: f64| unit / 2.0 * ((parts * order * (order + 1) / 2) as f64).sqrt();
        let norm = |squares: &[f64]| squares.iter().sum::<f64>().sqrt();
        Self {
            units,
            product_norm: lower_columns
                .iter()
                .zip(upper_rows)
                .map(|(column, row)| (column * row).sqrt())
                .sum(),
            inexact_norm: 2.0 * norm(lower_columns) * tail_norm(units[1])
                + tail_norm(units[0]) * norm(upper_rows),
        }
    }

    #[inline(always)]
    fn piece<S: Simd, F: KernelFloat>(
        &self,
        simd: S,
        factors: &Factors<'_, F>,
        (triangle, piece): (Triangle, Piece),
        [i, slot]: [usize; 2],
    ) -> F::Lanes<S> {
        let whole = factors.slot(simd, triangle, i, slot);
        // The last bit of this number is one unit, so adding it rounds to the grid.
        let rounder = self.units[triangle as usize] * (1.5 * normal_power_of_two(52));
        let rounder = F::Lanes::from_parts([Vector::splat(simd, rounder); 2]);
        let head = whole.plus(rounder).plus(rounder.negated());
        match piece {
            Piece::Head => head,
            Piece::Tail => whole.plus(head.negated()),
            Piece::Whole => whole,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    Head,
    Tail,
    Whole,
}

/// Space for up to [`BLOCK`] rows of the residual.
pub(super) struct Residual<'a, F> {
    /// The negated product of the heads, and in the end the residual.
    pub(super) exact: Matrix<'a, F>,
    /// The negated rest of L·U.
    pub(super) inexact: Matrix<'a, F>,
    /// A piece of a square submatrix of L.
    pub(super) lower: Matrix<'a, F>,
}

impl<'a, F: KernelFloat> Residual<'a, F> {
    /// These rows of P·A − L·U.
    pub(super) fn rows<S: Simd>(
        &self,
        multiplier: &mut Multiplier<S, F>,
        a: Matrix<'_, F>,
        factors: &Factors<'_, F>,
        splitting: &Splitting,
        rows: Range<usize>,
    ) -> Matrix<'a, F> {
        let simd = multiplier.simd;
        self.exact.clear();
        self.inexact.clear();
        for first in (0..rows.end).step_by(BLOCK) {
            let lower = self.lower.part(0..rows.len(), 0..BLOCK.min(rows.end - first));
            for (new_lower, of_upper, sum) in [
                (Some(Piece::Head), Piece::Head, self.exact),
                (None, Piece::Tail, self.inexact),
                (Some(Piece::Tail), Piece::Whole, self.inexact),
            ] {
                if let Some(of_lower) = new_lower {
                    vectorized!(simd, {
                        for (i, row) in rows.clone().enumerate() {
                            for (slot, target) in (first / LANES..).zip(lower.slots(i)) {
                                store(
                                    splitting.piece(simd, factors, (Triangle::Lower, of_lower), [row, slot]),
                                    target,
                                );
                            }
                        }
                    });
                }
                multiplier.subtract_with(
                    sum.part(0..rows.len(), first..a.cols),
                    lower,
                    #[inline(always)]
                    |i, slot| {
                        splitting.piece(
                            simd,
                            factors,
                            (Triangle::Upper, of_upper),
                            [first + i, first / LANES + slot],
                        )
                    },
                );
            }
        }
        vectorized!(simd, {
            for (i, &row) in factors.rows[rows.clone()].iter().enumerate() {
                for ((sum, entries), rest) in
                    self.exact.slots(i).iter().zip(a.slots(row)).zip(self.inexact.slots(i))
                {
                    store(load(simd, entries).plus(load(simd, sum)).plus(load(simd, rest)), sum);
                }
            }
        });
        self.exact.part(0..rows.len(), 0..a.cols)
    }
}
