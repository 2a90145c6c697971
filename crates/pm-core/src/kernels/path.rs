//! The nodes between the root of a tree and the chunk being computed.
//!
//! The highest index is decided first, so a subtree fills one range of the binary
//! order, and consecutive chunks share all but a few of the nodes above them.

use crate::buffer::repeated;
use crate::enumeration::plan::Plan;
use crate::simd::LANE_BITS;

/// The index at `position` of the root. A node always decides its last position, so the three indices that
/// the lanes decide come last.
pub(crate) fn index_at(position: usize, n: usize) -> usize {
    (position + LANE_BITS) % n
}

/// Whether a lane's submatrices may hold `index`.
pub(crate) fn lane_holds(lane: usize, index: usize) -> bool {
    index >= LANE_BITS || lane >> index & 1 == 1
}

/// How a child is computed from its parent, in one kind of tree.
pub(crate) trait TreeRule<Entry> {
    /// What a node holds in addition to its entries, such as the product of the pivots so far.
    type Carry: Copy;

    /// Whether skipping an index gives a node that is a prefix of its parent, and so needs no work.
    const SKIPPING_KEEPS_PREFIX: bool;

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

/// The nodes from the top of a tree down to the root of the current chunk.
pub(crate) struct Path<Entry, Rule: TreeRule<Entry>> {
    rule: Rule,
    /// Undecided indices at the top node and at a chunk's root.
    top: usize,
    bottom: usize,
    /// A buffer for each depth.
    storage: Vec<Vec<Entry>>,
    /// For each depth, the depth whose buffer holds its node.
    stored_at: Vec<usize>,
    carries: Vec<Rule::Carry>,
    chunk: Option<u64>,
}

impl<Entry: Copy, Rule: TreeRule<Entry>> Path<Entry, Rule> {
    /// Starts from a node with all n indices, whose last ones each lane has decided already.
    #[inline(always)]
    pub(crate) fn new(mut rule: Rule, plan: &Plan, mut node: Vec<Entry>, mut carry: Rule::Carry) -> Self {
        let top = plan.n - LANE_BITS;
        let bottom = plan.bits - LANE_BITS;
        let filler = node[0];
        for m in (top + 1..=plan.n).rev() {
            let mut child = repeated(&filler, Rule::len(m - 1));
            carry = rule.descend(&node, m, true, carry, &mut child);
            node = child;
        }
        let mut storage = vec![node];
        for m in (bottom..top).rev() {
            storage.push(repeated(&filler, Rule::len(m)));
        }
        let depths = storage.len();
        Self {
            rule,
            top,
            bottom,
            storage,
            stored_at: vec![0; depths],
            carries: repeated(&carry, depths),
            chunk: None,
        }
    }

    /// Moves to the root of a chunk, starting from the deepest node that it shares with the previous chunk.
    #[inline(always)]
    pub(crate) fn seek(&mut self, chunk: u64) -> (&[Entry], Rule::Carry) {
        let depths = self.top - self.bottom;
        let changed =
            self.chunk.replace(chunk).map_or(depths, |last| (64 - (last ^ chunk).leading_zeros()) as usize);
        for depth in depths - changed..depths {
            let take = chunk >> (depths - 1 - depth) & 1 == 1;
            if Rule::SKIPPING_KEEPS_PREFIX && !take {
                self.stored_at[depth + 1] = self.stored_at[depth];
                self.carries[depth + 1] = self.carries[depth];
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
