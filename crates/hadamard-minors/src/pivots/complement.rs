//! Schur complements in a compact normal form.
//!
//! The ratios of later pivots do not change under scaling, transposition, or permuting and negating rows
//! and columns. So each complement is divided by the common factor of its entries, and put into its
//! [`NormalForm`].

use std::sync::Arc;

use crate::Hadamard;
use crate::normal_form::NormalForm;

/// The largest order of a search. Up to this order, the entries of a complement fit in 32 bits once their
/// common factor is removed: by Jacobi's identity they are minors of order at most 16, divided by 2¹⁵.
/// Beyond it they could overflow.
pub(super) const MAX_SEARCH_ORDER: usize = 32;

/// In the encoding of a [`SchurComplement`], this byte announces an entry of four bytes.
const ESCAPE: i8 = i8::MIN;

/// A square integer matrix whose entries have no common factor, stored by rows. A small entry takes one byte,
/// and any other takes [`ESCAPE`] and four more.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct SchurComplement(Arc<[u8]>);

/// Maps the rows and columns of a complement to those of the matrix that it came from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrangement {
    /// For the rows and for the columns: the indices of the pivots so far, followed by the original index
    /// of each line of the complement.
    pub(super) orders: [[u8; MAX_SEARCH_ORDER]; 2],
    pub(super) is_transposed: bool,
}

/// The absolute value of the next pivot divided by the current one, as a fraction in lowest terms.
pub(super) type PivotRatio = [u64; 2];

/// The result of one elimination step.
pub(super) struct Step {
    pub(super) complement: SchurComplement,
    pub(super) arrangement: Arrangement,
    pub(super) ratio: PivotRatio,
}

fn gcd(mut x: u64, mut y: u64) -> u64 {
    while y != 0 {
        (x, y) = (y, x % y);
    }
    x
}

impl Arrangement {
    pub(super) fn identity() -> Self {
        Self { orders: [std::array::from_fn(|i| i as u8); 2], is_transposed: false }
    }

    /// Composes this arrangement, which holds after `depth` pivots, with a `step` on the remaining
    /// complement of order `size`.
    pub(super) fn then(&self, depth: usize, size: usize, step: &Self) -> Self {
        let mut orders = self.orders;
        for side in 0..2 {
            let own = side ^ usize::from(self.is_transposed);
            (0..size).for_each(|i| {
                orders[own][depth + i] = self.orders[own][depth + usize::from(step.orders[side][i])]
            });
        }
        Self { orders, is_transposed: self.is_transposed != step.is_transposed }
    }
}

impl SchurComplement {
    fn new(entries: impl Iterator<Item = i32>) -> Self {
        let mut bytes = Vec::with_capacity(512);
        for entry in entries {
            match i8::try_from(entry) {
                Ok(short) if short != ESCAPE => bytes.push(short as u8),
                _ => bytes.extend([ESCAPE as u8].into_iter().chain(entry.to_le_bytes())),
            }
        }
        Self(bytes.into())
    }

    pub(super) fn of(h: &Hadamard) -> Self {
        Self::new(h.0.iter().map(|&sign| sign.into()))
    }

    pub(super) fn entries(&self) -> Entries {
        let mut bytes = self.0.iter().copied();
        let mut values = Vec::with_capacity(self.0.len());
        while let Some(byte) = bytes.next() {
            values.push(match byte as i8 {
                ESCAPE => i32::from_le_bytes(std::array::from_fn(|_| bytes.next().unwrap_or_default())),
                short => i32::from(short),
            });
        }
        Entries {
            size: values.len().isqrt(),
            largest: values.iter().map(|value| value.abs()).max().unwrap_or(0),
            values,
        }
    }
}

/// A decoded [`SchurComplement`], with the largest absolute value of its entries.
pub(super) struct Entries {
    pub(super) size: usize,
    values: Vec<i32>,
    largest: i32,
}

impl Entries {
    /// Whether complete pivoting may choose this entry.
    pub(super) fn is_pivot(&self, [i, j]: [usize; 2]) -> bool {
        self.values[i * self.size + j].abs() == self.largest
    }

    pub(super) fn pivots(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.size)
            .flat_map(|i| (0..self.size).map(move |j| [i, j]))
            .filter(|&position| self.is_pivot(position))
    }

    /// Eliminates one pivot. The matrix must have order 2 or more.
    pub(super) fn step(&self, [row, col]: [usize; 2], form: &mut NormalForm) -> Step {
        let size = self.size - 1;
        let at = |i: usize, j: usize| i64::from(self.values[i * self.size + j]);
        let skipping = |index: usize, pivot: usize| index + usize::from(index >= pivot);
        let mut minors = Vec::with_capacity(size * size);
        for i in (0..size).map(|i| skipping(i, row)) {
            minors.extend(
                (0..size)
                    .map(|j| skipping(j, col))
                    .map(|j| at(row, col) * at(i, j) - at(i, col) * at(row, j)),
            );
        }
        let common = minors.iter().fold(0, |common, entry| gcd(entry.unsigned_abs(), common)).max(1) as i64;
        form.arrange(size, size, |i, j| (minors[i * size + j] / common) as i32);

        let mut arrangement = Arrangement { is_transposed: form.is_transposed(), ..Arrangement::identity() };
        for (side, pivot) in [row, col].into_iter().enumerate() {
            let order = form.orders()[side ^ usize::from(form.is_transposed())];
            let positions = [pivot].into_iter().chain(order.iter().map(|&index| skipping(index, pivot)));
            arrangement.orders[side]
                .iter_mut()
                .zip(positions)
                .for_each(|(slot, position)| *slot = position as u8);
        }
        let ratio = [
            minors.iter().map(|entry| entry.unsigned_abs()).max().unwrap_or(0),
            at(row, col).unsigned_abs().pow(2),
        ];
        let complement = SchurComplement::new(
            (0..size).flat_map(|i| (0..size).map(move |j| (i, j))).map(|(i, j)| form.entry(i, j)),
        );
        Step { complement, arrangement, ratio: ratio.map(|part| part / gcd(ratio[0], ratio[1])) }
    }
}
