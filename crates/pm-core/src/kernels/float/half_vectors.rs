//! A chunk of the pivoted tree in plain floats, in the way that suits the instruction set.
//!
//! With AVX2, eight lanes take two of the sixteen registers, so the unrolled levels
//! spend their time on the stack. Half the lanes at a time need half the registers.

use fearless_simd::SimdBase;

use super::recursive_tree::RecursiveSubtree;
use super::unrolled_levels::unrolled_subtree;
use crate::kernels::pivot::{WORK_LEN, node_len};
use crate::simd::{FloatVector, LANES, LaneArithmetic, Mask, Pivotable, Simd, Vector, vectorized};

/// Four lanes of `E`.
///
/// Each operation is that of `E` on two copies, so it rounds the same. The compiler
/// drops the second copy, which nothing reads.
#[derive(Clone, Copy)]
struct Half<S: Simd, E: FloatVector<S>>(E::Half);

impl<S: Simd, E: FloatVector<S>> Half<S, E> {
    #[inline(always)]
    fn low(whole: E) -> Self {
        Self(whole.halves()[0])
    }

    #[inline(always)]
    fn twice(self) -> E {
        E::joined([self.0; 2])
    }
}

impl<S: Simd, E: FloatVector<S>> Pivotable<S> for Half<S, E> {
    #[inline(always)]
    fn l1_norm(self) -> Vector<S> {
        self.twice().l1_norm()
    }

    #[inline(always)]
    fn select(mask: Mask<S>, if_true: Self, if_false: Self) -> Self {
        Self::low(E::select(mask, if_true.twice(), if_false.twice()))
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self::low(self.twice().negated())
    }
}

impl<S: Simd, E: FloatVector<S>> LaneArithmetic<S> for Half<S, E> {
    type Scalar = E::Scalar;
    type Slot = Self;

    #[inline(always)]
    fn load(simd: S, values: &[E::Scalar; LANES]) -> Self {
        Self::low(E::load(simd, values))
    }

    #[inline(always)]
    fn store(self, slot: &mut Self) {
        *slot = self;
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self::low(self.twice().times(other.twice()))
    }

    #[inline(always)]
    fn minus_product(self, left: Self, right: Self) -> Self {
        Self::low(self.twice().minus_product(left.twice(), right.twice()))
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        Self::low(self.twice().reciprocal())
    }

    #[inline(always)]
    fn scaled(self, factors: Vector<S>) -> Self {
        Self::low(self.twice().scaled(factors))
    }
}

/// Scratch space for the levels within a chunk. Each instruction set uses one of the three fields.
pub(crate) struct PlainSubtree<S: Simd, E: FloatVector<S>> {
    whole: Vec<E>,
    halves: Vec<Half<S, E>>,
    recursive: Option<RecursiveSubtree<S, E>>,
}

impl<S: Simd, E: FloatVector<S>> PlainSubtree<S, E> {
    pub(crate) fn new() -> Self {
        Self { whole: Vec::new(), halves: Vec::new(), recursive: None }
    }

    /// Computes the 2^m slots of minors below a node with m ≥ 5 undecided indices.
    pub(crate) fn run(&mut self, simd: S, m: usize, node: &[E], product: E, out: &mut [E::Slot]) {
        if const { S::IS_BASELINE } {
            self.recursive.get_or_insert_with(|| RecursiveSubtree::new(simd)).run(m, node, &product, out);
        } else if const { S::f64s::LEN == LANES / 2 } {
            self.by_halves(simd, m, node, product, out);
        } else {
            self.at_once(simd, m, node, product, out);
        }
    }

    #[inline(always)]
    fn at_once(&mut self, simd: S, m: usize, node: &[E], product: E, out: &mut [E::Slot]) {
        self.whole.resize(WORK_LEN, product);
        unrolled_subtree(simd, m, node, product, &mut self.whole, out);
    }

    fn by_halves(&mut self, simd: S, m: usize, node: &[E], product: E, out: &mut [E::Slot]) {
        vectorized!(simd, {
            self.halves.resize((2 << m) + node_len(m) + WORK_LEN, Half::low(product));
            let (minors, work) = self.halves.split_at_mut(2 << m);
            let (root, work) = work.split_at_mut(node_len(m));
            for (side, minors) in minors.chunks_exact_mut(1 << m).enumerate() {
                for (half, entry) in root.iter_mut().zip(node) {
                    *half = Half(entry.halves()[side]);
                }
                unrolled_subtree(simd, m, root, Half(product.halves()[side]), work, minors);
            }
            let (low, high) = minors.split_at(1 << m);
            for ((slot, low), high) in out.iter_mut().zip(low).zip(high) {
                E::joined([low.0, high.0]).store(slot);
            }
        });
    }
}

#[cfg(test)]
mod tests {

    use pm_types::Complex64;
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::enumeration::plan::CHUNK_LEVELS;
    use crate::simd::{KernelFloat, baseline};

    /// A machine takes only one of the three ways, and shards from different machines must merge.
    fn all_ways_agree<S: Simd, F: KernelFloat>(simd: S, mut draw: impl FnMut() -> F) {
        let mut lanes = || F::Lanes::load(simd, &std::array::from_fn(|_| draw()));
        let mut subtree = PlainSubtree::new();
        for m in 5..=CHUNK_LEVELS {
            let node: Vec<_> = (0..node_len(m)).map(|_| lanes()).collect();
            let product = lanes();
            let [mut whole, mut halved, mut recursive]: [Vec<[F; LANES]>; 3] =
                [1.0_f64, 2.0, 3.0].map(|unset| vec![[unset.into(); LANES]; 1 << m]);
            subtree.at_once(simd, m, &node, product, &mut whole);
            subtree.by_halves(simd, m, &node, product, &mut halved);
            RecursiveSubtree::new(simd).run(m, &node, &product, &mut recursive);
            assert_eq!(whole, halved, "{m} levels");
            assert_eq!(whole, recursive, "{m} levels");
        }
    }

    #[test]
    fn whole_vectors_halves_and_recursion_give_the_same_floats() {
        let simd = baseline();
        let mut rng = ChaCha8Rng::seed_from_u64(4);
        let mut real = || rng.random_range(-1.0..1.0);
        all_ways_agree::<_, f64>(simd, &mut real);
        all_ways_agree(simd, || Complex64::new(real(), real()));
    }
}
