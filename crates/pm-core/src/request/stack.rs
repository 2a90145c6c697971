//! The builder for the minors of many matrices of one order, and how it divides them among threads.

use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex};

use ndarray::{Array2, Array3, ArrayRef3, Axis, CowArray, Ix3};
use num_complex::Complex;
use pm_types::{InputError, Monitor, Rational, Selection, SignedLog, Tolerance};

use super::scalar::Scalar;
use super::stack_rows::{ExactEntries, PrepareMatrix, Run};
use crate::consumers::list::Chunk;
use crate::consumers::value::Value;
use crate::enumeration::schedule::Schedule;
use crate::enumeration::threads::{Worker, lock};
use crate::error::Error;
use crate::settings::{Method, Settings};
use crate::simd::{InstructionSet, LANES};

/// A run, which is the task of one thread, has about this many minors and entries together. It then stays in
/// the second-level cache, and takes long enough for its scheduling not to matter.
const VALUES_PER_RUN: usize = 1 << 15;

/// The threads share each longer row, because a run of such rows would take too much memory in a stream.
const MAX_ROW_IN_RUNS: usize = 1 << 16;

/// Gives the matrices at a range of indices.
type Matrices<'a, T> = dyn Fn(Range<usize>) -> CowArray<'a, T, Ix3> + Send + Sync + 'a;

/// Fills the rows of a run.
type ComputeRows<'a, V> = dyn Fn(&Run<'_>, &mut [V]) -> Result<(), Error> + Send + Sync + 'a;

/// A request for the same principal minors of many matrices of one order.
///
/// The matrices lie along the first axis of an array, as in NumPy's `linalg`. The result has one row for each
/// matrix, with its selected minors in binary order. Each minor has the [accuracy](crate::Query#accuracy) of
/// a [`Query`](crate::Query). Results do not depend on the number of threads. Small matrices share their
/// pivot positions in groups of eight, so the last digits of an ill-conditioned minor can differ from a query's.
///
/// # Errors
/// As [those of a query](crate::Query#errors). An error that is due to the entries of one matrix is an
/// [`Error::InStack`], which names the first such matrix.
///
/// ```
/// use pm_core::Stack;
/// use pm_core::ndarray::array;
///
/// let matrices = array![[[1.0, 2.0], [3.0, 4.0]], [[2.0, 0.0], [0.0, 5.0]]];
/// assert_eq!(Stack::minors(&matrices).compute()?, array![[1.0, 4.0, -2.0], [2.0, 5.0, 10.0]]);
/// # Ok::<(), pm_core::Error>(())
/// ```
#[must_use]
pub struct Stack<'a, V> {
    /// The numbers of matrices, rows and columns.
    shape: (usize, usize, usize),
    prepare: Box<PrepareMatrix<'a, V>>,
    compute_rows: Box<ComputeRows<'a, V>>,
    exact_entries: Option<Box<ExactEntries<'a>>>,
    settings: Settings,
}

/// The matrices of a [`Stack`], which need not all be in memory at once.
#[doc(hidden)]
pub struct StackSource<'a, T> {
    shape: (usize, usize, usize),
    matrices: Arc<Matrices<'a, T>>,
}

impl<'a, T: Scalar> StackSource<'a, T> {
    /// The matrices along the first axis of an array.
    pub fn of(matrices: &'a ArrayRef3<T>) -> Self {
        let view = matrices.view();
        let slice = move |range: Range<usize>| view.slice_axis_move(Axis(0), range.into()).into();
        Self { shape: view.dim(), matrices: Arc::new(slice) }
    }

    /// `count` matrices of order `n`, which `make` produces for each range of indices when it is needed.
    pub fn on_demand(
        count: usize,
        n: usize,
        make: impl Fn(Range<usize>) -> Array3<T> + Send + Sync + 'a,
    ) -> Self {
        Self { shape: (count, n, n), matrices: Arc::new(move |range| make(range).into()) }
    }

    /// As [`Stack::minors`].
    pub fn minors(self) -> Stack<'a, T> {
        let Self { shape, matrices } = self;
        let single = matrices.clone();
        Stack::new(
            shape,
            Box::new(move |index, settings| {
                T::minors(single(index..index + 1).index_axis(Axis(0), 0), settings)
            }),
            Box::new(move |run, rows| run.plain_rows(matrices(run.matrices.clone()).view(), rows)),
        )
    }

    /// As [`Stack::logarithms`].
    pub fn logarithms(self) -> Stack<'a, SignedLog<T::Sign>> {
        let Self { shape, matrices } = self;
        let prepare = move |index: usize, settings: &Settings| {
            T::logarithms(matrices(index..index + 1).index_axis(Axis(0), 0), settings)
        };
        Stack::new(
            shape,
            Box::new(prepare.clone()),
            Box::new(move |run, rows| run.one_by_one(rows, &prepare)),
        )
    }
}

