//! INVSCHURC: a matrix from its pivot, its trailing submatrix L and its Schur complement R (Griffin and
//! Tsatsomeros 2006, Section 3.2.3).
//!
//! R is known only up to dot similarity. The algorithm finds the dot similar R̂ for which L − R̂ has rank
//! one, and factors that difference into the first column and row. It takes O(n²) operations.

use ndarray::{Array2, s};

use super::warning::{Warning, Warnings};
use crate::scalar::{SolverScalar, quadratic_roots};

/// A product of floats counts as zero below this fraction of the terms beside it. With a smaller fraction,
/// rounding noise would be divided by.
const NEGLIGIBLE: f64 = 1e-12;

/// A 2×2 submatrix of floats counts as having rank one if its [`defect`] is at most this. It affects only the
/// warnings.
const RANK_ONE: f64 = 1e-7;

/// The relative rounding error of a discriminant. If it is too small, a double root splits and loses half its
/// digits.
const DISCRIMINANT_ROUNDING: f64 = 1e-15;

/// Entries (i,j) and (j,i) of L − R̂.
type Pair<T> = [T; 2];

/// The one or two pairs that give the 2×2 submatrix on i, j rank one: Equation (3.7).
fn solveright<T: SolverScalar>(
    l: &Array2<T>,
    r: &Array2<T>,
    i: usize,
    j: usize,
    warnings: &mut Warnings,
) -> Option<Vec<Pair<T>>> {
    let (l12, l21, r12, r21) = (&l[[i, j]], &l[[j, i]], &r[[i, j]], &r[[j, i]]);
    let diagonal = (l[[i, i]].clone() - &r[[i, i]]) * (l[[j, j]].clone() - &r[[j, j]]);
    let (left, right) = (l12.clone() * l21, r12.clone() * r21);
    let terms = diagonal.magnitude() + left.magnitude() + right.magnitude();
    let pair = |t: T| [l12.clone() - r12.clone() / &t, l21.clone() - t * r21];
    if left.is_negligible(NEGLIGIBLE * terms) || right.is_negligible(NEGLIGIBLE * terms) {
        warnings.insert(Warning::OffDiagonalZero);
        return Some(vec![pair(T::one())]);
    }
    let half = (left.clone() + &right - diagonal) / T::from_fraction(2, 1);
    let slack = DISCRIMINANT_ROUNDING * terms * half.magnitude();
    let leading = l12.clone() * r21;
    let roots = quadratic_roots(half, left * right, slack);
    (!roots.is_empty()).then(|| roots.into_iter().map(|root| pair(root / &leading)).collect())
}

/// How far rows i and k, columns i and j of `d` are from rank one: Equation (3.9), made relative.
fn defect<T: SolverScalar>(d: &Array2<T>, i: usize, k: usize, j: usize) -> f64 {
    let (first, second) = (d[[k, j]].clone() * &d[[i, i]], d[[k, i]].clone() * &d[[i, j]]);
    let terms = first.magnitude() + second.magnitude();
    let difference = first - second;
    if difference.is_zero() { 0.0 } else { (difference.magnitude() / terms).max(f64::MIN_POSITIVE) }
}

fn set<T: SolverScalar>(d: &mut Array2<T>, (i, j): (usize, usize), pair: &Pair<T>) {
    [d[[i, j]], d[[j, i]]] = pair.clone();
}

/// The matrix with this pivot, the submatrix `l`, and a Schur complement dot similar to `r`.
/// `None` if a square root is not in the field.
pub(crate) fn invschurc<T: SolverScalar>(
    pivot: T,
    l: &Array2<T>,
    r: &Array2<T>,
    warnings: &mut Warnings,
) -> Option<Array2<T>> {
    let m = l.nrows();
    let mut d = Array2::from_shape_fn((m, m), |position| l[position].clone() - &r[position]);
    if m == 2 {
        set(&mut d, (0, 1), &solveright(l, r, 0, 1, warnings)?[0]);
    }
    // From the lower right corner up, in the order of Equation (3.10).
    for i in (0..m.saturating_sub(2)).rev() {
        for j in i + 2..m {
            let positions = [(i, j), (i, i + 1), (i + 1, j)];
            // The number of these positions that earlier iterations have not decided.
            let undecided = if j > i + 2 {
                1
            } else if i + 3 < m {
                2
            } else {
                3
            };
            let options: Vec<_> = positions[..undecided]
                .iter()
                .map(|&(i, j)| solveright(l, r, i, j, warnings))
                .collect::<Option<_>>()?;
            let mut apply = |mut combination: usize| {
                for (&position, options) in positions.iter().zip(&options) {
                    set(&mut d, position, &options[combination % options.len()]);
                    combination /= options.len();
                }
                defect(&d, i, i + 1, j)
            };
            let defects: Vec<f64> = (0..options.iter().map(Vec::len).product()).map(&mut apply).collect();
            apply((0..defects.len()).min_by(|&a, &b| defects[a].total_cmp(&defects[b]))?);
            let limit = if T::IS_EXACT { 0.0 } else { RANK_ONE };
            match defects.iter().filter(|&&defect| defect <= limit).count() {
                0 => warnings.extend([Warning::LooksInconsistent]),
                1 => {}
                _ => warnings.extend([Warning::SeveralSolutions]),
            }
        }
    }

    let mut a = Array2::zeros((m + 1, m + 1));
    a.slice_mut(s![1.., 1..]).assign(l);
    // Factor the difference through its largest diagonal entry: Equations (3.3) to (3.5).
    if let Some(k) = (0..m).rev().max_by(|&a, &b| d[[a, a]].magnitude().total_cmp(&d[[b, b]].magnitude())) {
        if d[[k, k]].is_zero() {
            warnings.insert(Warning::OffDiagonalZero);
        } else {
            for i in 0..m {
                a[[0, i + 1]] = d[[k, i]].clone();
                a[[i + 1, 0]] = d[[i, k]].clone() * &pivot / &d[[k, k]];
            }
        }
    }
    a[[0, 0]] = pivot;
    Some(a)
}
