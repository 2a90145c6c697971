//! How the minors of a selection are cut into chunks.
//!
//! A plan is of one of two kinds. A *tree* plan enumerates all 2ⁿ subsets and keeps the selected orders.
//! The other kind goes through the selected subsets alone, by a truncated tree or one submatrix at a time.
//!
//! A minor's *position* counts the selected minors before it. Its *offset* counts the minors before it in
//! its chunk. Its *minor index* is its chunk's number times the chunk length, plus its offset: in a tree
//! that is its index in binary order, and otherwise it equals its position.

use std::ops::{Range, RangeInclusive};

use pm_types::{InputError, Selection, Subset, Subsets};

use crate::simd::LANE_BITS;

/// A chunk of a tree has 2¹¹ minors, which with the nodes that fill it stay near the first-level cache.
/// Sums of floats are grouped by chunk, so their last digits depend on this.
const CHUNK_BITS: usize = 11;

/// The levels of the tree within a full chunk. The lowest three indices need none, because each lane stands
/// for one choice of them.
pub(crate) const CHUNK_LEVELS: usize = CHUNK_BITS - LANE_BITS;

/// The kernels for trees need five levels and the three indices of the lanes.
const MIN_TREE_ORDER: usize = 8;

/// Outside a tree, a chunk has 2⁸ minors up to this order. Above it a chunk has only one minor for
/// each lane, so that a task stays short.
const MAX_ORDER_FOR_LONG_CHUNKS: usize = 32;

/// A truncated tree gets chunks as long as those of a tree, but no fewer than about 2⁶ of them for the threads.
const MIN_CHUNK_COUNT_BITS: u32 = 6;

/// Fewer minors do not repay the preparation of a truncated tree.
const MIN_TRUNCATED_COUNT: u64 = 32;

/// A truncated tree is the cheaper one if at most one subset in this many is selected.
const SUBSETS_PER_TRUNCATED_MINOR: f64 = 16.0;

/// The chunks of one selection of minors.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) n: usize,
    /// How many minors are selected.
    pub(crate) count: u64,
    /// The base-2 logarithm of a chunk's length.
    pub(crate) bits: usize,
    pub(crate) largest_order: usize,
    subsets: Subsets,
    /// The orders that a tree plan keeps, or `None` for the other kind.
    tree: Option<RangeInclusive<usize>>,
    /// The selected orders, if the plan is meant for a truncated tree.
    truncated: Option<RangeInclusive<usize>>,
}

impl Plan {
    /// A tree plan if that is cheaper than an elimination for each selected minor.
    pub(crate) fn new(n: usize, selection: &Selection) -> Result<Self, InputError> {
        let by_submatrix = Self::by_submatrix(n, selection)?;
        let tree_is_cheaper = by_submatrix.count as f64 * by_submatrix.cost_per_minor() >= (n as f64).exp2();
        match selection.orders(n) {
            Some(orders) if (MIN_TREE_ORDER..64).contains(&n) && tree_is_cheaper => {
                Ok(Self { bits: n.min(CHUNK_BITS), tree: Some(orders), ..by_submatrix })
            }
            _ => Ok(by_submatrix),
        }
    }

    /// Like [`new`](Self::new), for kernels that have a truncated tree.
    pub(crate) fn with_truncated_trees(n: usize, selection: &Selection) -> Result<Self, InputError> {
        let plan = Self::new(n, selection)?;
        let is_sparse = plan.count as f64 * SUBSETS_PER_TRUNCATED_MINOR <= (n as f64).exp2();
        let is_large = plan.count >= MIN_TRUNCATED_COUNT && plan.largest_order > 2;
        match selection.orders(n) {
            Some(orders) if is_large && (is_sparse || !plan.is_tree()) => {
                let plan = Self::by_submatrix(n, selection)?;
                let bits = plan.count.ilog2().saturating_sub(MIN_CHUNK_COUNT_BITS) as usize;
                // The rows at both ends of a chunk are computed whole, so it should hold many.
                let most_bits = CHUNK_BITS.max(n.ilog2() as usize + LANE_BITS);
                Ok(Self { bits: bits.clamp(plan.bits, most_bits), truncated: Some(orders), ..plan })
            }
            _ => Ok(plan),
        }
    }

    /// The plan that factorizes each selected submatrix separately.
    pub(crate) fn by_submatrix(n: usize, selection: &Selection) -> Result<Self, InputError> {
        let subsets = selection.subsets(n)?;
        let largest_order = match selection.orders(n) {
            Some(orders) => *orders.end(),
            None => subsets.clone().map(|subset| subset.len()).max().unwrap_or(0),
        };
        let bits = if largest_order <= MAX_ORDER_FOR_LONG_CHUNKS { 8 } else { LANE_BITS };
        Ok(Self { n, count: selection.count(n)?, bits, largest_order, subsets, tree: None, truncated: None })
    }

    /// A rough cost, where a minor of a tree costs 1. It decides between kernels, which round differently.
    pub(crate) fn cost_per_minor(&self) -> f64 {
        if self.is_tree() { 1.0 } else { 10.0 + (self.largest_order as f64).powi(3) / 8.0 }
    }

    pub(crate) fn is_tree(&self) -> bool {
        self.tree.is_some()
    }

    pub(crate) fn is_truncated(&self) -> bool {
        self.truncated.is_some()
    }

    /// Whether a plan for a truncated tree selects all orders up to the largest.
    pub(crate) fn has_several_orders(&self) -> bool {
        self.truncated.as_ref().is_some_and(|orders| orders.start() < orders.end())
    }

    /// Whether minors of this order, where a chunk holds them, belong to the selection.
    #[inline]
    pub(crate) fn keeps(&self, order: usize) -> bool {
        self.tree.as_ref().is_none_or(|orders| orders.contains(&order))
    }

