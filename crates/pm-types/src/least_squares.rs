//! The damped Gauss–Newton method for nonlinear least squares (Levenberg 1944, Marquardt 1963).
//!
//! To minimize the norm of the residuals r(x) = target − model(x), the method linearizes the model at the
//! current point, with the Jacobian J, and tries a step d with J·d ≈ r. A damping parameter shortens the
//! step. If the step lowers the norm, it is accepted and the damping is decreased. Otherwise the damping is
//! increased, and another step is tried from the same linearization.
//!
//! [`minimize`] is that iteration. A [`Problem`] supplies the model, the linear solver and the stopping test.

use ndarray::{Array1, ArrayRef2};

use crate::lu::subtract_multiple;
use crate::{Cancelled, Float, Monitor};

/// A nonlinear least-squares problem.
pub trait Problem {
    /// Values of the unknowns, together with their residuals.
    type Point;
    /// What all trial steps from one point share, such as the [`NormalEquations`].
    type Linearization;

    /// The Euclidean norm of the residuals at `point`.
    fn residual_norm(&self, point: &Self::Point) -> f64;

    /// Linearizes the model at `point`.
    fn linearize(&self, point: &Self::Point) -> Self::Linearization;

    /// The point that one step from `point` reaches, or `None` if no usable step exists for this damping.
    /// A larger damping must give a shorter step.
    fn step(
        &self,
        point: &Self::Point,
        linearization: &Self::Linearization,
        damping: f64,
    ) -> Result<Option<Self::Point>, Cancelled>;

    /// Whether to stop after `trial`. The best point so far is `best`.
    fn should_stop(&mut self, trial: &Trial, best: &Self::Point) -> bool;
}

/// The limits of the iteration, and how its damping changes.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// The largest number of accepted steps.
    pub max_steps: u64,
    /// The largest number of trials from one point.
    pub max_trials_per_step: u32,
    /// The damping of the first trial.
    pub initial_damping: f64,
    /// A lower bound on the damping.
    pub min_damping: f64,
    /// The factor on the damping after an accepted step.
    pub decrease: f64,
    /// The factor on the damping after a rejected step.
    pub increase: f64,
}

/// The result of trying one step.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    /// The number of trials so far, including this one.
    pub count: u64,
    /// The damping of the step.
    pub damping: f64,
    /// The norm of the residuals before the step.
    pub norm_before: f64,
    /// The norm of the residuals after the step, or NaN if there was no usable step.
    pub norm_after: f64,
}

impl Trial {
    /// Whether the step lowered the norm.
    pub fn is_accepted(&self) -> bool {
        self.norm_after < self.norm_before
    }
}

/// The best point that the iteration reaches from `start`. It is never worse than `start`.
///
/// # Errors
/// If `monitor`, which is told of each step, or the problem's own monitor stops the call.
pub fn minimize<P: Problem>(
    problem: &mut P,
    start: P::Point,
    schedule: &Schedule,
    monitor: &Monitor,
) -> Result<P::Point, Cancelled> {
    let mut best = start;
    let mut damping = schedule.initial_damping;
    let mut count = 0;
    'steps: for step in 0..schedule.max_steps {
        monitor.report(step, schedule.max_steps)?;
        let norm_before = problem.residual_norm(&best);
        let linearization = problem.linearize(&best);
        for _ in 0..schedule.max_trials_per_step {
            count += 1;
            let next = problem.step(&best, &linearization, damping)?;
            let norm_after = next.as_ref().map_or(f64::NAN, |next| problem.residual_norm(next));
            let trial = Trial { count, damping, norm_before, norm_after };
            if let Some(next) = next.filter(|_| trial.is_accepted()) {
                best = next;
            }
            if problem.should_stop(&trial, &best) {
                return Ok(best);
            }
            if trial.is_accepted() {
                damping = (damping * schedule.decrease).max(schedule.min_damping);
                continue 'steps;
            }
            damping *= schedule.increase;
        }
        break;
    }
    Ok(best)
}

