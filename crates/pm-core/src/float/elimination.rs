//! The steps of LU factorization with partial pivoting that the float kernels share.

use fearless_simd::Simd;
use pm_types::Wide;

use super::lanes::Arithmetic;
use crate::instructions::vectorized;
use crate::pivot::{after_swap, find_pivot, in_pivot_row};
use crate::vector::{Mask, Vector};

/// Chooses the pivots of `column`, and fills `swaps` and `multipliers`, which are one
/// place shorter. Returns the pivots, with the sign of the row exchange.
#[inline(always)]
pub(crate) fn prepare<S: Simd, E: Arithmetic<S>>(
    column: &[E],
    swaps: &mut [Mask<S>],
    multipliers: &mut [E],
) -> E {
    let (mut pivot, swapped) = find_pivot(column, swaps);
    let reciprocal = pivot.reciprocal();
    for (i, multiplier) in multipliers.iter_mut().enumerate() {
        let entry = after_swap(column, swaps, i);
        *multiplier = entry.times(reciprocal);
        pivot = pivot.beside(entry);
    }
    E::select(swapped, pivot.negated(), pivot)
}

/// Applies a prepared elimination to `source`, which goes to `target` without the pivot row.
#[inline(always)]
pub(crate) fn reduce<S: Simd, E: Arithmetic<S>>(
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

/// Room for steps of elimination, up to some order.
pub(crate) struct Eliminator<S: Simd, E> {
    simd: S,
    swaps: Vec<Mask<S>>,
    multipliers: Vec<E>,
}

impl<S: Simd, E: Arithmetic<S>> Eliminator<S, E> {
    pub(crate) fn new(simd: S, order: usize) -> Self {
        Self { simd, swaps: vec![Mask::none(simd); order], multipliers: vec![E::one(simd); order] }
    }

    /// One whole step: eliminates the second of `columns` from those in the first, and returns the signed pivots.
    #[inline(always)]
    pub(crate) fn eliminate(&mut self, columns: (&[E], &[E]), child: &mut [E]) -> E {
        vectorized!(self.simd, eliminate(columns, child, &mut self.swaps, &mut self.multipliers))
    }
}

#[inline(always)]
fn eliminate<S: Simd, E: Arithmetic<S>>(
    (mut rest, column): (&[E], &[E]),
    mut child: &mut [E],
    swaps: &mut [Mask<S>],
    multipliers: &mut [E],
) -> E {
    let m = column.len();
    let (swaps, multipliers) = (&mut swaps[..m - 1], &mut multipliers[..m - 1]);
    let pivot = prepare(column, swaps, multipliers);
    // Four columns at a time share each mask and multiplier.
    while let Some(sources) = rest.split_off(..4 * m) {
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
        reduce(source, swaps, multipliers, target);
    }
    pivot
}

/// `product` times the determinant of two columns of length 2, which needs no pivot to be stable.
#[inline(always)]
pub(crate) fn two_by_two<S: Simd, E: Arithmetic<S>>(product: E, left: &[E], right: &[E]) -> E {
    product.times(right[1]).times(left[0]).minus_product(product.times(right[0]), left[1])
}

/// A product of pivots is brought back near 1 once it has grown or shrunk by this factor.
pub(crate) const DRIFT: f64 = (1_u64 << 32) as f64;

/// The pivots so far, as eight mantissas and one power of two.
#[derive(Clone, Copy)]
pub(crate) struct Product<E> {
    pub(crate) lanes: E,
    pub(crate) exponent: i64,
}

impl<E> Product<E> {
    #[inline(always)]
    pub(crate) fn times<S: Simd>(self, pivot: E) -> Self
    where
        E: Arithmetic<S>,
    {
        let lanes = self.lanes.times(pivot);
        let sizes = lanes.size();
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
    let shift = Wide::new(size, 0).exponent().clamp(-1000, 1000);
    (Wide::new(1.0, -shift).to_float(), shift)
}
