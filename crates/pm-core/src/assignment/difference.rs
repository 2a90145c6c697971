//! The one definition of when two float minors differ by more than a tolerance.

use ndarray::{Array2, ArrayRef2};
use pm_types::{Complex64, Monitor, Rational, Subset, Tolerance, Wide};

use super::outcome::{Difference, Number};
use crate::buffer::{mapped, tabulate};
use crate::error::Error;
use crate::kernels::float::single_minor::SingleMinors;
use crate::numbers::{overflows, underflows};
use crate::prepare::components::decoupled;
use crate::prepare::contract::Contract;
use crate::prepare::entries::Entries;
use crate::settings::Settings;
use crate::simd::KernelFloat;

/// Below this tolerance, the errors that the default accuracy contract allows could pass for a difference.
const MIN_TOLERANCE_AT_DEFAULT_ACCURACY: f64 = 1e-10;

/// A smaller tolerance counts as this one, so that two minors that differ round to different floats.
const SMALLEST_TOLERANCE: f64 = 4.0 * f64::EPSILON;

/// The relative accuracy that minors need if they are to be compared to `tolerance`, unless the default will do.
pub fn minor_accuracy(tolerance: Tolerance) -> Option<Tolerance> {
    Tolerance::new(f64::EPSILON).ok().filter(|_| tolerance.get() < MIN_TOLERANCE_AT_DEFAULT_ACCURACY)
}

/// The matrix without the entries between its irreducible components, on which no principal minor depends.
pub fn decoupled_floats(a: &ArrayRef2<Complex64>) -> Array2<Complex64> {
    decoupled(a.mapv(|entry| Wide::new(entry, 0))).mapv(Wide::to_float)
}

/// The minors of two matrices on `subset`, if they differ by more than `tolerance` times the larger of
/// their sensitivities. The entries are given by position, and must be finite. The cost is O(k³) for order k.
///
/// With Cᵢⱼ the cofactors of the submatrix, the sensitivity of a minor is the sum over its entries of the
/// larger of |aᵢⱼ·Cᵢⱼ| and √|aᵢᵢ·aⱼⱼ·Cᵢⱼ·Cⱼᵢ|. The first term is the derivative with respect to a relative
/// change of the entry. The second allows for a change by a fraction of √|aᵢᵢ·aⱼⱼ|, in a form
/// that no diagonal similarity alters.
///
/// # Errors
/// If the monitor stops the call, or a complex minor that differs is outside the range of floats.
pub fn differing_minors(
    entries: &dyn Fn([usize; 2]) -> [Complex64; 2],
    subset: &Subset,
    tolerance: Tolerance,
    monitor: &Monitor,
) -> Result<Option<Difference>, Error> {
    let pairs = tabulate((subset.len(), subset.len()), &|i, j| entries([subset[i], subset[j]]));
    let found = if pairs.iter().flatten().all(|entry| entry.im == 0.0) {
        compare::<f64>(&pairs, tolerance, monitor)?
    } else {
        compare::<Complex64>(&pairs, tolerance, monitor)?
    };
    let Some([left, right]) = found else { return Ok(None) };
    Ok(Some(Difference::new(subset.clone(), to_number(left, subset)?, to_number(right, subset)?)))
}

fn compare<F: KernelFloat>(
    pairs: &Array2<[Complex64; 2]>,
    tolerance: Tolerance,
    monitor: &Monitor,
) -> Result<Option<[Wide<Complex64>; 2]>, Error> {
    let contract = Contract::new(minor_accuracy(tolerance))?;
    let token = Settings::default().token()?;
    let all = Vec::from_iter(0..pairs.nrows());
    let sides = [0, 1].map(|side| {
        let entries = Entries::of_floats(mapped(pairs, |pair| Wide::new(F::from_complex(pair[side]), 0)));
        SingleMinors::new(entries.into(), contract, token, monitor.clone())
    });
    let minors = [sides[0].minor(&all)?.value, sides[1].minor(&all)?.value];
    let ln_gap = (minors[0] + minors[1] * Wide::new(-F::one(), 0)).ln_abs();
    let ln_tolerance = tolerance.get().max(SMALLEST_TOLERANCE).ln();
    for side in &sides {
        if ln_gap <= ln_tolerance + side.sensitivity(&all)?.ln_abs() {
            return Ok(None);
        }
    }
    let to_complex = |minor: Wide<F>| {
        Wide::new(Complex64::new(minor.mantissa().re(), minor.mantissa().im()), minor.exponent())
    };
    Ok(Some(minors.map(to_complex)))
}

/// A real minor outside the range of floats becomes the fraction that its 53 bits stand for.
fn to_number(minor: Wide<Complex64>, subset: &Subset) -> Result<Number, Error> {
    match (overflows(minor), underflows(minor)) {
        (false, false) => Ok(minor.to_float().into()),
        _ if minor.mantissa().im == 0.0 => {
            let mantissa = Rational::try_from(minor.mantissa().re).unwrap_or_default();
            let power = Rational::from(pm_types::Integer::ONE << minor.exponent().unsigned_abs() as usize);
            Ok(Number::Exact(if minor.exponent() < 0 { mantissa / power } else { mantissa * power }))
        }
        (true, _) => Err(Error::Overflow { subset: subset.clone() }),
        (false, true) => Err(Error::Underflow { subset: subset.clone() }),
    }
}
