//! The pivoted tree with Bareiss's exact divisions, for any exact number type.

use ndarray::ArrayRef2;
use num_traits::NumRef;
use pm_types::{Cancelled, Minors, Monitor, Selection, square_order};

use crate::pivot::split_node;
use crate::{Error, buffer};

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
    Node::root(a, &vec![T::one(); n]).walk(&mut minors, &|_| Ok(()))?;
    minors.remove(0);
    Ok(Minors::new(minors)?)
}

/// The 2^`bits` minors of a block, with `units[j]` as the one entry of unit column j.
pub(crate) fn subtree<T: Clone + NumRef + Eq>(
    a: &ArrayRef2<T>,
    units: &[T],
    block: u64,
    bits: usize,
    monitor: &Monitor,
) -> Result<Vec<T>, Cancelled> {
    let above = (0..units.len() - bits).rev();
    let node = above.fold(Node::root(a, units), |node, bit| node.child(block >> bit & 1 == 1));
    let mut minors = Vec::with_capacity(1 << bits);
    node.walk(&mut minors, &|done| monitor.report((block << bits) + done as u64, 1 << units.len()))?;
    Ok(minors)
}

struct Node<T> {
    m: usize,
    /// Column pairs whose entries are minors of the root; none once `pivot` is zero.
    entries: Vec<T>,
    pivot: T,
    negated: bool,
}

impl<T: Clone + NumRef + Eq> Node<T> {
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

    fn walk(
        self,
        minors: &mut Vec<T>,
        report: &impl Fn(usize) -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        report(minors.len())?;
        if self.m == 0 {
            minors.push(if self.negated { T::zero() - self.pivot } else { self.pivot });
        } else {
            self.child(false).walk(minors, report)?;
            self.child(true).walk(minors, report)?;
        }
        Ok(())
    }
}
