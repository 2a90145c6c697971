//! The entry points, and their options.

use ndarray::{Array2, ArrayRef2};
use pm_types::{
    Minors, Monitor, Rational, Real, Shard, Subset, Tolerance, Verdict, square_order, to_rationals,
};

use super::decide::decide;
use super::decision::{Class, Decision, Proof, Witness};
use super::from_minors;
use super::from_minors::ListedMinor;
use super::positivity::Search;
use super::structure::{as_fraction, submatrix};
use crate::error::Error;
use crate::settings::Settings;

/// The largest order at which all minors are enumerated again to set `within_rounding`. For a larger
/// component that needs them, the flag stays false.
const MAX_ORDER_FOR_ROUNDING_CHECK: usize = 20;

/// The subsets of a larger matrix do not fit the 64 bits of an index.
const MAX_ENUMERATED_ORDER: usize = 63;

/// Decides classes, with options.
///
/// ```
/// use pm_core::classes::{Checker, Class};
/// use pm_core::{Tolerance, Verdict};
///
/// // Singular, but for the rounding of one entry.
/// let a = ndarray::array![[1.0, 3.0], [3.0, 8.999999999999998]];
/// assert!(Checker::new().check(Class::PositiveSemidefinite, &a)?.within_rounding);
/// let lenient = Checker::new().tolerance(Tolerance::ROUNDING);
/// assert_eq!(lenient.check(Class::PositiveSemidefinite, &a)?.verdict, Verdict::Holds);
/// # Ok::<(), pm_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Checker {
    settings: Settings,
    tolerance: Option<Tolerance>,
    shard: Shard,
}

impl Checker {
    /// An exact checker.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets a matrix pass if it does once each diagonal entry has grown by this fraction of its size.
    /// Entries may then break symmetry, or an M-matrix's signs, by this fraction of the largest of |aᵢⱼ|,
    /// |aⱼᵢ| and √|aᵢᵢ·aⱼⱼ|, and GKK's inequalities may fail by this fraction. A no holds for every
    /// matrix within those limits, and its witness is taken from the matrix as it was given. In a
    /// list of minors, each may fall short by this fraction of the product of its diagonal entries.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = (tolerance.get() > 0.0).then_some(tolerance);
        self
    }

    /// Enumerates only one of N equal parts of a matrix's minors, for P and P0. `Holds` then means only
    /// that this part has no failure. The decision for the whole matrix is that of the first shard that
    /// fails, or of any shard if none does.
    pub fn shard(mut self, shard: Shard) -> Self {
        self.shard = shard;
        self
    }

    /// As [`Query::threads`](crate::Query::threads).
    pub fn threads(mut self, count: usize) -> Self {
        self.settings.threads = (count > 0).then_some(count);
        self
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.settings.monitor = monitor;
        self
    }

    /// See [`check`].
    ///
    /// # Errors
    /// As [`check`], and if the monitor stops it.
    pub fn check<T: Real>(&self, class: Class, a: &ArrayRef2<T>) -> Result<Decision, Error> {
        square_order(a)?;
        self.check_fractions(class, to_rationals(a)?)
    }

    /// The part of [`check`](Self::check) that is not generic, and so is compiled only once.
    fn check_fractions(&self, class: Class, a: Array2<Rational>) -> Result<Decision, Error> {
        let search = self.search();
        let shard = if matches!(class, Class::P | Class::P0) { self.shard } else { Shard::default() };
        let mut decision = decide(&Search { shard, ..search.clone() }, class, &a, self.tolerance)?;
        if let Some(witness) = decision.verdict.witness()
            && self.tolerance.is_none()
            && !a.iter().all(Rational::is_int)
        {
            let search = Search { max_enumerated_order: MAX_ORDER_FOR_ROUNDING_CHECK, ..search };
            let passes = |a: &ArrayRef2<Rational>| {
                Ok::<_, Error>(
                    decide(&search, class, a, Some(Tolerance::ROUNDING))?.verdict == Verdict::Holds,
                )
            };
            // The submatrix of the witness usually decides this already, and is much smaller.
            decision.within_rounding = passes(&submatrix(&a, &indices_of(witness)))? && passes(&a)?;
        }
        Ok(decision)
    }

    /// See [`check_minors`].
    ///
    /// # Errors
    /// As [`check_minors`], and if the monitor stops it.
    pub fn check_minors<T: Real>(&self, class: Class, minors: &Minors<T>) -> Result<Decision, Error> {
        self.check_list(class, minors.n(), &|position| minors.values()[position].to_rational())
    }

    fn check_list(&self, class: Class, n: usize, minor: ListedMinor<'_>) -> Result<Decision, Error> {
        if !matches!(class, Class::P | Class::P0 | Class::Gkk) {
            return Err(Error::NeedsMatrix);
        }
        let search = |tolerance: Option<Tolerance>| {
            from_minors::witness(
                class,
                n,
                minor,
                &tolerance.map(as_fraction).unwrap_or_default(),
                &self.settings.monitor,
            )
        };
        let witness = search(self.tolerance)?;
        let are_integers =
            || (0..(1 << n) - 1).all(|position| minor(position).is_some_and(|minor| minor.is_int()));
        let within_rounding = witness.is_some()
            && self.tolerance.is_none()
            && !are_integers()
            && search(Some(Tolerance::ROUNDING))?.is_none();
        let verdict = witness.map_or(Verdict::Holds, Verdict::Fails);
        Ok(Decision {
            verdict,
            method: Proof::AllMinors,
            symmetrized: false,
            within_rounding,
            is_open_within_tolerance: false,
        })
    }

    pub(super) fn search(&self) -> Search {
        Search {
            settings: self.settings.clone(),
            max_enumerated_order: MAX_ENUMERATED_ORDER,
            shard: Shard::default(),
        }
    }
}

