//! Gauss–Newton refinement of a symmetric matrix, so that it fits a sample of its minors.
//!
//! A small minor depends on few entries, so the Jacobian is sparse. The normal equations are therefore solved
//! by conjugate jacobian, at a cost per iteration that is linear in the nonzeros of the Jacobian.

use std::collections::{BTreeMap, BTreeSet};

use ndarray::{Array1, Array2};
use pm_types::least_squares::{self, Problem, Schedule, Trial};
use pm_types::{Cancelled, Complex64, Monitor, Subset, determinant_and_adjugate};

use super::scaling::Scaling;
use super::{MAX_SUBMATRIX_ORDER, ROUNDING_FLOOR};
use crate::cycle_basis::{CycleBasis, induced_walks, subset_of};
use crate::graph::Graph;

/// The largest number of trial steps. The start is close to the solution, so more seldom gain anything.
const MAX_TRIALS: u64 = 12;

/// Here the damping divides the step, which saves solving the normal equations again after a rejection. Every
/// accepted step resets it to 1.
const SCHEDULE: Schedule = Schedule {
    max_steps: MAX_TRIALS,
    max_trials_per_step: 4,
    initial_damping: 1.0,
    min_damping: 1.0,
    decrease: 0.0,
    increase: 4.0,
};

/// The iteration stops when a trial multiplies the sum of squares by a factor in this range. A narrower range
/// spends further steps on fitting noise.
const STAGNATION: std::ops::Range<f64> = 0.9..1.1;

/// The sample has this many minors, and this many more for each unknown. A smaller one averages out less
/// noise.
const BASE_SAMPLE_SIZE: usize = 1024;
const SAMPLES_PER_UNKNOWN: usize = 8;

/// The noise is estimated as this multiple of the largest residual of a fit. With a smaller multiple, entries
/// that only fit the noise are kept.
const NOISE_OVER_RESIDUAL: f64 = 4.0;

/// What is added to the diagonal of a singular submatrix to approximate its adjugate.
const SINGULAR_PERTURBATION: f64 = 1e-8;

/// Conjugate jacobian stop after this many iterations, or when the squared preconditioned residual has fallen
/// by this factor. Looser limits give inexact steps, and so slower convergence.
const MAX_CG_ITERATIONS: usize = 100;
const CG_TOLERANCE: f64 = 1e-8;

/// The least-squares problem: the scaled minors to fit, and the entries that may change.
pub(super) struct Fit<'a> {
    minors: Vec<(Subset, Complex64)>,
    /// The positions of the unknown entries in ascending order, each with its lower index first.
    unknowns: Vec<[usize; 2]>,
    /// The assumed relative error of the minors.
    level: f64,
    monitor: &'a Monitor,
}

/// A matrix, with the weighted residual of each minor and its row of the Jacobian.
pub(super) struct Point {
    matrix: Array2<Complex64>,
    residuals: Vec<Complex64>,
    /// Each row lists the unknowns that the minor depends on, with its derivatives.
    jacobian: Vec<Vec<(usize, Complex64)>>,
}

/// For each pair without an edge, the given chordless path between them with the largest product of entries,
/// if that exceeds `least`. A small entry on the pair would close this path to a cycle, and change its minor
/// most.
fn strongest_paths(
    a: &Array2<Complex64>,
    graph: &Graph,
    given: Option<&[Subset]>,
    least: f64,
) -> BTreeMap<[usize; 2], (f64, Subset)> {
    let mut best = BTreeMap::new();
    for path in induced_walks(graph, given) {
        let (first, last) = (path[0], path[path.len() - 1]);
        let ends = [first.min(last), first.max(last)];
        let strength: f64 = path.windows(2).map(|step| a[[step[0], step[1]]].norm().min(1.0)).product();
        if !graph.joins(first, last) && strength > best.get(&ends).map_or(least, |&(best, _)| best) {
            best.insert(ends, (strength, subset_of(&path)));
        }
    }
    best
}

