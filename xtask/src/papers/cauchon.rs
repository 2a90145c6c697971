//! The checks for Adm et al. (2018).

use anyhow::{Result, bail, ensure};
use cauchon::{Class, Diagram, FactorKind, Factorization, Verdict};
use pm_io::read::Document;
use serde::Deserialize;
use serde_json::Value;

use super::{exact_matrix, inner_matrix};

#[derive(Deserialize)]
#[serde(tag = "check", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Check {
    /// The reduced matrix of `matrix` is `to`, and restoring it gives `matrix` again.
    Reduces { to: Value, is_cauchon: bool },
    /// The rank, and the sequence of Procedure 3.1 if Theorem 3.4 applies.
    Rank { rank: usize, sequence: Option<Vec<[usize; 2]>> },
    /// Whether the rows from `first` to `last` are independent.
    IndependentRows { first: usize, last: usize, holds: bool },
    /// The lacunary sequence that starts at the first of these positions, and the minor of `matrix` along
    /// it.
    Lacunary { sequence: Vec<[usize; 2]>, minor: i64 },
    /// The factors that are not the identity, such as `L3(1/2)`; or `null` if there is no factorization.
    Factors { factors: Option<Vec<String>> },
    /// No minor of `matrix` is negative.
    TotallyNonnegative,
    /// The numbers of square Cauchon diagrams, starting with size 1×1.
    DiagramCounts { counts: Vec<usize> },
}

fn zero_based(sequence: &[[usize; 2]]) -> Vec<[usize; 2]> {
    sequence.iter().map(|position| position.map(|index| index - 1)).collect()
}

impl Check {
    pub fn run(&self, document: &Document) -> Result<()> {
        let a = exact_matrix(document);
        match self {
            Self::Reduces { to, is_cauchon } => {
                let a = a?;
                let expected = inner_matrix(to)?;
                let reduction = cauchon::reduce(&a)?;
                ensure!(
                    reduction.matrix() == expected && cauchon::restore(&expected)? == a,
                    "{}",
                    reduction.matrix()
                );
                ensure!(
                    (reduction.diagram().check() == Verdict::Holds) == *is_cauchon,
                    "{}",
                    reduction.diagram()
                );
            }
            Self::Rank { rank, sequence } => {
                let found = cauchon::rank(&a?)?;
                ensure!(
                    found.rank == *rank && found.sequence == sequence.as_deref().map(zero_based),
                    "{found:?}"
                );
            }
            Self::IndependentRows { first, last, holds } => {
                let verdict = cauchon::reduce(&a?)?.independent_rows(first - 1..*last)?;
                ensure!((verdict == Verdict::Holds) == *holds, "{verdict:?}");
            }
            Self::Lacunary { sequence, minor } => {
                let a = a?;
                let sequence = zero_based(sequence);
                let reduction = cauchon::reduce(&a)?;
                ensure!(
                    reduction.diagram().lacunary_sequence(sequence[0])? == sequence,
                    "the lacunary sequence differs"
                );
                let found = reduction.lacunary_minor(sequence[0])?;
                let block = a.select(ndarray::Axis(0), &found.rows).select(ndarray::Axis(1), &found.cols);
                ensure!(
                    found.value == (*minor).into() && found.value == pm_exact::determinant(&block)?,
                    "{found:?}"
                );
            }
            Self::Factors { factors } => {
                let a = a?;
                match (cauchon::factor(&a)?, factors) {
                    (Factorization::Fails(_), None) => {}
                    (Factorization::Exists(found), Some(expected)) => {
                        let printed = found.factors().into_iter().filter_map(|factor| {
                            let letter = match factor.kind {
                                FactorKind::Lower => 'L',
                                FactorKind::Diagonal if factor.value.is_one() => return None,
                                FactorKind::Diagonal => 'D',
                                FactorKind::Upper => 'U',
                            };
                            Some(format!("{letter}{}({})", factor.index + 1, factor.value))
                        });
                        ensure!(printed.eq(expected.iter().cloned()) && found.expand() == a, "{found:?}");
                    }
                    (found, _) => bail!("{found:?}"),
                }
            }
            Self::TotallyNonnegative => {
                let verdict = cauchon::check(Class::TotallyNonnegative, &a?)?.verdict;
                ensure!(verdict == Verdict::Holds, "{verdict:?}");
            }
            Self::DiagramCounts { counts } => {
                for (n, &count) in (1..).zip(counts) {
                    ensure!(
                        Diagram::count(n, n)? == count.into() && Diagram::all(n, n)?.count() == count,
                        "at order {n}"
                    );
                }
            }
        }
        Ok(())
    }
}
