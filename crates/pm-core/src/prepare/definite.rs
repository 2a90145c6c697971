//! A proof in floats that a matrix is positive definite.

use ndarray::ArrayRef2;
use pm_types::{Cancelled, Float, Monitor, Wide};

use super::scaling::Scaled;

/// Mirror entries of the scaled matrix may differ by this much. The kernel uses their mean, so a
/// larger limit would add a backward error beyond the accuracy contract.
const MAX_ASYMMETRY: f64 = 4.0 * f64::EPSILON;

/// The exponents of the symmetric scaling that brings the diagonal near 1, if `a` is Hermitian up to
/// rounding and its Hermitian part is proved positive definite. The cost is n³/6 updates.
///
/// If Cholesky's method completes on A − cI, with c above the bound on its backward
/// error, then A is positive definite (Rump 2006). The margin here also covers
/// entries that were rounded on their way in, and keeps every pivot of the tree positive.
pub(crate) fn definite_scaling<F: Float>(
    a: &ArrayRef2<Wide<F>>,
    monitor: &Monitor,
) -> Result<Option<Vec<i64>>, Cancelled> {
    let n = a.nrows();
    if a.diag().iter().any(|entry| entry.mantissa().re() <= 0.0) {
        return Ok(None);
    }
    let shifts: Vec<i64> = a.diag().iter().map(|entry| -entry.exponent().div_euclid(2)).collect();
    let h = Scaled::new(a, &shifts, &shifts).entries;
    let hermitian =
        |((i, j), &entry): ((usize, usize), &F)| (entry - h[[j, i]].conj()).l1_norm() <= MAX_ASYMMETRY;
    if !h.indexed_iter().all(hermitian) {
        return Ok(None);
    }
    let margin = 8.0 * (n + 8) as f64 * f64::EPSILON * h.diag().iter().map(|entry| entry.re()).sum::<f64>();
    let mut factor: Vec<Vec<F>> = Vec::with_capacity(n);
    for i in 0..n {
        monitor.report(i as u64, n as u64)?;
        let mut row: Vec<F> = Vec::with_capacity(i + 1);
        for (j, above) in factor.iter().enumerate() {
            let rest =
                row.iter().zip(above).fold(h[[i, j]], |rest, (&left, right)| rest - left * right.conj());
            row.push(rest * above[j].re().recip());
        }
        let pivot =
            row.iter().fold(h[[i, i]].re() - margin, |rest, &entry| rest - (entry * entry.conj()).re());
        if pivot.is_nan() || pivot <= 0.0 {
            return Ok(None);
        }
        row.push(pivot.sqrt().into());
        factor.push(row);
    }
    Ok(Some(shifts))
}
