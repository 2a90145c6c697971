//! The entry points for real entries.

use std::ops::RangeBounds;

use ndarray::{Array2, ArrayRef2, s};
use pm_exact::Eliminator;
use pm_types::{Monitor, Rational, Real, Tolerance, Verdict, to_rationals};
use rand::{RngExt, SeedableRng};

use crate::algorithm::{self, CauchonWatch};
use crate::nearby::has_member_nearby;
use crate::reduction::block_within;
use crate::robust_minor::{offending_entry, robust_negative_minor};
use crate::{
    Class, Decision, Diagram, Error, Factor, Factorization, Rank, Reduction, descending, positivity,
};

/// Runs the Cauchon algorithm, with options.
///
/// Every method fails as the function of its name does, and if the monitor stops it.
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
    /// An exact reducer that nothing watches.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// Lets a matrix pass [`check`](Self::check) if a member of the class is found within this fraction
    /// of each entry. A no then has a minor that fails for all such entries. If neither is found, it is undecided.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// See [`reduce`].
    pub fn reduce<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Reduction<Rational>, Error> {
        Ok(Reduction::new(&to_rationals(a)?, &self.monitor)?)
    }

    /// See [`restore`].
    pub fn restore<T: Real>(&self, reduced: &ArrayRef2<T>) -> Result<Array2<Rational>, Error> {
        Ok(algorithm::restore(&to_rationals(reduced)?, &self.monitor)?)
    }

    /// The [`rank`] of the block on these rows and columns. It also fails if they lie outside `a`.
    pub fn rank<T: Real>(
        &self,
        a: &ArrayRef2<T>,
        rows: impl RangeBounds<usize>,
        cols: impl RangeBounds<usize>,
    ) -> Result<Rank, Error> {
        let (a, [rows, cols]) = (to_rationals(a)?, block_within(a.dim(), rows, cols)?);
        // A Cauchon matrix is the same by rows or by columns, and the cost is rows²·cols.
        let is_tall = a.nrows() > a.ncols();
        let wide = if is_tall { a.t() } else { a.view() };
        let mut watch = CauchonWatch::new(wide.ncols());
        if let (reduced, None) =
            algorithm::reduce_until(&wide, &self.monitor, |i, reduced| watch.is_broken_by(reduced.row(i)))?
            && let Ok(rank) = Reduction::of_reduced(if is_tall { reduced.reversed_axes() } else { reduced })
                .rank(rows.clone(), cols.clone())
        {
            return Ok(rank);
        }
        Ok(Rank {
            rank: Eliminator::new().monitor(self.monitor.clone()).rank(&a.slice(s![rows, cols]))?,
            sequence: None,
        })
    }

    /// See [`factor`].
    pub fn factor<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Factorization<Rational>, Error> {
        descending::factor(&to_rationals(a)?, &self.monitor)
    }

    /// See [`Factor::product`].
    pub fn product(&self, n: usize, factors: &[Factor<Rational>]) -> Result<Array2<Rational>, Error> {
        Factor::product_under(n, factors, &self.monitor)
    }

    /// See [`check`].
    pub fn check<T: Real>(&self, class: Class, a: &ArrayRef2<T>) -> Result<Decision, Error> {
        let a = to_rationals(a)?;
        let decision = |verdict| Ok(Decision { verdict, within_rounding: false });
        let Some(minor) = positivity::offending_minor(class, &a, &self.monitor)? else {
            return decision(Verdict::Holds);
        };
        let tolerance = self.tolerance.filter(|tolerance| tolerance.get() > 0.0);
        if let Some(entry) = offending_entry(class, &a) {
            return decision(Verdict::Fails(if tolerance.is_some() { entry } else { minor }));
        }
        let passes_within = |tolerance: Tolerance| {
            let fraction = Rational::simplest_from_f64(tolerance.get()).unwrap_or_default();
            has_member_nearby(class, &a, &fraction, &self.monitor)
        };
        let witness = match tolerance {
            None => minor,
            Some(tolerance) if passes_within(tolerance)? => return decision(Verdict::Holds),
            Some(tolerance) => match robust_negative_minor(&a, minor, tolerance.get(), &self.monitor)? {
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
        let (mut reduced, mut rng) =
            (Array2::default(diagram.black.dim()), rand_chacha::ChaCha8Rng::seed_from_u64(seed));
        // With each entry a multiple of the next in its row, restoration stays in the integers.
        for (mut row, squares) in reduced.rows_mut().into_iter().zip(diagram.black.rows()) {
            let mut multiple = Rational::ONE;
            for (entry, _) in row.iter_mut().zip(squares).rev().filter(|(_, is_black)| !**is_black) {
                multiple *= Rational::from(rng.random_range(1..=3_u8));
                *entry = multiple.clone();
            }
        }
        Ok(algorithm::restore(&reduced, &self.monitor)?)
    }
}

/// The condensed Cauchon algorithm (Algorithm 2.4), in at most rows²·cols operations on fractions.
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

/// The one matrix that reduces to `reduced`, at the cost of [`reduce`].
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

/// The rank of any matrix, in O(n³) operations: by Theorem 3.4 if the reduced matrix is a
/// Cauchon matrix, and otherwise by elimination.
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

/// The elementary bidiagonal factors that elimination in the order (6) gives (Theorem 4.7), or a
/// descending rank condition that fails, in O(n³) operations.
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

/// Whether `a` is in `class`, exactly and in O(n³) operations. A witness mostly costs no more, and at worst O(n⁴).
///
/// # Errors
/// If an entry is NaN or infinite, or the class needs a square matrix and `a` is none.
///
/// ```
/// let decision = cauchon::check(cauchon::Class::TotallyNonnegative, &ndarray::array![[1, 2], [3, 4]])?;
/// assert_eq!(decision.verdict.witness().unwrap().value, (-2).into());
/// # Ok::<(), cauchon::Error>(())
/// ```
pub fn check<T: Real>(class: Class, a: &ArrayRef2<T>) -> Result<Decision, Error> {
    Reducer::new().check(class, a)
}

/// A totally nonnegative matrix of whole numbers whose reduced matrix has this diagram, at the cost of [`restore`].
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
