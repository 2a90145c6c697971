//! One minor from its submatrix alone, with as much precision as the contract requires: by a formula, by a
//! verified LU factorization in floats or in double-doubles, or exactly.

use std::sync::{Arc, OnceLock};

use ndarray::{Array2, ArrayRef2};
use num_complex::Complex;
use pm_exact::{Eliminator, generic};
use pm_types::{Cancelled, Integer, Monitor, Wide};
use rand::{RngExt, SeedableRng};

use super::verified_lu::{AbsoluteValues, Determinant};
use super::zero_test::Residues;
use super::{blocked, verified_lu};
use crate::buffer::{mapped, tabulate};
use crate::error::Error;
use crate::prepare::contract::Contract;
use crate::prepare::entries::Entries;
use crate::prepare::matching::{MatchedScaling, magnitudes};
use crate::prepare::scaling::Scaled;
use crate::simd::{KernelFloat, Token, UNIT_ROUNDOFF};

/// The sign of a minor of order 2 is proved if at most this many of the 53 bits of its two products cancel.
/// The remaining 7 bits exceed [`PAIR_ROUNDING`]; with fewer, rounding could change the sign.
const CANCELLED_BITS: i64 = 46;

/// A bound on the error of a minor of order 2, including the rounding of the entries, relative to the sum
/// of the moduli of its two products. A smaller value would let a minor miss a tolerance.
const PAIR_ROUNDING: f64 = 8.0 * UNIT_ROUNDOFF;

/// From this order on, a determinant is a long call that reports its own progress.
const LONG_CALL_ORDER: usize = 40;

/// From this order on, the blocked factorization in floats is tried first, because it is faster. Moving this
/// changes the last digits of ill-conditioned minors.
const MIN_BLOCKED_ORDER: usize = 16;

/// A minor that meets the contract.
#[derive(Clone, Copy)]
pub(crate) struct SingleMinor<F> {
    pub(crate) value: Wide<F>,
    /// The rounding of the entries might have changed its sign.
    pub(crate) is_uncertain: bool,
}

/// A matrix whose minors are computed one at a time.
pub(crate) struct SingleMinors<F> {
    entries: Arc<Entries<F>>,
    contract: Contract,
    token: Token,
    monitor: Monitor,
    residues: OnceLock<Residues>,
}

/// A scaled submatrix, and its corrections.
type Prepared<F> = (Scaled<F>, Option<Array2<F>>);

/// The outcome of factorizing a submatrix in double-doubles, in its own scaling.
enum Attempt<F> {
    /// Every term of the determinant has a zero factor.
    StructurallyZero,
    Enclosed(Determinant<F>),
    NearlySingular,
}

impl<F: KernelFloat> SingleMinors<F> {
    pub(crate) fn new(entries: Arc<Entries<F>>, contract: Contract, token: Token, monitor: Monitor) -> Self {
        Self { entries, contract, token, monitor, residues: OnceLock::new() }
    }

    /// The minor on `subset`: by the first of the methods that is proved to meet the contract.
    pub(crate) fn minor(&self, subset: &[usize]) -> Result<SingleMinor<F>, Error> {
        if let Some(minor) = self.by_formula(subset) {
            return Ok(minor);
        }
        let monitor = &self.monitor_for(subset);
        if subset.len() >= MIN_BLOCKED_ORDER
            && let Some(found) = blocked::determinant(self.token, &self.entries, subset, monitor)?
            && self.meets_contract(&found)
        {
            return Ok(SingleMinor { value: found.value, is_uncertain: !found.has_proved_sign });
        }
        match self.attempt(subset, monitor)? {
            Attempt::StructurallyZero => Ok(SingleMinor { value: Wide::default(), is_uncertain: false }),
            Attempt::Enclosed(found) => {
                let value = if self.meets_contract(&found) { found.value } else { self.exactly(subset)? };
                Ok(SingleMinor { value, is_uncertain: !found.has_proved_sign })
            }
            Attempt::NearlySingular if self.is_evidently_zero(subset) => {
                Ok(SingleMinor { value: Wide::default(), is_uncertain: true })
            }
            Attempt::NearlySingular => Ok(SingleMinor { value: self.exactly(subset)?, is_uncertain: true }),
        }
    }

    /// A quick test for a zero minor. With a tolerance it must be a proof, and so it misses most zeros.
    pub(crate) fn is_evidently_zero(&self, subset: &[usize]) -> bool {
        if self.contract.is_strict() {
            self.has_equal_rows_or_columns(subset)
        } else {
            self.residues.get_or_init(|| Residues::new(&self.entries)).is_singular(subset)
        }
    }

    /// Whether the minor keeps its sign for all entries that round to the given ones.
    pub(crate) fn has_proved_sign(&self, subset: &[usize]) -> bool {
        matches!(Monitor::without(|monitor| self.attempt(subset, monitor)), Attempt::Enclosed(found) if found.has_proved_sign)
    }

    fn meets_contract(&self, found: &Determinant<F>) -> bool {
        found.relative_error <= self.contract.relative.max(self.contract.conditioned * found.condition)
    }

