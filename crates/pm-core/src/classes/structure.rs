//! Properties of a matrix that can be read off its entries.

use ndarray::{Array2, ArrayRef2};
use pm_types::{Integer, Rational, Sign, Subset, Tolerance, Wide, differs_from_mirror};

use num_traits::Signed;

use crate::buffer::{mapped, tabulate};
use crate::prepare::components;

/// The submatrix on these rows and columns.
pub(super) fn general_submatrix(a: &ArrayRef2<Rational>, rows: &[usize], cols: &[usize]) -> Array2<Rational> {
    tabulate((rows.len(), cols.len()), &|i, j| a[[rows[i], cols[j]]].clone())
}

/// The principal submatrix on `subset`.
pub(super) fn submatrix(a: &ArrayRef2<Rational>, subset: &[usize]) -> Array2<Rational> {
    general_submatrix(a, subset, subset)
}

/// A subset of `component`'s positions, as indices of the whole matrix.
pub(super) fn within(component: &Subset, positions: &[usize]) -> Subset {
    positions.iter().map(|&position| component[position]).collect()
}

pub(super) fn irreducible_components(a: &ArrayRef2<Rational>) -> Vec<Subset> {
    components::irreducible_components(&mapped(a, |entry| !entry.is_zero()))
}

pub(super) fn positive_off_diagonal(a: &ArrayRef2<Rational>) -> Option<(usize, usize)> {
    a.indexed_iter()
        .find(|&((i, j), entry)| i != j && Sign::of(entry) == Sign::Positive)
        .map(|(position, _)| position)
}

/// D·A, if some positive diagonal D makes the irreducible `a` symmetric. Its minors have the signs of A's.
pub(super) fn symmetric_rescaling(a: &ArrayRef2<Rational>) -> Option<Array2<Rational>> {
    if a == a.t() {
        return Some(a.to_owned());
    }
    let mut scales: Vec<Option<Rational>> = vec![None; a.nrows()];
    scales[0] = Some(Rational::ONE);
    let mut pending = vec![(0, Rational::ONE)];
    while let Some((i, scale)) = pending.pop() {
        for (j, known) in scales.iter_mut().enumerate() {
            if Sign::of(&a[[i, j]]) != Sign::of(&a[[j, i]]) {
                return None;
            }
            if !a[[i, j]].is_zero() {
                let needed = &scale * &a[[i, j]] / &a[[j, i]];
                match known {
                    Some(other) if *other != needed => return None,
                    Some(_) => {}
                    None => pending.push((j, known.insert(needed).clone())),
                }
            }
        }
    }
    let scales: Vec<Rational> = scales.into_iter().collect::<Option<_>>()?;
    Some(tabulate(a.dim(), &|i, j| &scales[i] * &a[[i, j]]))
}

pub(super) fn symmetric_part(a: &ArrayRef2<Rational>) -> Array2<Rational> {
    tabulate(a.dim(), &|i, j| (&a[[i, j]] + &a[[j, i]]) / Rational::from(2))
}

/// The diagonal, and minus the absolute value of every other entry.
pub(super) fn comparison_matrix(a: &ArrayRef2<Rational>) -> Array2<Rational> {
    tabulate(a.dim(), &|i, j| if i == j { a[[i, j]].clone() } else { -a[[i, j]].abs() })
}

fn ln_abs(value: &Rational) -> f64 {
    Wide::from(value).ln_abs()
}

/// The logarithm of the scale of entry (i,j): the largest of |aᵢⱼ|, |aⱼᵢ| and √|aᵢᵢ·aⱼⱼ|.
fn ln_scale(a: &ArrayRef2<Rational>, i: usize, j: usize) -> f64 {
    ln_abs(&a[[i, i]]).midpoint(ln_abs(&a[[j, j]])).max(ln_abs(&a[[i, j]])).max(ln_abs(&a[[j, i]]))
}

/// Adds a diagonal to `base` that is at least every symmetric E with |E| ≤ |A − Aᵀ|/2 in the
/// order of semidefinite matrices, since 2·|xᵢ·xⱼ| ≤ w·xᵢ² + xⱼ²/w for any positive w.
pub(super) fn covering_asymmetry(mut base: Array2<Rational>, a: &ArrayRef2<Rational>) -> Array2<Rational> {
    // Powers of two near the square roots of the diagonal make the weights w follow the scaling of the rows.
    let root = |entry: &Rational| match Wide::from(entry).exponent() / 2 {
        exponent @ 0.. => Rational::from(Integer::ONE << exponent as usize),
        exponent => Rational::ONE / Rational::from(Integer::ONE << -exponent as usize),
    };
    let roots: Vec<Rational> = a.diag().iter().map(root).collect();
    for ((i, j), entry) in a.indexed_iter() {
        base[[i, i]] += (entry - &a[[j, i]]).abs() * &roots[i] / (&roots[j] * Rational::from(2));
    }
    base
}

/// An entry above the diagonal that differs from its mirror image by more than `tolerance` of its scale.
pub(super) fn asymmetric_entry(a: &ArrayRef2<Rational>, tolerance: Tolerance) -> Option<(usize, usize)> {
    ndarray::indices(a.dim())
        .into_iter()
        .find(|&(i, j)| i < j && differs_from_mirror(|i, j| &a[[i, j]], [i, j], tolerance))
}

/// Sets to zero the positive entries off the diagonal that are within `tolerance` of their scale.
pub(super) fn without_small_positives(a: &ArrayRef2<Rational>, tolerance: Tolerance) -> Array2<Rational> {
    tabulate(a.dim(), &|i, j| {
        let entry = &a[[i, j]];
        let small =
            i != j && entry.is_positive() && ln_abs(entry) <= ln_scale(a, i, j) + tolerance.get().ln();
        if small { Rational::ZERO } else { entry.clone() }
    })
}

/// The simplest fraction that rounds to the tolerance, which keeps later numbers short.
pub(super) fn as_fraction(tolerance: Tolerance) -> Rational {
    Rational::simplest_from_f64(tolerance.get()).unwrap_or_default()
}

/// Each diagonal entry grown by `tolerance` of its size.
pub(super) fn with_larger_diagonal(a: &ArrayRef2<Rational>, tolerance: Tolerance) -> Array2<Rational> {
    let mut grown = a.to_owned();
    let fraction = as_fraction(tolerance);
    grown.diag_mut().map_inplace(|entry| *entry += entry.abs() * &fraction);
    grown
}
