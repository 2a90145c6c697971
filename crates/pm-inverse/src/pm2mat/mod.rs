//! PM2MAT (Griffin and Tsatsomeros 2006, Section 3.2), which runs MAT2PM backwards.
//!
//! MAT2PM splits a matrix into its first pivot, its trailing submatrix and the Schur complement of the pivot,
//! and recurses on both matrices. Each pivot in that binary tree is a quotient of two principal minors.
//! PM2MAT rebuilds the tree from its leaves by `invschurc`, in O(2ⁿ) operations.

mod deskew;
mod fpm2mat;
mod invschurc;
mod pivot;
mod warning;

use std::collections::HashSet;

use ndarray::Array2;
use pm_types::{Cancelled, Monitor};

use crate::scalar::SolverScalar;
use deskew::deskew;
pub(crate) use fpm2mat::fpm2mat;
use invschurc::invschurc;
use pivot::{SMALL_PIVOT, pseudo_pivot};
pub use warning::Warning;
pub(crate) use warning::Warnings;

/// The tree of Schur complements that is being rebuilt.
struct Tree<'a, T> {
    n: usize,
    /// The minors in binary order, starting with the empty set, after zero pivots have been replaced.
    minors: Vec<T>,
    /// The indices, in binary order, of the pivots to which a pseudo-pivot was added.
    raised: HashSet<usize>,
    warnings: &'a mut Warnings,
    monitor: &'a Monitor,
    /// The number of nodes built so far, for reporting progress.
    built: u64,
}

/// A candidate for the matrix with these `minors`, which start with the 1 of the empty set. Returns `None` if
/// a square root is not in the field.
pub(crate) fn pm2mat<T: SolverScalar>(
    mut minors: Vec<T>,
    warnings: &mut Warnings,
    monitor: &Monitor,
) -> Result<Option<Array2<T>>, Cancelled> {
    let n = minors.len().ilog2() as usize;
    let raised = raise_zero_pivots(&mut minors);
    let mut matrix = Tree { n, minors, raised, warnings, monitor, built: 0 }.build(0, 0)?;
    if let Some(matrix) = &mut matrix {
        deskew(matrix);
    }
    Ok(matrix)
}

/// Adds a pseudo-pivot to each zero pivot, and returns their indices. A minor is affine in each pivot above
/// it in the tree, so the minors can be updated to match (Section 3.2.4).
fn raise_zero_pivots<T: SolverScalar>(minors: &mut [T]) -> HashSet<usize> {
    let mut raised = HashSet::new();
    for index in 1..minors.len() / 2 {
        let bit = 1 << index.ilog2();
        if minors[index].is_negligible(SMALL_PIVOT * minors[index - bit].magnitude()) {
            raised.insert(index);
            for descendant in (index..minors.len()).step_by(2 * bit) {
                minors[descendant] = pseudo_pivot::<T>() * &minors[descendant - bit] + &minors[descendant];
            }
        }
    }
    raised
}

impl<T: SolverScalar> Tree<'_, T> {
    /// The Schur complement of `subset`, restricted to the indices from `level` on. The paper goes level by
    /// level. Going depth first builds the same matrices, and holds only n of them at a time.
    fn build(&mut self, level: usize, subset: usize) -> Result<Option<Array2<T>>, Cancelled> {
        if level == self.n {
            return Ok(Some(Array2::zeros((0, 0))));
        }
        if self.built.is_multiple_of(256) {
            self.monitor.report(self.built, self.minors.len() as u64)?;
        }
        self.built += 1;
        let index = subset | 1 << level;
        let pivot = self.minors[index].clone() / &self.minors[subset];
        let Some(left) = self.build(level + 1, subset)? else { return Ok(None) };
        let Some(right) = self.build(level + 1, index)? else { return Ok(None) };
        let mut matrix = invschurc(pivot, &left, &right, self.warnings);
        if let Some(matrix) = matrix.as_mut().filter(|_| self.raised.contains(&index)) {
            matrix[[0, 0]] = matrix[[0, 0]].clone() - pseudo_pivot::<T>();
        }
        Ok(matrix)
    }
}
