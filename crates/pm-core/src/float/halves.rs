//! A block of the pivoted tree, walked four lanes at a time.
//!
//! With AVX2, eight lanes take two of the sixteen registers, so the unrolled levels
//! spend their time on the stack. Half the lanes at a time need half the registers.

use fearless_simd::{Simd, SimdBase};

use super::lanes::{Arithmetic, Plain};
use super::pivoted_block::{WORK_LEN, subtree};
use crate::instructions::vectorized;
use crate::pivot::{Lanes, node_len};
use crate::vector::{LANES, Mask, Vector};

/// Four lanes of `E`.
///
/// Each operation is that of `E` on two copies, so it rounds the same. The compiler
/// drops the second copy, which nothing reads.
#[derive(Clone, Copy)]
struct Half<S: Simd, E: Plain<S>>(E::Half);

impl<S: Simd, E: Plain<S>> Half<S, E> {
    #[inline(always)]
    fn low(whole: E) -> Self {
        Self(whole.halves()[0])
    }

    #[inline(always)]
    fn twice(self) -> E {
        E::joined([self.0; 2])
    }
}

impl<S: Simd, E: Plain<S>> Lanes<S> for Half<S, E> {
    #[inline(always)]
    fn size(self) -> Vector<S> {
        self.twice().size()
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

impl<S: Simd, E: Plain<S>> Arithmetic<S> for Half<S, E> {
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

/// Room to walk a block in plain floats, whole or by halves as the registers allow.
pub(crate) struct PlainWalk<S: Simd, E: Plain<S>> {
    whole: Vec<E>,
    halves: Vec<Half<S, E>>,
}

impl<S: Simd, E: Plain<S>> PlainWalk<S, E> {
    pub(crate) fn new() -> Self {
        Self { whole: Vec::new(), halves: Vec::new() }
    }

    /// As [`subtree`].
    #[inline(always)]
    pub(crate) fn subtree(&mut self, simd: S, m: usize, node: &[E], product: E, out: &mut [E::Slot]) {
        if const { S::f64s::LEN == LANES / 2 } {
            self.by_halves(simd, m, node, product, out);
        } else {
            self.at_once(simd, m, node, product, out);
        }
    }

    #[inline(always)]
    fn at_once(&mut self, simd: S, m: usize, node: &[E], product: E, out: &mut [E::Slot]) {
        self.whole.resize(WORK_LEN, product);
        subtree(simd, m, node, product, &mut self.whole, out);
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
                subtree(simd, m, root, Half(product.halves()[side]), work, minors);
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
    use fearless_simd::Fallback;
    use pm_types::Complex64;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::float::Laned;
    use crate::plan::BLOCK_LEVELS;

    /// A machine takes only one of the two ways, and shards from both must merge.
    fn both_ways_agree<F: Laned>(mut draw: impl FnMut() -> F) {
        let simd = Fallback::new();
        let mut lanes = || F::Lanes::load(simd, &std::array::from_fn(|_| draw()));
        let mut walk = PlainWalk::new();
        for m in 5..=BLOCK_LEVELS {
            let (node, product): (Vec<_>, _) = ((0..node_len(m)).map(|_| lanes()).collect(), lanes());
            let [mut whole, mut halved]: [Vec<[F; LANES]>; 2] =
                [1.0_f64, 2.0].map(|unset| vec![[unset.into(); LANES]; 1 << m]);
            walk.at_once(simd, m, &node, product, &mut whole);
            walk.by_halves(simd, m, &node, product, &mut halved);
            assert_eq!(whole, halved, "{m} levels");
        }
    }

    #[test]
    fn halves_give_the_same_floats() {
        let mut rng = ChaCha8Rng::seed_from_u64(4);
        let mut real = || rng.random_range(-1.0..1.0);
        both_ways_agree::<f64>(&mut real);
        both_ways_agree(|| Complex64::new(real(), real()));
    }
}
