//! From an oracle of floats, where only the answers can be checked against.

use std::collections::BTreeMap;

use pm_core::assignment::{Matrix, Outcome, Target};
use pm_types::{SelectedMinors, Subset, Tolerance};

use super::marking::{Marking, Noise};
use crate::cyclic::Cyclic;
use crate::forest::Forest;
use crate::graph::{around, pairs};
use crate::plan::{Plan, subset_of};
use crate::survey::{SmallMinors, Stop, Survey};
use crate::wide::{self, Value, larger, minus, ratio, size};
use crate::{Method, Solution, Solver};

/// Computes each minor that was asked for again, and counts its error relative to its terms.
pub(crate) fn compare_with_answers(
    matrix: Matrix,
    small: &SmallMinors<Value>,
    plan: &Plan,
    minors: &[Value],
    tolerance: Tolerance,
) -> Outcome {
    let at = |place: [usize; 2]| match &matrix {
        Matrix::Exact(a) => wide::rounded(&a[place]),
        Matrix::Real(a) => wide::value(a[place]),
        Matrix::Complex(a) => wide::value(a[place]),
    };
    let diagonal: Vec<Value> = (0..small.diagonal.len()).map(|i| at([i, i])).collect();
    let of_index = |(&found, &given): (&Value, &Value)| ratio(size(minus(found, given)), size(given));
    let mut residual = diagonal.iter().zip(&small.diagonal).map(of_index).fold(0.0, f64::max);
    for ([i, j], &given) in pairs(diagonal.len()).zip(&small.pairs) {
        let (product, entry) = (diagonal[i] * diagonal[j], at([j, i]));
        if !entry.is_zero() || product != given {
            let error = size(minus(product, entry * entry + given));
            residual = residual.max(ratio(error, larger(size(product), size(given))));
        }
    }
    for (cycle, &given) in plan.cycles.iter().zip(minors) {
        let cyclic = Cyclic::new(cycle, |i| diagonal[i], |ends| at(ends) * at(ends));
        let term = around(cycle).fold(cyclic.factor(), |product, ends| product * at(ends));
        let error = size(minus(cyclic.unsigned_part() + term, given));
        if ratio(error, size(given)) > residual {
            residual =
                residual.max(ratio(error, larger(size(given), cyclic.with_sensitivity().1 + size(term))));
        }
    }
    Outcome::compared(matrix, residual, small.len() + minors.len() as u64, tolerance.get())
}

/// The parts of a short cycle, whose minors show a chord that is too weak for its pair's.
fn arcs(cycle: &[usize]) -> impl Iterator<Item = Subset> {
    let lengths = 3..if cycle.len() <= 12 { cycle.len() } else { 0 };
    lengths.flat_map(move |len| {
        (0..cycle.len()).map(move |start| cycle.iter().cycle().skip(start).take(len).copied().collect())
    })
}

impl Solver {
    pub(crate) fn by_asking_for_floats(&self, survey: &mut Survey<'_, Value>) -> Result<Solution, Stop> {
        let small = survey.small_minors()?;
        let (n, tolerance) = (small.diagonal.len(), self.tolerance.get());
        let noise = if self.expects_noise() {
            Noise { level: tolerance / 2.0, frame: None }
        } else {
            Noise::ROUNDING
        };
        let mut marking = Marking::new(&small, noise, tolerance);
        let plan = self.plan(self.method, &marking.graph, None, Vec::new)?;
        let minors = survey.cycle_minors(&plan)?;
        let doubtful = marking.mark(&plan, &minors, 0.0);
        let outcome = compare_with_answers(marking.to_matrix()?, &small, &plan, &minors, self.tolerance);
        let solution = Solution { outcome, doubtful, ..Solution::asking(&plan, small.len()) };

        let may_ask_more = matches!(self.method, Method::Auto | Method::Strongest);
        let is_clear = solution.doubtful.is_empty() && self.method == Method::Auto && !self.expects_noise();
        if solution.is_verified() && (is_clear || !may_ask_more) {
            return Ok(solution);
        }
        let mut cycles: BTreeMap<Subset, Value> = plan.subsets().zip(minors).collect();
        if may_ask_more {
            let strength = |&ends: &[usize; 2]| {
                let (square, scale) = noise.square(&small, ends);
                ratio(size(square), scale)
            };
            let forest = Forest::strongest(
                &marking.graph,
                &marking.graph.edges.iter().map(strength).collect::<Vec<_>>(),
            );
            let stronger = Plan::cycles(&marking.graph, forest, &self.monitor)?;
            let mut more: Vec<Subset> =
                stronger.subsets().chain(plan.cycles.iter().flat_map(|cycle| arcs(cycle))).collect();
            more.sort();
            more.dedup();
            more.retain(|subset| !cycles.contains_key(subset));
            for subset in more {
                match survey.answers([subset.clone()].into_iter(), 1) {
                    Err(Stop::Missing(_)) => {}
                    answers => cycles.extend(answers?.pop().map(|minor| (subset, minor))),
                }
            }
            if solution.is_verified() && cycles.len() == plan.cycles.len() && !self.expects_noise() {
                return Ok(solution);
            }
        }
        let queries = small.len() + cycles.len() as u64;
        let singles = (0..n).map(|i| subset_of(&[i])).zip(small.diagonal.iter().copied());
        let all = singles
            .chain(pairs(n).map(|pair| subset_of(&pair)).zip(small.pairs.iter().copied()))
            .chain(cycles);
        let asked = SelectedMinors::new(n, all.map(|(subset, minor)| (subset, minor.to_float())))?;
        Ok(Solution { queries, ..self.in_floats(&Target::new(&asked)?.monitor(self.monitor.clone()))? })
    }
}