    fn by_formula(&self, subset: &[usize]) -> Option<SingleMinor<F>> {
        let a = &self.entries.nearest;
        match *subset {
            [i] => Some(SingleMinor { value: a[[i, i]], is_uncertain: false }),
            [i, j] => {
                let main = a[[i, i]] * a[[j, j]];
                let cross = a[[i, j]] * a[[j, i]] * Wide::new(-F::one(), 0);
                let value = main + cross;
                let modulus = |term: Wide<F>| term.shifted(-value.exponent()).to_float().abs();
                let is_accurate = || {
                    let error = PAIR_ROUNDING * (modulus(main) + modulus(cross));
                    !value.is_zero() && error <= self.contract.relative * (modulus(value) - error)
                };
                let cancels = value.is_zero()
                    || value.exponent() < main.exponent().max(cross.exponent()) - CANCELLED_BITS;
                let is_uncertain = cancels && !main.is_zero() && !cross.is_zero();
                (!self.contract.is_strict() || is_accurate()).then_some(SingleMinor { value, is_uncertain })
            }
            _ => None,
        }
    }

    /// The submatrix and its corrections in a scaling of their own, without the entries that are in no
    /// term of the determinant. `None` if every term has a zero factor.
    fn prepared(&self, subset: &[usize], monitor: &Monitor) -> Result<Option<Prepared<F>>, Cancelled> {
        let k = subset.len();
        let submatrix = |a: &ArrayRef2<Wide<F>>| tabulate((k, k), &|i, j| a[[subset[i], subset[j]]]);
        let nearest = submatrix(&self.entries.nearest);
        let scaling = MatchedScaling::new(&magnitudes(&nearest), monitor)?;
        if !scaling.is_perfect() {
            return Ok(None);
        }
        let [rows, cols] = [&scaling.rows, &scaling.cols]
            .map(|shifts| shifts.iter().map(|shift| shift.round() as i64).collect::<Vec<_>>());
        let (of_rows, of_cols) = scaling.components();
        let scaled = |mut a: Array2<Wide<F>>| {
            let between = a.indexed_iter_mut().filter(|((i, j), _)| of_rows[*i] != of_cols[*j]);
            between.for_each(|(_, entry)| *entry = Wide::default());
            Scaled::new(&a, &rows, &cols)
        };
        let corrections = self.entries.corrections.as_ref().map(|whole| scaled(submatrix(whole)).entries);
        Ok(Some((scaled(nearest), corrections)))
    }

    fn monitor_for(&self, subset: &[usize]) -> Monitor {
        if subset.len() < LONG_CALL_ORDER { Monitor::default() } else { self.monitor.clone() }
    }

    fn attempt(&self, subset: &[usize], monitor: &Monitor) -> Result<Attempt<F>, Cancelled> {
        let Some((Scaled { entries, exponents }, corrections)) = self.prepared(subset, monitor)? else {
            return Ok(Attempt::StructurallyZero);
        };
        let found = verified_lu::determinant(self.token, &entries, corrections.as_deref(), monitor)?;
        Ok(found.map_or(Attempt::NearlySingular, |found| {
            Attempt::Enclosed(Determinant { value: found.value.shifted(exponents.iter().sum()), ..found })
        }))
    }

    /// The [sensitivity](crate::assignment::differing_minors) of the minor, to a few digits.
    pub(crate) fn sensitivity(&self, subset: &[usize]) -> Result<Wide<f64>, Cancelled> {
        let monitor = &self.monitor_for(subset);
        let Some((Scaled { entries, exponents }, _)) = self.prepared(subset, monitor)? else {
            return Ok(Wide::default());
        };
        // A singular matrix has cofactors but no inverse. Errors below one roundoff give it one.
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(0);
        let errors = entries.mapv(|entry| entry * (0.5 * rng.random_range(-1.0..1.0) * UNIT_ROUNDOFF));
        let found = verified_lu::absolute_values(self.token, &entries, &errors, monitor)?;
        let Some(AbsoluteValues { determinant, inverse }) = found else { return Ok(Wide::default()) };
        let term = |((i, j), entry): ((usize, usize), &F)| {
            let of_diagonal = (entries[[i, i]] * entries[[j, j]]).abs() * inverse[[i, j]] * inverse[[j, i]];
            (entry.abs() * inverse[[j, i]]).max(of_diagonal.sqrt())
        };
        Ok(determinant * Wide::new(entries.indexed_iter().map(term).sum(), exponents.iter().sum()))
    }

    /// Whether two rows or two columns of the submatrix are equal, as they are when a data set repeats an item.
    fn has_equal_rows_or_columns(&self, subset: &[usize]) -> bool {
        let are_equal = |first: usize, second: usize| {
            subset.iter().all(|&k| self.entries.are_equal([first, k], [second, k]))
                || subset.iter().all(|&k| self.entries.are_equal([k, first], [k, second]))
        };
        (1..subset.len()).any(|end| subset[..end].iter().any(|&earlier| are_equal(earlier, subset[end])))
    }

    /// The nearest float to the minor.
    fn exactly(&self, subset: &[usize]) -> Result<Wide<F>, Error> {
        let matrix = self.entries.integers(subset);
        let monitor = self.monitor_for(subset);
        let determinant = if F::IS_REAL {
            let real = mapped(&matrix.entries, |entry| entry.re.clone());
            Complex::new(Eliminator::new().monitor(monitor).determinant(&real)?.into_parts().0, Integer::ZERO)
        } else {
            generic::determinant_under(&matrix.entries, subset.len(), &monitor)?
        };
        Ok(matrix.minor(determinant))
    }
}
