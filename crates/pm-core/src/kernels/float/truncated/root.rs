//! The matrix at the root of a truncated tree, which all threads share.

use ndarray::Array2;
use pm_types::{Cancelled, Wide};
use rand::{RngExt, SeedableRng};

use super::super::verified_lu::{Inverse, inverse};
use crate::buffer::tabulate;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{DoubleDouble, KernelFloat, LANES, UNIT_ROUNDOFF, Uncertainty};

/// A singular matrix gets up to this many more rows and columns. With a larger nullity, its submatrices are
/// factorized one by one.
const MAX_BORDER: usize = 3;

/// No further border is tried if the inverse of the scaled matrix has a Frobenius norm below this times the
/// order. A larger inverse has wider error bounds, which leave more minors to be computed again.
const SMALL_INVERSE: f64 = 2.0;

/// The same if there are fewer than n³ minors, so that another inverse would cost more than they do.
const SMALL_INVERSE_FOR_FEW: f64 = 1e4;

/// Where the line of index `i` starts among those of all indices. Its *line* has the entries (i, j) and (j, i)
/// for j < i, eight of each at a time.
#[inline(always)]
pub(super) fn line_start(i: usize) -> usize {
    (i / LANES + 1) * (i / LANES * LANES / 2 + i % LANES)
}

/// A matrix in the layout of a node. Its indices from `n` on form the *border*, which belongs to every subset.
pub(super) struct Triangles<F> {
    pub(super) diagonal: Vec<[F; LANES]>,
    pub(super) lines: Vec<[[F; LANES]; 2]>,
}

impl<F: KernelFloat> Triangles<F> {
    fn new(a: &Array2<F>) -> Self {
        let order = a.nrows();
        let zeros = [F::zero(); LANES];
        let mut diagonal = vec![zeros; order.div_ceil(LANES)];
        let mut lines = vec![[zeros; 2]; line_start(order)];
        for i in 0..order {
            diagonal[i / LANES][i % LANES] = a[[i, i]];
            for j in 0..i {
                let [row, column] = &mut lines[line_start(i) + j / LANES];
                (row[j % LANES], column[j % LANES]) = (a[[i, j]], a[[j, i]]);
            }
        }
        Self { diagonal, lines }
    }
}

pub(crate) struct Root<F> {
    pub(super) depth: usize,
    pub(super) border: usize,
    pub(super) entries: Triangles<F>,
    /// The rounding errors of the entries, if they are known.
    pub(super) corrections: Option<Triangles<F>>,
    /// How far each entry may be from the true one, if the entries were computed.
    pub(super) uncertainty: Option<Uncertainty>,
    /// Each minor is multiplied by this factor, by 2^`exponent`, and by 2 to the sum of `exponents` over its
    /// subset.
    pub(super) factor: DoubleDouble<F>,
    pub(super) factor_uncertainty: Option<Uncertainty>,
    pub(super) exponent: i64,
    pub(super) exponents: Vec<i64>,
    /// Whether each subset stands for its complement, so that the minors come in reverse order.
    pub(super) is_inverse: bool,
    /// Whether plain floats without pivoting meet the contract.
    pub(super) allows_plain_floats: bool,
}

impl<F: KernelFloat> Root<F> {
    pub(crate) fn of_matrix(matrix: &FloatMatrix<F>) -> Self {
        Self {
            depth: matrix.plan.largest_order,
            border: 0,
            entries: Triangles::new(&matrix.scaled.entries),
            corrections: matrix.corrections.as_ref().map(|corrections| Triangles::new(&corrections.entries)),
            uncertainty: None,
            factor: DoubleDouble { high: F::one(), low: F::zero() },
            factor_uncertainty: None,
            exponent: 0,
            exponents: matrix.scaled.exponents.clone(),
            is_inverse: false,
            allows_plain_floats: matrix.definite && !matrix.contract.is_strict(),
        }
    }

