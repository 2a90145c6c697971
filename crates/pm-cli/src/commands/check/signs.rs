//! The classes that a sign pattern defines.

use pm_types::InputError;
use sign_inertia::{Error, Singularity, Term, TermConflict, Verdict, ZeroBlock};

use super::witness::{TermReport, WitnessReport};
use super::{Arguments, Finding};
use crate::commands::inertia::{decider, pattern};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

impl From<&ZeroBlock> for WitnessReport {
    fn from(block: &ZeroBlock) -> Self {
        let reason = "these rows and columns meet in zeros only, so the determinant has no nonzero term";
        Self::ZeroBlock { reason, zero_rows: (&block.rows).into(), zero_cols: (&block.cols).into() }
    }
}

fn finding<W>(verdict: &Verdict<W>, explain: impl Fn(&W) -> WitnessReport) -> Result<Finding, Failure> {
    match Answer::from(verdict) {
        Answer::Undecided => Err(Failure::TimeLimit),
        answer => Ok(Finding {
            answer,
            method: "signs",
            witness: verdict.witness().map(explain),
            within_rounding: false,
        }),
    }
}

fn read(arguments: &Arguments, remarks: &mut Remarks) -> Result<pm_io::read::SparseInput, Failure> {
    arguments.refuse_tolerance()?;
    let input = arguments.source.open()?.sign_pattern()?;
    *remarks = Remarks { labels: input.labels.clone(), notes: input.notes.clone() };
    Ok(input)
}

pub fn sign_nonsingular(
    arguments: &Arguments,
    context: &Context,
    remarks: &mut Remarks,
) -> Result<Finding, Failure> {
    let pattern = match pattern(&read(arguments, remarks)?, remarks)? {
        Err(error @ Error::Input(InputError::NotSymmetric { row, col })) => {
            return finding(&Verdict::Fails(()), |()| {
                WitnessReport::not_symmetric(error.to_string(), row, col)
            });
        }
        pattern => pattern?,
    };
    finding(&decider(context).sign_nonsingular(&pattern), |singularity| match singularity {
        Singularity::ZeroBlock(block) => block.into(),
        Singularity::TwoInertias(witnesses) => WitnessReport::TwoInertias {
            reason: "these matrices have different inertias, so one on the segment between them is singular",
            witnesses: witnesses.each_ref().map(Into::into),
        },
        other => WitnessReport::Other { reason: format!("{other:?}") },
    })
}

pub fn equisignum(
    arguments: &Arguments,
    context: &Context,
    remarks: &mut Remarks,
) -> Result<Finding, Failure> {
    let report = |term: &Term| TermReport {
        permutation: term.cols.iter().copied().collect(),
        sign: (&term.sign).into(),
    };
    finding(&decider(context).equisignum(&read(arguments, remarks)?.signs()?)?, |conflict| match conflict {
        TermConflict::ZeroBlock(block) => block.into(),
        TermConflict::OppositeTerms(terms) => WitnessReport::Terms {
            reason: "these terms of the determinant have opposite signs",
            terms: terms.each_ref().map(report),
        },
        other => WitnessReport::Other { reason: format!("{other:?}") },
    })
}
