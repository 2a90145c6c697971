//! MAT2PM (Griffin and Tsatsomeros 2006, Sections 3.1 and 3.2.4).

use ndarray::ArrayRef2;
use pm_types::{Monitor, Selection};

use super::pseudo_pivot::PseudoPivot;
use crate::buffer;
use crate::error::Error;

/// All minors in O(2ⁿ) time and memory. Level k holds 2^k matrices of order n−k, one for each subset S of
/// the first k indices: the Schur complement of the submatrix on S, restricted to the indices from k on.
/// Its first entry times the minor on S is the minor on S ∪ {k}.
pub(super) fn mat2pm<T: PseudoPivot>(a: &ArrayRef2<T>, monitor: &Monitor) -> Result<Vec<T>, Error> {
    let n = a.nrows();
    let count = Selection::all().count(n)?;
    let mut minors: Vec<T> = buffer::with_room(count + 1)?;
    minors.push(T::one());
    let mut queue: Vec<T> = a.iter().cloned().collect();
    let mut pseudo_pivots = Vec::new();
    for level in 0..n {
        let m = n - level;
        let mut next = buffer::with_room((((m - 1) * (m - 1)) as u64).saturating_mul(2 << level))?;
        for matrix in queue.chunks_exact(m * m) {
            (1..m).for_each(|i| next.extend_from_slice(&matrix[i * m + 1..][..m - 1]));
        }
        for (subset, matrix) in queue.chunks_exact(m * m).enumerate() {
            if subset % 4096 == 0 {
                monitor.report(minors.len() as u64 - 1, count)?;
            }
            let mut pivot = matrix[0].clone();
            if m > 1
                && let Some(added) = T::pseudo_pivot(&pivot, (1..m).map(|i| (&matrix[i], &matrix[i * m])))
            {
                pseudo_pivots.push((minors.len(), minors[subset].clone() * pivot.clone(), added.clone()));
                pivot = pivot + added;
            }
            for row in matrix.chunks_exact(m).skip(1) {
                let multiplier = row[0].clone() / pivot.clone();
                next.extend((1..m).map(|j| row[j].clone() - multiplier.clone() * matrix[j].clone()));
            }
            minors.push(minors[subset].clone() * pivot);
        }
        queue = next;
    }
    // A minor is linear in each diagonal entry: take the pseudo-pivots out again, deepest first.
    for (index, true_minor, added) in pseudo_pivots.into_iter().rev() {
        let bit = 1 << index.ilog2();
        minors[index] = true_minor;
        for descendant in (index..minors.len()).step_by(2 * bit).skip(1) {
            minors[descendant] =
                minors[descendant].clone() - added.clone() * minors[descendant - bit].clone();
        }
    }
    minors.remove(0);
    Ok(minors)
}