/// About `count` of the given subsets, spread evenly by a golden-ratio (Weyl) sequence.
fn sample(n: usize, given: Option<&[Subset]>, count: usize) -> impl Iterator<Item = Subset> {
    let len = given.map_or_else(|| (1 << n) - 1, <[Subset]>::len);
    let spread = move |step: usize| {
        (((step as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) as u128 * len as u128) >> 64) as usize
    };
    let positions = (0..count.min(len)).map(move |step| if len <= count { step } else { spread(step) });
    positions
        .map(move |at| given.map_or_else(|| Subset::from_index(at as u64 + 1), |given| given[at].clone()))
}

impl<'a> Fit<'a> {
    /// The unknowns are the diagonal, the edges, and each zero entry that a cycle would reveal better than
    /// its pair does.
    pub(super) fn new(
        a: &Array2<Complex64>,
        graph: &Graph,
        basis: &CycleBasis,
        scaling: &Scaling<'_>,
        level: f64,
        monitor: &'a Monitor,
    ) -> Self {
        let given = scaling.target.subsets();
        let paths = if graph.is_complete() {
            BTreeMap::new()
        } else {
            strongest_paths(a, graph, given, level.sqrt() / 4.0)
        };
        let diagonal = (0..graph.n()).map(|i| [i, i]);
        let mut unknowns: Vec<[usize; 2]> =
            diagonal.chain(graph.edges.iter().copied()).chain(paths.keys().copied()).collect();
        unknowns.sort_unstable();
        let subsets: BTreeSet<Subset> = (unknowns.iter().map(|position| subset_of(position)))
            .chain(basis.subsets())
            .chain(paths.into_values().map(|(_, path)| path))
            .chain(sample(graph.n(), given, BASE_SAMPLE_SIZE + SAMPLES_PER_UNKNOWN * unknowns.len()))
            .filter(|subset| subset.len() <= MAX_SUBMATRIX_ORDER)
            .collect();
        let minors = subsets
            .into_iter()
            .filter_map(|subset| scaling.minor(&subset).map(|minor| (subset, minor)))
            .collect();
        Self { minors, unknowns, level, monitor }
    }

    /// Fits the scaled matrix `start`, sets to zero the entries that change no minor by more than the noise,
    /// and repeats until there are none. The noise is estimated from the residuals, up to `max_noise`.
    pub(super) fn run(
        mut self,
        start: &Array2<Complex64>,
        max_noise: f64,
    ) -> Result<Array2<Complex64>, Cancelled> {
        let mut a = start.clone();
        loop {
            // Progress is reported for each minor by `evaluate`, so the steps need no monitor.
            let first = self.evaluate(a)?;
            let fitted = least_squares::minimize(&mut self, first, &SCHEDULE, &Monitor::default())?;
            let largest_residual =
                fitted.residuals.iter().map(|residual| residual.norm()).fold(0.0, f64::max);
            let noise = self.level.max((NOISE_OVER_RESIDUAL * largest_residual).min(max_noise));
            let mut largest_derivatives = vec![0.0_f64; self.unknowns.len()];
            for &(unknown, derivative) in fitted.jacobian.iter().flatten() {
                largest_derivatives[unknown] = largest_derivatives[unknown].max(derivative.norm());
            }
            a = fitted.matrix;
            let mut kept = Vec::new();
            for (&[i, j], derivative) in self.unknowns.iter().zip(largest_derivatives) {
                let threshold =
                    if start[[i, j]] == Complex64::ZERO { noise.max(ROUNDING_FLOOR) } else { noise };
                if i == j || a[[i, j]].norm() * derivative > threshold {
                    kept.push([i, j]);
                } else {
                    (a[[i, j]], a[[j, i]]) = (Complex64::ZERO, Complex64::ZERO);
                }
            }
            if kept.len() == self.unknowns.len() {
                return Ok(a);
            }
            self.unknowns = kept;
        }
    }

