//! The global thread pool. Left to itself, rayon panics if it cannot start every thread.

use std::num::NonZero;
use std::sync::mpsc::{self, Sender};
use std::{io, thread};

use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::failure::Failure;

/// The number of threads that rayon would choose.
fn default_count() -> usize {
    let from_variable = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    from_variable.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get)
}

/// A thread that waits until it is made a worker of the pool.
fn spare_thread() -> io::Result<Sender<ThreadBuilder>> {
    let (sender, receiver) = mpsc::channel::<ThreadBuilder>();
    thread::Builder::new().spawn(move || receiver.recv().map(ThreadBuilder::run))?;
    Ok(sender)
}

/// Starts the number of threads that was asked for, or else up to one for each core.
pub fn start(asked: Option<usize>) -> Result<(), Failure> {
    let wanted = asked.unwrap_or_else(default_count).min(rayon::max_num_threads());
    let refused = |cause: &dyn std::error::Error| {
        Failure::refused(format!("could not start {wanted} threads: {cause}"))
    };
    // The global pool can be built only once, so its threads are started before it is.
    let mut threads = Vec::new();
    while threads.len() < wanted {
        match spare_thread() {
            Ok(thread) => threads.push(thread),
            Err(cause) if asked.is_some_and(|count| count > 1) => return Err(refused(&cause)),
            Err(_) => break,
        }
    }
    if threads.len() < wanted {
        // The stacks may have used up a limit on memory, so half of the threads end again.
        threads.truncate(threads.len() / 2);
    }
    let pool = ThreadPoolBuilder::new().num_threads(threads.len().max(1));
    let built = if threads.is_empty() {
        pool.use_current_thread().build_global()
    } else {
        pool.spawn_handler(|worker| {
            threads[worker.index()].send(worker).map_err(|_| io::Error::other("a thread has ended"))
        })
        .build_global()
    };
    built.map_err(|cause| refused(&cause))
}