impl<'a, T: Scalar> Stack<'a, T> {
    /// Asks for the principal minors of each matrix, in the arithmetic of the entries.
    pub fn minors(matrices: &'a ArrayRef3<T>) -> Self {
        StackSource::of(matrices).minors()
    }
}

impl<'a, S> Stack<'a, SignedLog<S>> {
    /// Asks for the sign and the logarithm of each principal minor, which cannot overflow.
    pub fn logarithms<T: Scalar<Sign = S>>(matrices: &'a ArrayRef3<T>) -> Self {
        StackSource::of(matrices).logarithms()
    }
}

impl<'a, V: Value> Stack<'a, V> {
    fn new(
        shape: (usize, usize, usize),
        prepare: Box<PrepareMatrix<'a, V>>,
        compute_rows: Box<ComputeRows<'a, V>>,
    ) -> Self {
        Self { shape, prepare, compute_rows, exact_entries: None, settings: Settings::default() }
    }

    /// Which minors of each matrix to compute. The default is all.
    pub fn selection(mut self, selection: Selection) -> Self {
        self.settings.selection = selection;
        self
    }

    /// The algorithm. The default is [`Method::Auto`].
    pub fn method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// Guarantees every float minor to this relative error, as [`Query::tolerance`](crate::Query::tolerance)
    /// does.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.settings.tolerance = Some(tolerance);
        self
    }

    /// Makes a [`tolerance`](Stack::tolerance) hold for the numbers that the floats were rounded from.
    /// `entries` gives those of the matrix at an index.
    #[doc(hidden)]
    pub fn exact_entries(
        mut self,
        entries: impl Fn(usize) -> Array2<Complex<Rational>> + Send + Sync + 'a,
    ) -> Self {
        self.exact_entries = Some(Box::new(entries));
        self
    }

    /// The vector instructions. The default is [`InstructionSet::best`].
    pub fn instructions(mut self, instructions: InstructionSet) -> Self {
        self.settings.instructions = instructions;
        self
    }

    /// How many threads to start. With 0, the default, the work goes to the current rayon pool.
    pub fn threads(mut self, count: usize) -> Self {
        self.settings.threads = (count > 0).then_some(count);
        self
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.settings.monitor = monitor;
        self
    }

    /// The selected minors, with one row for each matrix.
    ///
    /// # Errors
    /// As [every method](Stack#errors), and if the minors do not fit in memory.
    pub fn compute(&self) -> Result<Array2<V>, Error> {
        let runs = self.runs()?;
        let mut values = V::buffer(runs.minors)?;
        self.store(runs, &mut values)?;
        Array2::from_shape_vec((runs.matrices, runs.row_len), values)
            .map_err(|_| InputError::TooManyMinors.into())
    }

    /// Stores the rows one after another in the caller's buffer, which is faster than allocating a new one.
    ///
    /// # Errors
    /// As [every method](Stack#errors), and unless `buffer` has exactly one element for each minor.
    ///
    /// ```
    /// let matrices = ndarray::array![[[1.0, 2.0], [3.0, 4.0]], [[2.0, 0.0], [0.0, 5.0]]];
    /// let mut determinants = [0.0; 2];
    /// pm_core::Stack::minors(&matrices).selection(pm_core::Selection::order(2)).fill(&mut determinants)?;
    /// assert_eq!(determinants, [-2.0, 10.0]);
    /// # Ok::<(), pm_core::Error>(())
    /// ```
    pub fn fill(&self, buffer: &mut [V]) -> Result<(), Error> {
        let runs = self.runs()?;
        if runs.minors != buffer.len() as u64 {
            return Err(Error::BufferLength { len: buffer.len(), count: runs.minors });
        }
        self.store(runs, buffer)
    }

    /// As [`Query::stream_folded`](crate::Query::stream_folded), for the list of all rows in turn. A chunk
    /// may begin and end within a row.
    #[doc(hidden)]
    pub fn stream_folded<A: Default + Send, B>(
        &self,
        fold: impl Fn(&mut A, Chunk<'_, V>) + Sync,
        mut consume: impl FnMut(A) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let runs = self.runs()?;
        let mut flow = ControlFlow::Continue(());
        let mut goes_on = |folded| {
            flow = consume(folded);
            flow.is_continue()
        };
        if runs.has_long_rows() {
            self.stream_long_rows(runs, &fold, &mut goes_on)?;
        } else {
            self.stream_runs(runs, &fold, &mut goes_on)?;
        }
        Ok(flow)
    }

    fn runs(&self) -> Result<Runs, Error> {
        let (matrices, rows, cols) = self.shape;
        if rows != cols {
            return Err(InputError::NotSquare { rows, cols }.into());
        }
        Runs::new(matrices, rows, self.settings.selection.count(rows)?)
    }

    /// The run with this number. It may use the threads only if it has a long row.
    fn run(&self, runs: Runs, number: u64) -> Run<'_> {
        let settings = Settings {
            threads: if runs.has_long_rows() { self.settings.threads } else { Some(1) },
            monitor: self.settings.monitor.within_step(number, runs.count()),
            ..self.settings.clone()
        };
        let exact_entries = self.exact_entries.as_deref();
        Run { matrices: runs.matrices_of(number), row_len: runs.row_len, settings, exact_entries }
    }

    fn store(&self, runs: Runs, buffer: &mut [V]) -> Result<(), Error> {
        let mut parts = buffer.chunks_mut((runs.matrices_per_run * runs.row_len).max(1));
        if runs.has_long_rows() {
            return (0..)
                .zip(parts)
                .try_for_each(|(number, row)| self.run(runs, number).one_by_one(row, &self.prepare));
        }
        // Each task takes its own part of the buffer out of this list.
        let parts = Mutex::new(Vec::from_iter((0..runs.count()).map(|_| parts.next().unwrap_or_default())));
        let new_worker = || -> Worker<'_, ()> {
            Box::new(|mut numbers| {
                numbers.try_for_each(|number| {
                    let rows = std::mem::take(&mut lock(&parts)[number as usize]);
                    (self.compute_rows)(&self.run(runs, number), rows)
                })
            })
        };
        self.settings.executor().reduce(runs.schedule(Schedule::reducing), &new_worker, &mut drop)
    }

    fn stream_runs<A: Default + Send>(
        &self,
        runs: Runs,
        fold: &(dyn Fn(&mut A, Chunk<'_, V>) + Sync),
        consume: &mut dyn FnMut(A) -> bool,
    ) -> Result<(), Error> {
        let new_worker = || -> Worker<'_, A> {
            let mut rows = Vec::new();
            Box::new(move |numbers| {
                let mut folded = A::default();
                for run in numbers.map(|number| self.run(runs, number)) {
                    rows.resize(run.matrices.len() * run.row_len, V::default());
                    (self.compute_rows)(&run, &mut rows)?;
                    fold(&mut folded, Chunk { position: runs.position(run.matrices.start), values: &rows });
                }
                Ok(folded)
            })
        };
        self.settings.executor().stream(runs.schedule(Schedule::streaming), &new_worker, consume)
    }

    fn stream_long_rows<A: Default + Send>(
        &self,
        runs: Runs,
        fold: &(dyn Fn(&mut A, Chunk<'_, V>) + Sync),
        consume: &mut dyn FnMut(A) -> bool,
    ) -> Result<(), Error> {
        for index in 0..runs.matrices {
            let fold_in_row = |folded: &mut A, chunk: Chunk<'_, V>| {
                fold(folded, Chunk { position: runs.position(index) + chunk.position, ..chunk })
            };
            let mut goes_on = true;
            self.run(runs, index as u64).with_listing(index, &self.prepare, &mut |listing| {
                listing.stream_folded(&fold_in_row, &mut |folded| {
                    goes_on = consume(folded);
                    goes_on
                })
            })?;
            if !goes_on {
                break;
            }
        }
        Ok(())
    }
}

impl<V> fmt::Debug for Stack<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { shape, settings, .. } = self;
        f.debug_struct("Stack").field("shape", shape).field("settings", settings).finish_non_exhaustive()
    }
}

