//! Block coordinate descent on the sums of the triangles. It takes O(n³) operations, so unlike Gauss–Newton
//! refinement it suits any order.

use ndarray::Array2;
use pm_core::assignment::Target;
use pm_types::{Complex64, Subset};

use super::cycle_sums::CycleSums;
use crate::normal_form::floats::balance;

/// The number of sweeps over all pairs. With fewer, a large matrix keeps more of the error of its
/// construction.
const SWEEPS: usize = 3;

/// The relative increase of the diagonal of each 2×2 system of normal equations. Without it the system is
/// singular for a symmetric matrix.
const DAMPING: f64 = 1e-4;

/// Improves the scaled matrix `a` against the minors of order 3 at most in `target`.
pub(crate) fn fit_given_triangles(target: &Target<'_>, a: &mut Array2<Complex64>) {
    let minor = |subset: &Subset| target.scaled(subset);
    fit_triangles(&CycleSums::new(target.n(), &minor, 0.0, 0.0), a);
}

/// Fits each pair of nonzero entries x = aᵢⱼ and y = aⱼᵢ in turn to its product and to all its triangles.
pub(super) fn fit_triangles(cycles: &CycleSums<'_, Complex64>, a: &mut Array2<Complex64>) {
    let n = cycles.n();
    balance(a);
    // A transposed copy makes the columns contiguous.
    let mut transpose = a.t().as_standard_layout().into_owned();
    for (i, j) in (0..SWEEPS).flat_map(|_| (0..n).flat_map(|j| (0..j).map(move |i| (i, j)))) {
        let (x, y) = (a[[i, j]], a[[j, i]]);
        if x == Complex64::ZERO || y == Complex64::ZERO {
            continue;
        }
        // Each equation is p·dx + q·dy = residual.
        let triangles = (0..n).filter(|&k| k != i && k != j).filter_map(|k| {
            let (forward, backward) = (a[[j, k]] * transpose[[i, k]], a[[i, k]] * transpose[[j, k]]);
            Some((forward, backward, cycles.triangle(i, j, k)? - x * forward - y * backward))
        });
        let (mut xx, mut xy, mut yy) = (0.0, Complex64::ZERO, 0.0);
        let mut right = [Complex64::ZERO; 2];
        for (p, q, residual) in triangles.chain([(y, x, cycles.pairs[[i, j]] - x * y)]) {
            xx += p.norm_sqr();
            xy += p.conj() * q;
            yy += q.norm_sqr();
            right[0] += p.conj() * residual;
            right[1] += q.conj() * residual;
        }
        xx *= 1.0 + DAMPING;
        yy *= 1.0 + DAMPING;
        let determinant = xx * yy - xy.norm_sqr();
        let x = x + (right[0] * yy - xy * right[1]) / determinant;
        let y = y + (right[1] * xx - xy.conj() * right[0]) / determinant;
        if x.is_finite() && y.is_finite() {
            (a[[i, j]], a[[j, i]]) = (x, y);
            (transpose[[j, i]], transpose[[i, j]]) = (x, y);
        }
    }
}
