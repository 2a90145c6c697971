//! The nodes between the root of a tree and the block being computed.
//!
//! The highest index is decided first, so a subtree fills one range of the binary
//! order, and consecutive blocks share all but a few of the nodes above them.

use crate::plan::Plan;
use crate::vector::LANE_BITS;

/// The index that stands at `position` of the root. The indices that ride in
/// lanes come last, since a node always decides its last position.
pub(crate) fn index_at(position: usize, n: usize) -> usize {
    (position + LANE_BITS) % n
}

/// Whether a lane's submatrices may hold `index`.
pub(crate) fn lane_holds(lane: usize, index: usize) -> bool {
    index >= LANE_BITS || lane >> index & 1 == 1
}

/// A rule for going down one level of a tree.
pub(crate) trait Descent<Entry> {
    /// What a node carries beside its entries.
    type Carry: Copy;

    /// Whether leaving out an index leaves a node that is a prefix of its parent.
    const SKIPS_FOR_FREE: bool;

    /// The number of entries in a node with `m` undecided indices.
    fn len(m: usize) -> usize;

    /// Decides the last of `m` indices.
    fn descend(
        &mut self,
        parent: &[Entry],
        m: usize,
        take: bool,
        carry: Self::Carry,
        child: &mut [Entry],
    ) -> Self::Carry;
}

pub(crate) struct Path<Entry, Rule: Descent<Entry>> {
    rule: Rule,
    /// Undecided indices at the top node and at a block's root.
    top: usize,
    bottom: usize,
    /// For each depth: its own storage, the depth whose storage it uses, and its carry.
    storage: Vec<Vec<Entry>>,
    stored_at: Vec<usize>,
    carries: Vec<Rule::Carry>,
    block: Option<u64>,
}

impl<Entry: Copy, Rule: Descent<Entry>> Path<Entry, Rule> {
    /// Starts from a node with all n indices, whose last ones each lane has decided already.
    #[inline(always)]
    pub(crate) fn new(mut rule: Rule, plan: &Plan, mut node: Vec<Entry>, mut carry: Rule::Carry) -> Self {
        let (top, bottom, filler) = (plan.n - LANE_BITS, plan.bits - LANE_BITS, node[0]);
        for m in (top + 1..=plan.n).rev() {
            let mut child = vec![filler; Rule::len(m - 1)];
            carry = rule.descend(&node, m, true, carry, &mut child);
            node = child;
        }
        let below = (bottom..top).rev().map(|m| vec![filler; Rule::len(m)]);
        let storage: Vec<Vec<Entry>> = std::iter::once(node).chain(below).collect();
        let depths = storage.len();
        Self {
            rule,
            top,
            bottom,
            storage,
            stored_at: vec![0; depths],
            carries: vec![carry; depths],
            block: None,
        }
    }

    /// The root of a block, from the deepest node that it shares with the block before.
    #[inline(always)]
    pub(crate) fn seek(&mut self, block: u64) -> (&[Entry], Rule::Carry) {
        let depths = self.top - self.bottom;
        let changed =
            self.block.replace(block).map_or(depths, |last| (64 - (last ^ block).leading_zeros()) as usize);
        for depth in depths - changed..depths {
            let take = block >> (depths - 1 - depth) & 1 == 1;
            if Rule::SKIPS_FOR_FREE && !take {
                (self.stored_at[depth + 1], self.carries[depth + 1]) =
                    (self.stored_at[depth], self.carries[depth]);
                continue;
            }
            let (above, below) = self.storage.split_at_mut(depth + 1);
            let parent = &above[self.stored_at[depth]];
            self.carries[depth + 1] =
                self.rule.descend(parent, self.top - depth, take, self.carries[depth], &mut below[0]);
            self.stored_at[depth + 1] = depth + 1;
        }
        (&self.storage[self.stored_at[depths]], self.carries[depths])
    }
}
