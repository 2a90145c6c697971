//! A node of a truncated tree: the Schur complement on the indices below those that have been chosen.
//!
//! As in [threshold pivoting](super::super::threshold_step), a chosen index whose pivot is too small is
//! *delayed* until the square of delayed rows and columns has a better one. All lanes share the chosen
//! indices, so they share the pivots too.

use super::super::elimination::Product;
use super::root::{Root, line_start};
use crate::buffer::repeated;
use crate::simd::{KernelFloat, LANES, RowArithmetic, Simd, Vector, vectorized};

/// The limit on the growth of one step in double-doubles. It cannot make a minor inaccurate. A lower one
/// delays more pivots, and a higher one leaves more error bounds too wide.
const MAX_GROWTH: f64 = 1e3;

/// Eight entries of a row, and the same eight of a column.
pub(super) type Pair<E> = [E; 2];

/// A row and a column, at the undecided indices.
type Border<E> = Vec<Pair<E>>;

pub(super) struct Node<E> {
    /// The last index that was chosen. The lower ones are undecided.
    pub(super) undecided: usize,
    /// The product of the pivots, with the exponents of the chosen indices.
    pub(super) product: Product<E>,
    pub(super) diagonal: Vec<E>,
    /// The rows and columns that the step from the parent has eliminated, each column divided by its pivot,
    /// and then the delayed ones.
    borders: Vec<Border<E>>,
    eliminated: usize,
    pub(super) delayed: usize,
    /// Where those rows meet those columns, by rows, with the same number in each lane.
    square: Vec<E>,
    /// The line of each undecided index. A node whose lines are read only once leaves this empty.
    lines: Vec<Pair<E>>,
}

