//! Gauss–Newton refinement of a matrix in floats, so that it fits a sample of its minors.
//!
//! The derivatives of a minor are the cofactors of its submatrix. With about n² unknowns and a proportional
//! number of equations, a step takes O(n⁶) operations.

use ndarray::Array2;
use pm_core::assignment::Target;
use pm_types::least_squares::{self, NormalEquations, Problem, Schedule, Trial};
use pm_types::{Cancelled, Complex64, Float, Lu, Monitor, Subset, determinant_and_adjugate};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::shifted_inverse::Shifted;
use rand::rngs::ChaCha8Rng;

/// With lower limits, a start that is far from a solution is given up before it converges.
const SCHEDULE: Schedule = Schedule {
    max_steps: 60,
    max_trials_per_step: 8,
    initial_damping: 1.0,
    min_damping: 0.0,
    decrease: 0.2,
    increase: 20.0,
};

/// The least shift of the normal equations, relative to their largest diagonal entry. Diagonal similarity
/// makes them singular, so with a smaller shift the Cholesky factorization fails.
const MIN_RELATIVE_SHIFT: f64 = 1e-15;

/// A residual norm below this is rounding error.
const CONVERGED: f64 = 1e-15;

/// A step is slow if it leaves more than the fraction `ratio` of the residual norm, and the iteration stops
/// after `limit` slow steps in a row. Stricter values give up too early; looser ones waste steps.
struct Stagnation {
    ratio: f64,
    limit: u32,
}

/// Below a norm of 10⁻¹¹ convergence should be fast, so one slow step means that rounding errors dominate.
fn stagnation(norm: f64) -> Stagnation {
    if norm < 1e-11 { Stagnation { ratio: 0.3, limit: 1 } } else { Stagnation { ratio: 0.9, limit: 4 } }
}

/// The number of random minors of A + D that are drawn for each entry, and the most that are fitted for each
/// unknown. With fewer, an entry may be poorly determined; the cost is proportional to the number fitted.
const RANDOM_MINORS_PER_ENTRY: usize = 3;
const EQUATIONS_PER_UNKNOWN: usize = 8;

/// All given minors are fitted if there are fewer than this. Otherwise half as many random ones join the
/// small ones, and at most twice as many are kept. A smaller sample averages out less noise.
const SAMPLE_SIZE: usize = 4096;

/// A minor that the matrix should have, and the weight of its residual.
struct Equation {
    subset: Subset,
    minor: Complex64,
    weight: f64,
}

/// A sample of the minors of A + D in random order, with the diagonal of D.
pub(super) struct Equations {
    list: Vec<Equation>,
    diagonal: Vec<Complex64>,
}

impl Equations {
    /// The minors of the two lowest and three highest orders, and random ones. Unlike a minor of a sparse A,
    /// each depends on many entries. Each is weighted by its magnitude, or by the root mean square for its
    /// order if that is larger.
    pub(super) fn shifted<F: Copy + Into<Complex64>>(shifted: &Shifted<F>, rng: &mut ChaCha8Rng) -> Self {
        let n = shifted.diagonal.len();
        let all = shifted.minors.len() - 1;
        let pairs = (0..n).flat_map(|j| (0..=j).map(move |i| 1 << i | 1 << j));
        let mut indices: Vec<usize> = pairs.flat_map(|pair| [pair, all ^ pair]).chain([all]).collect();
        // Every second subset is the union of two, so that the higher orders are sampled too.
        indices.extend((0..RANDOM_MINORS_PER_ENTRY * n * n).map(|count| {
            rng.random_range(0..=all) | if count % 2 == 0 { 0 } else { rng.random_range(0..=all) }
        }));
        indices.sort_unstable();
        indices.dedup();
        indices.shuffle(rng);
        let minor = |index: usize| -> Complex64 { shifted.minors[index].into() };
        let mut squares = vec![(0.0, 0.0); n + 1];
        for &index in &indices {
            let (sum, count) = &mut squares[index.count_ones() as usize];
            *sum += minor(index).norm_sqr();
            *count += 1.0;
        }
        let equation = |index: usize| {
            let (sum, count) = squares[index.count_ones() as usize];
            let weight = minor(index).norm().max((sum / count).sqrt()).recip();
            Equation { subset: Subset::from_index(index as u64), minor: minor(index), weight }
        };
        let list = indices.into_iter().filter(|&index| index > 0).map(equation).collect();
        Self { list, diagonal: shifted.diagonal.iter().map(|&shift| shift.into()).collect() }
    }

    /// A sample of the given minors, with D = 0, weighted as in the residual of [`Target`].
    pub(super) fn given(target: &Target<'_>, rng: &mut ChaCha8Rng) -> Self {
        let n = target.n();
        let mut subsets: Vec<Subset> = match target.subsets() {
            Some(subsets) => subsets.to_vec(),
            None if 1 << n <= SAMPLE_SIZE => (1..1 << n).map(Subset::from_index).collect(),
            None => {
                let small = (0..n).flat_map(|k| {
                    (0..=k).flat_map(move |j| (0..=j).map(move |i| Subset::from_iter([i, j, k])))
                });
                small
                    .chain((0..SAMPLE_SIZE / 2).map(|_| Subset::from_index(rng.random_range(1..1 << n))))
                    .collect()
            }
        };
        subsets.shuffle(rng);
        subsets.truncate(2 * SAMPLE_SIZE);
        let equation = |subset: Subset| {
            let minor = target.scaled(&subset)?;
            Some(Equation { weight: minor.norm().max(target.scaled_unit(&subset)).recip(), minor, subset })
        };
        Self { list: subsets.into_iter().filter_map(equation).collect(), diagonal: vec![Complex64::ZERO; n] }
    }

