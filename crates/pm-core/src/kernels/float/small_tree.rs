//! All minors of a small matrix, by [threshold pivoting](super::threshold_step) in double-doubles with a bound
//! on each error. The bounds hold for any matrix, so nothing is tested or scaled beforehand. The smallest
//! matrices try a Laplace [expansion](super::expansion) first.

use ndarray::ArrayView2;

use super::expansion::{Expansion, holders};
use super::threshold_levels::{Node, ThresholdSubtree};
use super::threshold_step::{Shape, Steps, node_len, take};
use super::zero_test::{odd_lanes, set_to_zero};
use crate::buffer::repeated;
use crate::prepare::contract::Contract;
use crate::simd::{
    DoubleBalls, Enclosures, FloatVector, KernelFloat, LANE_BITS, LANES, LaneArithmetic, Mask, Pivotable,
    Simd, Vector, vectorized,
};

/// The limit on the growth of one step, over the largest entry. It cannot make a minor inaccurate. A lower one
/// delays more pivots, and a higher one leaves more error bounds too wide.
pub(super) const MAX_GROWTH: f64 = 1e6;

/// About 2⁹³⁰. Larger minors are left to the kernels that scale, since their sums could overflow.
const MAX_VALUE: f64 = 1e280;

/// The lanes whose minors are proved to meet the relative limit of the default contract.
#[inline(always)]
pub(super) fn are_accurate<S: Simd, E: FloatVector<S>>(minors: &Enclosures<S, E>) -> Mask<S> {
    minors.are_within(Contract::DEFAULT.relative) & minors.values.l1_norm().simd_lt(MAX_VALUE)
}

/// All minors in binary order, from that of the empty set on.
#[derive(Clone)]
pub(crate) struct AllMinors<F> {
    pub(crate) values: Vec<[F; LANES]>,
    /// A bit for each minor whose sign the rounding of the entries might change.
    pub(crate) uncertain: Vec<u8>,
}

pub(crate) trait SmallKernel<F>: Send {
    /// `None` unless every minor is proved to meet the relative limit of the default contract.
    fn run(&mut self, a: ArrayView2<'_, F>) -> Option<&AllMinors<F>>;
}

pub(crate) struct SmallTree<S: Simd, F: KernelFloat> {
    simd: S,
    /// The lanes that hold each of the three lowest indices.
    holders: [Mask<S>; LANE_BITS],
    expansion: Expansion<S, F>,
    /// Two buffers for the nodes in which those indices are decided.
    nodes: Vec<DoubleBalls<S, F>>,
    subtree: ThresholdSubtree<S, DoubleBalls<S, F>>,
    enclosures: Vec<Enclosures<S, F::Lanes<S>>>,
    minors: AllMinors<F>,
}

impl<S: Simd, F: KernelFloat> SmallTree<S, F> {
    /// Room for matrices up to this order.
    pub(crate) fn new(simd: S, order: usize) -> Self {
        let levels = order.saturating_sub(LANE_BITS);
        let one = DoubleBalls::<S, F>::one(simd);
        Self {
            simd,
            holders: std::array::from_fn(|index| holders(simd, index)),
            expansion: Expansion::new(simd),
            nodes: repeated(&one, 2 * node_len(levels + LANE_BITS)),
            subtree: ThresholdSubtree::new(simd, levels),
            enclosures: repeated(&one.enclosures(), 1 << levels),
            minors: AllMinors {
                values: vec![[F::zero(); LANES]; 1 << levels],
                uncertain: vec![0; 1 << levels],
            },
        }
    }

