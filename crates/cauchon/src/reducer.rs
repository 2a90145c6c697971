//! The entry points for matrices with real entries.
//!
//! The generic methods only convert their input to fractions. The work is done by non-generic methods, so
//! that it is compiled once and not again for each entry type in each calling crate.

use std::ops::{Range, RangeBounds};

use ndarray::{Array2, ArrayRef2, s};
use pm_exact::Eliminator;
use pm_types::{Monitor, Rational, Real, Tolerance, Verdict, to_rationals};
use rand::{RngExt, SeedableRng};

use crate::algorithm::{self, CauchonCondition};
use crate::nearby::has_member_nearby;
use crate::reduction::resolve_ranges;
use crate::robust_minor::{offending_entry, robust_negative_minor};
use crate::{
    Class, Decision, Diagram, Error, Factor, Factorization, Rank, Reduction, descending, positivity,
};

/// Runs the Cauchon algorithm, with options.
///
/// Each method has the errors of the free function of the same name, and also fails if the monitor cancels it.
///
/// ```
/// use cauchon::{Class, Reducer, Tolerance, Verdict};
///
/// let rounded = ndarray::array![[0.1, 0.7], [0.3, 2.1]].mapv(|entry| entry / 3.0);
/// let decision = Reducer::new().tolerance(Tolerance::ROUNDING).check(Class::TotallyNonnegative, &rounded)?;
/// assert_eq!(decision.verdict, Verdict::Holds);
/// # Ok::<(), cauchon::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reducer {
    monitor: Monitor,
    tolerance: Option<Tolerance>,
}

impl Reducer {
    /// Creates a reducer with no tolerance and no monitor.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// Sets a relative tolerance on each entry, for [`check`](Self::check).
    ///
    /// The check then holds if a member of the class is found within the tolerance. It fails if a minor is
    /// found that excludes every matrix within the tolerance. If neither is found, it is undecided.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// See [`reduce`].
    pub fn reduce<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Reduction<Rational>, Error> {
        self.reduce_rational(&to_rationals(a)?)
    }

    fn reduce_rational(&self, a: &ArrayRef2<Rational>) -> Result<Reduction<Rational>, Error> {
        Ok(Reduction::new(a, &self.monitor)?)
    }

    /// See [`restore`].
    pub fn restore<T: Real>(&self, reduced: &ArrayRef2<T>) -> Result<Array2<Rational>, Error> {
        self.restore_rational(&to_rationals(reduced)?)
    }

    fn restore_rational(&self, reduced: &ArrayRef2<Rational>) -> Result<Array2<Rational>, Error> {
        Ok(algorithm::restore(reduced, &self.monitor)?)
    }

    /// Computes the [`rank`] of the submatrix on these rows and columns. It also fails if they lie outside `a`.
    pub fn rank<T: Real>(
        &self,
        a: &ArrayRef2<T>,
        rows: impl RangeBounds<usize>,
        cols: impl RangeBounds<usize>,
    ) -> Result<Rank, Error> {
        self.rank_rational(&to_rationals(a)?, resolve_ranges(a.dim(), rows, cols)?)
    }

    fn rank_rational(&self, a: &ArrayRef2<Rational>, [rows, cols]: [Range<usize>; 2]) -> Result<Rank, Error> {
        // The reduction costs rows²·cols operations, so a tall matrix is transposed. That does not change
        // the result if it is a Cauchon matrix, and otherwise the result is not used.
        let is_tall = a.nrows() > a.ncols();
        let wide = if is_tall { a.t() } else { a.view() };
        let mut condition = CauchonCondition::new(wide.ncols());
        let (reduced, violating_row) = algorithm::reduce_until(&wide, &self.monitor, |i, reduced| {
            condition.is_violated_by(reduced.row(i))
        })?;
        if violating_row.is_none() {
            let reduced = if is_tall { reduced.reversed_axes() } else { reduced };
            if let Ok(rank) = Reduction::from_reduced(reduced).rank(rows.clone(), cols.clone()) {
                return Ok(rank);
            }
        }
        Ok(Rank {
            rank: Eliminator::new().monitor(self.monitor.clone()).rank(&a.slice(s![rows, cols]))?,
            sequence: None,
        })
    }

    /// See [`factor`].
    pub fn factor<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Factorization<Rational>, Error> {
        self.factor_rational(&to_rationals(a)?)
    }

    fn factor_rational(&self, a: &ArrayRef2<Rational>) -> Result<Factorization<Rational>, Error> {
        descending::factor(a, &self.monitor)
    }

    /// See [`Factor::product`].
    pub fn product(&self, n: usize, factors: &[Factor<Rational>]) -> Result<Array2<Rational>, Error> {
        Factor::product_with_monitor(n, factors, &self.monitor)
    }

    /// See [`check`].
    pub fn check<T: Real>(&self, class: Class, a: &ArrayRef2<T>) -> Result<Decision, Error> {
        self.check_rational(class, &to_rationals(a)?)
    }

    fn check_rational(&self, class: Class, a: &ArrayRef2<Rational>) -> Result<Decision, Error> {
        let decision = |verdict| Ok(Decision { verdict, within_rounding: false });
        let Some(minor) = positivity::offending_minor(class, a, &self.monitor)? else {
            return decision(Verdict::Holds);
        };
        let tolerance = self.tolerance.filter(|tolerance| tolerance.get() > 0.0);
        if let Some(entry) = offending_entry(class, a) {
            return decision(Verdict::Fails(if tolerance.is_some() { entry } else { minor }));
        }
        let passes_within = |tolerance: Tolerance| {
            let fraction = Rational::simplest_from_f64(tolerance.get()).unwrap_or_default();
            has_member_nearby(class, a, &fraction, &self.monitor)
        };
        let witness = match tolerance {
            None => minor,
            Some(tolerance) if passes_within(tolerance)? => return decision(Verdict::Holds),
            Some(tolerance) => match robust_negative_minor(a, minor, tolerance.get(), &self.monitor)? {
                Some(robust) => robust,
                None => return decision(Verdict::Undecided),
            },
        };
        let within_rounding =
            self.tolerance < Some(Tolerance::ROUNDING) && passes_within(Tolerance::ROUNDING)?;
        Ok(Decision { verdict: Verdict::Fails(witness), within_rounding })
    }