    /// Fits the entries of `a` at the positions `unknowns`. A real matrix with real minors stays real.
    pub(super) fn fit(
        &self,
        a: &mut Array2<Complex64>,
        unknowns: &[(usize, usize)],
        monitor: &Monitor,
    ) -> Result<(), Cancelled> {
        let mut equations = &self.list[..];
        if self.diagonal.iter().any(|shift| *shift != Complex64::ZERO) {
            equations = &equations[..equations.len().min(EQUATIONS_PER_UNKNOWN * unknowns.len())];
        }
        let mut values =
            a.iter().chain(&self.diagonal).chain(equations.iter().map(|equation| &equation.minor));
        let diagonal = &self.diagonal;
        *a = if values.all(|value| value.im == 0.0) {
            Fit { equations, diagonal, unknowns, convert: |value| value.re, slow_steps: 0 }
                .run(a, monitor)?
                .mapv(Complex64::from)
        } else {
            Fit { equations, diagonal, unknowns, convert: |value| value, slow_steps: 0 }.run(a, monitor)?
        };
        Ok(())
    }
}

/// The least-squares problem, in real or complex floats `F`.
struct Fit<'a, F> {
    equations: &'a [Equation],
    diagonal: &'a [Complex64],
    unknowns: &'a [(usize, usize)],
    convert: fn(Complex64) -> F,
    /// The number of consecutive slow steps so far.
    slow_steps: u32,
}

struct Point<F> {
    matrix: Array2<F>,
    residuals: Vec<F>,
}

impl<F: Float> Fit<'_, F> {
    fn run(mut self, start: &Array2<Complex64>, monitor: &Monitor) -> Result<Array2<F>, Cancelled> {
        let start = self.evaluate(start.mapv(self.convert));
        let norm = self.residual_norm(&start);
        if self.unknowns.is_empty() || !norm.is_finite() || norm < CONVERGED {
            return Ok(start.matrix);
        }
        Ok(least_squares::minimize(&mut self, start, &SCHEDULE, monitor)?.matrix)
    }

    /// A + D.
    fn shifted(&self, a: &Array2<F>) -> Array2<F> {
        let mut shifted = a.clone();
        for (entry, &shift) in shifted.diag_mut().iter_mut().zip(self.diagonal) {
            *entry = *entry + (self.convert)(shift);
        }
        shifted
    }

    fn evaluate(&self, matrix: Array2<F>) -> Point<F> {
        let shifted = self.shifted(&matrix);
        let residual = |Equation { subset, minor, weight }: &Equation| {
            let found = Lu::new(subset.len(), |i, j| shifted[[subset[i], subset[j]]]).determinant();
            ((self.convert)(*minor) - found) * *weight
        };
        Point { residuals: self.equations.iter().map(residual).collect(), matrix }
    }
}

impl<F: Float> Problem for Fit<'_, F> {
    type Point = Point<F>;
    type Linearization = NormalEquations<F>;

    fn residual_norm(&self, point: &Point<F>) -> f64 {
        least_squares::norm(&point.residuals)
    }

    fn linearize(&self, point: &Point<F>) -> NormalEquations<F> {
        let shifted = self.shifted(&point.matrix);
        let mut column_of = Array2::from_elem(shifted.dim(), None);
        for (column, &position) in self.unknowns.iter().enumerate() {
            column_of[position] = Some(column);
        }
        let mut jacobian = Array2::zeros((self.equations.len(), self.unknowns.len()));
        for (row, Equation { subset, weight, .. }) in self.equations.iter().enumerate() {
            let entry = |i: usize, j: usize| shifted[[subset[i], subset[j]]];
            let (_, adjugate) = determinant_and_adjugate(subset.len(), entry, singular_perturbation);
            for (i, &first) in subset.iter().enumerate() {
                for (j, &second) in subset.iter().enumerate() {
                    if let Some(column) = column_of[[first, second]] {
                        jacobian[[row, column]] = adjugate[[j, i]] * *weight;
                    }
                }
            }
        }
        NormalEquations::new(&jacobian, &point.residuals)
    }

    fn step(
        &self,
        point: &Point<F>,
        normal: &NormalEquations<F>,
        damping: f64,
    ) -> Result<Option<Point<F>>, Cancelled> {
        // A shift proportional to the squared norm keeps convergence quadratic although the solution is not
        // isolated.
        let norm = self.residual_norm(point);
        let floor = MIN_RELATIVE_SHIFT * normal.diagonal().iter().copied().fold(0.0, f64::max);
        let Some(step) = normal.solve((damping * norm * norm).max(floor * damping.max(1.0))) else {
            return Ok(None);
        };
        let mut matrix = point.matrix.clone();
        for (&position, change) in self.unknowns.iter().zip(step) {
            matrix[position] = matrix[position] + change;
        }
        Ok(Some(self.evaluate(matrix)))
    }

    fn should_stop(&mut self, trial: &Trial, _: &Point<F>) -> bool {
        if !trial.is_accepted() {
            return false;
        }
        let is_slow = trial.norm_after > stagnation(trial.norm_before).ratio * trial.norm_before;
        self.slow_steps = if is_slow { self.slow_steps + 1 } else { 0 };
        trial.norm_after < CONVERGED || self.slow_steps >= stagnation(trial.norm_after).limit
    }
}

/// What is added to diagonal entry `i` of a singular submatrix. The values differ, and are irrational, so
/// that a structured matrix does not stay singular. Larger ones would distort the Jacobian.
fn singular_perturbation(i: usize) -> f64 {
    1e-9 * (2.0 + i as f64).sqrt()
}
