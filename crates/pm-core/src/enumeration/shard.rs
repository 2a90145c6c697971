//! The consecutive minors that one shard of a list holds.
//!
//! A list is cut by position, so a shard may begin or end inside a chunk. A summary is cut between
//! tasks instead, by [`Schedule::shard`](super::schedule::Schedule::shard).

use std::ops::Range;

use pm_types::Shard;

use super::plan::Plan;

/// A range of positions in the selection.
pub(crate) struct ShardRange(Range<u64>);

impl ShardRange {
    pub(crate) fn new(plan: &Plan, shard: Shard) -> Self {
        Self(shard.range(plan.count))
    }

    pub(crate) fn count(&self) -> u64 {
        self.0.end - self.0.start
    }

    /// The chunks that hold a minor of the shard.
    pub(crate) fn chunks(&self, plan: &Plan) -> Range<u64> {
        plan.covering(&self.0)
    }

    /// Those of `positions` that belong to the shard.
    pub(crate) fn intersection(&self, positions: Range<u64>) -> Range<u64> {
        let clamp = |position: u64| position.clamp(self.0.start, self.0.end);
        clamp(positions.start)..clamp(positions.end)
    }
}
