//! Reconstruction from an oracle of floats. The matrix can be verified only against the minors that were
//! asked for.

use std::collections::BTreeMap;

use pm_core::assignment::{Matrix, Outcome, Target};
use pm_types::{SelectedMinors, Subset, Tolerance};

use super::noise::Noise;
use super::signs::SignRecovery;
use crate::cycle_basis::{CycleBasis, subset_of};
use crate::cyclic::Cyclic;
use crate::entry::Value;
use crate::forest::Forest;
use crate::graph::{around, pairs};
use crate::queries::{MinorSource, SmallMinors, Stop};
use crate::{Method, Solution, Solver};

/// The longest cycle whose arcs are asked for. A cycle of length k has about k² arcs, and a small chord of a
/// longer one goes unnoticed.
const MAX_CYCLE_FOR_ARCS: usize = 12;

/// Recomputes each minor that was asked for from `matrix`, and measures its error relative to its terms.
pub(crate) fn compare_with_answers(
    matrix: Matrix,
    small: &SmallMinors<Value>,
    basis: &CycleBasis,
    minors: &[Value],
    tolerance: Tolerance,
) -> Outcome {
    let at = |position: [usize; 2]| match &matrix {
        Matrix::Exact(a) => Value::from_rational(&a[position]),
        Matrix::Real(a) => Value::from_float(a[position]),
        Matrix::Complex(a) => Value::from_float(a[position]),
    };
    let diagonal: Vec<Value> = (0..small.diagonal.len()).map(|i| at([i, i])).collect();
    let of_index = |(&found, &given): (&Value, &Value)| (found - given).abs().ratio(given.abs());
    let mut residual = diagonal.iter().zip(&small.diagonal).map(of_index).fold(0.0, f64::max);
    for ([i, j], &given) in pairs(diagonal.len()).zip(&small.pairs) {
        let product = diagonal[i] * diagonal[j];
        let entry = at([j, i]);
        if !entry.is_zero() || product != given {
            let error = (product - (entry * entry + given)).abs();
            residual = residual.max(error.ratio(product.abs().max(given.abs())));
        }
    }
    for (cycle, &given) in basis.cycles.iter().zip(minors) {
        let cyclic = Cyclic::new(cycle, |i| diagonal[i], |ends| at(ends) * at(ends));
        let term = around(cycle).fold(cyclic.factor(), |product, ends| product * at(ends));
        let error = (cyclic.unsigned_part() + term - given).abs();
        if error.ratio(given.abs()) > residual {
            residual = residual.max(error.ratio(given.abs().max(cyclic.with_sensitivity().1 + term.abs())));
        }
    }
    Outcome::compared(matrix, residual, small.len() + minors.len() as u64, tolerance.get())
}

/// The arcs of a short cycle. Their minors reveal a chord that is too small to show in a minor of order 2.
fn arcs(cycle: &[usize]) -> impl Iterator<Item = Subset> {
    let lengths = 3..if cycle.len() <= MAX_CYCLE_FOR_ARCS { cycle.len() } else { 0 };
    lengths.flat_map(move |len| {
        (0..cycle.len()).map(move |start| cycle.iter().cycle().skip(start).take(len).copied().collect())
    })
}

impl Solver {
    /// Runs the paper's method. If the result is inaccurate or uncertain, asks for stronger cycles too and
    /// solves from all the answers as if they were a given selection.
    pub(crate) fn solve_from_float_oracle(
        &self,
        source: &mut MinorSource<'_, Value>,
    ) -> Result<Solution, Stop> {
        let small = source.small_minors()?;
        let n = small.diagonal.len();
        let tolerance = self.tolerance.get();
        let noise = if self.expects_noise() {
            Noise { level: tolerance / 2.0, scaling: None }
        } else {
            Noise::ROUNDING
        };
        let mut recovery = SignRecovery::new(&small, noise, tolerance);
        let basis = self.cycle_basis(self.method, &recovery.graph, None, Vec::new)?;
        let minors = source.cycle_minors(&basis)?;
        let doubtful = recovery.mark(&basis, &minors, 0.0);
        let outcome = compare_with_answers(recovery.to_matrix()?, &small, &basis, &minors, self.tolerance);
        let solution = Solution { outcome, doubtful, ..Solution::pending(&basis, small.len()) };

        let may_ask_more = matches!(self.method, Method::Auto | Method::Strongest);
        let is_certain = solution.doubtful.is_empty() && self.method == Method::Auto && !self.expects_noise();
        if solution.is_verified() && (is_certain || !may_ask_more) {
            return Ok(solution);
        }
        let mut cycles: BTreeMap<Subset, Value> = basis.subsets().zip(minors).collect();
        if may_ask_more {
            let strength = |&ends: &[usize; 2]| {
                let (square, scale) = noise.square(&small, ends);
                square.abs().ratio(scale)
            };
            let forest = Forest::strongest(
                &recovery.graph,
                &recovery.graph.edges.iter().map(strength).collect::<Vec<_>>(),
            );
            let stronger = CycleBasis::cycles(&recovery.graph, forest, &self.monitor)?;
            let mut more: Vec<Subset> =
                stronger.subsets().chain(basis.cycles.iter().flat_map(|cycle| arcs(cycle))).collect();
            more.sort();
            more.dedup();
            more.retain(|subset| !cycles.contains_key(subset));
            for subset in more {
                match source.answers([subset.clone()].into_iter(), 1) {
                    Err(Stop::Missing(_)) => {}
                    answers => cycles.extend(answers?.pop().map(|minor| (subset, minor))),
                }
            }
            if solution.is_verified() && cycles.len() == basis.cycles.len() && !self.expects_noise() {
                return Ok(solution);
            }
        }
        let queries = small.len() + cycles.len() as u64;
        let singles = (0..n).map(|i| subset_of(&[i])).zip(small.diagonal.iter().copied());
        let all = singles
            .chain(pairs(n).map(|pair| subset_of(&pair)).zip(small.pairs.iter().copied()))
            .chain(cycles);
        let asked = SelectedMinors::new(n, all.map(|(subset, minor)| (subset, minor.to_float())))?;
        Ok(Solution { queries, ..self.solve_in_floats(&Target::new(&asked)?.monitor(self.monitor.clone()))? })
    }
}
