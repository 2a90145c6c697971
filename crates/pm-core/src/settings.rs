//! The options of a request, which every later stage reads.

use std::sync::Arc;

use ndarray::Array2;
use pm_types::{Monitor, Selection, Shard, Tolerance};

use crate::enumeration::plan::Plan;
use crate::enumeration::threads::Executor;
use crate::error::Error;
use crate::numbers::ExactComplex;
use crate::simd::{InstructionSet, Token};

/// The algorithm that computes minors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest stable algorithm for the matrix and the selection.
    #[default]
    Auto,
    /// MAT2PM, or FMAT2PM for a selection (Griffin and Tsatsomeros 2006). It runs
    /// on one thread, holds all its minors in memory, and in floats may lose five
    /// digits more than `Auto` to a small pivot. It refuses floats that no scaling
    /// brings within 10¹³⁵ of each other.
    Mat2pm,
    /// LU factorization with partial pivoting, in place of the threshold pivoting and the truncated trees of
    /// `Auto`. The largest errors among all float minors of a general matrix are then one or two digits smaller.
    /// They take longer, and the minors of one order take far longer. In exact arithmetic
    /// this is the same as `Auto`.
    Pivoted,
}

/// The values that the builder methods of [`Query`](crate::Query) set.
#[derive(Clone, Debug)]
pub struct Settings {
    pub(crate) selection: Selection,
    pub(crate) shard: Shard,
    pub(crate) method: Method,
    pub(crate) tolerance: Option<Tolerance>,
    /// The numbers that the floats of the matrix were rounded from.
    pub(crate) exact_entries: Option<Arc<Array2<ExactComplex>>>,
    pub(crate) instructions: InstructionSet,
    /// `None` stands for the caller's thread pool.
    pub(crate) threads: Option<usize>,
    pub(crate) monitor: Monitor,
    /// Whether a minor that is too small for a float becomes zero instead of an error.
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
    pub(crate) fn executor(&self) -> Executor {
        Executor::new(self.threads, self.monitor.clone())
    }

    pub(crate) fn token(&self) -> Result<Token, Error> {
        self.instructions.token().ok_or(Error::Unavailable(self.instructions))
    }

    /// How the selected minors of a matrix of order `n` are cut into chunks.
    pub(crate) fn plan(&self, n: usize) -> Result<Plan, Error> {
        Ok(match self.method {
            Method::Auto | Method::Pivoted => Plan::new(n, &self.selection)?,
            Method::Mat2pm => Plan::by_submatrix(n, &self.selection)?,
        })
    }

    /// The same for lists and summaries of floats.
    pub(crate) fn float_plan(&self, n: usize) -> Result<Plan, Error> {
        match self.method {
            Method::Auto => Ok(Plan::with_truncated_trees(n, &self.selection)?),
            Method::Pivoted | Method::Mat2pm => self.plan(n),
        }
    }
}
