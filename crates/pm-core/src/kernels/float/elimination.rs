//! The steps of LU factorization with partial pivoting that the float kernels share.

use pm_types::Wide;

use crate::buffer::repeated;
use crate::kernels::pivot::{after_swap, find_pivot, in_pivot_row};
use crate::simd::{LaneArithmetic, Mask, Simd, Vector, vectorized};

/// Chooses each lane's pivot in `column`, and fills `swaps` and `multipliers`, which are one element
/// shorter. Returns the pivots, negated where rows were exchanged.
#[inline(always)]
pub(crate) fn choose_pivots<S: Simd, E: LaneArithmetic<S>>(
    column: &[E],
    swaps: &mut [Mask<S>],
    multipliers: &mut [E],
) -> E {
    let (mut pivot, swapped) = find_pivot(column, swaps);
    let reciprocal = pivot.reciprocal();
    for (i, multiplier) in multipliers.iter_mut().enumerate() {
        let entry = after_swap(column, swaps, i);
        *multiplier = entry.times(reciprocal);
        pivot = pivot.with_column_entry(entry);
    }
    E::select(swapped, pivot.negated(), pivot)
}

/// Applies the exchanges and multipliers to the column `source`, and writes it to `target` without the
/// pivot row.
#[inline(always)]
pub(crate) fn reduce_column<S: Simd, E: LaneArithmetic<S>>(
    source: &[E],
    swaps: &[Mask<S>],
    multipliers: &[E],
    target: &mut [E],
) {
    let above = in_pivot_row(source, swaps);
    for i in 0..swaps.len() {
        target[i] = after_swap(source, swaps, i).minus_product(multipliers[i], above);
    }
}

/// Scratch space for steps of elimination whose size is known only at run time.
pub(crate) struct Eliminator<S: Simd, E> {
    simd: S,
    swaps: Vec<Mask<S>>,
    multipliers: Vec<E>,
}

impl<S: Simd, E: LaneArithmetic<S>> Eliminator<S, E> {
    pub(crate) fn new(simd: S, order: usize) -> Self {
        Self { simd, swaps: repeated(&Mask::none(simd), order), multipliers: repeated(&E::one(simd), order) }
    }

    /// Eliminates the column `columns.1` from the columns `columns.0`, and returns the signed pivots.
    /// All kernels share this one copy for each arithmetic.
    #[inline(never)]
    pub(crate) fn eliminate(&mut self, columns: (&[E], &[E]), child: &mut [E]) -> E {
        vectorized!(self.simd, eliminate(columns, child, &mut self.swaps, &mut self.multipliers))
    }
}

#[inline(always)]
fn eliminate<S: Simd, E: LaneArithmetic<S>>(
    (mut rest, column): (&[E], &[E]),
    mut child: &mut [E],
    swaps: &mut [Mask<S>],
    multipliers: &mut [E],
) -> E {
    let m = column.len();
    let (swaps, multipliers) = (&mut swaps[..m - 1], &mut multipliers[..m - 1]);
    let pivot = choose_pivots(column, swaps, multipliers);
    // Four columns at a time share each mask and multiplier.
    while const { E::IS_CHEAP && !S::IS_BASELINE }
        && let Some(sources) = rest.split_off(..4 * m)
    {
        let sources: [&[E]; 4] = std::array::from_fn(|j| &sources[j * m..][..m]);
        let targets: [&mut [E]; 4] =
            std::array::from_fn(|_| &mut child.split_off_mut(..m - 1).unwrap_or_default()[..m - 1]);
        let last = [sources[0][m - 1], sources[1][m - 1], sources[2][m - 1], sources[3][m - 1]];
        let mut above = last;
        for i in 0..m - 1 {
            let swap = swaps[i];
            for j in 0..4 {
                above[j] = E::select(swap, sources[j][i], above[j]);
            }
        }
        for i in 0..m - 1 {
            let (swap, multiplier) = (swaps[i], multipliers[i]);
            for j in 0..4 {
                targets[j][i] = E::select(swap, last[j], sources[j][i]).minus_product(multiplier, above[j]);
            }
        }
    }
    while let (Some(source), Some(target)) = (rest.split_off(..m), child.split_off_mut(..m - 1)) {
        reduce_column(source, swaps, multipliers, target);
    }
    pivot
}

/// `product` times the determinant of two columns of length 2, which needs no pivot to be stable.
#[inline(always)]
pub(crate) fn two_by_two<S: Simd, E: LaneArithmetic<S>>(product: E, left: &[E], right: &[E]) -> E {
    product.times(right[1]).times(left[0]).minus_product(product.times(right[0]), left[1])
}

/// A product of pivots is brought back near 1 once it has grown or shrunk by this factor. The ranges in
/// `unscaling` leave room for it, and would not for a much larger one.
pub(crate) const DRIFT: f64 = (1_u64 << 32) as f64;

/// The product of the pivots so far: eight mantissas, and one power of two that they share.
#[derive(Clone, Copy)]
pub(crate) struct Product<E> {
    pub(crate) lanes: E,
    pub(crate) exponent: i64,
}

impl<E> Product<E> {
    #[inline(always)]
    pub(crate) fn times<S: Simd>(self, pivot: E) -> Self
    where
        E: LaneArithmetic<S>,
    {
        let lanes = self.lanes.times(pivot);
        let sizes = lanes.l1_norm();
        if sizes.simd_gt(1.0 / DRIFT).bits() != 0 && sizes.simd_lt(DRIFT).bits() == u8::MAX {
            return Self { lanes, ..self };
        }
        let (factor, shift) = normalizer(sizes.reduce_max());
        Self { lanes: lanes.scaled(Vector::splat(sizes.simd(), factor)), exponent: self.exponent + shift }
    }
}

/// A power of two that brings `size` near 1, and the exponent that it takes away.
#[inline(always)]
pub(crate) fn normalizer(size: f64) -> (f64, i64) {
    /// Keeps the power of two a normal float.
    const MAX_SHIFT: i64 = 1000;
    let shift = Wide::new(size, 0).exponent().clamp(-MAX_SHIFT, MAX_SHIFT);
    (Wide::new(1.0, -shift).to_float(), shift)
}
