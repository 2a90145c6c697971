//! Ends a run whose time limit passes in a call that cannot poll its monitor.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use crate::failure::Failure;

/// How long after the limit a command has to notice it.
const TO_NOTICE: Duration = Duration::from_millis(700);

/// How much longer a command that has noticed has to write its checkpoint and its partial result.
const TO_FINISH: Duration = Duration::from_secs(5);

static IS_NOTICED: AtomicBool = AtomicBool::new(false);

/// Tells the backstop that the command is stopping by itself.
pub fn notice() {
    IS_NOTICED.store(true, Relaxed);
}

/// Where no thread can be started, the monitor alone keeps the limit.
pub fn start(limit: Duration) {
    let watch = move || {
        thread::sleep(limit.saturating_add(TO_NOTICE));
        if IS_NOTICED.load(Relaxed) {
            thread::sleep(TO_FINISH);
        }
        let failure = Failure::TimeLimit;
        super::end(failure.exit_code(), format_args!("{failure} in a step that cannot be interrupted"));
    };
    let _ = thread::Builder::new().spawn(watch);
}
