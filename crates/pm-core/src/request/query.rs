//! The builder behind every way to get minors.

use std::fmt;
use std::ops::ControlFlow;

use ndarray::{Array2, ArrayRef2};
use num_complex::Complex;
use pm_types::{Monitor, Rational, Selection, Shard, SignedLog, Tolerance};

use super::scalar::Scalar;
use crate::consumers::engine::Engine;
use crate::consumers::list::{Chunk, Listing};
use crate::consumers::summary::{PartialSummary, Summary};
use crate::consumers::value::Value;
use crate::dispatch::small::MAX_SMALL_ORDER;
use crate::error::Error;
use crate::settings::{Method, Settings};
use crate::simd::InstructionSet;

type NewEngine<'a, V> = dyn Fn(&Settings) -> Result<Box<dyn Engine<V>>, Error> + Send + Sync + 'a;

/// Stores the selected minors by the route for small matrices, and returns whether it could.
type FillSmall<'a, V> = dyn Fn(&Settings, &mut [V]) -> bool + Send + Sync + 'a;

/// A request for principal minors: which, in what form, and how to compute them.
///
/// All minors together cost O(1) operations each, and O(n³) memory per thread beyond what is stored. So do
/// the float minors of one order, or up to one order, for any n, unless that order is near n/2. A listed
/// subset of k indices costs O(k³). Results do not depend on the number of
/// threads.
///
/// # Accuracy
/// One relative rounding error in every entry can move the minor on S by r(S) = 2⁻⁵³·Σ|aᵢⱼ·cofactorᵢⱼ|,
/// summed over its submatrix. A float minor has a relative error of at most 10⁻¹¹, or an absolute error of
/// at most 1,000·r(S). [`tolerance`](Query::tolerance) asks for a relative error whatever r(S) is.
///
/// # Errors
/// Every method that computes fails if the matrix is not square, if an entry is
/// NaN or infinite, if the selection does not fit the matrix, or if the monitor
/// stops it. Float minors also fail if one overflows, or is known to be nonzero
/// and underflows; [`logarithms`](Query::logarithms) do neither.
///
/// ```
/// use pm_core::{Query, Selection};
///
/// let a = ndarray::Array2::from_shape_fn((40, 40), |(i, j)| 1.0 + i.min(j) as f64);
/// let best = Query::minors(&a).selection(Selection::order(2)).summary()?;
/// assert_eq!(best.count, 780);
/// assert_eq!(best.max.unwrap().subset.to_string(), "{20,40}");
/// # Ok::<(), pm_core::Error>(())
/// ```
#[must_use]
pub struct Query<'a, V> {
    prepare: Box<NewEngine<'a, V>>,
    /// For a small matrix, its order and a way to its minors that prepares nothing.
    small: Option<(usize, Box<FillSmall<'a, V>>)>,
    settings: Settings,
}

impl<'a, T: Scalar> Query<'a, T> {
    /// Asks for the principal minors of `a`, in the arithmetic of its entries.
    pub fn minors(a: &'a ArrayRef2<T>) -> Self {
        let a = a.view();
        let fill_small = move |settings: &Settings, out: &mut [T]| T::fill_small(a, settings, None, out);
        let is_small = !T::IS_EXACT && a.nrows() <= MAX_SMALL_ORDER;
        Self {
            prepare: Box::new(move |settings| T::minors(a, settings)),
            small: is_small.then(|| (a.nrows(), Box::new(fill_small) as _)),
            settings: Settings::default(),
        }
    }
}

impl<'a, S> Query<'a, SignedLog<S>> {
    /// Asks for the sign and the logarithm of each principal minor of `a`.
    ///
    /// ```
    /// let a = ndarray::array![[1e200, 0.0], [0.0, -1e200]];
    /// let determinant = pm_core::Query::logarithms(&a).to_vec()?[2];
    /// assert_eq!(determinant.sign, pm_core::Sign::Negative);
    /// assert!((determinant.log_abs - 400.0 * 10_f64.ln()).abs() < 1e-9);
    /// # Ok::<(), pm_core::Error>(())
    /// ```
    pub fn logarithms<T: Scalar<Sign = S>>(a: &'a ArrayRef2<T>) -> Self {
        let a = a.view();
        Self {
            prepare: Box::new(move |settings| T::logarithms(a, settings)),
            small: None,
            settings: Settings::default(),
        }
    }
}

