//! A test for the matrices that Gaussian elimination handles accurately without any pivoting.
//!
//! The *comparison matrix* M of A has |aᵢᵢ| on its diagonal and −|aᵢⱼ| elsewhere. A is an *H-matrix* if the
//! leading principal minors of M are positive, as they are if A is strictly diagonally dominant or is a
//! nonsingular M-matrix. Every principal submatrix of an H-matrix is one, and is nonsingular.
//!
//! Let κ = Σ|aᵢᵢ|·(M⁻¹)ᵢᵢ, which is no larger for a principal submatrix. Elimination without pivoting has a
//! backward error of at most n·u·|L|·|U|, with u the unit roundoff. To first order, that changes a minor by
//! at most n·u·trace(|L|·|U|·|A⁻¹|) of itself, and the trace is at most 4·κ. If A is M up to the signs of its
//! rows, then κ·u·|p(S)| ≤ r(S), so the error is also at most 4·n·r(S).

use ndarray::ArrayRef2;

use super::contract::Contract;
use crate::buffer::tabulate;
use crate::simd::{KernelFloat, UNIT_ROUNDOFF};

/// The bound on the relative error of an M-matrix's minors must stay below this, so that terms of second
/// order are negligible and no sign can change.
const MAX_RELATIVE_ERROR: f64 = 1e-4;

/// Whether a scaled matrix of order below 64 is an H-matrix whose minors meet the contract without pivoting.
/// Its computed minors then have their true signs.
pub(super) fn needs_no_pivoting<F: KernelFloat>(a: &ArrayRef2<F>, contract: Contract) -> bool {
    let Some(condition) = comparison_condition(a) else { return false };
    let roundoffs = if F::IS_REAL { 4.0 } else { 16.0 } * (a.nrows() + 2) as f64;
    let opposes_diagonal = |((i, j), entry): ((usize, usize), &F)| {
        i == j || entry.re() == 0.0 || (entry.re() < 0.0) != (a[[i, i]].re() < 0.0)
    };
    let is_m_matrix = F::IS_REAL && a.indexed_iter().all(opposes_diagonal);
    roundoffs * UNIT_ROUNDOFF * condition <= if is_m_matrix { MAX_RELATIVE_ERROR } else { contract.relative }
}

/// κ, by Gauss–Jordan elimination, or `None` if a pivot of the comparison matrix is not positive.
fn comparison_condition<F: KernelFloat>(a: &ArrayRef2<F>) -> Option<f64> {
    let n = a.nrows();
    let mut inverse = tabulate((n, n), &|i, j| if i == j { a[[i, j]].abs() } else { -a[[i, j]].abs() });
    for step in 0..n {
        let pivot = std::mem::replace(&mut inverse[[step, step]], 1.0);
        if pivot.is_nan() || pivot <= 0.0 {
            return None;
        }
        (0..n).for_each(|j| inverse[[step, j]] /= pivot);
        for i in (0..n).filter(|&i| i != step) {
            let multiplier = std::mem::take(&mut inverse[[i, step]]);
            (0..n).for_each(|j| inverse[[i, j]] -= multiplier * inverse[[step, j]]);
        }
    }
    Some((0..n).map(|i| a[[i, i]].abs() * inverse[[i, i]]).sum())
}
