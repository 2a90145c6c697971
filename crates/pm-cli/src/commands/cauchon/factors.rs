//! `pm cauchon factor` and `expand`.

use cauchon::{Bidiagonal, Block, Factor, FactorKind, Factorization, RankViolation, Rational, Reducer};
use pm_io::read::{FactorInput, FactorLetter, FactorsInput};
use pm_io::write::{Indices, Numeral, Rows};
use schemars::JsonSchema;
use serde::Serialize;

use crate::arguments::Source;
use crate::commands::MatrixReport;
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] =
    &[("cauchon factor", shape::<Report>), ("cauchon expand", shape::<MatrixReport>)];

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
enum Report {
    Holds { holds: bool, factors: Vec<FactorReport>, bd: Rows },
    Fails { holds: bool, witness: Inequality },
}

#[derive(Serialize, JsonSchema)]
struct FactorReport {
    kind: FactorLetter,
    index: usize,
    value: Numeral,
}

#[derive(Serialize, JsonSchema)]
struct Inequality {
    reason: String,
    earlier: BlockReport,
    later: BlockReport,
}

#[derive(Serialize, JsonSchema)]
struct BlockReport {
    rows: Indices,
    cols: Indices,
    rank: usize,
}

impl From<&Factor<Rational>> for FactorReport {
    fn from(factor: &Factor<Rational>) -> Self {
        let kind = match factor.kind {
            FactorKind::Lower => FactorLetter::L,
            FactorKind::Diagonal => FactorLetter::D,
            FactorKind::Upper => FactorLetter::U,
        };
        Self { kind, index: factor.index + 1, value: (&factor.value).into() }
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
        let report = |block: Block| BlockReport {
            rows: block.rows.collect(),
            cols: block.cols.collect(),
            rank: block.rank,
        };
        Self { reason, earlier: report(earlier), later: report(later) }
    }
}

pub fn factor(source: &Source, reducer: &Reducer, mut context: Context) -> Result<Answer, Failure> {
    let input = source.open()?.square_matrix()?;
    let (report, answer) = match reducer.factor(&input.exact()?)? {
        Factorization::Exists(found) => {
            let factors = found.factors().iter().map(Into::into).collect();
            (Report::Holds { holds: true, factors, bd: Rows::of(&found.bd()) }, Answer::Yes)
        }
        Factorization::Fails(violation) => {
            (Report::Fails { holds: false, witness: violation.into() }, Answer::No)
        }
        other => return Err(Failure::unknown(other)),
    };
    context.divert_unless_yes(answer)?;
    context.report(report, &Remarks::of(&input), answer)
}

pub fn expand(source: &Source, reducer: &Reducer, context: Context) -> Result<Answer, Failure> {
    let (factors, remarks) = match source.open()?.factors()? {
        FactorsInput::Layout(input) => (Bidiagonal::new(&input.exact()?)?.factors(), Remarks::of(&input)),
        FactorsInput::List(list) => {
            let factor = |FactorInput { kind, index, value, .. }| {
                let kind = match kind {
                    FactorLetter::L => FactorKind::Lower,
                    FactorLetter::D => FactorKind::Diagonal,
                    FactorLetter::U => FactorKind::Upper,
                };
                Factor { kind, index, value }
            };
            (list.into_iter().map(factor).collect(), Remarks::default())
        }
    };
    let n = factors.iter().map(|factor| factor.index + 1).max().unwrap_or(0);
    context.report(MatrixReport { matrix: Rows::of(&reducer.product(n, &factors)?) }, &remarks, Answer::Yes)
}
