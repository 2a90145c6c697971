//! The damped Gauss–Newton method for nonlinear least squares (Levenberg 1944, Marquardt 1963).
//!
//! To minimize the norm of the residuals r(x) = target − model(x), the method linearizes the model at the
//! current point, with the Jacobian J, and tries a step d with J·d ≈ r. A damping parameter shortens the
//! step. If the step lowers the norm, it is accepted and the damping is decreased. Otherwise the damping is
//! increased, and another step is tried from the same linearization.
//!
//! [`minimize`] is that iteration. A [`Problem`] supplies the model, the linear solver and the stopping test.

use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2};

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
pub fn norm<F: Float>(vector: &ArrayRef1<F>) -> f64 {
    vector.iter().map(|entry| entry.re() * entry.re() + entry.im() * entry.im()).sum::<f64>().sqrt()
}

/// The normal equations JᴴJ·d = Jᴴr of a dense Jacobian J.
#[derive(Clone, Debug)]
pub struct NormalEquations<F> {
    /// The transpose of JᴴJ, so that each column of JᴴJ is contiguous.
    columns: Array2<F>,
    right_side: Array1<F>,
}

impl<F: Float> NormalEquations<F> {
    /// Forms the equations in O(m·k²) operations, for m residuals and k unknowns.
    pub fn new(jacobian: &ArrayRef2<F>, residuals: &ArrayRef1<F>) -> Self {
        let conjugate = jacobian.mapv(F::conj);
        let mut right_side = Array1::zeros(jacobian.ncols());
        for (row, &residual) in conjugate.rows().into_iter().zip(residuals) {
            right_side.scaled_add(residual, &row);
        }
        Self { columns: jacobian.t().dot(&conjugate), right_side }
    }

    /// The diagonal of JᴴJ, which is real and sets the scale of the damping.
    pub fn diagonal(&self) -> Array1<f64> {
        self.columns.diag().mapv(F::re)
    }

    /// Solves (JᴴJ + `shift`·I)·d = Jᴴr by a Cholesky factorization L·Lᴴ, in O(k³) operations.
    /// Returns `None` if a pivot is not positive.
    pub fn solve(&self, shift: f64) -> Option<Vec<F>> {
        let k = self.right_side.len();
        let mut factor: Vec<F> = self.columns.iter().copied().collect();
        let mut solution = self.right_side.to_vec();
        // Each column of L is used for the forward substitution as soon as it is complete.
        for j in 0..k {
            let (finished, rest) = factor.split_at_mut(j * k);
            let column = &mut rest[j..k];
            column[0] = column[0] + shift.into();
            for earlier in finished.chunks_exact(k) {
                subtract_multiple(column, earlier[j].conj(), &earlier[j..]);
            }
            let reciprocal = Some(column[0].re()).filter(|&pivot| pivot > 0.0)?.sqrt().recip();
            column.iter_mut().for_each(|entry| *entry = *entry * reciprocal);
            let value = solution[j] * reciprocal;
            solution[j] = value;
            subtract_multiple(&mut solution[j + 1..], value, &column[1..]);
        }
        for j in (0..k).rev() {
            let column = &factor[j * k..][j..k];
            let terms = column[1..].iter().zip(&solution[j + 1..]);
            let remainder = terms.fold(solution[j], |rest, (entry, &known)| rest - entry.conj() * known);
            solution[j] = remainder * column[0].re().recip();
        }
        Some(solution)
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use ndarray::array;

    use super::*;
    use crate::Complex64;

    /// Rosenbrock's function, on which an undamped step from (−1.2, 1) overshoots.
    struct Rosenbrock {
        rejections: usize,
    }

    fn residuals([x, y]: [f64; 2]) -> Array1<f64> {
        array![10.0 * (x * x - y), 1.0 - x]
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
        let equations = NormalEquations::new(&jacobian, &jacobian.dot(&planted));
        assert!(norm(&(Array1::from(equations.solve(0.0).unwrap()) - planted)) < 1e-12);
        assert_eq!(equations.solve(-1e3), None);
    }
}
