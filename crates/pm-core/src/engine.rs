//! What a query needs from an arithmetic, whichever kernels lie behind it.

use std::sync::Arc;

use ndarray::Array2;
use pm_types::{Monitor, Selection, Shard, Tolerance};

use crate::plan::Plan;
use crate::runner::Runner;
use crate::summary::Unrounded;
use crate::{Error, InstructionSet, Method, PartialSummary};

#[derive(Clone, Debug)]
pub struct Settings {
    pub(crate) selection: Selection,
    pub(crate) shard: Shard,
    pub(crate) method: Method,
    pub(crate) tolerance: Option<Tolerance>,
    /// The numbers that the floats of the matrix were rounded from.
    pub(crate) exact_entries: Option<Arc<Array2<Unrounded>>>,
    pub(crate) instructions: InstructionSet,
    pub(crate) threads: Option<usize>,
    pub(crate) monitor: Monitor,
    pub(crate) flushes_underflow: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            selection: Selection::all(),
            shard: Shard::default(),
            method: Method::Auto,
            tolerance: None,
            exact_entries: None,
            instructions: InstructionSet::best(),
            threads: None,
            monitor: Monitor::default(),
            flushes_underflow: false,
        }
    }
}

impl Settings {
    pub(crate) fn runner(&self) -> Runner {
        Runner::new(self.threads, self.monitor.clone())
    }

    pub(crate) fn plan(&self, n: usize) -> Result<Plan, Error> {
        Ok(match self.method {
            Method::Auto => Plan::new(n, &self.selection)?,
            Method::Mat2pm => Plan::each(n, &self.selection)?,
        })
    }
}

/// A matrix made ready to give its minors as values of type `V`.
pub trait Engine<V>: Sync {
    fn plan(&self) -> &Plan;

    /// Roughly the nanoseconds that one block takes.
    fn block_cost(&self) -> f64;

    /// False only if no minor can overflow or underflow.
    fn may_leave_range(&self) -> bool {
        false
    }

    fn lister(&self) -> Box<dyn Lister<V> + '_>;

    fn summary(&self, runner: &Runner, shard: Shard) -> Result<PartialSummary<V>, Error>;
}

/// One thread's scratch space. Rising blocks are cheapest, but any sequence gives the same values.
pub trait Lister<V>: Send {
    /// The selected minors of a block. The caller may take them away.
    fn list(&mut self, block: u64) -> Result<&mut [V], Error>;
}