/// The Euclidean norm of a vector.
pub fn norm<F: Float>(vector: &[F]) -> f64 {
    inner_product(vector, vector).re().sqrt()
}

/// xᴴy, with eight partial sums so that the compiler can vectorize it.
fn inner_product<F: Float>(x: &[F], y: &[F]) -> F {
    let (x, x_rest) = x.as_chunks::<8>();
    let (y, y_rest) = y.as_chunks::<8>();
    let mut sums = [F::zero(); 8];
    for (x, y) in x.iter().zip(y) {
        for i in 0..8 {
            sums[i] = sums[i] + x[i].conj() * y[i];
        }
    }
    let total = (0..4).fold(F::zero(), |total, i| total + (sums[i] + sums[i + 4]));
    x_rest.iter().zip(y_rest).fold(total, |total, (x, &y)| total + x.conj() * y)
}

/// A real Jacobian with at least this many rows and columns is multiplied by ndarray's blocked kernel. Any
/// other is summed row by row, which skips its zeros and the upper triangle. The two ways round differently.
const MIN_BLOCKED_SIZE: usize = 6;

/// The normal equations JᴴJ·d = Jᴴr of a dense Jacobian J.
///
/// Rounding differently here changes more than the last digits of a fit. Where two entries of the fitted
/// matrix are equal in magnitude, those digits decide which of them its normal form makes positive.
#[derive(Clone, Debug)]
pub struct NormalEquations<F> {
    /// JᴴJ, column by column. Only its lower triangle is used.
    matrix: Vec<F>,
    right_side: Vec<F>,
}

