//! The levels of the pivoted tree above a block, in any arithmetic.

use fearless_simd::Simd;

use super::elimination::{Eliminator, Product};
use super::lanes::{Arithmetic, Laned};
use super::problem::Problem;
use crate::instructions::vectorized;
use crate::path::{Descent, Path};
use crate::pivot::{self, node_len, split_node};
use crate::vector::Vector;

/// The pivots on the way to a node.
#[derive(Clone, Copy)]
pub(crate) struct Pivots<S: Simd, E> {
    pub(crate) product: Product<E>,
    /// The size of the smallest, in each lane.
    pub(crate) least: Vector<S>,
}

impl<S: Simd, E: Arithmetic<S>> Descent<E> for Eliminator<S, E> {
    type Carry = Pivots<S, E>;
    const SKIPS_FOR_FREE: bool = false;

    fn len(m: usize) -> usize {
        node_len(m)
    }

    #[inline(always)]
    fn descend(
        &mut self,
        parent: &[E],
        m: usize,
        take: bool,
        pivots: Self::Carry,
        child: &mut [E],
    ) -> Self::Carry {
        let pivot = self.eliminate(split_node(parent, m, take), child);
        Pivots { product: pivots.product.times(pivot), least: pivots.least.min(pivot.size()) }
    }
}

pub(crate) type PivotedPath<S, E> = Path<E, Eliminator<S, E>>;

pub(crate) fn pivoted_path<S: Simd, E: Arithmetic<S, Scalar: Laned>>(
    simd: S,
    problem: &Problem<E::Scalar>,
) -> PivotedPath<S, E> {
    let n = problem.plan.n;
    let root = pivot::root(n, |i, j| problem.scaled.entries[[i, j]], |_| 1.0.into());
    let corrections = problem
        .corrections
        .as_ref()
        .map(|scaled| pivot::root(n, |i, j| scaled.entries[[i, j]], |_| 0.0.into()));
    vectorized!(simd, {
        let one = E::one(simd);
        let mut node = vec![one; root.len()];
        for (position, (entry, values)) in node.iter_mut().zip(&root).enumerate() {
            *entry = match &corrections {
                Some(corrections) => E::load_corrected(simd, values, &corrections[position]),
                None => E::load(simd, values),
            };
        }
        let start = Pivots { product: Product { lanes: one, exponent: 0 }, least: Vector::splat(simd, 1.0) };
        Path::new(Eliminator::new(simd, n), &problem.plan, node, start)
    })
}
