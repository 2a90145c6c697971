//! The entry points: what each class asks beyond the signs of minors, and tolerances.

use ndarray::{Array2, ArrayRef2};
use pm_types::{
    Minor, Minors, Monitor, Rational, Real, Shard, Subset, Tolerance, Verdict, square_order, to_rationals,
};

use super::positivity::Search;
use super::structure::{
    as_fraction, asymmetric_entry, positive_off_diagonal, submatrix, symmetric_part, with_larger_diagonal,
    within, without_small_positives,
};
use super::{Class, Decision, Proof, Witness, from_minors, gkk};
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

    /// Lets a matrix pass if it does once each diagonal entry has grown by this share of
    /// its size. Entries may then break symmetry, or an M-matrix's signs, by this share of
    /// √|aᵢᵢ·aⱼⱼ|, and GKK's inequalities may fail by this share. In a list of minors,
    /// each may fall short by this share of the product of its diagonal entries.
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
        let mut decision = decide(&Search { shard, ..search.clone() }, class, a.clone(), self.tolerance)?;
        if let Some(witness) = decision.verdict.witness()
            && self.tolerance.is_none()
            && !a.iter().all(Rational::is_int)
        {
            let search = Search { largest_walk: WALKED_FOR_A_REMARK, ..search };
            let passes = |a| {
                Ok::<_, Error>(
                    decide(&search, class, a, Some(Tolerance::ROUNDING))?.verdict == Verdict::Holds,
                )
            };
            // The witness alone mostly settles it, and is much smaller.
            decision.within_rounding = passes(submatrix(&a, &indices_of(witness)))? && passes(a)?;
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
        Ok(Decision { verdict, method: Proof::AllMinors, symmetrized: false, within_rounding })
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

fn decide(
    search: &Search,
    class: Class,
    mut a: Array2<Rational>,
    tolerance: Option<Tolerance>,
) -> Result<Decision, Error> {
    let decision =
        |verdict, method, symmetrized| Ok(Decision { verdict, method, symmetrized, within_rounding: false });
    let mut symmetrized = false;
    if (class.needs_symmetry() || (class != Class::M && tolerance.is_some())) && a != a.t() {
        let allowed = tolerance.filter(|&given| given > Tolerance::ROUNDING).unwrap_or(Tolerance::ROUNDING);
        match asymmetric_entry(&a, allowed) {
            None => (a, symmetrized) = (symmetric_part(&a), true),
            Some((row, col)) if class.needs_symmetry() => {
                return decision(Verdict::Fails(Witness::NotSymmetric { row, col }), Proof::Entries, false);
            }
            Some(_) => {}
        }
    }
    let cleaned =
        tolerance.filter(|_| class == Class::M).map(|tolerance| without_small_positives(&a, tolerance));
    let tested = cleaned.as_ref().unwrap_or(&a);
    let slack = tolerance.map(as_fraction).unwrap_or_default();
    let in_entries = match class {
        Class::M => positive_off_diagonal(tested).map(|(row, col)| {
            let [rows, cols] = [row, col].map(|index| Subset::from_iter([index]));
            Witness::PositiveEntry(Minor { rows, cols, value: a[[row, col]].clone() })
        }),
        Class::Gkk => gkk::violation_in_entries(&a, &slack)?,
        _ => None,
    };
    if let Some(witness) = in_entries {
        return decision(Verdict::Fails(witness), Proof::Entries, symmetrized);
    }

    let grown = tolerance.map(|tolerance| with_larger_diagonal(tested, tolerance));
    match search.positivity(grown.as_ref().unwrap_or(tested), class.bound())? {
        (Verdict::Fails(mut subset), method) => {
            let unsharded = Search { shard: Shard::default(), ..search.clone() };
            // The witness is to fail in the matrix as it was given. Some subset of this one does.
            if grown.is_some()
                && let (Verdict::Fails(part), _) =
                    unsharded.positivity(&submatrix(tested, &subset), class.bound())?
            {
                subset = within(&subset, &part);
            }
            let value = search.eliminator().determinant(&submatrix(&a, &subset))?;
            decision(Verdict::Fails(Witness::Minor(Minor::principal(subset, value))), method, symmetrized)
        }
        (positivity, method) => {
            let (verdict, further) =
                if class == Class::Gkk { search.inequalities(&a, &slack)? } else { (Verdict::Holds, method) };
            let verdict = if positivity == Verdict::Undecided && verdict == Verdict::Holds {
                Verdict::Undecided
            } else {
                verdict
            };
            decision(verdict, method.max(further), symmetrized)
        }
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
