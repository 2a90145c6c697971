//! Limited-memory BFGS ascent (Nocedal 1980), with steps that never lose height.

use std::collections::VecDeque;

use pm_types::Monitor;

use crate::Error;
use crate::dense::Matrix;

const MOST_STEPS: usize = 500;
/// How many steps shape the next direction, and how many must gain little for the climb to end.
const MEMORY: usize = 10;

pub(super) struct Point {
    pub(super) at: Matrix,
    pub(super) height: f64,
    pub(super) gradient: Matrix,
}

/// Each step with the fall of the gradient along it.
type History = VecDeque<(Matrix, Matrix)>;

fn direction(gradient: &Matrix, history: &History) -> Matrix {
    let (mut direction, mut weights) = (gradient.clone(), Vec::new());
    for (step, fall) in history.iter().rev() {
        weights.push(step.dot(&direction) / step.dot(fall));
        direction -= fall * weights[weights.len() - 1];
    }
    direction *=
        history.back().map_or(0.1 / gradient.norm().max(1.0), |(step, fall)| step.dot(fall) / fall.dot(fall));
    for ((step, fall), weight) in history.iter().zip(weights.iter().rev()) {
        direction += step * (weight - fall.dot(&direction) / step.dot(fall));
    }
    direction
}

/// Climbs from `start` until the last steps together gain less than `worthwhile`. `visit` is `None` off the domain.
pub(super) fn climb(
    start: Matrix,
    worthwhile: f64,
    monitor: &Monitor,
    mut visit: impl FnMut(Matrix, &Monitor) -> Result<Option<Point>, Error>,
) -> Result<Matrix, Error> {
    let Some(mut point) = visit(start.clone(), &monitor.within_step(0, MOST_STEPS as u64))? else {
        return Ok(start);
    };
    let (mut history, mut heights) = (History::new(), vec![point.height]);
    'steps: for done in 0..MOST_STEPS {
        monitor.report(done as u64, MOST_STEPS as u64)?;
        let mut step = direction(&point.gradient, &history);
        let next = loop {
            let slope = step.dot(&point.gradient);
            if !slope.is_finite() || slope < 1e-14 {
                break 'steps;
            }
            match visit(&point.at + &step, &monitor.within_step(done as u64, MOST_STEPS as u64))? {
                Some(next) if next.height >= point.height + 1e-4 * slope => break next,
                _ => step /= 3.0,
            }
        };
        let fall = &point.gradient - &next.gradient;
        if step.dot(&fall) > 1e-10 * step.norm() * fall.norm() {
            history.push_back((step, fall));
            history.drain(..history.len().saturating_sub(MEMORY));
        } else {
            history.clear();
        }
        point = next;
        heights.push(point.height);
        if heights.iter().rev().nth(MEMORY).is_some_and(|earlier| point.height - earlier < worthwhile) {
            break;
        }
    }
    Ok(point.at)
}