impl<F: Float> NormalEquations<F> {
    /// Forms the equations in O(m·k²) operations, for m residuals and k unknowns.
    pub fn new(jacobian: &ArrayRef2<F>, residuals: &[F]) -> Self {
        let (m, k) = jacobian.dim();
        let is_real = size_of::<F>() == size_of::<f64>();
        let is_blocked = is_real && m.min(k) >= MIN_BLOCKED_SIZE;
        // A real JᵀJ is symmetric, so the layout of the product does not matter.
        let mut matrix = if is_blocked {
            jacobian.t().dot(jacobian).into_raw_vec_and_offset().0
        } else {
            vec![F::zero(); k * k]
        };
        let mut right_side = vec![F::zero(); k];
        let mut conjugate = Vec::with_capacity(k);
        for (row, &residual) in jacobian.rows().into_iter().zip(residuals) {
            conjugate.clear();
            conjugate.extend(row.iter().map(|entry| entry.conj()));
            subtract_multiple(&mut right_side, -residual, &conjugate);
            if !is_blocked {
                for (j, &entry) in row.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
                    subtract_multiple(&mut matrix[j * k..][j..k], -entry, &conjugate[j..]);
                }
            }
        }
        Self { matrix, right_side }
    }

    /// The diagonal of JᴴJ, which is real and sets the scale of the damping.
    pub fn diagonal(&self) -> Array1<f64> {
        self.matrix.iter().step_by(self.right_side.len() + 1).map(|entry| entry.re()).collect()
    }

    /// Solves (JᴴJ + `shift`·I)·d = Jᴴr by a Cholesky factorization L·Lᴴ, in O(k³) operations.
    /// Returns `None` if a pivot is not positive.
    pub fn solve(&self, shift: f64) -> Option<Vec<F>> {
        let k = self.right_side.len();
        let mut factor = self.matrix.clone();
        let mut solution = self.right_side.clone();
        // Each column of L is used for the forward substitution as soon as it is complete.
        for j in 0..k {
            let (finished, rest) = factor.split_at_mut(j * k);
            let column = &mut rest[j..k];
            column[0] = column[0] + shift.into();
            for earlier in finished.chunks_exact(k) {
                subtract_multiple(column, earlier[j].conj(), &earlier[j..]);
            }
            let root: F = Some(column[0].re()).filter(|&pivot| pivot > 0.0)?.sqrt().into();
            column[0] = root;
            column[1..].iter_mut().for_each(|entry| *entry = *entry / root);
            let value = solution[j] / root;
            solution[j] = value;
            subtract_multiple(&mut solution[j + 1..], value, &column[1..]);
        }
        for j in (0..k).rev() {
            let column = &factor[j * k..][j..k];
            solution[j] = (solution[j] - inner_product(&column[1..], &solution[j + 1..])) / column[0];
        }
        Some(solution)
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use ndarray::{Array2, array};

    use super::*;
    use crate::Complex64;

    /// Rosenbrock's function, on which an undamped step from (−1.2, 1) overshoots.
    struct Rosenbrock {
        rejections: usize,
    }

    fn residuals([x, y]: [f64; 2]) -> [f64; 2] {
        [10.0 * (x * x - y), 1.0 - x]
    }

    impl Problem for Rosenbrock {
        type Point = [f64; 2];
        type Linearization = NormalEquations<f64>;

        fn residual_norm(&self, point: &[f64; 2]) -> f64 {
            norm(&residuals(*point))
        }

        fn linearize(&self, point: &[f64; 2]) -> NormalEquations<f64> {
            NormalEquations::new(&array![[-20.0 * point[0], 10.0], [1.0, 0.0]], &residuals(*point))
        }

        fn step(
            &self,
            [x, y]: &[f64; 2],
            equations: &NormalEquations<f64>,
            damping: f64,
        ) -> Result<Option<[f64; 2]>, Cancelled> {
            Ok(equations.solve(damping).map(|step| [x + step[0], y + step[1]]))
        }

        fn should_stop(&mut self, trial: &Trial, _: &[f64; 2]) -> bool {
            self.rejections += usize::from(!trial.is_accepted());
            trial.norm_after < 1e-13
        }
    }

    #[test]
    fn damping_reaches_the_minimum_of_rosenbrocks_function() {
        let schedule = Schedule {
            max_steps: 100,
            max_trials_per_step: 10,
            initial_damping: 1e-6,
            min_damping: 0.0,
            decrease: 0.1,
            increase: 10.0,
        };
        let mut problem = Rosenbrock { rejections: 0 };
        let found = minimize(&mut problem, [-1.2, 1.0], &schedule, &Monitor::default()).unwrap();
        assert!(found.iter().all(|value| (value - 1.0).abs() < 1e-12) && problem.rejections > 0);

        let single_trial = Schedule { max_trials_per_step: 1, ..schedule };
        assert_eq!(minimize(&mut problem, [-1.2, 1.0], &single_trial, &Monitor::default()), Ok([-1.2, 1.0]));
        let stopping = Monitor::new(|_| ControlFlow::Break(()));
        assert_eq!(minimize(&mut problem, [-1.2, 1.0], &schedule, &stopping), Err(Cancelled));
    }

    #[test]
    fn complex_normal_equations_recover_a_planted_solution() {
        let entry = |i: usize, j: usize| Complex64::from_polar(1.0 + j as f64, (i * i * (j + 1)) as f64);
        let jacobian = Array2::from_shape_fn((7, 4), |(i, j)| entry(i, j));
        let planted = Array1::from_shape_fn(4, |j| entry(9, j));
        let equations = NormalEquations::new(&jacobian, &jacobian.dot(&planted).to_vec());
        assert!(norm(&(Array1::from(equations.solve(0.0).unwrap()) - planted).to_vec()) < 1e-12);
        assert_eq!(equations.solve(-1e3), None);
    }

    #[test]
    fn large_real_normal_equations_recover_a_planted_solution() {
        let jacobian = Array2::from_shape_fn((30, 11), |(i, j)| ((i * i * (j + 1)) as f64).sin());
        let planted = Array1::from_shape_fn(11, |j| j as f64 - 4.0);
        let found = NormalEquations::new(&jacobian, &jacobian.dot(&planted).to_vec()).solve(0.0).unwrap();
        assert!(norm(&(Array1::from(found) - planted).to_vec()) < 1e-12);
    }
}
