//! Storing, visiting and streaming the minors of one shard.
//!
//! The caller's closures arrive as trait objects and are called once per chunk, so this code is
//! compiled for each type of value and not for each closure.

use std::ops::Range;
use std::sync::Mutex;

use super::engine::{Engine, Lister};
use crate::enumeration::schedule::Schedule;
use crate::enumeration::shard::ShardRange;
use crate::enumeration::threads::{Worker, lock};
use crate::error::Error;
use crate::settings::Settings;

/// Consecutive minors of a selection.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Chunk<'a, V> {
    /// How many minors of the selection come before these. Among all minors,
    /// `values[i]` has the index `position + i + 1` in binary order.
    pub position: u64,
    /// The minors, in binary order.
    pub values: &'a [V],
}

/// An engine, and the part of its minors that is asked for.
pub(crate) struct Listing<'a, V> {
    engine: Box<dyn Engine<V>>,
    shard: ShardRange,
    settings: &'a Settings,
}

impl<'a, V: Clone + Send> Listing<'a, V> {
    pub(crate) fn new(engine: Box<dyn Engine<V>>, settings: &'a Settings) -> Self {
        Self { shard: ShardRange::new(engine.plan(), settings.shard), engine, settings }
    }

    pub(crate) fn count(&self) -> u64 {
        self.shard.count()
    }

    /// Fills `buffer`, which has [`count`](Self::count) elements.
    pub(crate) fn store(&self, mut buffer: &mut [V]) -> Result<(), Error> {
        let plan = self.engine.plan();
        let schedule = self.schedule(Schedule::reducing);
        // Each task takes its own part of the buffer out of this list.
        let mut parts = Vec::new();
        for task in 0..schedule.tasks() {
            let chunks = schedule.chunks_of(task);
            let positions = self.shard.intersection(plan.position(chunks.start)..plan.position(chunks.end));
            parts
                .push(buffer.split_off_mut(..(positions.end - positions.start) as usize).unwrap_or_default());
        }
        let parts = Mutex::new(parts);
        self.run(schedule, &|lister, chunks| {
            let mut part = std::mem::take(&mut lock(&parts)[schedule.task_of(chunks.start) as usize]);
            self.list(lister, chunks, &mut |_, values| {
                let target = part.split_off_mut(..values.len()).unwrap_or_default();
                // Big numbers are moved. Floats are copied, which does not read the buffer.
                if std::mem::needs_drop::<V>() {
                    target.swap_with_slice(values)
                } else {
                    target.clone_from_slice(values)
                }
            })
        })
    }

    /// Calls `visit` on every chunk, from several threads.
    pub(crate) fn for_each(&self, visit: &(dyn Fn(Chunk<'_, V>) + Sync)) -> Result<(), Error> {
        self.run(self.schedule(Schedule::reducing), &|lister, chunks| {
            self.list(lister, chunks, &mut |position, values| visit(Chunk { position, values }))
        })
    }

    /// Folds the chunks of each task into an `A`, and hands those to `consume` in order until it returns false.
    pub(crate) fn stream_folded<A: Default + Send>(
        &self,
        fold: &(dyn Fn(&mut A, Chunk<'_, V>) + Sync),
        consume: &mut dyn FnMut(A) -> bool,
    ) -> Result<(), Error> {
        let new_worker = || -> Worker<'_, A> {
            let mut lister = self.engine.lister();
            Box::new(move |chunks| {
                let mut folded = A::default();
                self.list(&mut *lister, chunks, &mut |position, values| {
                    fold(&mut folded, Chunk { position, values })
                })?;
                Ok(folded)
            })
        };
        self.settings.executor().stream(self.schedule(Schedule::streaming), &new_worker, consume)
    }

    fn schedule(&self, cut: fn(Range<u64>, f64) -> Schedule) -> Schedule {
        cut(self.shard.chunks(self.engine.plan()), self.engine.chunk_cost())
    }

    fn run(&self, schedule: Schedule, task: &Task<'_, V>) -> Result<(), Error> {
        let new_worker = || -> Worker<'_, ()> {
            let mut lister = self.engine.lister();
            Box::new(move |chunks| task(&mut *lister, chunks))
        };
        self.settings.executor().reduce(schedule, &new_worker, &mut drop)
    }

    /// Calls `visit` with the position and the minors of each chunk, as far as they belong to the shard.
    fn list(
        &self,
        lister: &mut dyn Lister<V>,
        chunks: Range<u64>,
        visit: &mut dyn FnMut(u64, &mut [V]),
    ) -> Result<(), Error> {
        let mut position = self.engine.plan().position(chunks.start);
        for chunk in self.engine.plan().occupied(chunks) {
            let values = lister.list(chunk)?;
            let next = position + values.len() as u64;
            let Range { start, end } = self.shard.intersection(position..next);
            if start < end {
                visit(start, &mut values[(start - position) as usize..(end - position) as usize]);
            }
            position = next;
        }
        Ok(())
    }
}

/// The work on one range of chunks.
type Task<'a, V> = dyn Fn(&mut dyn Lister<V>, Range<u64>) -> Result<(), Error> + Sync + 'a;
