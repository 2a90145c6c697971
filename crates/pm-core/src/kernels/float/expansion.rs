//! All minors of a matrix of order at most 6, by Laplace expansion in double-doubles.
//!
//! It has more multiplications than elimination, but no division and no pivot, so at these orders it ends
//! sooner. The same expansion of the sizes of the entries gives the permanent, which bounds every error.

use std::collections::HashMap;

use ndarray::ArrayView2;

use crate::buffer::repeated;
use crate::kernels::path::lane_holds;
use crate::simd::{
    DoubleDouble, FloatVector, KernelFloat, LANE_BITS, LANES, LaneArithmetic, Mask, Pivotable, Simd, Vector,
    vectorized,
};

/// Above this order, elimination is faster.
const MAX_ORDER: usize = 6;

/// A minor is accepted above this fraction of its permanent. Rounding the entries moves it by less than a
/// fifth of that, so its sign is proved, and its relative error is below 10⁻¹³.
const MIN_RATIO: f64 = 1e-14;

/// The sizes of nonzero entries must lie within this factor of 1, so that no product of six of them
/// overflows, and no rounding error of one underflows.
const MAX_RANGE: f64 = 1e40;

/// The expansions for one order. Each is along the last row, and uses only the minors before it. The entries
/// by rows count as the first minors.
#[derive(Default)]
struct Recipe {
    /// The number of terms of each minor.
    orders: Vec<u8>,
    /// The positions of the entry and of the cofactor of each term. Their signs alternate, from plus.
    terms: Vec<[u8; 2]>,
    /// The position of the minors of each slot.
    slots: Vec<u8>,
}

impl Recipe {
    fn new(n: usize) -> Self {
        let (mut recipe, mut known) = (Self::default(), HashMap::new());
        for slot in 0..1 << (n - LANE_BITS) {
            let indices = slot << LANE_BITS | (LANES - 1);
            let position = recipe.add(n, [indices; 2], &mut known);
            recipe.slots.push(position);
        }
        recipe
    }

    /// Adds the minor on the rows and columns with these bit masks, and returns its position.
    fn add(&mut self, n: usize, [rows, cols]: [usize; 2], known: &mut HashMap<[usize; 2], u8>) -> u8 {
        let row = rows.ilog2() as usize;
        if rows.is_power_of_two() {
            return (row * n) as u8 + cols.ilog2() as u8;
        }
        if let Some(&position) = known.get(&[rows, cols]) {
            return position;
        }
        let held = (0..n).rev().filter(|col| cols >> col & 1 == 1);
        let terms: Vec<[u8; 2]> = held
            .map(|col| [(row * n + col) as u8, self.add(n, [rows ^ 1 << row, cols ^ 1 << col], known)])
            .collect();
        let position = (n * n + self.orders.len()) as u8;
        self.orders.push(terms.len() as u8);
        self.terms.extend(terms);
        known.insert([rows, cols], position);
        position
    }
}

/// Eight minors, and the permanents of the sizes of their entries.
type Expanded<S, F> = (DoubleDouble<<F as KernelFloat>::Lanes<S>>, Vector<S>);

pub(super) struct Expansion<S: Simd, F: KernelFloat> {
    simd: S,
    /// The lanes that hold each index. In the others, it has a unit row and a unit column.
    holders: [Mask<S>; MAX_ORDER],
    /// One for each order from 3 on.
    recipes: Vec<Recipe>,
    /// One for each position that a byte can name, so that no index has to be checked.
    minors: Vec<Expanded<S, F>>,
}

impl<S: Simd, F: KernelFloat> Expansion<S, F> {
    pub(super) fn new(simd: S) -> Self {
        Self {
            simd,
            holders: std::array::from_fn(|index| holders(simd, index)),
            recipes: (LANE_BITS..=MAX_ORDER).map(Recipe::new).collect(),
            minors: repeated(&(DoubleDouble::one(simd), Vector::splat(simd, 1.0)), 1 << u8::BITS),
        }
    }

    /// Stores the minors in binary order, from that of the empty set on. Returns whether all are accurate and
    /// have proved signs. A matrix of order below 3 is padded with the identity.
    #[inline(never)]
    pub(super) fn run(&mut self, a: ArrayView2<'_, F>, out: &mut [[F; LANES]]) -> bool {
        let (simd, n) = (self.simd, a.nrows().max(LANE_BITS));
        let Some(recipe) = self.recipes.get(n - LANE_BITS) else { return false };
        vectorized!(simd, {
            let minors = &mut self.minors[..1 << u8::BITS];
            let zero = Vector::splat(simd, 0.0);
            let (low, one) = (F::Lanes::from_real(zero), F::Lanes::one(simd));
            let (mut least, mut total) = (zero + 1.0, zero);
            for (i, row) in minors.chunks_exact_mut(n).take(n).enumerate() {
                for (j, (target, &holders)) in row.iter_mut().zip(&self.holders).enumerate() {
                    let unit = if i == j { one } else { low };
                    let high = match a.get([i, j]) {
                        Some(&entry) => F::Lanes::select(
                            self.holders[i] & holders,
                            F::Lanes::load(simd, &[entry; LANES]),
                            unit,
                        ),
                        None => unit,
                    };
                    let size = high.l1_norm();
                    least = least.min(size.simd_gt(0.0).select(size, zero + 1.0));
                    total += size;
                    *target = (DoubleDouble { high, low }, size);
                }
            }
            let mut terms = recipe.terms.iter();
            for (position, &order) in (n * n..).zip(&recipe.orders) {
                let Some(&[entry, cofactor]) = terms.next() else { break };
                let [entry, cofactor] = [minors[usize::from(entry)], minors[usize::from(cofactor)]];
                let (mut sum, mut permanent) = (entry.0.times(cofactor.0), entry.1 * cofactor.1);
                for (number, &[entry, cofactor]) in (1..order).zip(&mut terms) {
                    let [entry, cofactor] = [minors[usize::from(entry)], minors[usize::from(cofactor)]];
                    sum = sum
                        .minus_product(if number % 2 == 1 { entry.0 } else { entry.0.negated() }, cofactor.0);
                    permanent = entry.1.mul_add(cofactor.1, permanent);
                }
                minors[position] = (sum, permanent);
            }
            let mut passes = least.simd_gt(1.0 / MAX_RANGE) & total.simd_lt(MAX_RANGE);
            for (&position, slot) in recipe.slots.iter().zip(out) {
                let (minors, permanents) = minors[usize::from(position)];
                passes =
                    passes & (minors.l1_norm().simd_gt(permanents * MIN_RATIO) | permanents.simd_eq(0.0));
                minors.high.store(slot);
            }
            passes.bits() == u8::MAX
        })
    }
}

/// The lanes whose submatrices may hold an index.
pub(super) fn holders<S: Simd>(simd: S, index: usize) -> Mask<S> {
    Vector::from_array(simd, &std::array::from_fn(|lane| f64::from(lane_holds(lane, index)))).simd_gt(0.0)
}
