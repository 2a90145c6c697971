//! Gauss–Newton refinement of a covariance, so that it fits the logarithms of its minors.
//!
//! A matrix that is built from its small minors fits the large ones only as well as its condition number
//! allows, whereas an entropy needs each minor to high relative accuracy.
//!
//! A step replaces C·Cᵀ by C·exp(X)·Cᵀ for a symmetric X, which keeps the matrix positive definite. The
//! gradient of the logarithm of a minor with respect to X is an orthogonal projection, so the Jacobian is
//! well scaled however close to singular the matrix is. A step takes O(n⁶) operations.

use ndarray::Array2;
use pm_types::least_squares::{self, NormalEquations, Problem, Schedule, Trial};
use pm_types::{Cancelled, Monitor, Subset};

use super::given::Given;
use crate::dense::{Matrix, gram, rounding_error};
use crate::eigen::map_eigenvalues;

/// The largest order that is refined. Above it a step is too slow, and more verdicts are undecided.
const MAX_ORDER: usize = 40;

/// The size of the sample of minors, for each unknown. A smaller sample may miss the minors that fit worst.
const EQUATIONS_PER_UNKNOWN: usize = 12;

/// The damping is relative to the mean diagonal entry of the normal equations. It starts small because the
/// start is usually close, and the trials from one point are limited by [`MAX_DAMPING`].
const SCHEDULE: Schedule = Schedule {
    max_steps: 60,
    max_trials_per_step: u32::MAX,
    initial_damping: 1e-9,
    min_damping: 1e-15,
    decrease: 1.0 / 30.0,
    increase: 30.0,
};

/// If a step with this much damping fails, the point is taken for a local minimum.
const MAX_DAMPING: f64 = 10.0;

/// A step with a larger entry of X is rejected, because exp(X) is then far outside the range of the
/// linearization.
const MAX_STEP_ENTRY: f64 = 10.0;

/// The iteration stops when a step leaves more than `STAGNATION` of the residual norm, or when every residual
/// is below the fraction `CONVERGED` of its allowance. The margin is for the minors outside the sample.
const STAGNATION: f64 = 0.999;
const CONVERGED: f64 = 0.05;

struct Equation {
    subset: Subset,
    ln_minor: f64,
    /// The reciprocal of the error that the logarithm may have.
    weight: f64,
}

struct Fit<'a> {
    equations: Vec<Equation>,
    monitor: &'a Monitor,
}

/// A factor C, with the weighted residuals of C·Cᵀ and their Jacobian.
struct Point {
    factor: Matrix,
    residuals: Vec<f64>,
    jacobian: Array2<f64>,
}

/// The index of the unknown xᵢⱼ = xⱼᵢ.
fn unknown(i: usize, j: usize) -> usize {
    unknown_count(i.max(j)) + i.min(j)
}

fn unknown_count(n: usize) -> usize {
    n * (n + 1) / 2
}

impl Fit<'_> {
    fn evaluate(&self, factor: Matrix) -> Point {
        let n = factor.nrows();
        let mut residuals = vec![0.0; self.equations.len()];
        let mut jacobian = Array2::zeros((self.equations.len(), unknown_count(n)));
        for (row, Equation { subset, ln_minor, weight }) in self.equations.iter().enumerate() {
            // If these rows of C have the transpose Q·R, the minor is (det R)² and the gradient is Q·Qᵀ.
            let (q, r) = factor.select_rows(subset.iter()).transpose().qr().unpack();
            residuals[row] =
                weight * (ln_minor - 2.0 * r.diagonal().iter().map(|entry| entry.abs().ln()).sum::<f64>());
            for (position, derivative) in gram(&q).iter().enumerate() {
                jacobian[[row, unknown(position % n, position / n)]] += weight * derivative;
            }
        }
        Point { factor, residuals, jacobian }
    }
}

impl Problem for Fit<'_> {
    type Point = Point;
    type Linearization = NormalEquations<f64>;

    fn residual_norm(&self, point: &Point) -> f64 {
        least_squares::norm(&point.residuals)
    }

    fn linearize(&self, point: &Point) -> NormalEquations<f64> {
        NormalEquations::new(&point.jacobian, &point.residuals)
    }

    fn step(
        &self,
        point: &Point,
        normal: &NormalEquations<f64>,
        damping: f64,
    ) -> Result<Option<Point>, Cancelled> {
        let step = normal.solve(damping * normal.diagonal().mean().unwrap_or_default());
        let Some(step) = step.filter(|step| step.iter().all(|entry| entry.abs() < MAX_STEP_ENTRY)) else {
            return Ok(None);
        };
        let n = point.factor.nrows();
        let x = Matrix::from_fn(n, n, |i, j| step[unknown(i, j)]);
        let root_of_exponential = map_eigenvalues(&x, self.monitor, |value| (value / 2.0).exp())?;
        Ok(Some(self.evaluate(&point.factor * root_of_exponential)))
    }

    fn should_stop(&mut self, trial: &Trial, best: &Point) -> bool {
        if !trial.is_accepted() {
            return trial.damping >= MAX_DAMPING;
        }
        trial.norm_after > STAGNATION * trial.norm_before
            || best.residuals.iter().all(|residual| residual.abs() < CONVERGED)
    }
}

/// A positive definite matrix near `a` that fits `ln_minors` as well as the iteration can make it.
pub(super) fn refine(
    a: &Matrix,
    given: &Given<'_>,
    ln_minors: &[f64],
    monitor: &Monitor,
) -> Result<Matrix, Cancelled> {
    let n = given.n;
    if n > MAX_ORDER {
        return Ok(a.clone());
    }
    // With an odd stride, each variable is in about half of the sampled subsets.
    let stride = (ln_minors.len() / (EQUATIONS_PER_UNKNOWN * unknown_count(n))) | 1;
    let is_used = |&position: &usize| {
        position % stride == 0 || given.size(position) <= 2 || given.size(position) + 2 >= n
    };
    let equation = |position: usize| Equation {
        subset: given.subset(position),
        ln_minor: ln_minors[position],
        weight: 0.5 / given.allowance(position),
    };
    let mut fit = Fit { equations: (0..ln_minors.len()).filter(is_used).map(equation).collect(), monitor };
    let start = fit.evaluate(map_eigenvalues(a, monitor, |value| value.abs().max(rounding_error(n)).sqrt())?);
    Ok(gram(&least_squares::minimize(&mut fit, start, &SCHEDULE, monitor)?.factor))
}
