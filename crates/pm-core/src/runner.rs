//! Tasks on threads, with their results handed back in order.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use pm_types::{Cancelled, Monitor, Shard};
use rayon::prelude::*;

use crate::Error;

/// A cut of the blocks into tasks. It never depends on the number of threads,
/// so neither does the order in which floats are added.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    start: u64,
    end: u64,
    blocks_a_task: u64,
    /// How many results for each thread may wait for their turn.
    waiting: usize,
    /// The consumer may stop early, so little should be done ahead at first.
    may_stop: bool,
}

impl Schedule {
    /// For results that are small whatever the task. A block costs about `cost` nanoseconds.
    pub(crate) fn reducing(blocks: u64, cost: f64) -> Self {
        let fitting = |nanoseconds: f64| ((nanoseconds / cost) as u64).max(1).next_power_of_two();
        Self {
            start: 0,
            end: blocks,
            blocks_a_task: (blocks / 256).clamp(fitting(6e4), fitting(1e6)),
            waiting: 128,
            may_stop: true,
        }
    }

    /// For results that grow with the task.
    pub(crate) fn listing(blocks: u64, cost: f64) -> Self {
        Self {
            start: 0,
            end: blocks,
            blocks_a_task: ((2e6 / cost) as u64).clamp(1, 16),
            waiting: 4,
            may_stop: true,
        }
    }

    pub(crate) fn within(self, blocks: Range<u64>) -> Self {
        Self { start: blocks.start, end: blocks.end, ..self }
    }

    /// A share of the tasks. None is split, so each one's floats add up as they do in the whole.
    pub(crate) fn shard(self, shard: Shard) -> Self {
        let tasks = shard.range(self.len());
        self.within(self.first_block(tasks.start)..self.first_block(tasks.end))
    }

    pub(crate) fn blocks(self) -> Range<u64> {
        self.start..self.end
    }

    pub(crate) fn tasks(self) -> impl Iterator<Item = Range<u64>> {
        (0..self.len()).map(move |task| self.first_block(task)..self.first_block(task + 1))
    }

    fn first_block(self, task: u64) -> u64 {
        (self.start + task * self.blocks_a_task).min(self.end)
    }

    fn len(self) -> u64 {
        (self.end - self.start).div_ceil(self.blocks_a_task)
    }
}

#[derive(Debug)]
pub struct Runner {
    /// `None` stands for the caller's thread pool.
    threads: Option<usize>,
    monitor: Monitor,
}

impl Runner {
    pub(crate) fn new(threads: Option<usize>, monitor: Monitor) -> Self {
        Self { threads, monitor }
    }

    /// Does `work` on each task and gives the results to `emit`, in order and on this
    /// thread. `tasks` are those of `schedule`, with whatever the caller adds to them.
    pub(crate) fn run<Task: Send, Worker: Send, Output: Send, Break>(
        &self,
        schedule: Schedule,
        mut tasks: impl Iterator<Item = Task>,
        new_worker: impl Fn() -> Worker + Sync,
        work: impl Fn(&mut Worker, Task) -> Result<Output, Error> + Sync,
        mut emit: impl FnMut(Output) -> ControlFlow<Break>,
    ) -> Result<ControlFlow<Break>, Error> {
        let (done, stopped, idle) = (AtomicU64::new(0), AtomicBool::new(false), Mutex::new(Vec::new()));
        let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        let perform = |task: Task| {
            if stopped.load(Relaxed) || self.monitor.report(done.load(Relaxed), schedule.len()).is_err() {
                stopped.store(true, Relaxed);
                return Err(Cancelled.into());
            }
            let spare = idle().pop();
            let mut worker = spare.unwrap_or_else(&new_worker);
            let output = work(&mut worker, task);
            idle().push(worker);
            done.fetch_add(1, Relaxed);
            output
        };
        let mut hand_over = |outputs: &mut dyn Iterator<Item = Result<Output, Error>>| {
            for output in outputs {
                if let ControlFlow::Break(value) = emit(output?) {
                    return Ok(ControlFlow::Break(value));
                }
            }
            Ok(ControlFlow::Continue(()))
        };

        let threads =
            if schedule.len() <= 1 { 1 } else { self.threads.unwrap_or_else(rayon::current_num_threads) };
        if threads == 1 {
            return hand_over(&mut tasks.map(perform));
        }
        let pool = self.threads.map(own_pool).transpose()?;
        // Each wave is computed while the one before it is handed over.
        let longest = threads * schedule.waiting;
        let (mut ready, mut wave_len) = (Vec::new(), if schedule.may_stop { threads } else { longest });
        loop {
            let wave: Vec<Task> = tasks.by_ref().take(wave_len).collect();
            if wave.is_empty() {
                return hand_over(&mut ready.into_iter());
            }
            let mut next = Vec::new();
            let compute = || wave.into_par_iter().with_max_len(1).map(perform).collect_into_vec(&mut next);
            let flow = beside(pool.as_ref(), compute, || {
                let flow = hand_over(&mut ready.into_iter());
                stopped.fetch_or(!matches!(flow, Ok(ControlFlow::Continue(()))), Relaxed);
                flow
            })?;
            if flow.is_break() {
                return Ok(flow);
            }
            (ready, wave_len) = (next, (4 * wave_len).min(longest));
        }
    }

    /// What the first task that finds anything finds.
    pub(crate) fn find<Worker: Send, Found: Send>(
        &self,
        schedule: Schedule,
        new_worker: impl Fn() -> Worker + Sync,
        work: impl Fn(&mut Worker, Range<u64>) -> Result<Option<Found>, Error> + Sync,
    ) -> Result<Option<Found>, Error> {
        let until_found = |found: Option<Found>| found.map_or(ControlFlow::Continue(()), ControlFlow::Break);
        Ok(self.run(schedule, schedule.tasks(), new_worker, work, until_found)?.break_value())
    }

    /// Like [`run`](Self::run), for results that are all merged.
    pub(crate) fn reduce<Task: Send, Worker: Send, Output: Send>(
        &self,
        schedule: Schedule,
        tasks: impl Iterator<Item = Task>,
        new_worker: impl Fn() -> Worker + Sync,
        work: impl Fn(&mut Worker, Task) -> Result<Output, Error> + Sync,
        mut merge: impl FnMut(Output),
    ) -> Result<(), Error> {
        let emit = |output| {
            merge(output);
            ControlFlow::<()>::Continue(())
        };
        self.run(Schedule { may_stop: false, ..schedule }, tasks, new_worker, work, emit).map(drop)
    }
}

fn own_pool(count: usize) -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
    pool.map_err(|cause| Error::Threads { count, cause: cause.to_string() })
}

/// Runs `background` in the pool and `foreground` on this thread, and waits for both.
fn beside<'a, R>(
    pool: Option<&rayon::ThreadPool>,
    background: impl FnOnce() + Send + 'a,
    foreground: impl FnOnce() -> R,
) -> R {
    let both = |scope: &rayon::Scope<'a>| {
        scope.spawn(|_| background());
        foreground()
    };
    match pool {
        Some(pool) => pool.in_place_scope(both),
        None => rayon::in_place_scope(both),
    }
}
