//! What a query needs from a prepared matrix, whichever arithmetic and kernel lie behind it.

use pm_types::Shard;

use super::summary::PartialSummary;
use crate::enumeration::plan::Plan;
use crate::enumeration::threads::Executor;
use crate::error::Error;

/// A prepared matrix that gives its minors as values of type `V`.
pub trait Engine<V>: Sync {
    fn plan(&self) -> &Plan;

    /// Roughly the nanoseconds that one chunk takes.
    fn chunk_cost(&self) -> f64;

    /// False only if no minor can overflow or underflow.
    fn may_leave_range(&self) -> bool {
        false
    }

    fn lister(&self) -> Box<dyn Lister<V> + '_>;

    fn summary(&self, executor: &Executor, shard: Shard) -> Result<PartialSummary<V>, Error>;
}

/// Lists minors on one thread. Ascending chunks are cheapest, but any order gives the same values.
pub trait Lister<V>: Send {
    /// The selected minors of a chunk. The caller may move them out.
    fn list(&mut self, chunk: u64) -> Result<&mut [V], Error>;
}
