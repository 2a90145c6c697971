//! How chunks are grouped into tasks.

use std::ops::Range;

use pm_types::Shard;

/// Floats are summed within a task and exactly across tasks. So moving this constant or one of the
/// next two changes the last digits of sums, and which minors a shard of a summary holds.
const PREFERRED_TASKS: u64 = 256;

/// A shorter task would spend too much of its time on scheduling.
const MIN_TASK_NANOSECONDS: f64 = 6e4;

/// A longer task would delay progress reports and cancellation.
const MAX_TASK_NANOSECONDS: f64 = 1e6;

/// A task whose minors are kept for a stream ends at this duration or at this many chunks.
const STREAM_TASK_NANOSECONDS: f64 = 2e6;
const MAX_STREAM_CHUNKS: u64 = 16;

/// A range of chunks, cut into tasks. The cut never depends on the number of threads,
/// so neither does the order in which floats are added.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    start: u64,
    end: u64,
    chunks_per_task: u64,
    /// How many results per thread may wait to be handed over.
    pub(super) backlog: usize,
}

impl Schedule {
    /// For tasks whose results are small. A chunk takes about `cost` nanoseconds.
    pub(crate) fn reducing(chunks: Range<u64>, cost: f64) -> Self {
        let chunks_in = |nanoseconds: f64| ((nanoseconds / cost) as u64).max(1).next_power_of_two();
        let chunks_per_task = ((chunks.end - chunks.start) / PREFERRED_TASKS)
            .clamp(chunks_in(MIN_TASK_NANOSECONDS), chunks_in(MAX_TASK_NANOSECONDS));
        Self { start: chunks.start, end: chunks.end, chunks_per_task, backlog: 128 }
    }

    /// For tasks whose results grow with the number of minors.
    pub(crate) fn streaming(chunks: Range<u64>, cost: f64) -> Self {
        let chunks_per_task = ((STREAM_TASK_NANOSECONDS / cost) as u64).clamp(1, MAX_STREAM_CHUNKS);
        Self { start: chunks.start, end: chunks.end, chunks_per_task, backlog: 4 }
    }

    /// The tasks of one shard. No task is split, so its floats add up as they do without shards.
    pub(crate) fn shard(self, shard: Shard) -> Self {
        let tasks = shard.range(self.tasks());
        Self { start: self.first_chunk(tasks.start), end: self.first_chunk(tasks.end), ..self }
    }

    pub(crate) fn chunks(self) -> Range<u64> {
        self.start..self.end
    }

    /// The number of tasks.
    pub(crate) fn tasks(self) -> u64 {
        (self.end - self.start).div_ceil(self.chunks_per_task)
    }

    pub(crate) fn chunks_of(self, task: u64) -> Range<u64> {
        self.first_chunk(task)..self.first_chunk(task + 1)
    }

    pub(crate) fn task_of(self, chunk: u64) -> u64 {
        (chunk - self.start) / self.chunks_per_task
    }

    fn first_chunk(self, task: u64) -> u64 {
        (self.start + task * self.chunks_per_task).min(self.end)
    }
}
