//! The levels of the pivoted tree above a chunk, in any arithmetic.

use super::elimination::{Eliminator, Product};
use crate::buffer::repeated;
use crate::enumeration::plan::Plan;
use crate::kernels::path::{Path, TreeRule};
use crate::kernels::pivot;
use crate::kernels::pivot::{node_len, split_node};
use crate::prepare::float_matrix::FloatMatrix;
use crate::prepare::scaling::Scaled;
use crate::simd::{KernelFloat, LANES, LaneArithmetic, Simd, Vector, vectorized};

/// The pivots on the path to a node.
#[derive(Clone, Copy)]
pub(crate) struct Pivots<S: Simd, E> {
    pub(crate) product: Product<E>,
    /// The size of the smallest pivot, in each lane.
    pub(crate) least: Vector<S>,
}

impl<S: Simd, E: LaneArithmetic<S>> TreeRule<E> for Eliminator<S, E> {
    type Carry = Pivots<S, E>;
    const SKIPPING_KEEPS_PREFIX: bool = false;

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
        Pivots { product: pivots.product.times(pivot), least: pivots.least.min(pivot.l1_norm()) }
    }
}

pub(crate) type PivotedPath<S, E> = Path<E, Eliminator<S, E>>;

/// The root of the tree, by columns. Each entry is a float plus, optionally, a much smaller correction.
pub(crate) struct Root<F> {
    pub(crate) values: Vec<[F; LANES]>,
    pub(crate) corrections: Option<Vec<[F; LANES]>>,
}

impl<F: KernelFloat> Root<F> {
    pub(crate) fn new(matrix: &FloatMatrix<F>) -> Self {
        let root = |scaled: &Scaled<F>, unit: f64| {
            pivot::root(matrix.plan.n, |i, j| scaled.entries[[i, j]], |_| unit.into())
        };
        Self {
            values: root(&matrix.scaled, 1.0),
            corrections: matrix.corrections.as_ref().map(|corrections| root(corrections, 0.0)),
        }
    }

    /// Loads the root in the arithmetic `E`, and eliminates the indices that the lanes decide.
    #[inline(never)]
    pub(crate) fn path<S: Simd, E: LaneArithmetic<S, Scalar = F>>(
        &self,
        simd: S,
        plan: &Plan,
    ) -> PivotedPath<S, E> {
        vectorized!(simd, {
            let one = E::one(simd);
            let mut node = repeated(&one, self.values.len());
            for (position, (entry, values)) in node.iter_mut().zip(&self.values).enumerate() {
                *entry = match &self.corrections {
                    Some(corrections) => E::load_corrected(simd, values, &corrections[position]),
                    None => E::load(simd, values),
                };
            }
            let start =
                Pivots { product: Product { lanes: one, exponent: 0 }, least: Vector::splat(simd, 1.0) };
            Path::new(Eliminator::new(simd, plan.n), plan, node, start)
        })
    }
}