    fn evaluate(&self, matrix: Array2<Complex64>) -> Result<Point, Cancelled> {
        let mut residuals = Vec::new();
        let mut jacobian = Vec::new();
        for (done, (subset, given)) in self.minors.iter().enumerate() {
            self.monitor.report(done as u64, self.minors.len() as u64)?;
            let entry = |i: usize, j: usize| matrix[[subset[i], subset[j]]];
            let (found, adjugate) = determinant_and_adjugate(subset.len(), entry, |_| SINGULAR_PERTURBATION);
            let weight = given.norm().max(1.0).recip();
            // An unknown off the diagonal occurs twice in the matrix.
            let derivative = |(i, j): (usize, usize)| {
                let unknown = self.unknowns.binary_search(&[subset[i], subset[j]]).ok()?;
                Some((unknown, adjugate[(i, j)] * if i == j { weight } else { 2.0 * weight }))
            };
            let positions = (0..subset.len()).flat_map(|j| (0..=j).map(move |i| (i, j)));
            jacobian.push(positions.filter_map(derivative).collect());
            residuals.push((given - found) * weight);
        }
        Ok(Point { matrix, residuals, jacobian })
    }
}

impl Problem for Fit<'_> {
    type Point = Point;
    /// The full step.
    type Linearization = Array1<Complex64>;

    fn residual_norm(&self, point: &Point) -> f64 {
        least_squares::norm(&point.residuals)
    }

    fn linearize(&self, point: &Point) -> Array1<Complex64> {
        // This shift keeps a step within √level, which is the error that a minor of order 2 leaves in an
        // entry.
        point.solve_normal_equations(self.unknowns.len(), self.level)
    }

    fn step(
        &self,
        point: &Point,
        full_step: &Array1<Complex64>,
        damping: f64,
    ) -> Result<Option<Point>, Cancelled> {
        let mut matrix = point.matrix.clone();
        for (&[i, j], change) in self.unknowns.iter().zip(full_step) {
            matrix[[i, j]] += change / damping;
            matrix[[j, i]] = matrix[[i, j]];
        }
        self.evaluate(matrix).map(Some)
    }

    fn should_stop(&mut self, trial: &Trial, _: &Point) -> bool {
        let factor = (trial.norm_after / trial.norm_before).powi(2);
        trial.count >= MAX_TRIALS || STAGNATION.contains(&factor) || factor.is_nan()
    }
}

impl Point {
    /// Jᴴ times a vector with one value for each minor. J has `len` columns.
    fn adjoint_times(&self, len: usize, values: impl Iterator<Item = Complex64>) -> Array1<Complex64> {
        let mut sums = Array1::zeros(len);
        for (row, value) in self.jacobian.iter().zip(values) {
            row.iter().for_each(|&(unknown, derivative)| sums[unknown] += derivative.conj() * value);
        }
        sums
    }

    /// Solves (JᴴJ + shift·I)·x = Jᴴ·residuals by conjugate jacobian with a Jacobi preconditioner.
    fn solve_normal_equations(&self, len: usize, shift: f64) -> Array1<Complex64> {
        let dot = |x: &Array1<Complex64>, y: &Array1<Complex64>| {
            x.iter().zip(y).map(|(x, y)| (x.conj() * y).re).sum::<f64>()
        };
        let mut diagonal = Array1::from_elem(len, shift);
        self.jacobian
            .iter()
            .flatten()
            .for_each(|&(unknown, derivative)| diagonal[unknown] += derivative.norm_sqr());
        let mut x = Array1::zeros(len);
        let mut residual = self.adjoint_times(len, self.residuals.iter().copied());
        let mut direction = &residual / &diagonal;
        let mut squared_norm = dot(&residual, &direction);
        let goal = CG_TOLERANCE * squared_norm;
        for _ in 0..MAX_CG_ITERATIONS {
            if squared_norm <= goal || !squared_norm.is_finite() {
                break;
            }
            let row_times_direction = |row: &Vec<(usize, Complex64)>| {
                row.iter().map(|&(unknown, derivative)| derivative * direction[unknown]).sum()
            };
            let image =
                self.adjoint_times(len, self.jacobian.iter().map(row_times_direction)) + &direction * shift;
            let length = squared_norm / dot(&direction, &image);
            x.scaled_add(length.into(), &direction);
            residual.scaled_add((-length).into(), &image);
            let scaled = &residual / &diagonal;
            let next = dot(&residual, &scaled);
            direction = scaled + direction * (next / squared_norm);
            squared_norm = next;
        }
        x
    }
}