impl<V: Value> Query<'_, V> {
    /// Which minors to compute. The default is all.
    pub fn selection(mut self, selection: Selection) -> Self {
        self.settings.selection = selection;
        self
    }

    /// Computes only one of N equal parts, for a job that is spread over machines. Lists hold the
    /// minors at the positions [`Shard::range`]; summaries are merged through [`PartialSummary`].
    ///
    /// ```
    /// let (a, last) = (ndarray::array![[1.0, 2.0], [3.0, 4.0]], pm_core::Shard::new(2, 2).unwrap());
    /// assert_eq!(pm_core::Query::minors(&a).shard(last).to_vec()?, [4.0, -2.0]);
    /// # Ok::<(), pm_core::Error>(())
    /// ```
    pub fn shard(mut self, shard: Shard) -> Self {
        self.settings.shard = shard;
        self
    }

    /// The algorithm. The default is [`Method::Auto`].
    pub fn method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// Guarantees every float minor to this relative error, so a minor that is zero comes out as 0 and
    /// every sign is right. A minor whose error bound is too wide is computed again with more precision,
    /// or exactly. Exact arithmetic meets any tolerance as it is.
    ///
    /// Each float stands for the binary fraction that it holds, so `0.1` is not 1/10. Here the tool `pm`
    /// differs: it reads a number as the decimal that was typed.
    ///
    /// With floats, the computing methods fail if the tolerance is below 2⁻⁵³ or the method is [`Method::Mat2pm`].
    ///
    /// ```
    /// use pm_core::{Query, Tolerance};
    ///
    /// let a = ndarray::array![[0.1, 0.7, 0.3], [0.9, 0.2, 0.6], [0.1, 0.7, 0.3]];
    /// assert_eq!(Query::minors(&a).tolerance(Tolerance::new(1e-14)?).to_vec()?[6], 0.0);
    /// # Ok::<(), pm_core::Error>(())
    /// ```
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.settings.tolerance = Some(tolerance);
        self
    }

    /// Makes a [`tolerance`](Query::tolerance) hold for these numbers, which the floats were rounded from.
    #[doc(hidden)]
    pub fn exact_entries(mut self, entries: Array2<Complex<Rational>>) -> Self {
        self.settings.exact_entries = Some(entries.into());
        self
    }

    /// The vector instructions. The default is [`InstructionSet::best`].
    pub fn instructions(mut self, instructions: InstructionSet) -> Self {
        self.settings.instructions = instructions;
        self
    }

    /// How many threads to start. With 0, the default, the work goes to the
    /// current rayon pool, which has one thread for each core.
    pub fn threads(mut self, count: usize) -> Self {
        self.settings.threads = (count > 0).then_some(count);
        self
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.settings.monitor = monitor;
        self
    }

    /// Lets minors that are too small for a float become zero.
    pub(crate) fn flushing_underflow(mut self) -> Self {
        self.settings.flushes_underflow = true;
        self
    }

    /// The selected minors, in binary order.
    ///
    /// # Errors
    /// As [every method](Query#errors), and if they do not fit in memory.
    pub fn to_vec(&self) -> Result<Vec<V>, Error> {
        if let Some(count) = self.small.as_ref().and_then(|(n, _)| self.settings.selection.count(*n).ok()) {
            let mut values = vec![V::default(); count as usize];
            if self.fill_small(&mut values)? {
                return Ok(values);
            }
        }
        let listing = self.listing()?;
        let mut values = V::buffer(listing.count())?;
        listing.store(&mut values)?;
        Ok(values)
    }

    /// Stores the selected minors in the caller's buffer, which is faster than allocating a new one.
    ///
    /// # Errors
    /// As [every method](Query#errors), and unless `buffer` has exactly one element for each minor.
    ///
    /// ```
    /// let mut minors = [0.0; 3];
    /// pm_core::Query::minors(&ndarray::array![[1.0, 2.0], [3.0, 4.0]]).fill(&mut minors)?;
    /// assert_eq!(minors, [1.0, 4.0, -2.0]);
    /// # Ok::<(), pm_core::Error>(())
    /// ```
    pub fn fill(&self, buffer: &mut [V]) -> Result<(), Error> {
        if self.fill_small(buffer)? {
            return Ok(());
        }
        let listing = self.listing()?;
        match listing.count() {
            count if count == buffer.len() as u64 => listing.store(buffer),
            count => Err(Error::BufferLength { len: buffer.len(), count }),
        }
    }

    /// Shows every minor to `visit` while it is still in the cache: from several
    /// threads at once, and in no fixed order. This is the fastest way to see them all.
    ///
    /// # Errors
    /// As [every method](Query#errors).
    ///
    /// ```
    /// use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    ///
    /// let (a, large) = (ndarray::Array2::<f64>::eye(12) * 2.0, AtomicUsize::new(0));
    /// pm_core::Query::minors(&a).for_each(|chunk| {
    ///     large.fetch_add(chunk.values.iter().filter(|&&minor| minor > 2000.0).count(), Relaxed);
    /// })?;
    /// assert_eq!(large.into_inner(), 13);
    /// # Ok::<(), pm_core::Error>(())
    /// ```
    pub fn for_each(&self, visit: impl Fn(Chunk<'_, V>) + Sync) -> Result<(), Error> {
        self.listing()?.for_each(&visit)
    }

    /// Hands the minors to `consume` in binary order, on this thread, until it breaks.
    ///
    /// # Errors
    /// As [every method](Query#errors). The chunks before the error have been handed over.
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    ///
    /// let a = ndarray::array![[1.0, 2.0], [3.0, 4.0]];
    /// let first_negative = pm_core::Query::minors(&a).stream(|chunk| {
    ///     match chunk.values.iter().position(|&minor| minor < 0.0) {
    ///         Some(offset) => Break(chunk.position + offset as u64 + 1),
    ///         None => Continue(()),
    ///     }
    /// })?;
    /// assert_eq!(first_negative, Break(3));
    /// # Ok::<(), pm_core::Error>(())
    /// ```
    pub fn stream<B>(
        &self,
        mut consume: impl FnMut(Chunk<'_, V>) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let gather = |(start, values): &mut (Option<u64>, Vec<V>), chunk: Chunk<'_, V>| {
            start.get_or_insert(chunk.position);
            values.extend_from_slice(chunk.values);
        };
        self.stream_folded(gather, |(start, values)| match start {
            Some(position) => consume(Chunk { position, values: &values }),
            None => ControlFlow::Continue(()),
        })
    }

    /// Like [`stream`](Query::stream), with the caller's own work done in parallel:
    /// worker threads `fold` each run of chunks into a fresh `A`, and `consume` gets
    /// those in binary order, on this thread.
    ///
    /// # Errors
    /// As [every method](Query#errors).
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let (a, mut squares) = (ndarray::Array2::<f64>::eye(16), 0.0);
    /// let _: ControlFlow<()> = pm_core::Query::minors(&a).stream_folded(
    ///     |sum: &mut f64, chunk| *sum += chunk.values.iter().map(|minor| minor * minor).sum::<f64>(),
    ///     |sum| ControlFlow::Continue(squares += sum),
    /// )?;
    /// assert_eq!(squares, 65_535.0);
    /// # Ok::<(), pm_core::Error>(())
    /// ```
    pub fn stream_folded<A: Default + Send, B>(
        &self,
        fold: impl Fn(&mut A, Chunk<'_, V>) + Sync,
        mut consume: impl FnMut(A) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let mut flow = ControlFlow::Continue(());
        self.listing()?.stream_folded(&fold, &mut |folded| {
            flow = consume(folded);
            flow.is_continue()
        })?;
        Ok(flow)
    }

    /// Fails as the other methods would, but gives no minors. It is for a caller who must not start a
    /// stream that cannot finish. It computes the minors only if the sizes of the entries do not rule out
    /// overflow and underflow.
    ///
    /// # Errors
    /// As [every method](Query#errors).
    ///
    /// ```
    /// let a = ndarray::array![[1e200, 0.0], [0.0, 1e200]];
    /// assert!(pm_core::Query::minors(&a).validate().is_err());
    /// ```
    pub fn validate(&self) -> Result<(), Error> {
        if (self.prepare)(&self.settings)?.may_leave_range() { self.for_each(|_| {}) } else { Ok(()) }
    }

    /// Counts, sums and extremes of the selected minors, in constant memory.
    ///
    /// # Errors
    /// As [every method](Query#errors), and if a sum of floats overflows.
    pub fn summary(&self) -> Result<Summary<V>, Error> {
        self.partial_summary()?.finish()
    }

    /// The summary in a form that can be merged with those of the other [shards](Query::shard).
    ///
    /// # Errors
    /// As [every method](Query#errors), but the range of floats matters only once it is finished.
    pub fn partial_summary(&self) -> Result<PartialSummary<V>, Error> {
        let summarise =
            |settings: &Settings| (self.prepare)(settings)?.summary(&settings.executor(), settings.shard);
        let mut summary = summarise(&self.settings)?;
        if self.settings.method == Method::Mat2pm {
            // MAT2PM has no error bounds, so the proved signs come from the default method.
            summary.exact.signs =
                summarise(&Settings { method: Method::Auto, ..self.settings.clone() })?.exact.signs;
        }
        Ok(summary)
    }

    fn fill_small(&self, buffer: &mut [V]) -> Result<bool, Error> {
        let is_whole = self.settings.shard == Shard::default();
        let is_filled = is_whole && self.small.as_ref().is_some_and(|(_, fill)| fill(&self.settings, buffer));
        if is_filled {
            self.settings.monitor.report(0, 1)?;
        }
        Ok(is_filled)
    }

    fn listing(&self) -> Result<Listing<'_, V>, Error> {
        Ok(Listing::new((self.prepare)(&self.settings)?, &self.settings))
    }
}

impl<V> fmt::Debug for Query<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").field("settings", &self.settings).finish_non_exhaustive()
    }
}
