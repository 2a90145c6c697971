//! `equivalent`: whether two matrices have the same principal minors.

use pm_inverse::{Comparison, Difference, Matrix};
use pm_io::read::{Arithmetic, MatrixInput, Typed};
use pm_types::{InputError, Monitor, Tolerance, Verdict};
use schemars::JsonSchema;
use serde::Serialize;

use crate::value::{Indices, NumberValue};
use crate::{Answer, Error, Remarks, Report};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Whether to refuse matrices that are not symmetric.
    pub symmetric: bool,
    /// The relative difference that float entries may have. Giving one selects floats.
    pub tolerance: Option<Tolerance>,
    pub seed: u64,
    pub arithmetic: Option<Arithmetic>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct EquivalenceResult {
    /// Null if undecided.
    pub holds: Option<bool>,
    pub arithmetic: Arithmetic,
    pub method: &'static str,
    #[serde(flatten)]
    pub similarity: Option<SimilarityReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<DifferenceReport>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct SimilarityReport {
    pub diagonal: Vec<NumberValue>,
    pub transposed: bool,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct DifferenceReport {
    pub subset: Indices,
    pub left: NumberValue,
    pub right: NumberValue,
}

impl From<&Difference> for DifferenceReport {
    fn from(difference: &Difference) -> Self {
        Self {
            subset: (&difference.subset).into(),
            left: (&difference.left).into(),
            right: (&difference.right).into(),
        }
    }
}

/// What either route finds.
struct Finding {
    verdict: Verdict<Difference>,
    method: &'static str,
    similarity: Option<SimilarityReport>,
}

pub fn equivalent(
    inputs: [MatrixInput; 2],
    options: &Options,
    monitor: &Monitor,
) -> Result<Report<EquivalenceResult>, Error> {
    let pair = Pair::in_one_arithmetic(&inputs, options)?;
    let mut remarks = joint_remarks(&inputs);
    drop(inputs);
    let finding = match pair.by_graph_search(monitor, &mut remarks)? {
        Some(finding) => finding,
        None => pair.in_general(monitor, &mut remarks)?,
    };
    let answer = Answer::from(&finding.verdict);
    let result = EquivalenceResult {
        holds: answer.holds(),
        arithmetic: pair.arithmetic,
        method: finding.method,
        similarity: finding.similarity,
        witness: finding.verdict.witness().map(Into::into),
    };
    Ok(Report { result, remarks, answer })
}

fn joint_remarks([left, right]: &[MatrixInput; 2]) -> Remarks {
    let mut remarks = Remarks {
        labels: left.labels.clone().or_else(|| right.labels.clone()),
        notes: [left.messages(), right.messages()].concat(),
    };
    if left.labels.is_some() && right.labels.is_some() && left.labels != right.labels {
        remarks.note("The matrices have different labels; they were compared by position.");
    }
    remarks
}

fn typed(input: &MatrixInput, choice: Option<Arithmetic>) -> Result<Matrix, Error> {
    Ok(match input.typed(choice)? {
        Typed::Exact(a) => Matrix::Exact(a),
        Typed::Real(a) => Matrix::Real(a),
        Typed::Complex(a) => Matrix::Complex(a),
    })
}

/// Calls `$comparer.equivalent` in the one arithmetic that holds both matrices.
macro_rules! compare {
    ($comparer:expr, $pair:expr) => {
        match (&$pair.a, &$pair.b) {
            (Matrix::Exact(a), Matrix::Exact(b)) => $comparer.equivalent(a, b),
            (Matrix::Real(a), Matrix::Real(b)) => $comparer.equivalent(a, b),
            (a, b) => $comparer.equivalent(&a.to_complex(), &b.to_complex()),
        }
    };
}

struct Pair<'a> {
    a: Matrix,
    b: Matrix,
    arithmetic: Arithmetic,
    options: &'a Options,
}

impl<'a> Pair<'a> {
    /// The comparison is exact only if both matrices are, and no tolerance is given.
    fn in_one_arithmetic([left, right]: &[MatrixInput; 2], options: &'a Options) -> Result<Self, Error> {
        let a = typed(left, options.arithmetic)?;
        let b = typed(right, options.arithmetic)?;
        let are_exact = matches!((&a, &b), (Matrix::Exact(_), Matrix::Exact(_)));
        let arithmetic = if are_exact && options.tolerance.is_none() {
            Arithmetic::Exact
        } else {
            options.arithmetic.unwrap_or(Arithmetic::Float)
        };
        let convert = |input: &MatrixInput, matrix: Matrix| match matrix {
            Matrix::Exact(_) if arithmetic == Arithmetic::Float => typed(input, Some(arithmetic)),
            _ => Ok(matrix),
        };
        Ok(Self { a: convert(left, a)?, b: convert(right, b)?, arithmetic, options })
    }

    fn tolerance(&self) -> Tolerance {
        self.options.tolerance.unwrap_or(Tolerance::RESIDUAL)
    }

    /// The finding, if both matrices are symmetric and their entries settle it.
    fn by_graph_search(&self, monitor: &Monitor, remarks: &mut Remarks) -> Result<Option<Finding>, Error> {
        let comparer = pm_symmetric::Comparer::new().tolerance(self.tolerance()).monitor(monitor.clone());
        let may_be_general = !self.options.symmetric;
        let found = match compare!(comparer, self) {
            Err(pm_symmetric::Error::Input(InputError::NotSymmetric { .. })) if may_be_general => {
                return Ok(None);
            }
            // The general route reports the time limit.
            Err(pm_symmetric::Error::Cancelled(_)) => return Ok(None),
            found => found?,
        };
        // A witness must hold minors of the matrices as they were given, not of their symmetric parts.
        let has_foreign_witness = found.symmetrized && may_be_general && found.verdict != Verdict::Holds;
        if has_foreign_witness || found.verdict == Verdict::Undecided {
            return Ok(None);
        }
        remarks.note_if_symmetrized(found.symmetrized);
        let similarity = found.diagonal.map(|signs| SimilarityReport {
            diagonal: signs.iter().map(Into::into).collect(),
            transposed: false,
        });
        Ok(Some(Finding { verdict: found.verdict, method: "symmetric", similarity }))
    }

    fn in_general(&self, monitor: &Monitor, remarks: &mut Remarks) -> Result<Finding, Error> {
        let comparer = pm_inverse::Comparer::new()
            .tolerance(self.tolerance())
            .seed(self.options.seed)
            .monitor(monitor.clone());
        let found = match compare!(comparer, self) {
            Err(pm_inverse::Error::Cancelled(_)) => {
                remarks.note_time_limit();
                return Ok(Finding { verdict: Verdict::Undecided, method: "time-limit", similarity: None });
            }
            found => found?,
        };
        let holds = found.verdict == Verdict::Holds;
        if holds && found.similarity.is_none() {
            remarks.note("The minors agree, but no diagonal similarity was found that joins the matrices.");
        }
        if holds && found.method == Comparison::RandomPoints && self.arithmetic == Arithmetic::Float {
            remarks.note(
                "Only the small minors and det(A + X) at random points were compared, which is evidence and no proof.",
            );
        }
        if found.verdict == Verdict::Undecided {
            remarks.note(
                "det(A + X) differs, but no minor was found that does by more than the tolerance; {--exact} settles it.",
            );
        }
        let similarity = found.similarity.map(|similarity| SimilarityReport {
            diagonal: similarity.diagonal.into_iter().map(NumberValue).collect(),
            transposed: similarity.transposed,
        });
        Ok(Finding { verdict: found.verdict, method: found.method.name(), similarity })
    }
}
