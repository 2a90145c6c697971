//! The elementary bidiagonal factors of a matrix, and the matrix from its factors.

use cauchon::{Bidiagonal, Block, Factor, FactorKind, Factorization, RankViolation, Reducer};
use pm_io::read::{Document, FactorInput, FactorLetter, FactorsInput};
use pm_types::{Monitor, Rational};
use schemars::JsonSchema;
use serde::Serialize;

use crate::value::{Index, Indices, MatrixResult, MatrixValue, NumberValue};
use crate::{Answer, Error, Remarks, Report};

#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum FactorResult {
    Holds { holds: bool, factors: Vec<FactorReport>, bd: MatrixValue },
    Fails { holds: bool, witness: Inequality },
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct FactorReport {
    pub kind: FactorLetter,
    pub index: Index,
    pub value: NumberValue,
}

/// Two submatrices whose ranks violate a descending rank condition.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Inequality {
    pub reason: String,
    pub earlier: BlockReport,
    pub later: BlockReport,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct BlockReport {
    pub rows: Indices,
    pub cols: Indices,
    pub rank: usize,
}

impl From<&Factor<Rational>> for FactorReport {
    fn from(factor: &Factor<Rational>) -> Self {
        let kind = match factor.kind {
            FactorKind::Lower => FactorLetter::L,
            FactorKind::Diagonal => FactorLetter::D,
            FactorKind::Upper => FactorLetter::U,
        };
        Self { kind, index: Index(factor.index), value: (&factor.value).into() }
    }
}

impl From<Block> for BlockReport {
    fn from(block: Block) -> Self {
        Self { rows: block.rows.collect(), cols: block.cols.collect(), rank: block.rank }
    }
}

impl From<RankViolation> for Inequality {
    fn from(RankViolation { earlier, later, .. }: RankViolation) -> Self {
        let (name, step) = if earlier.cols == later.cols {
            ("column", "one row down")
        } else {
            ("row", "one column to the right")
        };
        let reason = format!(
            "the {name} descending rank condition fails: {step}, the rank rises from {} to {}",
            earlier.rank, later.rank
        );
        Self { reason, earlier: earlier.into(), later: later.into() }
    }
}

pub fn factor(document: Document, monitor: &Monitor) -> Result<Report<FactorResult>, Error> {
    let input = document.square_matrix()?;
    drop(document);
    let (result, answer) = match Reducer::new().monitor(monitor.clone()).factor(&input.exact()?)? {
        Factorization::Exists(found) => {
            let factors = found.factors().iter().map(Into::into).collect();
            let bd = MatrixValue::Exact(found.bd().to_owned());
            (FactorResult::Holds { holds: true, factors, bd }, Answer::Yes)
        }
        Factorization::Fails(violation) => {
            (FactorResult::Fails { holds: false, witness: violation.into() }, Answer::No)
        }
        other => return Err(Error::unknown(other)),
    };
    Ok(Report { result, remarks: Remarks::from(&input), answer })
}

fn factor_of_input(FactorInput { kind, index, value, .. }: FactorInput) -> Factor<Rational> {
    let kind = match kind {
        FactorLetter::L => FactorKind::Lower,
        FactorLetter::D => FactorKind::Diagonal,
        FactorLetter::U => FactorKind::Upper,
    };
    Factor { kind, index, value }
}

/// The product of the factors, which come as a list or in the layout `bd`.
pub fn expand(document: Document, monitor: &Monitor) -> Result<Report<MatrixResult>, Error> {
    let (factors, remarks) = match document.factors()? {
        FactorsInput::Layout(input) => (Bidiagonal::new(&input.exact()?)?.factors(), Remarks::from(&input)),
        FactorsInput::List(list) => (list.into_iter().map(factor_of_input).collect(), Remarks::default()),
    };
    let n = factors.iter().map(|factor| factor.index + 1).max().unwrap_or(0);
    let matrix = Reducer::new().monitor(monitor.clone()).product(n, &factors)?;
    Ok(Report::done(MatrixResult { matrix: MatrixValue::Exact(matrix) }, remarks))
}