    /// The number of chunks.
    pub(crate) fn chunks(&self) -> u64 {
        if self.is_tree() { 1 << (self.n - self.bits) } else { self.count.div_ceil(1 << self.bits) }
    }

    /// Those of `chunks` that hold a selected minor.
    pub(crate) fn occupied(&self, chunks: Range<u64>) -> impl Iterator<Item = u64> {
        chunks.filter(|chunk| {
            let lowest_order = chunk.count_ones() as usize;
            self.tree.as_ref().is_none_or(|orders| {
                lowest_order <= *orders.end() && *orders.start() <= lowest_order + self.bits
            })
        })
    }

    /// How many values a kernel gives for this chunk.
    pub(crate) fn len(&self, chunk: u64) -> usize {
        let full = 1 << self.bits;
        if self.is_tree() { full } else { (self.count - (chunk << self.bits)).min(full as u64) as usize }
    }

    /// How many selected minors come before this chunk.
    pub(crate) fn position(&self, chunk: u64) -> u64 {
        match self.tree {
            _ if chunk >= self.chunks() => self.count,
            Some(ref orders) if *orders == (1..=self.n) => (chunk << self.bits).saturating_sub(1),
            Some(_) => self.subsets.position_of(&Subset::from_index(chunk << self.bits)),
            None => chunk << self.bits,
        }
    }

    /// How many selected minors these chunks hold.
    pub(crate) fn count_in(&self, chunks: Range<u64>) -> u64 {
        self.position(chunks.end) - self.position(chunks.start)
    }

    /// The chunks that hold the minors at these positions.
    pub(crate) fn covering(&self, positions: &Range<u64>) -> Range<u64> {
        let first_past = |position: u64| {
            let (mut low, mut high) = (0, self.chunks());
            while low < high {
                let middle = low.midpoint(high);
                if self.position(middle) > position {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            low
        };
        if positions.is_empty() {
            0..0
        } else {
            first_past(positions.start) - 1..first_past(positions.end - 1)
        }
    }

    /// Whether every value that a kernel gives for this chunk is selected.
    pub(crate) fn keeps_all(&self, chunk: u64) -> bool {
        let lowest_order = chunk.count_ones() as usize;
        !self.is_tree() || (self.keeps(lowest_order) && self.keeps(lowest_order + self.bits))
    }

    /// Calls `visit` with the offset and the order of each selected minor of a chunk.
    #[inline]
    pub(crate) fn for_each_kept(&self, chunk: u64, mut visit: impl FnMut(usize, usize)) {
        if let Some(orders) = &self.tree {
            let lowest_order = chunk.count_ones() as usize;
            for offset in 0..1_usize << self.bits {
                let order = lowest_order + OFFSET_ORDERS[offset % OFFSET_ORDERS.len()] as usize;
                if *orders.start() <= order && order <= *orders.end() {
                    visit(offset, order);
                }
            }
        } else {
            self.for_each_run(chunk, |offsets, order| offsets.for_each(|offset| visit(offset, order)));
        }
    }

    /// Calls `visit` with the offsets and the order of runs of minors that share their order. The plan must not
    /// be a tree plan.
    #[inline(always)]
    pub(crate) fn for_each_run(&self, chunk: u64, mut visit: impl FnMut(Range<usize>, usize)) {
        let (len, largest) = (self.len(chunk), self.largest_order);
        if self.is_truncated() && !self.has_several_orders() {
            return visit(0..len, largest);
        }
        let (mut subsets, mut pending) = self.runs_from(chunk);
        let mut offset = 0;
        while offset < len {
            let mut run = (pending.min(len - offset), largest);
            if std::mem::take(&mut pending) == 0 {
                let Some(subset) = subsets.advance() else { break };
                run = (1, subset.len());
                if self.is_truncated() && subset.len() + 1 == largest {
                    pending = subset[0];
                }
            }
            visit(offset..offset + run.0, run.1);
            offset += run.0;
        }
    }

    /// The subsets from this chunk on that are runs of their own, and the length of the run before them. In a
    /// truncated tree, a subset of the second largest order is followed by those that add a lower index to it.
    fn runs_from(&self, chunk: u64) -> (Subsets, usize) {
        let lower_orders = Selection::max_order(self.largest_order.saturating_sub(1)).subsets(self.n);
        let (true, Ok(mut subsets)) = (self.is_truncated(), lower_orders) else {
            return (self.subsets_from(chunk), 0);
        };
        let first = self.subset(self.minor_index(chunk, 0));
        subsets.seek(subsets.position_of(&first));
        (subsets, if first.len() == self.largest_order { first[1] - first[0] } else { 0 })
    }

    /// The selected subsets from this chunk on.
    pub(crate) fn subsets_from(&self, chunk: u64) -> Subsets {
        let mut subsets = self.subsets.clone();
        subsets.seek(self.position(chunk));
        subsets
    }

    pub(crate) fn minor_index(&self, chunk: u64, offset: usize) -> u64 {
        (chunk << self.bits) + offset as u64
    }

    pub(crate) fn subset(&self, minor_index: u64) -> Subset {
        if self.is_tree() {
            return Subset::from_index(minor_index);
        }
        let mut subsets = self.subsets.clone();
        subsets.seek(minor_index);
        subsets.next().unwrap_or_default()
    }
}

/// `count_ones` of each offset, which baseline x86-64 has no instruction for.
static OFFSET_ORDERS: [u8; 1 << CHUNK_BITS] = {
    let mut orders = [0; 1 << CHUNK_BITS];
    let mut offset = 0;
    while offset < orders.len() {
        orders[offset] = offset.count_ones() as u8;
        offset += 1;
    }
    orders
};
