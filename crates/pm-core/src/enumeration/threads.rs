//! Runs tasks on threads, and hands their results back in order.
//!
//! Only a thin layer is generic over the results. The scheduling beneath it sees trait objects,
//! so rayon's code is compiled once and not for each consumer.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pm_types::{Cancelled, Monitor};
use rayon::prelude::*;

use super::schedule::Schedule;
use crate::error::Error;

/// Computes the chunks of one task after another, with scratch space of its own.
pub(crate) type Worker<'a, Output> = Box<dyn FnMut(Range<u64>) -> Result<Output, Error> + Send + 'a>;

/// Called when a thread needs a worker and none is idle.
type NewWorker<'a, 'w, Output> = &'a (dyn Fn() -> Worker<'w, Output> + Sync);

/// Locks a mutex even if another thread has panicked, since that panic reaches the caller anyway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The threads that a request may use, and the monitor that they report to.
#[derive(Debug)]
pub struct Executor {
    /// `None` stands for the caller's thread pool.
    threads: Option<usize>,
    monitor: Monitor,
}

impl Executor {
    pub(crate) fn new(threads: Option<usize>, monitor: Monitor) -> Self {
        Self { threads, monitor }
    }

    /// Gives the result of every task to `merge`, in order and on this thread.
    pub(crate) fn reduce<Output: Send>(
        &self,
        schedule: Schedule,
        new_worker: NewWorker<'_, '_, Output>,
        merge: &mut dyn FnMut(Output),
    ) -> Result<(), Error> {
        self.run(schedule, false, new_worker, &mut |output| {
            merge(output);
            true
        })
    }

    /// Like [`reduce`](Self::reduce), but stops as soon as `consume` returns false.
    pub(crate) fn stream<Output: Send>(
        &self,
        schedule: Schedule,
        new_worker: NewWorker<'_, '_, Output>,
        consume: &mut dyn FnMut(Output) -> bool,
    ) -> Result<(), Error> {
        self.run(schedule, true, new_worker, consume)
    }

    /// The first result, in the order of the tasks, that is not `None`.
    pub(crate) fn find<Found: Send>(
        &self,
        schedule: Schedule,
        new_worker: NewWorker<'_, '_, Option<Found>>,
    ) -> Result<Option<Found>, Error> {
        let mut first = None;
        self.stream(schedule, new_worker, &mut |found| {
            first = found;
            first.is_none()
        })?;
        Ok(first)
    }

    fn run<Output: Send>(
        &self,
        schedule: Schedule,
        may_stop: bool,
        new_worker: NewWorker<'_, '_, Output>,
        consume: &mut dyn FnMut(Output) -> bool,
    ) -> Result<(), Error> {
        let idle = Mutex::new(Vec::new());
        let results = Mutex::new(Vec::new());
        let compute = |task: u64, cell: usize| {
            let spare = lock(&idle).pop();
            let mut worker = spare.unwrap_or_else(new_worker);
            let output = worker(schedule.chunks_of(task));
            lock(&idle).push(worker);
            let mut results = lock(&results);
            while results.len() <= cell {
                results.push(None);
            }
            results[cell] = Some(output);
        };
        let mut hand_over = |cell: usize| {
            let output = lock(&results).get_mut(cell).and_then(Option::take);
            // A task has no result only if the monitor stopped it.
            Ok(consume(output.ok_or(Cancelled)??))
        };
        self.run_in_waves(schedule, may_stop, &compute, &mut hand_over)
    }

    /// `compute` stores the result of a task in a numbered cell. `hand_over` empties that cell
    /// and returns whether to go on. Each wave of tasks is computed while the one before it is
    /// handed over, so the cells of two waves are enough.
    fn run_in_waves(
        &self,
        schedule: Schedule,
        may_stop: bool,
        compute: &(dyn Fn(u64, usize) + Sync),
        hand_over: &mut dyn FnMut(usize) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let tasks = schedule.tasks();
        let done = AtomicU64::new(0);
        let stopped = AtomicBool::new(false);
        let perform = |task: u64, cell: usize| {
            if stopped.load(Relaxed) || self.monitor.report(done.load(Relaxed), tasks).is_err() {
                stopped.store(true, Relaxed);
            } else {
                compute(task, cell);
                done.fetch_add(1, Relaxed);
            }
        };
        let threads = if tasks <= 1 { 1 } else { self.threads.unwrap_or_else(rayon::current_num_threads) };
        if threads == 1 {
            for task in 0..tasks {
                perform(task, 0);
                if !hand_over(0)? {
                    break;
                }
            }
            return Ok(());
        }

        let pool = self.threads.map(own_pool).transpose()?;
        let longest_wave = threads * schedule.backlog;
        let cell_of = |task: u64| (task % (2 * longest_wave as u64)) as usize;
        // Little is computed ahead at first if the consumer may stop early.
        let mut wave_len = if may_stop { threads } else { longest_wave };
        let mut ready = 0..0;
        while ready.start < tasks {
            let start = ready.end;
            let len = (tasks - start).min(wave_len as u64) as usize;
            let compute_wave = || {
                let wave = (0..len).into_par_iter().with_max_len(1);
                wave.for_each(|i| perform(start + i as u64, cell_of(start + i as u64)));
            };
            let goes_on = concurrently(pool.as_ref(), compute_wave, || {
                let outcome = ready.map(|task| hand_over(cell_of(task))).find(|step| *step != Ok(true));
                stopped.fetch_or(outcome.is_some(), Relaxed);
                outcome.unwrap_or(Ok(true))
            })?;
            if !goes_on {
                break;
            }
            ready = start..start + len as u64;
            wave_len = (4 * wave_len).min(longest_wave);
        }
        Ok(())
    }
}

fn own_pool(count: usize) -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
    pool.map_err(|cause| Error::Threads { count, cause: cause.to_string() })
}

/// Runs `background` in the pool and `foreground` on this thread, and waits for both.
fn concurrently<'a, R>(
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