    /// By Jacobi's identity, the minor of B on S is det B times the minor of B⁻¹ on the complement of S. Here B
    /// is the matrix, or the matrix with a border of random rows and columns if that is far better
    /// conditioned. `None` if each of these is nearly singular.
    pub(crate) fn of_inverse(matrix: &FloatMatrix<F>) -> Result<Option<Self>, Cancelled> {
        let n = matrix.plan.n;
        let Some((border, found)) = best_inverse(matrix)? else { return Ok(None) };
        let depth = n - matrix.plan.largest_order;
        let allows_plain_floats = border == 0 && has_accurate_cholesky(matrix, &found);
        // The limit on the growth presumes entries near 1.
        let shift = Wide::new(found.norm / n as f64, 0).exponent();
        let scale = Wide::new(1.0, -shift).to_float();
        let part = |part: fn(DoubleDouble<F>) -> F| {
            Triangles::new(&tabulate(found.entries.dim(), &|i, j| part(found.entries[[i, j]]) * scale))
        };
        let exponents = &matrix.scaled.exponents;
        Ok(Some(Self {
            depth,
            border,
            entries: part(|entry| entry.high),
            corrections: Some(part(|entry| entry.low)),
            uncertainty: Some(found.of_entries.times(scale)),
            factor: found.determinant,
            factor_uncertainty: Some(found.of_determinant),
            exponent: found.exponent + exponents.iter().sum::<i64>() + shift * border as i64,
            exponents: exponents.iter().map(|exponent| shift - exponent).collect(),
            is_inverse: true,
            allows_plain_floats,
        }))
    }
}

/// The size of the border that gives the smallest inverse, and that inverse.
fn best_inverse<F: KernelFloat>(matrix: &FloatMatrix<F>) -> Result<Option<(usize, Inverse<F>)>, Cancelled> {
    let n = matrix.plan.n;
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1841);
    let random: Vec<f64> = (0..2 * MAX_BORDER * n).map(|_| rng.random_range(-1.0..1.0)).collect();
    let small =
        if (matrix.plan.count as f64) < (n as f64).powi(3) { SMALL_INVERSE_FOR_FEW } else { SMALL_INVERSE };
    let mut best: Option<(usize, Inverse<F>)> = None;
    for border in 0..=MAX_BORDER {
        let bordered = |a: &Array2<F>, weight: f64| {
            tabulate((n + border, n + border), &|i, j| match (i.checked_sub(n), j.checked_sub(n)) {
                (None, None) => a[[i, j]],
                (Some(row), None) => (weight * random[2 * row * n + j]).into(),
                (None, Some(col)) => (weight * random[(2 * col + 1) * n + i]).into(),
                _ => F::zero(),
            })
        };
        let corrections = matrix.corrections.as_ref().map(|corrections| bordered(&corrections.entries, 0.0));
        let entries = bordered(&matrix.scaled.entries, 1.0);
        let Some(found) = inverse(matrix.token, &entries, corrections.as_deref(), &matrix.monitor)? else {
            continue;
        };
        let is_small =
            found.norm <= small * n as f64 || (border == 0 && has_accurate_cholesky(matrix, &found));
        if best.as_ref().is_none_or(|(_, best)| found.norm < best.norm) {
            best = Some((border, found));
        }
        if is_small {
            break;
        }
    }
    Ok(best)
}

/// Whether the minors of Z = A⁻¹, of order t, meet the relative limit of the contract in plain floats. For a
/// positive definite A the diagonal of (Z[T])⁻¹ is at most that of A. So the rounding of Z and the backward
/// error of Cholesky's method change the minor on T by at most (t + 2)·u·(Σ√(aᵢᵢ·zᵢᵢ))² of itself, to first
/// order, where u is the unit roundoff and the sum runs over T.
fn has_accurate_cholesky<F: KernelFloat>(matrix: &FloatMatrix<F>, inverse: &Inverse<F>) -> bool {
    let t = matrix.plan.n - matrix.plan.largest_order;
    let diagonals = matrix.scaled.entries.diag().into_iter().zip(inverse.entries.diag());
    let mut terms: Vec<f64> = diagonals.map(|(a, z)| (a.abs() * z.high.abs()).sqrt()).collect();
    terms.sort_by(|left, right| right.total_cmp(left));
    let roundoffs = (t + 2) as f64 * if F::IS_REAL { 1.0 } else { 4.0 };
    let error = roundoffs * UNIT_ROUNDOFF * terms[..t].iter().sum::<f64>().powi(2);
    matrix.definite && !matrix.contract.is_strict() && error <= matrix.contract.relative
}
