//! All minors of eight small matrices at once, one in each lane, in the arithmetic of
//! [`SmallTree`](super::small_tree::SmallTree). That kernel spends half its time at order 8, and most of it
//! below, on steps in which its lanes repeat each other.

use ndarray::ArrayView3;

use super::small_tree::{MAX_GROWTH, are_accurate};
use super::threshold_levels::{Node, ThresholdSubtree};
use super::threshold_step::{Shape, Steps};
use crate::buffer::repeated;
use crate::simd::{
    DoubleBalls, Enclosures, KernelFloat, LANES, LaneArithmetic, Pivotable, Simd, Vector, vectorized,
};

pub(crate) trait StackKernel<F>: Send {
    /// The minors in binary order, from that of the empty set on, and a bit for each matrix whose minors are all
    /// proved to meet the relative limit of the default contract.
    fn run(&mut self, matrices: ArrayView3<'_, F>) -> (&[[F; LANES]], u8);
}

pub(crate) struct SmallStack<S: Simd, F: KernelFloat> {
    simd: S,
    entries: Vec<[F; LANES]>,
    root: Vec<DoubleBalls<S, F>>,
    subtree: ThresholdSubtree<S, DoubleBalls<S, F>>,
    enclosures: Vec<Enclosures<S, F::Lanes<S>>>,
    values: Vec<[F; LANES]>,
}

impl<S: Simd, F: KernelFloat> SmallStack<S, F> {
    /// Room for matrices up to this order.
    pub(crate) fn new(simd: S, order: usize) -> Self {
        let (one, zeros) = (DoubleBalls::<S, F>::one(simd), [F::zero(); LANES]);
        Self {
            simd,
            entries: repeated(&zeros, order * order),
            root: repeated(&one, order * order),
            subtree: ThresholdSubtree::new(simd, order),
            enclosures: repeated(&one.enclosures(), 1 << order),
            values: repeated(&zeros, 1 << order),
        }
    }
}

impl<S: Simd, F: KernelFloat> StackKernel<F> for SmallStack<S, F> {
    fn run(&mut self, matrices: ArrayView3<'_, F>) -> (&[[F; LANES]], u8) {
        let (simd, n) = (self.simd, matrices.dim().1);
        gather(matrices, &mut self.entries);
        let accurate = vectorized!(simd, {
            let mut largest = Vector::splat(simd, f64::MIN_POSITIVE);
            for (target, entries) in self.root.iter_mut().zip(&self.entries[..n * n]) {
                *target = LaneArithmetic::load(simd, entries);
                largest = largest.max(target.l1_norm());
            }
            let root =
                Node { entries: &self.root, shape: Shape::square(n), undecided: n, steps: Steps::none(simd) };
            let enclosures = &mut self.enclosures[..1 << n];
            let mut passes = self.subtree.run(&root, largest * MAX_GROWTH, enclosures).simd_lt(f64::INFINITY);
            for (minors, values) in enclosures.iter().zip(&mut self.values) {
                passes = passes & are_accurate(minors);
                minors.values.store(values);
            }
            passes.bits()
        });
        (&self.values[..1 << n], accurate)
    }
}

/// Puts each matrix in a lane, by rows.
fn gather<F: Copy>(matrices: ArrayView3<'_, F>, entries: &mut [[F; LANES]]) {
    for (lane, matrix) in (0..LANES).zip(matrices.outer_iter()) {
        match matrix.as_slice() {
            Some(by_rows) => entries.iter_mut().zip(by_rows).for_each(|(lanes, &entry)| lanes[lane] = entry),
            None => entries.iter_mut().zip(matrix).for_each(|(lanes, &entry)| lanes[lane] = entry),
        }
    }
}
