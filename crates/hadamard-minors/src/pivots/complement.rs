//! Schur complements, up to what leaves the ratios of their pivots alone: a common factor,
//! transposition, and permuting and negating rows and columns.

use std::sync::Arc;

use crate::Hadamard;
use crate::normal_form::NormalForm;

/// Up to this order, the entries fit 32 bits once their common factor is out: by Jacobi's
/// identity they are minors of order 16 at most over 2¹⁵.
pub(super) const LARGEST: usize = 32;

/// A square matrix of integers with no common factor, row by row, each in as few bytes as it needs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Complement(Arc<[u8]>);

/// How the rows and columns of a complement lie in the matrix that it came from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrangement {
    /// The pivots that were taken, and then where the complement's rows and columns come from.
    pub(super) orders: [[u8; LARGEST]; 2],
    pub(super) is_transposed: bool,
}

/// The next pivot over the present one, in lowest terms.
pub(super) type Ratio = [u64; 2];

/// The result of one pivot.
pub(super) struct Step {
    pub(super) complement: Complement,
    pub(super) arrangement: Arrangement,
    pub(super) ratio: Ratio,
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

    /// This one after `depth` pivots, followed by `step` on the complement of order `size` that is left there.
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

impl Complement {
    fn new(entries: impl Iterator<Item = i32>) -> Self {
        let mut bytes = Vec::with_capacity(512);
        for entry in entries {
            match i8::try_from(entry) {
                Ok(short) if short != i8::MIN => bytes.push(short as u8),
                _ => bytes.extend([i8::MIN as u8].into_iter().chain(entry.to_le_bytes())),
            }
        }
        Self(bytes.into())
    }

    pub(super) fn of(h: &Hadamard) -> Self {
        Self::new(h.0.iter().map(|&sign| sign.into()))
    }

    pub(super) fn entries(&self) -> Entries {
        let (mut bytes, mut values) = (self.0.iter().copied(), Vec::with_capacity(self.0.len()));
        while let Some(byte) = bytes.next() {
            let long = || i32::from_le_bytes(std::array::from_fn(|_| bytes.next().unwrap_or_default()));
            values.push(Some(byte as i8).filter(|&short| short != i8::MIN).map_or_else(long, i32::from));
        }
        Entries {
            size: values.len().isqrt(),
            largest: values.iter().map(|value| value.abs()).max().unwrap_or(0),
            values,
        }
    }
}

pub(super) struct Entries {
    pub(super) size: usize,
    values: Vec<i32>,
    largest: i32,
}

impl Entries {
    pub(super) fn is_pivot(&self, [i, j]: [usize; 2]) -> bool {
        self.values[i * self.size + j].abs() == self.largest
    }

    pub(super) fn pivots(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.size).flat_map(|i| (0..self.size).map(move |j| [i, j])).filter(|&place| self.is_pivot(place))
    }

    /// Eliminates on one pivot, of a matrix of order 2 or more.
    pub(super) fn step(&self, [row, col]: [usize; 2], form: &mut NormalForm) -> Step {
        let (size, at) = (self.size - 1, |i: usize, j: usize| i64::from(self.values[i * self.size + j]));
        let past = |index: usize, pivot: usize| index + usize::from(index >= pivot);
        let mut crossed = Vec::with_capacity(size * size);
        for i in (0..size).map(|i| past(i, row)) {
            crossed.extend(
                (0..size).map(|j| past(j, col)).map(|j| at(row, col) * at(i, j) - at(i, col) * at(row, j)),
            );
        }
        let common = crossed.iter().fold(0, |common, entry| gcd(entry.unsigned_abs(), common)).max(1) as i64;
        form.arrange(size, size, |i, j| (crossed[i * size + j] / common) as i32);

        let mut arrangement = Arrangement { is_transposed: form.is_transposed(), ..Arrangement::identity() };
        for (side, pivot) in [row, col].into_iter().enumerate() {
            let order = form.orders()[side ^ usize::from(form.is_transposed())];
            let places = [pivot].into_iter().chain(order.iter().map(|&index| past(index, pivot)));
            arrangement.orders[side].iter_mut().zip(places).for_each(|(slot, place)| *slot = place as u8);
        }
        let ratio = [
            crossed.iter().map(|entry| entry.unsigned_abs()).max().unwrap_or(0),
            at(row, col).unsigned_abs().pow(2),
        ];
        let complement = Complement::new(
            (0..size).flat_map(|i| (0..size).map(move |j| (i, j))).map(|(i, j)| form.entry(i, j)),
        );
        Step { complement, arrangement, ratio: ratio.map(|part| part / gcd(ratio[0], ratio[1])) }
    }
}
