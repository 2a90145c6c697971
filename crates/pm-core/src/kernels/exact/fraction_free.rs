//! The tree of minors by Bareiss's fraction-free elimination, for any exact number type. Every entry of a
//! node is itself a minor of the root, so each division is exact.

use ndarray::ArrayRef2;
use num_traits::NumRef;
use pm_types::{Cancelled, Minors, Selection, square_order};

use super::chunk::{ExactChunk, ExactKernel};
use crate::buffer;
use crate::error::Error;
use crate::kernels::pivot::split_node;
use crate::prepare::exact_matrix::ExactMatrix;

/// All principal minors in a number type of your own, in O(2ⁿ) of its operations,
/// on one thread. The type must meet the terms of [`pm_exact::generic`].
///
/// For [`Integer`](crate::Integer) and [`Rational`](crate::Rational),
/// [`principal_minors`](crate::principal_minors) is much faster.
///
/// # Errors
/// If `a` is not square, or its minors do not fit in memory.
///
/// ```
/// use num_rational::Ratio;
///
/// let a = ndarray::array![[0_i64, 1], [1, 3]].mapv(|entry| Ratio::new(entry, 2));
/// assert_eq!(pm_core::fraction_free_minors(&a)?.values()[2], Ratio::new(-1, 4));
/// # Ok::<(), pm_core::Error>(())
/// ```
pub fn fraction_free_minors<T: Clone + NumRef + Eq>(a: &ArrayRef2<T>) -> Result<Minors<T>, Error> {
    let n = square_order(a)?;
    let mut minors = buffer::with_room(Selection::all().count(n)? + 1)?;
    Node::root(a, &vec![T::one(); n]).append_leaves(&mut minors, &|_| Ok(()))?;
    minors.remove(0);
    Ok(Minors::new(minors)?)
}

/// The kernel for integers that are too long for the modular tree.
pub(crate) struct FractionFreeTree<'a>(pub(crate) &'a ExactMatrix);

impl ExactKernel for FractionFreeTree<'_> {
    fn run(&mut self, chunk: u64, out: &mut ExactChunk) -> Result<(), Error> {
        let ExactMatrix { plan, rows, monitor, .. } = self.0;
        let mut node = Node::root(&rows.numerators, &rows.denominators);
        for bit in (0..plan.n - plan.bits).rev() {
            node = node.child(chunk >> bit & 1 == 1);
        }
        let mut minors = Vec::with_capacity(plan.len(chunk));
        node.append_leaves(&mut minors, &|done| monitor.report(plan.minor_index(chunk, done), 1 << plan.n))?;
        *out = ExactChunk::Big(minors);
        Ok(())
    }
}

struct Node<T> {
    /// The number of undecided indices.
    m: usize,
    /// The pairs of columns. Empty once `pivot` is zero, since all minors below are then zero.
    entries: Vec<T>,
    pivot: T,
    negated: bool,
}

impl<T: Clone + NumRef + Eq> Node<T> {
    /// The root of the tree of the transpose of `a`, with `units[j]` as the nonzero entry of unit column j.
    fn root(a: &ArrayRef2<T>, units: &[T]) -> Self {
        let m = units.len();
        let mut entries = Vec::new();
        for (j, unit) in units.iter().enumerate() {
            entries.extend((0..m).map(|i| if i == j { unit.clone() } else { T::zero() }));
            entries.extend(a.row(j).iter().cloned());
        }
        Self { m, entries, pivot: T::one(), negated: false }
    }

    fn child(&self, take: bool) -> Self {
        let m = self.m;
        let singular = Self { m: m - 1, entries: Vec::new(), pivot: T::zero(), negated: false };
        if self.pivot.is_zero() {
            return singular;
        }
        let (rest, column) = split_node(&self.entries, m, take);
        let Some(found) = column.iter().rposition(|entry| !entry.is_zero()) else { return singular };
        let rows = || (0..m - 1).map(|i| if i == found { m - 1 } else { i });
        let entries = rest.chunks_exact(m).flat_map(|other| {
            rows().map(|i| {
                (other[i].clone() * &column[found] - other[found].clone() * &column[i]) / &self.pivot
            })
        });
        Self {
            m: m - 1,
            entries: entries.collect(),
            pivot: column[found].clone(),
            negated: self.negated ^ (found != m - 1),
        }
    }

    fn append_leaves(
        self,
        minors: &mut Vec<T>,
        report: &impl Fn(usize) -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        report(minors.len())?;
        if self.m == 0 {
            minors.push(if self.negated { T::zero() - self.pivot } else { self.pivot });
        } else {
            self.child(false).append_leaves(minors, report)?;
            self.child(true).append_leaves(minors, report)?;
        }
        Ok(())
    }
}