fn indices_of(witness: &Witness) -> Subset {
    match witness {
        Witness::Minor(minor) | Witness::PositiveEntry(minor) => {
            minor.rows.iter().chain(&*minor.cols).copied().collect()
        }
        Witness::NotSymmetric { row, col } => Subset::from_iter([*row, *col]),
        Witness::Inequality { subset, pair, .. } => subset.iter().chain(pair).copied().collect(),
    }
}

/// Decides exactly whether `a` is in `class`.
///
/// Definiteness and M-matrices take O(n³) operations. P and P0 take O(2ⁿ) and GKK
/// O(n²·2ⁿ) where no [polynomial test](super) applies. For the two symmetric
/// classes, a matrix that is symmetric to 10⁻¹² of each entry's scale stands for
/// its symmetric part.
///
/// # Errors
/// If `a` is not square, or an entry is NaN or infinite.
///
/// ```
/// use pm_core::classes::{Class, check};
///
/// let a = ndarray::array![[2, -1], [-3, 2]];
/// assert_eq!(check(Class::M, &a)?.verdict, pm_core::Verdict::Holds);
/// # Ok::<(), pm_core::Error>(())
/// ```
pub fn check<T: Real>(class: Class, a: &ArrayRef2<T>) -> Result<Decision, Error> {
    Checker::new().check(class, a)
}

/// Decides exactly whether a matrix with these minors is P, P0 or GKK, in O(2ⁿ)
/// operations, or O(n²·2ⁿ) for GKK.
///
/// # Errors
/// For any other class, or if a minor that is reached is NaN or infinite.
///
/// ```
/// use pm_core::classes::{Class, check_minors};
///
/// let minors = pm_core::Minors::new(vec![1, 1, 2])?;
/// assert!(check_minors(Class::P, &minors)?.verdict.witness().is_none());
/// assert!(check_minors(Class::Gkk, &minors)?.verdict.witness().is_some());
/// # Ok::<(), pm_core::Error>(())
/// ```
pub fn check_minors<T: Real>(class: Class, minors: &Minors<T>) -> Result<Decision, Error> {
    Checker::new().check_minors(class, minors)
}
