//! The exact kernel for the minors of one order, or up to one order: the tree of Schur complements, cut off
//! at that depth.
//!
//! Subsets that are close in binary order share their highest members. So a node takes one more member,
//! and holds the complement on the indices below it, in the fraction-free form of Bareiss (1968). The
//! lowest member needs only a diagonal entry. If the order is well below n, a minor costs O(1) operations.
//!
//! A row and a column of the members that offer no pivot are *delayed*: they stay as a border of the
//! complement. Their number is the nullity of the submatrix on the members.

use std::borrow::Cow;

use ndarray::Array2;
use pm_types::Integer;

use super::bareiss::BareissInteger;
use super::chunk::{ExactChunk, ExactKernel};
use crate::error::Error;
use crate::prepare::exact_matrix::ExactMatrix;

/// The matrix [0 `rows`; `cols` `inner`], whose entries are minors of the input.
#[derive(Clone, Default)]
struct Node<'a, T: Clone> {
    /// The last member taken, or n at the root. It is also the order of `inner`.
    member: usize,
    /// By rows. If only one member is still to come, it is the diagonal alone.
    inner: Cow<'a, [T]>,
    is_diagonal: bool,
    /// The delayed rows and columns, one after the other.
    rows: Vec<T>,
    cols: Vec<T>,
    /// Their number.
    nullity: usize,
    /// A member lowers the nullity by at most 1, so it is too large for any minor below to be nonzero.
    is_zero: bool,
    /// The last pivot, and the sign of the permutation that has put the pivots first.
    pivot: T,
    is_odd: bool,
}

impl<T: BareissInteger> Node<'_, T> {
    #[inline]
    fn diagonal(&self, i: usize) -> &T {
        &self.inner[if self.is_diagonal { i } else { i * self.member + i }]
    }

    /// The minor on the members and one lower index.
    #[inline]
    fn minor(&self, index: usize) -> T {
        let minor = match self.nullity {
            0 => self.diagonal(index).clone(),
            1 => T::update(
                [&T::zero(), self.diagonal(index)],
                [&self.rows[index], &self.cols[index]],
                &self.pivot.divisor(),
            ),
            _ => return T::zero(),
        };
        if self.is_odd { -minor } else { minor }
    }

    /// Becomes the child of `parent` that takes `member`, with at most `remaining` members to come.
    /// `corner` is scratch space for the entries in which the delayed rows and columns meet.
    fn take(&mut self, parent: &Self, member: usize, remaining: usize, corner: &mut Vec<T>) {
        self.member = member;
        self.nullity = parent.nullity;
        self.is_zero = parent.is_zero;
        if self.is_zero {
            return;
        }
        self.copy_with_border(parent, remaining == 1, corner);
        while let Some(position) = corner.iter().position(|entry| !entry.is_zero()) {
            self.eliminate(corner, position / self.nullity, position % self.nullity);
        }
        self.is_zero = self.nullity > remaining;
    }

    /// Copies the parent, with the row and the column of the new member as delayed ones.
    fn copy_with_border(&mut self, parent: &Self, is_diagonal: bool, corner: &mut Vec<T>) {
        let (m, stride) = (self.member, parent.member);
        let inner = self.inner.to_mut();
        inner.clear();
        if is_diagonal {
            inner.extend((0..m).map(|i| parent.diagonal(i).clone()));
        } else {
            (0..m).for_each(|i| inner.extend_from_slice(&parent.inner[i * stride..][..m]));
        }
        self.rows.clear();
        self.cols.clear();
        corner.clear();
        for delayed in 0..parent.nullity {
            self.rows.extend_from_slice(&parent.rows[delayed * stride..][..m]);
            self.cols.extend_from_slice(&parent.cols[delayed * stride..][..m]);
            corner.resize(corner.len() + parent.nullity, T::zero());
            corner.push(parent.rows[delayed * stride + m].clone());
        }
        self.rows.extend_from_slice(&parent.inner[m * stride..][..m]);
        self.cols.extend((0..m).map(|i| parent.inner[i * stride + m].clone()));
        corner.extend((0..parent.nullity).map(|delayed| parent.cols[delayed * stride + m].clone()));
        corner.push(parent.diagonal(m).clone());
        self.nullity += 1;
        self.is_diagonal = is_diagonal;
        self.pivot.clone_from(&parent.pivot);
        self.is_odd = parent.is_odd;
    }

    /// One step of Bareiss's method, with the pivot in this delayed row and column, which it removes.
    fn eliminate(&mut self, corner: &mut Vec<T>, row: usize, col: usize) {
        let (m, nullity) = (self.member, self.nullity);
        let divisor = self.pivot.divisor();
        let pivot = corner[row * nullity + col].clone();
        let update = |entry: &T, left: &T, above: &T| T::update([entry, &pivot], [left, above], &divisor);
        let update_all = |entries: &mut [T], factor: &T, source: &[T]| {
            entries.iter_mut().zip(source).for_each(|(entry, source)| *entry = update(entry, factor, source));
        };
        let (pivot_row, pivot_col) = (&self.rows[row * m..][..m], &self.cols[col * m..][..m]);
        let inner = self.inner.to_mut();
        if self.is_diagonal {
            for ((entry, left), above) in inner.iter_mut().zip(pivot_col).zip(pivot_row) {
                *entry = update(entry, left, above);
            }
        } else {
            inner
                .chunks_exact_mut(m)
                .zip(pivot_col)
                .for_each(|(entries, left)| update_all(entries, left, pivot_row));
        }
        for (lines, own, [first, step]) in
            [(&mut self.rows, row, [col, nullity]), (&mut self.cols, col, [row * nullity, 1])]
        {
            // The pivot's line moves to the end, and the others keep their order.
            lines[own * m..].rotate_left(m);
            let (others, source) = lines.split_at_mut((nullity - 1) * m);
            for (entries, other) in others.chunks_exact_mut(m).zip((0..nullity).filter(|&other| other != own))
            {
                update_all(entries, &corner[first + other * step], source);
            }
            lines.truncate((nullity - 1) * m);
        }
        for i in (0..nullity).filter(|&i| i != row) {
            for j in (0..nullity).filter(|&j| j != col) {
                corner.push(update(
                    &corner[i * nullity + j],
                    &corner[i * nullity + col],
                    &corner[row * nullity + j],
                ));
            }
        }
        corner.drain(..nullity * nullity);
        self.nullity -= 1;
        self.is_odd ^= (row + col) % 2 == 1;
        self.pivot = pivot;
    }
}

