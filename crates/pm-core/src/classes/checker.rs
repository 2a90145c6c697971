//! The entry points, and their options.

use ndarray::ArrayRef2;
use pm_types::{
    Minors, Monitor, Rational, Real, Shard, Subset, Tolerance, Verdict, square_order, to_rationals,
};

use super::decide::decide;
use super::positivity::Search;
use super::structure::{as_fraction, submatrix};
use super::{Class, Decision, Proof, Witness, from_minors};
use crate::Error;
use crate::engine::Settings;

/// The remark on rounding is worth a walk of this order, and no longer one.
const WALKED_FOR_A_REMARK: usize = 20;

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

    /// Walks only one of N equal parts of a matrix's minors, for P and P0. `Holds` then means no more
    /// than that this part has no failure. The decision for the whole is that of the first shard
    /// that fails, or of any shard if none does.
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
        let (a, search) = (to_rationals(a)?, self.search());
        let shard = if matches!(class, Class::P | Class::P0) { self.shard } else { Shard::default() };
        let mut decision = decide(&Search { shard, ..search.clone() }, class, &a, self.tolerance)?;
        if let Some(witness) = decision.verdict.witness()
            && self.tolerance.is_none()
            && !a.iter().all(Rational::is_int)
        {
            let search = Search { largest_walk: WALKED_FOR_A_REMARK, ..search };
            let passes = |a: &ArrayRef2<Rational>| {
                Ok::<_, Error>(
                    decide(&search, class, a, Some(Tolerance::ROUNDING))?.verdict == Verdict::Holds,
                )
            };
            // The witness alone mostly settles it, and is much smaller.
            decision.within_rounding = passes(&submatrix(&a, &indices_of(witness)))? && passes(&a)?;
        }
        Ok(decision)
    }

    /// See [`check_minors`].
    ///
    /// # Errors
    /// As [`check_minors`], and if the monitor stops it.
    pub fn check_minors<T: Real>(&self, class: Class, minors: &Minors<T>) -> Result<Decision, Error> {
        if !matches!(class, Class::P | Class::P0 | Class::Gkk) {
            return Err(Error::NeedsMatrix);
        }
        let search = |tolerance: Option<Tolerance>| {
            from_minors::witness(
                class,
                minors,
                &tolerance.map(as_fraction).unwrap_or_default(),
                &self.settings.monitor,
            )
        };
        let witness = search(self.tolerance)?;
        let whole =
            || minors.values().iter().all(|minor| minor.to_rational().is_some_and(|minor| minor.is_int()));
        let within_rounding = witness.is_some()
            && self.tolerance.is_none()
            && !whole()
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
        Search { settings: self.settings.clone(), largest_walk: 63, shard: Shard::default() }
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
/// O(n²·2ⁿ) where no [polynomial route](super) applies. For the two symmetric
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