/// How a stack is cut into runs of consecutive matrices. The cut does not depend on the number of threads.
#[derive(Clone, Copy)]
struct Runs {
    matrices: usize,
    row_len: usize,
    /// The number of minors in all rows.
    minors: u64,
    /// A multiple of the number of vector lanes, or 1 if the rows are long.
    matrices_per_run: usize,
}

impl Runs {
    fn new(matrices: usize, n: usize, row_len: u64) -> Result<Self, Error> {
        let minors = row_len.checked_mul(matrices as u64).ok_or(InputError::TooManyMinors)?;
        let row_len = usize::try_from(row_len).map_err(|_| Error::OutOfMemory { count: row_len })?;
        let matrices_per_run = if row_len > MAX_ROW_IN_RUNS {
            1
        } else {
            VALUES_PER_RUN.div_ceil(row_len + n * n + 1).next_multiple_of(LANES)
        };
        Ok(Self { matrices, row_len, minors, matrices_per_run })
    }

    fn has_long_rows(self) -> bool {
        self.row_len > MAX_ROW_IN_RUNS
    }

    fn count(self) -> u64 {
        self.matrices.div_ceil(self.matrices_per_run) as u64
    }

    fn matrices_of(self, number: u64) -> Range<usize> {
        let start = number as usize * self.matrices_per_run;
        start..self.matrices.min(start + self.matrices_per_run)
    }

    /// The number of minors before the row of the matrix at `index`.
    fn position(self, index: usize) -> u64 {
        index as u64 * self.row_len as u64
    }

    /// An infinite cost makes each run a task of its own.
    fn schedule(self, cut: fn(Range<u64>, f64) -> Schedule) -> Schedule {
        cut(0..self.count(), f64::INFINITY)
    }
}