pub(crate) struct TruncatedTree<'a, T: Clone> {
    matrix: &'a ExactMatrix,
    /// The node at each depth. The first `depth` + 1 are a path from the root.
    nodes: Vec<Node<'a, T>>,
    depth: usize,
    corner: Vec<T>,
}

impl<'a, T: BareissInteger> TruncatedTree<'a, T> {
    /// `entries` are the numerators, stored by rows.
    pub(crate) fn new(matrix: &'a ExactMatrix, entries: &'a Array2<T>) -> Self {
        let entries = entries.as_slice().expect("the numerators are stored by rows");
        let root = Node { member: matrix.plan.n, inner: entries.into(), pivot: T::one(), ..Node::default() };
        let mut nodes = vec![root];
        nodes.resize(matrix.plan.largest_order.max(1), Node::default());
        Self { matrix, nodes, depth: 0, corner: Vec::new() }
    }

    #[inline]
    fn numerator(&mut self, chunk: u64, subset: &[usize]) -> Result<Integer, Error> {
        let ExactMatrix { plan, monitor, .. } = self.matrix;
        for (depth, &member) in (1..).zip(subset[1..].iter().rev()) {
            if depth > self.depth || self.nodes[depth].member != member {
                let remaining = plan.largest_order - depth;
                if T::IS_BIG && remaining > 1 {
                    monitor.report(plan.position(chunk), plan.count)?;
                }
                let (above, below) = self.nodes.split_at_mut(depth);
                below[0].take(&above[depth - 1], member, remaining, &mut self.corner);
                self.depth = depth;
            }
        }
        Ok(self.nodes[subset.len() - 1].minor(subset[0]).into())
    }
}

impl<T: BareissInteger> ExactKernel for TruncatedTree<'_, T> {
    fn run(&mut self, chunk: u64, out: &mut ExactChunk) -> Result<(), Error> {
        out.fill_selected(self.matrix, chunk, |subset| self.numerator(chunk, subset))
    }
}
