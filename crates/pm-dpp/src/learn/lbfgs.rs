//! Maximization by the limited-memory BFGS method (Nocedal 1980), with a backtracking line search that never
//! lowers the objective.

use std::collections::VecDeque;

use pm_types::Monitor;

use crate::Error;
use crate::dense::Matrix;

/// The largest number of steps, each of which takes at least one pass over the baskets.
const MAX_STEPS: usize = 500;

/// The number of past steps that shape the next direction, and over which the gain is measured. With fewer, a
/// short plateau ends the iteration.
const MEMORY: usize = 10;

/// The length of a step along the gradient when there is no history. A longer one often leaves the domain.
const FIRST_STEP: f64 = 0.1;

/// Armijo's condition: a step must gain this fraction of what the gradient predicts, or else it is divided by
/// `BACKTRACKING`. The line search gives up when the predicted gain is below `MIN_GAIN`, which is rounding
/// error.
const SUFFICIENT_GAIN: f64 = 1e-4;
const BACKTRACKING: f64 = 3.0;
const MIN_GAIN: f64 = 1e-14;

/// The least cosine between a step and the decrease of the gradient. Below it the history is cleared, because
/// the approximate Hessian would not stay definite.
const MIN_CURVATURE: f64 = 1e-10;

pub(super) struct Point {
    pub(super) at: Matrix,
    pub(super) objective: f64,
    pub(super) gradient: Matrix,
}

/// Each step with the decrease of the gradient along it.
type History = VecDeque<(Matrix, Matrix)>;

/// The quasi-Newton direction, by the two-loop recursion.
fn direction(gradient: &Matrix, history: &History) -> Matrix {
    let mut direction = gradient.clone();
    let mut weights = Vec::new();
    for (step, decrease) in history.iter().rev() {
        weights.push(step.dot(&direction) / step.dot(decrease));
        direction -= decrease * weights[weights.len() - 1];
    }
    direction *= history.back().map_or(FIRST_STEP / gradient.norm().max(1.0), |(step, decrease)| {
        step.dot(decrease) / decrease.dot(decrease)
    });
    for ((step, decrease), weight) in history.iter().zip(weights.iter().rev()) {
        direction += step * (weight - decrease.dot(&direction) / step.dot(decrease));
    }
    direction
}

/// Ascends from `start` until the last [`MEMORY`] steps together gain less than `tolerance`. `evaluate`
/// returns `None` outside the domain.
pub(super) fn maximize(
    start: Matrix,
    tolerance: f64,
    monitor: &Monitor,
    mut evaluate: impl FnMut(Matrix, &Monitor) -> Result<Option<Point>, Error>,
) -> Result<Matrix, Error> {
    let Some(mut point) = evaluate(start.clone(), &monitor.within_step(0, MAX_STEPS as u64))? else {
        return Ok(start);
    };
    let mut history = History::new();
    let mut objectives = vec![point.objective];
    'steps: for done in 0..MAX_STEPS {
        monitor.report(done as u64, MAX_STEPS as u64)?;
        let mut step = direction(&point.gradient, &history);
        let next = loop {
            let predicted_gain = step.dot(&point.gradient);
            if !predicted_gain.is_finite() || predicted_gain < MIN_GAIN {
                break 'steps;
            }
            match evaluate(&point.at + &step, &monitor.within_step(done as u64, MAX_STEPS as u64))? {
                Some(next) if next.objective >= point.objective + SUFFICIENT_GAIN * predicted_gain => {
                    break next;
                }
                _ => step /= BACKTRACKING,
            }
        };
        let decrease = &point.gradient - &next.gradient;
        if step.dot(&decrease) > MIN_CURVATURE * step.norm() * decrease.norm() {
            history.push_back((step, decrease));
            history.drain(..history.len().saturating_sub(MEMORY));
        } else {
            history.clear();
        }
        point = next;
        objectives.push(point.objective);
        if objectives.iter().rev().nth(MEMORY).is_some_and(|earlier| point.objective - earlier < tolerance) {
            break;
        }
    }
    Ok(point.at)
}
