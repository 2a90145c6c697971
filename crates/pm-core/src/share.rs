//! The consecutive minors that one shard lists.

use std::ops::Range;

use pm_types::Shard;

use crate::Error;
use crate::engine::{Engine, Lister};
use crate::runner::Schedule;

pub(crate) struct Share<V> {
    engine: Box<dyn Engine<V>>,
    positions: Range<u64>,
}

impl<V> Share<V> {
    pub(crate) fn new(engine: Box<dyn Engine<V>>, shard: Shard) -> Self {
        Self { positions: shard.range(engine.plan().count), engine }
    }

    pub(crate) fn count(&self) -> u64 {
        self.positions.end - self.positions.start
    }

    pub(crate) fn count_in(&self, blocks: &Range<u64>) -> u64 {
        let position = |block| self.clamp(self.engine.plan().position(block));
        position(blocks.end) - position(blocks.start)
    }

    pub(crate) fn schedule(&self, cut: fn(u64, f64) -> Schedule) -> Schedule {
        let blocks = self.engine.plan().covering(&self.positions);
        cut(blocks.end - blocks.start, self.engine.block_cost()).within(blocks)
    }

    pub(crate) fn lister(&self) -> Box<dyn Lister<V> + '_> {
        self.engine.lister()
    }

    /// Calls `visit` with the position and the minors of each block, as far as they belong to the shard.
    pub(crate) fn list(
        &self,
        lister: &mut dyn Lister<V>,
        blocks: Range<u64>,
        mut visit: impl FnMut(u64, &mut [V]),
    ) -> Result<(), Error> {
        let mut position = self.engine.plan().position(blocks.start);
        for block in self.engine.plan().occupied(blocks) {
            let values = lister.list(block)?;
            let next = position + values.len() as u64;
            let (start, end) = (self.clamp(position), self.clamp(next));
            if start < end {
                visit(start, &mut values[(start - position) as usize..(end - position) as usize]);
            }
            position = next;
        }
        Ok(())
    }

    fn clamp(&self, position: u64) -> u64 {
        position.clamp(self.positions.start, self.positions.end)
    }
}
