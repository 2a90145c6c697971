//! Progress and cancellation of long calls.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

/// How far the current stage of a call has come. A call may have several stages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of steps that are finished.
    pub done: u64,
    /// The number of steps in this stage.
    pub total: u64,
}

/// A [`Monitor`] asked the call to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the computation was cancelled")]
pub struct Cancelled;

type Hook = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

/// A callback that receives the progress of long calls, and can cancel them.
///
/// It is called often and from any thread, so keep it cheap. The default does nothing.
///
/// ```
/// use std::ops::ControlFlow::{Break, Continue};
///
/// let halfway = pm_types::Monitor::new(|at| if 2 * at.done < at.total { Continue(()) } else { Break(()) });
/// assert!(halfway.report(1, 10).is_ok());
/// assert!(halfway.report(5, 10).is_err());
/// ```
#[derive(Clone, Default)]
pub struct Monitor(Option<Arc<Hook>>);

impl Monitor {
    /// A monitor that cancels the call when `hook` returns `Break`.
    pub fn new(hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(hook)))
    }

    /// A monitor for the nested calls within one step. It can cancel them, and reports the outer step instead
    /// of their own progress.
    #[doc(hidden)]
    #[must_use]
    pub fn within_step(&self, done: u64, total: u64) -> Self {
        let outer = self.0.clone();
        outer.map_or_else(Self::default, |hook| Self::new(move |_| hook(Progress { done, total })))
    }

    /// Runs `call` with the default monitor, which never cancels.
    #[doc(hidden)]
    pub fn without<T>(call: impl FnOnce(&Self) -> Result<T, Cancelled>) -> T {
        call(&Self::default()).expect("the default monitor stops no call")
    }

    /// Tells the hook that `done` of `total` steps are finished.
    ///
    /// # Errors
    /// If the hook asks to stop.
    #[inline]
    pub fn report(&self, done: u64, total: u64) -> Result<(), Cancelled> {
        match &self.0 {
            Some(hook) if hook(Progress { done, total }).is_break() => Err(Cancelled),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").finish_non_exhaustive()
    }
}
