//! Least squares on minors, from a float matrix that is nearly right.

use nalgebra::{ComplexField, DMatrix, DVector};
use ndarray::Array2;
use pm_core::assignment::Target;
use pm_types::{Cancelled, Complex64, Monitor, Subset};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::Rng;
use super::cycles::Cycles;
use super::shift::Shifted;

struct Equation {
    subset: Subset,
    minor: Complex64,
    weight: f64,
}

/// Some minors of A + D, in random order.
pub(super) struct Equations {
    list: Vec<Equation>,
    diagonal: Vec<Complex64>,
}

impl Equations {
    /// The smallest and the largest minors, and random ones. Unlike those of a sparse A, each depends on much of it.
    pub(super) fn shifted<F: Copy + Into<Complex64>>(shifted: &Shifted<F>, rng: &mut Rng) -> Self {
        let (n, all) = (shifted.diagonal.len(), shifted.minors.len() - 1);
        let pairs = (0..n).flat_map(|j| (0..=j).map(move |i| 1 << i | 1 << j));
        let mut indices: Vec<usize> = pairs.flat_map(|pair| [pair, all ^ pair]).chain([all]).collect();
        indices.extend((0..3 * n * n).map(|count| {
            rng.random_range(0..=all) | if count % 2 == 0 { 0 } else { rng.random_range(0..=all) }
        }));
        indices.sort_unstable();
        indices.dedup();
        indices.shuffle(rng);
        let minor = |index: usize| -> Complex64 { shifted.minors[index].into() };
        let mut squares = vec![(0.0, 0.0); n + 1];
        for &index in &indices {
            let (sum, count) = &mut squares[index.count_ones() as usize];
            (*sum, *count) = (*sum + minor(index).norm_sqr(), *count + 1.0);
        }
        let equation = |index: usize| {
            let (sum, count) = squares[index.count_ones() as usize];
            let weight = minor(index).norm().max((sum / count).sqrt()).recip();
            Equation { subset: Subset::from_index(index as u64), minor: minor(index), weight }
        };
        let list = indices.into_iter().filter(|&index| index > 0).map(equation).collect();
        Self { list, diagonal: shifted.diagonal.iter().map(|&shift| shift.into()).collect() }
    }

    /// The given minors, weighted as the residual weighs them: all if they are few, else the smallest and random ones.
    pub(super) fn given(target: &Target<'_>, rng: &mut Rng) -> Self {
        const FEW: usize = 4096;
        let n = target.n();
        let mut subsets: Vec<Subset> = match target.subsets() {
            Some(subsets) => subsets.to_vec(),
            None if 1 << n <= FEW => (1..1 << n).map(Subset::from_index).collect(),
            None => {
                let small = (0..n).flat_map(|k| {
                    (0..=k).flat_map(move |j| (0..=j).map(move |i| Subset::from_iter([i, j, k])))
                });
                small.chain((0..FEW / 2).map(|_| Subset::from_index(rng.random_range(1..1 << n)))).collect()
            }
        };
        subsets.shuffle(rng);
        subsets.truncate(2 * FEW);
        let equation = |subset: Subset| {
            let minor = target.scaled(&subset)?;
            Some(Equation { weight: minor.norm().max(target.scaled_unit(&subset)).recip(), minor, subset })
        };
        Self { list: subsets.into_iter().filter_map(equation).collect(), diagonal: vec![Complex64::ZERO; n] }
    }

    /// Moves the entries at `places` by damped Gauss–Newton steps. A real matrix with real minors stays real.
    pub(super) fn polish(
        &self,
        a: &mut Array2<Complex64>,
        places: &[(usize, usize)],
        monitor: &Monitor,
    ) -> Result<(), Cancelled> {
        let is_shifted = self.diagonal.iter().any(|shift| *shift != Complex64::ZERO);
        let list =
            &self.list[..if is_shifted { self.list.len().min(8 * places.len()) } else { self.list.len() }];
        let values = a.iter().chain(&self.diagonal).chain(list.iter().map(|equation| &equation.minor));
        if values.into_iter().all(|value| value.im == 0.0) {
            *a = descend(a.mapv(|entry| entry.re), places, list, &self.diagonal, |value| value.re, monitor)?
                .mapv(Complex64::from);
        } else {
            *a = descend(a.clone(), places, list, &self.diagonal, |value| value, monitor)?;
        }
        Ok(())
    }
}

