//! How the minors of a selection are cut into blocks.
//!
//! A minor's *place* is its block's number times the block length, plus its
//! offset. In a tree that is its index in binary order; otherwise it is its
//! position in the selection. Either way, places rise in binary order.

use std::ops::{Range, RangeInclusive};

use pm_types::{InputError, Selection, Subset, Subsets};

use crate::vector::LANE_BITS;

/// A block of 2¹¹ floats and the nodes that fill it stay near the first-level cache.
const BLOCK_BITS: usize = 11;

/// The levels of a full block. Its lowest indices are decided beforehand, one choice to each lane.
pub(crate) const BLOCK_LEVELS: usize = BLOCK_BITS - LANE_BITS;

/// The unrolled leaves need this many indices.
const SMALLEST_TREE: usize = 8;

#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) n: usize,
    /// How many minors are selected.
    pub(crate) count: u64,
    /// The base-2 logarithm of a block's length.
    pub(crate) bits: usize,
    pub(crate) largest_order: usize,
    subsets: Subsets,
    /// The orders kept from a walk of the whole tree, or `None` if each minor is computed alone.
    tree: Option<RangeInclusive<usize>>,
}

impl Plan {
    /// Walks the tree if that is cheaper than an elimination for each selected minor.
    pub(crate) fn new(n: usize, selection: &Selection) -> Result<Self, InputError> {
        let each = Self::each(n, selection)?;
        let tree_is_cheaper = each.count as f64 * each.cost_of_a_minor() >= (n as f64).exp2();
        match selection.orders(n) {
            Some(orders) if (SMALLEST_TREE..64).contains(&n) && tree_is_cheaper => {
                Ok(Self { bits: n.min(BLOCK_BITS), tree: Some(orders), ..each })
            }
            _ => Ok(each),
        }
    }

    /// Computes each minor alone.
    pub(crate) fn each(n: usize, selection: &Selection) -> Result<Self, InputError> {
        let subsets = selection.subsets(n)?;
        let largest_order = match selection.orders(n) {
            Some(orders) => *orders.end(),
            None => subsets.clone().map(|subset| subset.len()).max().unwrap_or(0),
        };
        let bits = if largest_order <= 32 { 8 } else { LANE_BITS };
        Ok(Self { n, count: selection.count(n)?, bits, largest_order, subsets, tree: None })
    }

    /// Roughly, in minors of a walk of the tree.
    pub(crate) fn cost_of_a_minor(&self) -> f64 {
        if self.is_tree() { 1.0 } else { 10.0 + (self.largest_order as f64).powi(3) / 8.0 }
    }

    pub(crate) fn is_tree(&self) -> bool {
        self.tree.is_some()
    }

    /// Whether minors of this order, where a block holds them, belong to the selection.
    #[inline]
    pub(crate) fn keeps(&self, order: usize) -> bool {
        self.tree.as_ref().is_none_or(|orders| orders.contains(&order))
    }

    pub(crate) fn blocks(&self) -> u64 {
        if self.is_tree() { 1 << (self.n - self.bits) } else { self.count.div_ceil(1 << self.bits) }
    }

    /// Those of `blocks` that hold a selected minor.
    pub(crate) fn occupied(&self, blocks: Range<u64>) -> impl Iterator<Item = u64> {
        blocks.filter(|block| {
            let least = block.count_ones() as usize;
            self.tree
                .as_ref()
                .is_none_or(|orders| least <= *orders.end() && *orders.start() <= least + self.bits)
        })
    }

    /// How many values a kernel gives for this block.
    pub(crate) fn len(&self, block: u64) -> usize {
        let full = 1 << self.bits;
        if self.is_tree() { full } else { (self.count - (block << self.bits)).min(full as u64) as usize }
    }

    /// How many selected minors come before this block.
    pub(crate) fn position(&self, block: u64) -> u64 {
        match self.tree {
            _ if block >= self.blocks() => self.count,
            Some(ref orders) if *orders == (1..=self.n) => (block << self.bits).saturating_sub(1),
            Some(_) => self.subsets.position_of(&Subset::from_index(block << self.bits)),
            None => block << self.bits,
        }
    }

    /// How many selected minors these blocks hold.
    pub(crate) fn count_in(&self, blocks: Range<u64>) -> u64 {
        self.position(blocks.end) - self.position(blocks.start)
    }

    /// The blocks that hold the minors at these positions.
    pub(crate) fn covering(&self, positions: &Range<u64>) -> Range<u64> {
        let first_past = |position: u64| {
            let (mut low, mut high) = (0, self.blocks());
            while low < high {
                let middle = low.midpoint(high);
                (low, high) =
                    if self.position(middle) > position { (low, middle) } else { (middle + 1, high) };
            }
            low
        };
        if positions.is_empty() {
            0..0
        } else {
            first_past(positions.start) - 1..first_past(positions.end - 1)
        }
    }

    /// Whether all that a kernel gives for this block is selected.
    pub(crate) fn keeps_all(&self, block: u64) -> bool {
        let least = block.count_ones() as usize;
        !self.is_tree() || (self.keeps(least) && self.keeps(least + self.bits))
    }

    /// Calls `visit` with the offset and the order of each selected minor of a block.
    #[inline]
    pub(crate) fn for_each_kept(&self, block: u64, mut visit: impl FnMut(usize, usize)) {
        if let Some(orders) = &self.tree {
            let least = block.count_ones() as usize;
            for offset in 0..1_usize << self.bits {
                let order = least + OFFSET_ORDERS[offset % OFFSET_ORDERS.len()] as usize;
                if *orders.start() <= order && order <= *orders.end() {
                    visit(offset, order);
                }
            }
        } else {
            let mut subsets = self.subsets_from(block);
            for offset in 0..self.len(block) {
                visit(offset, subsets.advance().map_or(0, |subset| subset.len()));
            }
        }
    }

    /// The selected subsets from this block on.
    pub(crate) fn subsets_from(&self, block: u64) -> Subsets {
        let mut subsets = self.subsets.clone();
        subsets.seek(self.position(block));
        subsets
    }

    pub(crate) fn place(&self, block: u64, offset: usize) -> u64 {
        (block << self.bits) + offset as u64
    }

    pub(crate) fn subset(&self, place: u64) -> Subset {
        if self.is_tree() {
            return Subset::from_index(place);
        }
        let mut subsets = self.subsets.clone();
        subsets.seek(place);
        subsets.next().unwrap_or_default()
    }
}

/// `count_ones` of each offset, which baseline x86-64 has no instruction for.
static OFFSET_ORDERS: [u8; 1 << BLOCK_BITS] = {
    let mut orders = [0; 1 << BLOCK_BITS];
    let mut offset = 0;
    while offset < orders.len() {
        orders[offset] = offset.count_ones() as u8;
        offset += 1;
    }
    orders
};