/// The lines of a node's parent.
#[derive(Clone, Copy)]
pub(super) enum Source<'a, F, E> {
    Root(&'a Root<F>),
    Stored(&'a [Pair<E>]),
}

impl<E: Copy> Node<E> {
    /// Room for a node with at most `n` undecided indices.
    pub(super) fn new(one: E, n: usize, stores_lines: bool) -> Self {
        Self {
            undecided: n,
            product: Product { lanes: one, exponent: 0 },
            diagonal: repeated(&one, n.div_ceil(LANES)),
            borders: Vec::new(),
            eliminated: 0,
            delayed: 0,
            square: Vec::new(),
            lines: repeated(&[one; 2], if stores_lines { line_start(n) } else { 0 }),
        }
    }

    /// The lines of this node, for its children. Only the root has children and does not store them.
    #[inline(always)]
    pub(super) fn source<'a, F>(&'a self, root: &'a Root<F>) -> Source<'a, F, E> {
        if self.lines.is_empty() { Source::Root(root) } else { Source::Stored(&self.lines) }
    }

    /// The entry at a delayed row and a delayed column.
    #[inline(always)]
    pub(super) fn delayed_entry(&self, row: usize, col: usize) -> E {
        self.square[(self.eliminated + row) * (self.eliminated + self.delayed) + self.eliminated + col]
    }

    /// A delayed row, and the delayed column of the same number.
    #[inline(always)]
    pub(super) fn delayed_border(&self, number: usize) -> &[Pair<E>] {
        &self.borders[self.eliminated + number]
    }

    /// Makes room for `count` delayed indices, and forgets the eliminated ones.
    #[inline(always)]
    fn reset(&mut self, count: usize) {
        if self.borders.len() < count {
            self.grow(count);
        }
        self.eliminated = 0;
        self.delayed = count;
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        let filler = self.product.lanes;
        self.borders.resize(count, repeated(&[filler; 2], self.diagonal.len()));
        self.square = repeated(&filler, count * count);
    }

    /// Makes this the root, whose border is delayed.
    #[inline(never)]
    pub(super) fn load_root<S: Simd, F: KernelFloat>(&mut self, simd: S, root: &Root<F>)
    where
        E: RowArithmetic<S, Scalar = F>,
    {
        vectorized!(simd, {
            let (n, border) = (self.undecided, root.border);
            let factor = E::load_corrected(simd, &[root.factor.high; LANES], &[root.factor.low; LANES]);
            self.product =
                Product { lanes: factor.widened(root.factor_uncertainty), exponent: root.exponent };
            let mut diagonal = repeated(&factor, root.entries.diagonal.len());
            for (v, entries) in diagonal.iter_mut().enumerate() {
                let corrections = root.corrections.as_ref().map(|corrections| &corrections.diagonal[v]);
                *entries = loaded(simd, root, &root.entries.diagonal[v], corrections);
            }
            self.diagonal = diagonal;
            self.reset(border);
            for a in 0..border {
                load_line(simd, root, n + a, &mut self.borders[a][..(n + a).div_ceil(LANES)]);
                self.square[a * (border + 1)] = broadcast(&self.diagonal, n + a);
                for b in 0..a {
                    [self.square[a * border + b], self.square[b * border + a]] =
                        broadcast_pair(&self.borders[a], n + b);
                }
            }
        });
    }

    /// Writes the line of the undecided index `i` to `line`, which has just the room for it.
    #[inline(always)]
    fn line<S: Simd, F: KernelFloat>(&self, simd: S, source: Source<'_, F, E>, i: usize, line: &mut [Pair<E>])
    where
        E: RowArithmetic<S, Scalar = F>,
    {
        if self.lines.is_empty() {
            updated_line(simd, source, self.updates(), i, line);
        } else {
            copy(&self.lines[line_start(i)..], line);
        }
    }

    /// The eliminations that turn the lines of the parent into those of this node.
    #[inline(always)]
    pub(super) fn updates(&self) -> &[Border<E>] {
        &self.borders[..self.eliminated]
    }

    /// Makes this the child of `parent` that chooses the index `i`. `sources` has the lines of the
    /// grandparent, and then those of the parent.
    #[inline(never)]
    pub(super) fn take<S: Simd, F: KernelFloat>(
        &mut self,
        simd: S,
        parent: &Self,
        sources: &[Source<'_, F, E>; 2],
        (i, exponent): (usize, i64),
    ) where
        E: RowArithmetic<S, Scalar = F>,
    {
        vectorized!(simd, {
            let (width, last) = (i.div_ceil(LANES), parent.delayed);
            self.undecided = i;
            self.product = Product { exponent: parent.product.exponent + exponent, ..parent.product };
            copy(&parent.diagonal, &mut self.diagonal[..width]);
            self.reset(last + 1);
            for a in 0..last {
                let border = parent.delayed_border(a);
                copy(border, &mut self.borders[a][..width]);
                [self.square[a * (last + 1) + last], self.square[last * (last + 1) + a]] =
                    broadcast_pair(border, i);
                for b in 0..last {
                    self.square[a * (last + 1) + b] = parent.delayed_entry(a, b);
                }
            }
            self.square[last * (last + 2)] = broadcast(&parent.diagonal, i);
            parent.line(simd, sources[0], i, &mut self.borders[last][..width]);
            while self.delayed > 0 && self.try_pivot(simd) {}
            for j in 1..if self.lines.is_empty() { 0 } else { i } {
                let line = &mut self.lines[line_start(j)..][..j.div_ceil(LANES)];
                updated_line(simd, sources[1], &self.borders[..self.eliminated], j, line);
            }
        });
    }

    /// Eliminates with the largest delayed entry as the pivot, unless the growth is too large.
    #[inline(always)]
    fn try_pivot<S: Simd>(&mut self, simd: S) -> bool
    where
        E: RowArithmetic<S>,
    {
        let width = self.undecided.div_ceil(LANES);
        let (first, order) = (self.eliminated, self.eliminated + self.delayed);
        if self.delayed > 1 {
            self.move_largest_to_corner();
        }
        let pivot = self.square[first * (order + 1)];
        let (own, later) = self.borders[first..order].split_at_mut(1);
        let own = &mut own[0][..width];
        if E::HAS_BOUNDS {
            let mut largest = [Vector::splat(simd, 0.0); 2];
            for [row, column] in own.iter() {
                largest = [largest[0].max(row.l1_norm()), largest[1].max(column.l1_norm())];
            }
            // The comparison is strict, so that a zero pivot never passes.
            let cross = largest[0].reduce_max() * largest[1].reduce_max();
            if (pivot.l1_norm() * MAX_GROWTH).simd_gt(cross).bits() == 0 {
                return false;
            }
        }
        let reciprocal = pivot.reciprocal();
        for ([row, column], diagonal) in own.iter_mut().zip(&mut self.diagonal) {
            *column = column.times(reciprocal);
            *diagonal = diagonal.minus_product(*column, *row);
        }
        for (a, border) in (first + 1..order).zip(later) {
            let multiplier = self.square[a * order + first].times(reciprocal);
            let above = self.square[first * order + a];
            for ([row, column], [pivot_row, multipliers]) in border.iter_mut().zip(&*own) {
                *row = row.minus_product(multiplier, *pivot_row);
                *column = column.minus_product(*multipliers, above);
            }
            for b in first + 1..order {
                self.square[a * order + b] =
                    self.square[a * order + b].minus_product(multiplier, self.square[first * order + b]);
            }
        }
        self.product = self.product.times(pivot);
        self.eliminated += 1;
        self.delayed -= 1;
        true
    }

    /// Exchanges delayed rows and columns, so that the first of each meet in their largest entry.
    #[inline(always)]
    fn move_largest_to_corner<S: Simd>(&mut self)
    where
        E: RowArithmetic<S>,
    {
        let (first, order) = (self.eliminated, self.eliminated + self.delayed);
        let (mut largest, mut found) = (0.0, [first; 2]);
        for a in first..order {
            for b in first..order {
                let size = self.square[a * order + b].l1_norm().to_array()[0];
                if size > largest {
                    (largest, found) = (size, [a, b]);
                }
            }
        }
        for (side, other) in found.into_iter().enumerate() {
            if other != first {
                self.exchange(side, other);
                self.product.lanes = self.product.lanes.negated();
            }
        }
    }

    /// Exchanges the first delayed row (`side` 0) or column (`side` 1) with another.
    fn exchange(&mut self, side: usize, other: usize) {
        let (first, order) = (self.eliminated, self.eliminated + self.delayed);
        let [across, along] = if side == 0 { [order, 1] } else { [1, order] };
        (first..order).for_each(|k| self.square.swap(first * across + k * along, other * across + k * along));
        let (upper, lower) = self.borders.split_at_mut(other);
        for (left, right) in upper[first].iter_mut().zip(&mut lower[0][..self.undecided.div_ceil(LANES)]) {
            std::mem::swap(&mut left[side], &mut right[side]);
        }
    }
}

/// Fills `target` from the start of `source`. Most lines have one or two vectors, and a call of `memcpy` would
/// take longer than their copy.
#[inline(always)]
fn copy<T: Copy>(source: &[T], target: &mut [T]) {
    match (&source[..target.len()], target) {
        ([first], [target]) => *target = *first,
        ([first, second], [target, next]) => (*target, *next) = (*first, *second),
        (source, target) => target.copy_from_slice(source),
    }
}

/// The element `i` of a sequence of vectors, in every lane.
#[inline(always)]
pub(super) fn broadcast<S: Simd, E: RowArithmetic<S>>(vectors: &[E], i: usize) -> E {
    vectors[i / LANES].lane(i % LANES)
}

#[inline(always)]
pub(super) fn broadcast_pair<S: Simd, E: RowArithmetic<S>>(pairs: &[Pair<E>], i: usize) -> Pair<E> {
    let [row, column] = &pairs[i / LANES];
    [row.lane(i % LANES), column.lane(i % LANES)]
}

/// The line of index `i` after the eliminations in `updates`.
#[inline(always)]
fn updated_line<S: Simd, F: KernelFloat, E: RowArithmetic<S, Scalar = F>>(
    simd: S,
    source: Source<'_, F, E>,
    updates: &[Border<E>],
    i: usize,
    line: &mut [Pair<E>],
) {
    let (Source::Stored(lines), [update]) = (source, updates) else {
        return line_after_any_updates(simd, &source, updates, i, line);
    };
    let factors = broadcast_pair(update, i);
    for ((target, before), update) in line.iter_mut().zip(&lines[line_start(i)..]).zip(update) {
        *target = updated(before, update, &factors);
    }
}

#[inline(never)]
pub(super) fn line_after_any_updates<S: Simd, F: KernelFloat, E: RowArithmetic<S, Scalar = F>>(
    simd: S,
    source: &Source<'_, F, E>,
    updates: &[Border<E>],
    i: usize,
    line: &mut [Pair<E>],
) {
    vectorized!(simd, {
        match source {
            Source::Root(root) => load_line(simd, root, i, line),
            Source::Stored(lines) => copy(&lines[line_start(i)..], line),
        }
        for update in updates {
            let factors = broadcast_pair(update, i);
            for (target, update) in line.iter_mut().zip(update) {
                *target = updated(target, update, &factors);
            }
        }
    });
}

/// `update` has entries of the pivot row and multipliers, and `factors` has those at the line's own index.
#[inline(always)]
pub(super) fn updated<S: Simd, E: RowArithmetic<S>>(
    before: &Pair<E>,
    update: &Pair<E>,
    factors: &Pair<E>,
) -> Pair<E> {
    [before[0].minus_product(factors[1], update[0]), before[1].minus_product(update[1], factors[0])]
}

#[inline(always)]
fn load_line<S: Simd, F: KernelFloat, E: RowArithmetic<S, Scalar = F>>(
    simd: S,
    root: &Root<F>,
    i: usize,
    line: &mut [Pair<E>],
) {
    for (position, target) in (line_start(i)..).zip(line) {
        for (side, target) in target.iter_mut().enumerate() {
            let corrections = root.corrections.as_ref().map(|corrections| &corrections.lines[position][side]);
            *target = loaded(simd, root, &root.entries.lines[position][side], corrections);
        }
    }
}

#[inline(always)]
fn loaded<S: Simd, F: KernelFloat, E: RowArithmetic<S, Scalar = F>>(
    simd: S,
    root: &Root<F>,
    values: &[F; LANES],
    corrections: Option<&[F; LANES]>,
) -> E {
    E::load_corrected(simd, values, corrections.unwrap_or(&[F::zero(); LANES])).widened(root.uncertainty)
}
