//! A matrix from its pivot, submatrix and Schur complement (Griffin and Tsatsomeros 2006, Section 3.2.3).

use ndarray::{Array2, s};

use super::{Warning, Warnings};
use crate::field::{Field, quadratic_roots};

/// Float quantities count as zero, or as equal, within this share of their terms.
const NEGLIGIBLE: f64 = 1e-12;
const RANK_ONE: f64 = 1e-7;

/// Entries (i,j) and (j,i) of L − R̂.
type Pair<T> = [T; 2];

/// The one or two pairs that give the 2×2 submatrix on i, j rank one: Equation (3.7).
fn solveright<T: Field>(
    l: &Array2<T>,
    r: &Array2<T>,
    i: usize,
    j: usize,
    warnings: &mut Warnings,
) -> Option<Vec<Pair<T>>> {
    let (l12, l21, r12, r21) = (&l[[i, j]], &l[[j, i]], &r[[i, j]], &r[[j, i]]);
    let diagonal = (l[[i, i]].clone() - &r[[i, i]]) * (l[[j, j]].clone() - &r[[j, j]]);
    let (left, right) = (l12.clone() * l21, r12.clone() * r21);
    let terms = diagonal.size() + left.size() + right.size();
    let pair = |t: T| [l12.clone() - r12.clone() / &t, l21.clone() - t * r21];
    if left.vanishes(NEGLIGIBLE * terms) || right.vanishes(NEGLIGIBLE * terms) {
        warnings.insert(Warning::OffDiagonalZero);
        return Some(vec![pair(T::one())]);
    }
    let half = (left.clone() + &right - diagonal) / T::ratio(2, 1);
    let (slack, leading) = (1e-15 * terms * half.size(), l12.clone() * r21);
    let roots = quadratic_roots(half, left * right, slack);
    (!roots.is_empty()).then(|| roots.into_iter().map(|root| pair(root / &leading)).collect())
}

/// How far rows i and k, columns i and j of `d` are from rank one: Equation (3.9), made relative.
fn defect<T: Field>(d: &Array2<T>, i: usize, k: usize, j: usize) -> f64 {
    let (first, second) = (d[[k, j]].clone() * &d[[i, i]], d[[k, i]].clone() * &d[[i, j]]);
    let terms = first.size() + second.size();
    let difference = first - second;
    if difference.is_zero() { 0.0 } else { (difference.size() / terms).max(f64::MIN_POSITIVE) }
}

fn set<T: Field>(d: &mut Array2<T>, (i, j): (usize, usize), pair: &Pair<T>) {
    [d[[i, j]], d[[j, i]]] = pair.clone();
}

/// The matrix with this pivot, the submatrix `l`, and a Schur complement dot similar to `r`.
/// `None` if a square root is not in the field.
pub(crate) fn invschurc<T: Field>(
    pivot: T,
    l: &Array2<T>,
    r: &Array2<T>,
    warnings: &mut Warnings,
) -> Option<Array2<T>> {
    let m = l.nrows();
    let mut d = Array2::from_shape_fn((m, m), |place| l[place].clone() - &r[place]);
    if m == 2 {
        set(&mut d, (0, 1), &solveright(l, r, 0, 1, warnings)?[0]);
    }
    // From the lower right corner up, in the order of Equation (3.10).
    for i in (0..m.saturating_sub(2)).rev() {
        for j in i + 2..m {
            let places = [(i, j), (i, i + 1), (i + 1, j)];
            let open = if j > i + 2 {
                1
            } else if i + 3 < m {
                2
            } else {
                3
            };
            let options: Vec<_> = places[..open]
                .iter()
                .map(|&(i, j)| solveright(l, r, i, j, warnings))
                .collect::<Option<_>>()?;
            let mut try_out = |mut combination: usize| {
                for (&place, options) in places.iter().zip(&options) {
                    set(&mut d, place, &options[combination % options.len()]);
                    combination /= options.len();
                }
                defect(&d, i, i + 1, j)
            };
            let defects: Vec<f64> = (0..options.iter().map(Vec::len).product()).map(&mut try_out).collect();
            try_out((0..defects.len()).min_by(|&a, &b| defects[a].total_cmp(&defects[b]))?);
            match defects.iter().filter(|&&defect| defect <= if T::IS_EXACT { 0.0 } else { RANK_ONE }).count()
            {
                0 => warnings.insert(Warning::LooksInconsistent),
                1 => false,
                _ => warnings.insert(Warning::SeveralSolutions),
            };
        }
    }

    let mut a = Array2::zeros((m + 1, m + 1));
    a.slice_mut(s![1.., 1..]).assign(l);
    // Equations (3.3) to (3.5).
    if let Some(k) = (0..m).rev().max_by(|&a, &b| d[[a, a]].size().total_cmp(&d[[b, b]].size())) {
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