    /// Writes the root as [`root_entry`](super::threshold_step::root_entry) defines it, and returns the size of
    /// its largest entry. A matrix of order below 3 is padded with the identity.
    #[inline(always)]
    fn load(&mut self, a: ArrayView2<'_, F>, levels: usize) -> Vector<S> {
        let (simd, order) = (self.simd, levels + LANE_BITS);
        let index_at = |position: usize| position.checked_sub(levels).unwrap_or(position + LANE_BITS);
        let units = [DoubleBalls::<S, F>::load(simd, &[F::zero(); LANES]), DoubleBalls::<S, F>::one(simd)];
        let all = !Mask::none(simd);
        let mut largest = Vector::splat(simd, f64::MIN_POSITIVE);
        for row in 0..order {
            let i = index_at(row);
            for (col, target) in self.nodes[row * order..][..order].iter_mut().enumerate() {
                let j = index_at(col);
                let unit = units[usize::from(i == j)];
                let Some(&entry) = a.get([i, j]) else {
                    *target = unit;
                    continue;
                };
                let entry = DoubleBalls::<S, F>::load(simd, &[entry; LANES]);
                largest = largest.max(entry.l1_norm());
                let is_held = *self.holders.get(i).unwrap_or(&all) & *self.holders.get(j).unwrap_or(&all);
                *target = Pivotable::select(is_held, entry, unit);
            }
        }
        largest
    }
}

impl<S: Simd, F: KernelFloat> SmallKernel<F> for SmallTree<S, F> {
    fn run(&mut self, a: ArrayView2<'_, F>) -> Option<&AllMinors<F>> {
        let simd = self.simd;
        let levels = a.nrows().saturating_sub(LANE_BITS);
        if self.expansion.run(a, &mut self.minors.values) {
            self.minors.uncertain[..1 << levels].fill(0);
            return Some(&self.minors);
        }
        let is_accurate = vectorized!(simd, {
            let limit = self.load(a, levels) * MAX_GROWTH;
            let (mut parent, mut child) = self.nodes.split_at_mut(node_len(levels + LANE_BITS));
            let (mut shape, mut steps) = (Shape::square(levels + LANE_BITS), Steps::none(simd));
            for m in (levels + 1..=levels + LANE_BITS).rev() {
                shape = take((parent, shape), m, &limit, &mut steps, child);
                std::mem::swap(&mut parent, &mut child);
            }
            let node = Node { entries: parent, shape, undecided: levels, steps };
            let enclosures = &mut self.enclosures[..1 << levels];
            if self.subtree.run(&node, limit, enclosures).simd_lt(f64::INFINITY).bits() != u8::MAX {
                return false;
            }
            let mut zeros = None;
            for (slot, minors) in enclosures.iter().enumerate() {
                let values = &mut self.minors.values[slot];
                minors.values.store(values);
                self.minors.uncertain[slot] = minors.uncertain;
                let passes = are_accurate(minors);
                if passes.bits() != u8::MAX {
                    let below_one = (minors.values.l1_norm() + minors.errors).simd_lt(0.5).bits();
                    let zeros = zeros.get_or_insert_with(|| KnownZeros::new(a)).among(slot, below_one);
                    if zeros | passes.bits() != u8::MAX {
                        return false;
                    }
                    set_to_zero(values, zeros);
                }
            }
            true
        });
        is_accurate.then_some(&self.minors)
    }
}

/// The structures that prove a minor to be zero, which no error bound can.
struct KnownZeros {
    /// The minors are then integers too.
    has_integer_entries: bool,
    /// The minors of odd order then vanish.
    is_skew_symmetric: bool,
}

impl KnownZeros {
    #[cold]
    fn new<F: KernelFloat>(a: ArrayView2<'_, F>) -> Self {
        Self {
            has_integer_entries: a.iter().all(|entry| entry.re().fract() == 0.0 && entry.im().fract() == 0.0),
            is_skew_symmetric: a
                .indexed_iter()
                .all(|((i, j), &entry)| entry.is_finite() && entry == -a[[j, i]]),
        }
    }

    /// The lanes of a slot whose minors are zero, given those whose minors are below 1 in modulus.
    fn among(&self, slot: usize, below_one: u8) -> u8 {
        let odd = if self.is_skew_symmetric { odd_lanes(slot.count_ones()) } else { 0 };
        odd | if self.has_integer_entries { below_one } else { 0 }
    }
}
