//! The checks for Rising, Kulesza and Taskar (2015).

use anyhow::{Result, ensure};
use pm_io::read::Document;
use pm_symmetric::oracle::{FromMatrix, Oracle};
use pm_symmetric::{Difference, Matrix, Method, Number, Sign, Solver, Verdict};
use pm_types::Wide;
use serde::Deserialize;
use serde_json::Value;

use super::{exact_matrix, inner_matrix, subset};

#[derive(Deserialize)]
#[serde(tag = "check", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Check {
    /// Each method reconstructs this canonical form, and Algorithm 6 queries these cycles, which have these
    /// minors.
    Reconstruct { canonical: Value, cycles: Vec<(Vec<usize>, i64)> },
    /// With every cycle positive, the magnitudes of `matrix` give this determinant.
    PositiveCycles { determinant: i64 },
    /// The minimal counterexample to the equivalence of `matrix` and this one.
    Counterexample { matrix: Value, subset: Vec<usize>, left: i64, right: i64 },
}

impl Check {
    pub fn run(&self, document: &Document) -> Result<()> {
        let a = exact_matrix(document)?;
        match self {
            Self::Reconstruct { canonical, cycles } => {
                let expected = inner_matrix(canonical)?;
                ensure!(pm_symmetric::canonical(&a)?.matrix == expected, "the canonical form differs");
                let minors = pm_core::principal_minors(&a)?;
                let expected = Matrix::Exact(expected);
                let floats = minors.map(|minor| Wide::from(minor).to_float());
                for method in [Method::Bfs, Method::Cycles] {
                    let solver = Solver::new().method(method);
                    ensure!(solver.solve(&minors)?.outcome.matrix() == Some(&expected), "{method:?} differs");
                    let in_floats = solver.solve(&floats)?.outcome.matrix().and_then(Matrix::to_real);
                    ensure!(in_floats == expected.to_real(), "{method:?} differs in floats");
                }
                let mut oracle = FromMatrix::new(&a)?;
                let asked = Solver::new().method(Method::Bfs).solve_from_oracle(&mut oracle)?.cycles;
                ensure!(asked.len() == cycles.len(), "Algorithm 6 asked for {asked:?}");
                for (cycle, (indices, minor)) in asked.iter().zip(cycles) {
                    let as_printed =
                        *cycle == subset(indices) && oracle.minor(cycle)? == Some((*minor).into());
                    ensure!(as_printed, "Algorithm 6 asked for {cycle}");
                }
            }
            Self::PositiveCycles { determinant } => {
                let found = pm_symmetric::determinant_from_cycle_signs(&a, |_| Sign::Positive)?;
                ensure!(found == (*determinant).into(), "the determinant is {found}");
            }
            Self::Counterexample { matrix, subset: indices, left, right } => {
                let [left, right] = [left, right].map(|&minor| Number::Exact(minor.into()));
                let verdict = pm_symmetric::equivalent(&a, &inner_matrix(matrix)?)?.verdict;
                ensure!(
                    verdict == Verdict::Fails(Difference::new(subset(indices), left, right)),
                    "{verdict:?}"
                );
            }
        }
        Ok(())
    }
}
