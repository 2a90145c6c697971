//! The monitor of the tool, which draws the progress bar and keeps the time limit.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use pm_types::Monitor;

use crate::process::backstop;

const SHOWN_AFTER: Duration = Duration::from_secs(1);

pub struct Progress {
    bar: ProgressBar,
    is_wanted: Arc<AtomicBool>,
    pub monitor: Monitor,
}

impl Progress {
    /// The bar draws only on a terminal.
    pub fn start(is_wanted: bool, time_limit: Option<Duration>) -> Self {
        if let Some(limit) = time_limit {
            backstop::start(limit);
        }
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr());
        bar.set_style(
            ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left")
                .expect("the template is valid"),
        );
        let is_wanted = Arc::new(AtomicBool::new(is_wanted && !bar.is_hidden()));
        let started = Instant::now();
        let shown = bar.clone();
        let wanted = is_wanted.clone();
        let monitor = Monitor::new(move |progress| {
            let elapsed = started.elapsed();
            if elapsed > SHOWN_AFTER && wanted.load(Relaxed) {
                if shown.length() == Some(progress.total) {
                    shown.set_position(progress.done);
                } else {
                    // The estimate of the time left starts again with each stage.
                    shown.update(|state| {
                        state.set_len(progress.total);
                        state.set_pos(progress.done);
                    });
                    shown.reset_eta();
                }
            }
            if time_limit.is_some_and(|limit| elapsed >= limit) {
                backstop::notice();
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        Self { bar, is_wanted, monitor }
    }

    pub fn hide(&self) {
        self.is_wanted.store(false, Relaxed);
        if self.bar.length().is_some() {
            self.bar.finish_and_clear();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.hide();
    }
}