    /// See [`random_totally_nonnegative`].
    pub fn random_totally_nonnegative(
        &self,
        diagram: &Diagram,
        seed: u64,
    ) -> Result<Array2<Rational>, Error> {
        diagram.ensure_cauchon()?;
        let mut reduced = Array2::default(diagram.black.dim());
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(seed);
        // Each nonzero entry is a multiple of the next one in its row, so the restored matrix is integral.
        for (mut row, squares) in reduced.rows_mut().into_iter().zip(diagram.black.rows()) {
            let mut multiple = Rational::ONE;
            for (entry, _) in row.iter_mut().zip(squares).rev().filter(|(_, is_black)| !**is_black) {
                multiple *= Rational::from(rng.random_range(1..=3_u8));
                *entry = multiple.clone();
            }
        }
        self.restore_rational(&reduced)
    }
}

/// Computes the reduced matrix by the condensed Cauchon algorithm (Algorithm 2.4), in at most rows²·cols
/// operations on fractions.
///
/// # Errors
/// If an entry is NaN or infinite.
///
/// ```
/// let reduced = cauchon::reduce(&ndarray::array![[3, 1], [2, 1]])?.into_matrix();
/// assert_eq!(reduced, ndarray::array![[1, 1], [2, 1]].mapv(cauchon::Rational::from));
/// # Ok::<(), cauchon::Error>(())
/// ```
pub fn reduce<T: Real>(a: &ArrayRef2<T>) -> Result<Reduction<Rational>, Error> {
    Reducer::new().reduce(a)
}

/// Computes the unique matrix whose reduced matrix is `reduced`, at the same cost as [`reduce`].
///
/// # Errors
/// If an entry is NaN or infinite.
///
/// ```
/// assert_eq!(cauchon::restore(&ndarray::array![[1, 1], [2, 1]])?[[0, 0]], 3.into());
/// # Ok::<(), cauchon::Error>(())
/// ```
pub fn restore<T: Real>(reduced: &ArrayRef2<T>) -> Result<Array2<Rational>, Error> {
    Reducer::new().restore(reduced)
}

/// Computes the rank of any matrix in O(n³) operations. It uses Theorem 3.4 if the reduced matrix is a
/// Cauchon matrix (see [`Diagram`]), and Gaussian elimination otherwise.
///
/// # Errors
/// If an entry is NaN or infinite.
///
/// ```
/// let found = cauchon::rank(&ndarray::array![[0, 1], [1, 0]])?;
/// assert_eq!((found.rank, found.sequence), (2, None));
/// # Ok::<(), cauchon::Error>(())
/// ```
pub fn rank<T: Real>(a: &ArrayRef2<T>) -> Result<Rank, Error> {
    Reducer::new().rank(a, .., ..)
}

/// Factors a square matrix into elementary bidiagonal matrices (Theorem 4.7), in O(n³) operations.
///
/// The factors are those of Neville elimination, which clears each column from the bottom up by subtracting
/// multiples of the adjacent row (the order (6) of the paper). If they do not exist, the result is a
/// descending rank condition that fails.
///
/// # Errors
/// If `a` is not square, or an entry is NaN or infinite.
///
/// ```
/// let cauchon::Factorization::Exists(factors) = cauchon::factor(&ndarray::array![[1, 1], [1, 2]])? else { panic!() };
/// assert!(factors.bd().iter().all(|entry| *entry == 1.into()));
/// # Ok::<(), cauchon::Error>(())
/// ```
pub fn factor<T: Real>(a: &ArrayRef2<T>) -> Result<Factorization<Rational>, Error> {
    Reducer::new().factor(a)
}

/// Decides exactly whether `a` is in `class`, from the signs and zeros of its reduced matrix, in O(n³)
/// operations. Finding the witness of a failure usually costs no more, and O(n⁴) at worst.
///
/// # Errors
/// If an entry is NaN or infinite, or the class needs a square matrix and `a` is not square.
///
/// ```
/// let decision = cauchon::check(cauchon::Class::TotallyNonnegative, &ndarray::array![[1, 2], [3, 4]])?;
/// assert_eq!(decision.verdict.witness().unwrap().value, (-2).into());
/// # Ok::<(), cauchon::Error>(())
/// ```
pub fn check<T: Real>(class: Class, a: &ArrayRef2<T>) -> Result<Decision, Error> {
    Reducer::new().check(class, a)
}

/// Draws a totally nonnegative integer matrix whose reduced matrix has this diagram, at the same cost as
/// [`restore`].
///
/// # Errors
/// If `diagram` is not a Cauchon diagram.
///
/// ```
/// let diagram = cauchon::Diagram::random(4, 6, 1)?;
/// let a = cauchon::random_totally_nonnegative(&diagram, 2)?;
/// assert_eq!(cauchon::reduce(&a)?.diagram(), &diagram);
/// # Ok::<(), cauchon::Error>(())
/// ```
pub fn random_totally_nonnegative(diagram: &Diagram, seed: u64) -> Result<Array2<Rational>, Error> {
    Reducer::new().random_totally_nonnegative(diagram, seed)
}
