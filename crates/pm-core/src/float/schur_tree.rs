//! The kernel for positive definite matrices: plain Schur complements, which there
//! are Cholesky's method and need no pivoting.
//!
//! A node is a lower triangle stored by rows, so dropping its last index costs nothing.

use fearless_simd::Simd;

use super::block::{Block, Kernel, Need};
use super::elimination::Product;
use super::lanes::{Arithmetic, Laned, Plain};
use super::problem::Problem;
use super::units::Units;
use crate::Error;
use crate::instructions::vectorized;
use crate::path::{Descent, Path, index_at, lane_holds};
use crate::plan::BLOCK_LEVELS;
use crate::vector::{LANE_BITS, LANES, Vector};

const fn triangle(m: usize) -> usize {
    m * (m + 1) / 2
}

/// Writes the Schur complement of the last index to `child`, and returns the pivot.
#[inline(always)]
fn complement<S: Simd, E: Plain<S>>(node: &[E], m: usize, child: &mut [E]) -> Vector<S> {
    let (rest, last) = node[..triangle(m)].split_at(triangle(m - 1));
    let child = &mut child[..rest.len()];
    let pivot = last[m - 1].real_part();
    let reciprocal = Vector::splat(pivot.simd(), 1.0) / pivot;
    for i in 0..m - 1 {
        let multiplier = last[i].conjugate().scaled(reciprocal);
        let (source, target) = (&rest[triangle(i)..][..=i], &mut child[triangle(i)..][..=i]);
        for ((target, source), &above) in target.iter_mut().zip(source).zip(last) {
            *target = source.minus_product(multiplier, above);
        }
    }
    pivot
}

struct Complement<S>(std::marker::PhantomData<S>);

impl<S: Simd, E: Plain<S>> Descent<E> for Complement<S> {
    type Carry = Product<Vector<S>>;
    const SKIPS_FOR_FREE: bool = true;

    fn len(m: usize) -> usize {
        triangle(m)
    }

    #[inline(always)]
    fn descend(
        &mut self,
        parent: &[E],
        m: usize,
        _: bool,
        product: Self::Carry,
        child: &mut [E],
    ) -> Self::Carry {
        product.times(complement(parent, m, child))
    }
}

pub(crate) struct SchurTree<S: Simd, F: Laned> {
    simd: S,
    levels: usize,
    units: Units,
    path: Path<F::Lanes<S>, Complement<S>>,
    work: Vec<F::Lanes<S>>,
}

impl<S: Simd, F: Laned> SchurTree<S, F> {
    pub(crate) fn new(simd: S, problem: &Problem<F>) -> Self {
        let (plan, a) = (&problem.plan, &problem.scaled.entries);
        let entry = |i: usize, j: usize, lane: usize| match lane_holds(lane, i) && lane_holds(lane, j) {
            true => (a[[i, j]] + a[[j, i]].conj()) * 0.5,
            false if i == j => F::one(),
            false => F::zero(),
        };
        let places =
            (0..plan.n).flat_map(|i| (0..=i).map(move |j| (index_at(i, plan.n), index_at(j, plan.n))));
        let root = places
            .map(|(i, j)| F::Lanes::load(simd, &std::array::from_fn(|lane| entry(i, j, lane))))
            .collect();
        let start = Product { lanes: Vector::splat(simd, 1.0), exponent: 0 };
        Self {
            simd,
            levels: plan.bits - LANE_BITS,
            units: Units::new(&problem.scaled.exponents, plan.bits),
            path: vectorized!(simd, Path::new(Complement(std::marker::PhantomData), plan, root, start)),
            work: vec![F::Lanes::one(simd); (0..BLOCK_LEVELS).map(triangle).sum()],
        }
    }
}

impl<S: Simd, F: Laned> Kernel<F> for SchurTree<S, F> {
    fn run(&mut self, block: u64, _: Need, out: &mut Block<F>) -> Result<(), Error> {
        out.reset(LANES << self.levels);
        vectorized!(self.simd, {
            let (root, product) = self.path.seek(block);
            let exponent = product.exponent + self.units.above(block);
            let factor = self.units.common_factor(exponent);
            let product = product.lanes * factor.unwrap_or(1.0);
            subtree(self.simd, self.levels, root, product, &mut self.work, out.slots_mut());
            if factor.is_none() {
                self.units.apply(self.simd, exponent, false, out);
            }
        });
        Ok(())
    }
}

/// The 2^m vectors of minors below a node.
fn subtree<S: Simd, E: Plain<S>>(
    simd: S,
    m: usize,
    node: &[E],
    product: Vector<S>,
    work: &mut [E],
    out: &mut [E::Slot],
) {
    vectorized!(
        simd,
        match m {
            5 => last_five(node, product, out),
            6 => level::<S, E, 6>(node, product, work, out),
            7 => level::<S, E, 7>(node, product, work, out),
            _ => level::<S, E, BLOCK_LEVELS>(node, product, work, out),
        }
    );
}

#[inline(always)]
fn level<S: Simd, E: Plain<S>, const M: usize>(
    node: &[E],
    product: Vector<S>,
    work: &mut [E],
    out: &mut [E::Slot],
) {
    let (child, work) = work.split_at_mut(triangle(M - 1));
    let (skipped, taken) = out[..1 << M].split_at_mut(1 << (M - 1));
    // The division is under way while the first half is walked.
    let pivot = complement(node, M, child);
    subtree(product.simd(), M - 1, node, product, work, skipped);
    subtree(product.simd(), M - 1, child, product * pivot, work, taken);
}

/// A level whose children stay in registers.
macro_rules! unrolled_level {
    ($name:ident, $m:literal, $below:ident) => {
        #[inline(always)]
        fn $name<S: Simd, E: Plain<S>>(node: &[E], product: Vector<S>, out: &mut [E::Slot]) {
            let (skipped, taken) = out[..1 << $m].split_at_mut(1 << ($m - 1));
            let mut child = [node[0]; triangle($m - 1)];
            let pivot = complement(node, $m, &mut child);
            $below(node, product, skipped);
            $below(&child, product * pivot, taken);
        }
    };
}

unrolled_level!(last_five, 5, last_four);
unrolled_level!(last_four, 4, last_three);
unrolled_level!(last_three, 3, last_two);

#[inline(always)]
fn last_two<S: Simd, E: Plain<S>>(node: &[E], product: Vector<S>, out: &mut [E::Slot]) {
    let (first, off, second) = (product * node[0].real_part(), node[1], node[2].real_part());
    let both = first.mul_sub(second, off.scaled(product).times(off.conjugate()).real_part());
    for (slot, minor) in out[..4].iter_mut().zip([product, first, product * second, both]) {
        E::from_real(minor).store(slot);
    }
}
