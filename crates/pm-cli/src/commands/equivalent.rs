//! `pm equivalent`.

use std::path::{Path, PathBuf};

use pm_inverse::{Comparer, Comparison, Difference, Matrix, Tolerance, Verdict};
use pm_io::read::{Arithmetic, MatrixInput, Typed};
use pm_io::write::{Indices, Numeral};
use pm_types::{InputError, Monitor};
use schemars::JsonSchema;
use serde::Serialize;

use super::matrix::numeral;
use crate::arguments::{ArithmeticFlags, Reading, tolerance};
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[("equivalent", shape::<Report>)];

/// Decide whether two matrices have the same principal minors, in polynomial time
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  pm equivalent a.csv b.csv
  pm minors a.csv | pm matrix | pm equivalent - a.csv")]
pub struct Arguments {
    /// A square matrix; - is standard input
    a: PathBuf,
    /// Another of the same order
    b: PathBuf,
    /// Refuse matrices that are not symmetric; those that are take the graph search anyway
    #[arg(long)]
    symmetric: bool,
    /// The relative difference that float entries may have [default: 1e-9]
    #[arg(long, value_name = "T", value_parser = tolerance, conflicts_with = "exact")]
    tol: Option<Tolerance>,
    /// The seed of the random points
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    arithmetic: ArithmeticFlags,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize, JsonSchema)]
struct Report {
    /// `None` if undecided.
    holds: Option<bool>,
    arithmetic: Arithmetic,
    method: &'static str,
    #[serde(flatten)]
    similarity: Option<SimilarityReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<DifferenceReport>,
}

#[derive(Serialize, JsonSchema)]
struct SimilarityReport {
    diagonal: Vec<Numeral>,
    transposed: bool,
}

#[derive(Serialize, JsonSchema)]
struct DifferenceReport {
    subset: Indices,
    left: Numeral,
    right: Numeral,
}

impl From<&Difference> for DifferenceReport {
    fn from(difference: &Difference) -> Self {
        Self {
            subset: (&difference.subset).into(),
            left: numeral(&difference.left),
            right: numeral(&difference.right),
        }
    }
}

fn typed(input: &MatrixInput, choice: Option<Arithmetic>) -> Result<Matrix, Failure> {
    Ok(match input.typed(choice)? {
        Typed::Exact(a) => Matrix::Exact(a),
        Typed::Real(a) => Matrix::Real(a),
        Typed::Complex(a) => Matrix::Complex(a),
    })
}

/// Calls `$comparer.equivalent` in the one arithmetic that holds both matrices.
macro_rules! compare {
    ($comparer:expr, $a:expr, $b:expr) => {
        match ($a, $b) {
            (Matrix::Exact(a), Matrix::Exact(b)) => $comparer.equivalent(a, b),
            (Matrix::Real(a), Matrix::Real(b)) => $comparer.equivalent(a, b),
            (a, b) => $comparer.equivalent(&a.to_complex(), &b.to_complex()),
        }
    };
}

impl Arguments {
    /// The answer, if both matrices are symmetric and their entries settle it.
    fn by_graph_search(
        &self,
        a: &Matrix,
        b: &Matrix,
        monitor: Monitor,
    ) -> Result<Option<pm_symmetric::Equivalence>, Failure> {
        let comparer = pm_symmetric::Comparer::new().tolerance(self.tolerance()).monitor(monitor);
        match compare!(comparer, a, b) {
            Err(pm_symmetric::Error::Input(InputError::NotSymmetric { .. })) if !self.symmetric => Ok(None),
            // The general route reports the time limit.
            Err(pm_symmetric::Error::Cancelled(_)) => Ok(None),
            // A witness is to hold minors of the matrices as they were given.
            Ok(answer) if answer.symmetrized && !self.symmetric && answer.verdict != Verdict::Holds => {
                Ok(None)
            }
            answer => Ok(Some(answer?).filter(|answer| answer.verdict != Verdict::Undecided)),
        }
    }

    fn tolerance(&self) -> Tolerance {
        self.tol.unwrap_or(Tolerance::RESIDUAL)
    }

    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        if self.a == Path::new("-") && self.b == self.a {
            return Err(Failure::refused("only one of the two matrices can come from standard input"));
        }
        let (left, right) =
            (self.reading.open(&self.a)?.square_matrix()?, self.reading.open(&self.b)?.square_matrix()?);
        let (a, b) = (typed(&left, self.arithmetic.choice())?, typed(&right, self.arithmetic.choice())?);
        let is_exact = matches!((&a, &b), (Matrix::Exact(_), Matrix::Exact(_)));
        let arithmetic = if is_exact && self.tol.is_none() {
            Arithmetic::Exact
        } else {
            self.arithmetic.choice().unwrap_or(Arithmetic::Float)
        };
        let convert = |input: &MatrixInput, matrix: Matrix| match matrix {
            Matrix::Exact(_) if arithmetic == Arithmetic::Float => typed(input, Some(arithmetic)),
            _ => Ok(matrix),
        };
        let (a, b) = (convert(&left, a)?, convert(&right, b)?);

        let mut remarks = Remarks { labels: None, notes: [left.notes, right.notes].concat() };
        if left.labels.is_some() && right.labels.is_some() && left.labels != right.labels {
            remarks.notes.push("The matrices have different labels; they were compared by position.".into());
        }
        remarks.labels = left.labels.or(right.labels);
        if let Some(answer) = self.by_graph_search(&a, &b, context.monitor())? {
            remarks.note_if_symmetrized(answer.symmetrized);
            let signs = answer.diagonal.map(|signs| signs.iter().map(Into::into).collect());
            let report = Report {
                holds: Answer::from(&answer.verdict).holds(),
                arithmetic,
                method: "symmetric",
                similarity: signs.map(|diagonal| SimilarityReport { diagonal, transposed: false }),
                witness: answer.verdict.witness().map(Into::into),
            };
            return context.report(report, &remarks, Answer::from(&answer.verdict));
        }
        let comparer = Comparer::new().tolerance(self.tolerance()).seed(self.seed).monitor(context.monitor());
        let mut report =
            Report { holds: None, arithmetic, method: "time-limit", similarity: None, witness: None };
        let answer = match compare!(comparer, &a, &b).map_err(Failure::from) {
            Err(Failure::TimeLimit) => {
                return context.report(report, &remarks.at_time_limit(), Answer::Undecided);
            }
            answer => answer?,
        };
        report.method = answer.method.name();
        report.similarity = answer.similarity.map(|similarity| SimilarityReport {
            diagonal: similarity.diagonal.iter().map(numeral).collect(),
            transposed: similarity.transposed,
        });
        report.witness = answer.verdict.witness().map(Into::into);
        remarks.notes.extend(match answer.verdict {
            Verdict::Holds if report.similarity.is_none() => {
                Some("The minors agree, but no diagonal similarity was found that joins the matrices.".into())
            }
            Verdict::Undecided => Some(
                "det(A + X) differs, but no minor was found that does by more than the tolerance; --exact settles it."
                    .into(),
            ),
            _ => None,
        });
        if answer.verdict == Verdict::Holds
            && answer.method == Comparison::RandomPoints
            && arithmetic == Arithmetic::Float
        {
            remarks.notes.push("Only the small minors and det(A + X) at random points were compared, which is evidence and no proof.".into());
        }
        let answer = Answer::from(&answer.verdict);
        report.holds = answer.holds();
        context.report(report, &remarks, answer)
    }
}