fn descend<F: ComplexField<RealField = f64> + Copy>(
    mut a: Array2<F>,
    places: &[(usize, usize)],
    equations: &[Equation],
    diagonal: &[Complex64],
    convert: fn(Complex64) -> F,
    monitor: &Monitor,
) -> Result<Array2<F>, Cancelled> {
    const STEPS: u64 = 60;
    let submatrix = |a: &Array2<F>, subset: &[usize]| {
        let entry = |i: usize, j: usize| {
            a[[subset[i], subset[j]]] + if i == j { convert(diagonal[subset[i]]) } else { F::zero() }
        };
        DMatrix::from_fn(subset.len(), subset.len(), entry)
    };
    let errors_of = |a: &Array2<F>| {
        let error = |equation: &Equation| {
            (submatrix(a, &equation.subset).lu().determinant() - convert(equation.minor))
                .scale(equation.weight)
        };
        DVector::from_iterator(equations.len(), equations.iter().map(error))
    };
    let mut unknown_at = Array2::from_elem(a.dim(), None);
    places.iter().enumerate().for_each(|(unknown, &place)| unknown_at[place] = Some(unknown));

    let (mut errors, mut damping, mut slow_steps) = (errors_of(&a), 1.0, 0);
    for step in 0..STEPS {
        monitor.report(step, STEPS)?;
        let size = errors.norm();
        if places.is_empty()
            || !size.is_finite()
            || size < 1e-15
            || slow_steps >= if size < 1e-11 { 1 } else { 4 }
        {
            break;
        }
        // The conjugate transpose of the Jacobian, whose entries are cofactors.
        let mut adjoint = DMatrix::<F>::zeros(places.len(), equations.len());
        for (column, Equation { subset, weight, .. }) in equations.iter().enumerate() {
            let cofactors = adjugate(submatrix(&a, subset));
            for (i, j) in (0..subset.len()).flat_map(|i| (0..subset.len()).map(move |j| (i, j))) {
                if let Some(unknown) = unknown_at[[subset[i], subset[j]]] {
                    adjoint[(unknown, column)] = cofactors[(j, i)].conjugate().scale(*weight);
                }
            }
        }
        let (normal, gradient) = (&adjoint * adjoint.adjoint(), &adjoint * &errors);
        let floor = 1e-15 * normal.diagonal().camax();
        let improved = (0..8).find_map(|_| {
            // Damping in proportion to the error keeps convergence quadratic on a family of solutions.
            let shift = (damping * size * size).max(floor * damping.max(1.0));
            let change = (&normal + DMatrix::identity(places.len(), places.len()).scale(shift))
                .cholesky()
                .map(|factor| factor.solve(&gradient));
            let mut moved = a.clone();
            places.iter().zip(change.iter().flatten()).for_each(|(&place, &change)| moved[place] -= change);
            let errors = errors_of(&moved);
            let is_better = errors.norm() < size;
            damping *= if is_better { 0.2 } else { 20.0 };
            is_better.then_some((moved, errors))
        });
        let Some(better) = improved else { break };
        (a, errors) = better;
        slow_steps =
            if errors.norm() > if size < 1e-11 { 0.3 } else { 0.9 } * size { slow_steps + 1 } else { 0 };
    }
    Ok(a)
}

/// The determinant times the inverse, which stays accurate near a singular matrix. An exactly singular one is nudged.
fn adjugate<F: ComplexField<RealField = f64> + Copy>(mut a: DMatrix<F>) -> DMatrix<F> {
    for _ in 0..2 {
        let factors = a.clone().lu();
        if let Some(adjugate) = factors
            .try_inverse()
            .map(|inverse| inverse * factors.determinant())
            .filter(|a| a.iter().all(F::is_finite))
        {
            return adjugate;
        }
        (0..a.nrows()).for_each(|i| a[(i, i)] += F::from_real(1e-9 * (2.0 + i as f64).sqrt()));
    }
    a * F::zero()
}

/// Fits each pair of nonzero entries in turn to all its triangles: O(n³), so it suits any order.
pub(super) fn relax(cycles: &Cycles<'_, Complex64>, a: &mut Array2<Complex64>) {
    let n = cycles.n();
    crate::readable::balance(a);
    let mut transpose = a.t().as_standard_layout().into_owned();
    for (i, j) in (0..3).flat_map(|_| (0..n).flat_map(|j| (0..j).map(move |i| (i, j)))) {
        let (x, y) = (a[[i, j]], a[[j, i]]);
        if x == Complex64::ZERO || y == Complex64::ZERO {
            continue;
        }
        let triangles = (0..n).filter(|&k| k != i && k != j).filter_map(|k| {
            let (forward, backward) = (a[[j, k]] * transpose[[i, k]], a[[i, k]] * transpose[[j, k]]);
            Some((forward, backward, cycles.triangle(i, j, k)? - x * forward - y * backward))
        });
        let (mut xx, mut xy, mut yy, mut right) = (0.0, Complex64::ZERO, 0.0, [Complex64::ZERO; 2]);
        for (p, q, error) in triangles.chain([(y, x, cycles.pairs[[i, j]] - x * y)]) {
            (xx, xy, yy) = (xx + p.norm_sqr(), xy + p.conj() * q, yy + q.norm_sqr());
            right = [right[0] + p.conj() * error, right[1] + q.conj() * error];
        }
        // In a symmetric matrix the two columns are parallel.
        let (xx, yy) = (xx * (1.0 + 1e-4), yy * (1.0 + 1e-4));
        let determinant = xx * yy - xy.norm_sqr();
        let (x, y) = (
            x + (right[0] * yy - xy * right[1]) / determinant,
            y + (right[1] * xx - xy.conj() * right[0]) / determinant,
        );
        if x.is_finite() && y.is_finite() {
            (a[[i, j]], a[[j, i]], transpose[[j, i]], transpose[[i, j]]) = (x, y, x, y);
        }
    }
}
