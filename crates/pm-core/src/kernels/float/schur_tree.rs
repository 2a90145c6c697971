//! The kernel for all minors of a positive definite matrix. Taking an index forms a Schur complement, which
//! is a step of Cholesky's method and so is stable without pivoting.
//!
//! A node is a lower triangle stored by rows, so skipping its last index costs nothing.

use super::chunk::{FloatChunk, FloatKernel, Need};
use super::elimination::Product;
use super::unscaling::Unscaling;
use crate::buffer::repeated;
use crate::enumeration::plan::CHUNK_LEVELS;
use crate::error::Error;
use crate::kernels::path::{Path, TreeRule, index_at, lane_holds};
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{
    FloatVector, KernelFloat, LANE_BITS, LANES, LaneArithmetic, Simd, Vector, outlined, vectorized,
};

const fn triangle(m: usize) -> usize {
    m * (m + 1) / 2
}

/// Writes the Schur complement of the last index to `child`, and returns the pivot.
#[inline(always)]
fn complement<S: Simd, E: FloatVector<S>>(node: &[E], m: usize, child: &mut [E]) -> Vector<S> {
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

impl<S: Simd, E: FloatVector<S>> TreeRule<E> for Complement<S> {
    type Carry = Product<Vector<S>>;
    const SKIPPING_KEEPS_PREFIX: bool = true;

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

/// The lower triangle of the Hermitian part. Each lane has unit rows and columns for the indices that it skips.
fn root<F: KernelFloat>(matrix: &FloatMatrix<F>) -> Vec<[F; LANES]> {
    let n = matrix.plan.n;
    let a = &matrix.scaled.entries;
    let mut root = Vec::with_capacity(triangle(n));
    for row in 0..n {
        for col in 0..=row {
            let (i, j) = (index_at(row, n), index_at(col, n));
            let mean = (a[[i, j]] + a[[j, i]].conj()) * 0.5;
            let unit = if i == j { F::one() } else { F::zero() };
            root.push(std::array::from_fn(|lane| {
                if lane_holds(lane, i) && lane_holds(lane, j) { mean } else { unit }
            }));
        }
    }
    root
}

pub(crate) struct SchurTree<S: Simd, F: KernelFloat> {
    simd: S,
    levels: usize,
    unscaling: Unscaling,
    path: Path<F::Lanes<S>, Complement<S>>,
    work: Vec<F::Lanes<S>>,
}

impl<S: Simd, F: KernelFloat> SchurTree<S, F> {
    pub(crate) fn new(simd: S, matrix: &FloatMatrix<F>) -> Self {
        let plan = &matrix.plan;
        let root = root(matrix).iter().map(|values| F::Lanes::load(simd, values)).collect();
        let start = Product { lanes: Vector::splat(simd, 1.0), exponent: 0 };
        Self {
            simd,
            levels: plan.bits - LANE_BITS,
            unscaling: Unscaling::new(&matrix.scaled.exponents, plan.bits),
            path: vectorized!(simd, Path::new(Complement(std::marker::PhantomData), plan, root, start)),
            work: repeated(&F::Lanes::one(simd), (0..CHUNK_LEVELS).map(triangle).sum()),
        }
    }
}

impl<S: Simd, F: KernelFloat> FloatKernel<F> for SchurTree<S, F> {
    fn run(&mut self, chunk: u64, _: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        out.reset(LANES << self.levels);
        vectorized!(self.simd, {
            let (root, product) = self.path.seek(chunk);
            let exponent = product.exponent + self.unscaling.above(chunk);
            let factor = self.unscaling.common_factor(exponent);
            let product = product.lanes * factor.unwrap_or(1.0);
            subtree(self.simd, self.levels, root, product, &mut self.work, out.slots_mut());
            if factor.is_none() {
                self.unscaling.apply(self.simd, exponent, false, out);
            }
        });
        Ok(())
    }
}

/// The 2^m slots of minors below a node.
fn subtree<S: Simd, E: FloatVector<S>>(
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
            _ => level::<S, E, CHUNK_LEVELS>(node, product, work, out),
        }
    );
}

#[inline(always)]
fn level<S: Simd, E: FloatVector<S>, const M: usize>(
    node: &[E],
    product: Vector<S>,
    work: &mut [E],
    out: &mut [E::Slot],
) {
    let (child, work) = work.split_at_mut(triangle(M - 1));
    let (skipped, taken) = out[..1 << M].split_at_mut(1 << (M - 1));
    // The division is under way while the first half is computed.
    let pivot = complement(node, M, child);
    subtree(product.simd(), M - 1, node, product, work, skipped);
    subtree(product.simd(), M - 1, child, product * pivot, work, taken);
}

/// A level whose children stay in registers.
macro_rules! unrolled_level {
    ($name:ident, $m:literal, $below:ident) => {
        #[inline(always)]
        fn $name<S: Simd, E: FloatVector<S>>(node: &[E], product: Vector<S>, out: &mut [E::Slot]) {
            let (skipped, taken) = out[..1 << $m].split_at_mut(1 << ($m - 1));
            let mut child = [node[0]; triangle($m - 1)];
            let pivot = complement(node, $m, &mut child);
            $below(node, product, skipped);
            $below(&child, product * pivot, taken);
        }
    };
}

unrolled_level!(last_five, 5, shared_last_four);
unrolled_level!(last_four, 4, last_three);
unrolled_level!(last_three, 3, last_two);

/// The baseline has too few registers to gain from two copies of this level.
#[inline(always)]
fn shared_last_four<S: Simd, E: FloatVector<S>>(node: &[E], product: Vector<S>, out: &mut [E::Slot]) {
    outlined!(product.simd(), if S::IS_BASELINE, last_four(node, product, out));
}

#[inline(always)]
fn last_two<S: Simd, E: FloatVector<S>>(node: &[E], product: Vector<S>, out: &mut [E::Slot]) {
    let first = product * node[0].real_part();
    let off = node[1];
    let second = node[2].real_part();
    let both = first.mul_sub(second, off.scaled(product).times(off.conjugate()).real_part());
    for (slot, minor) in out[..4].iter_mut().zip([product, first, product * second, both]) {
        E::from_real(minor).store(slot);
    }
}
