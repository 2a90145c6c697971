//! The classes that principal minors define.

use pm_core::classes::{Checker, Class, Decision, Witness};
use pm_io::read::{Arithmetic, Content, MinorList, Typed};
use pm_io::write::Indices;

use super::witness::WitnessReport;
use super::{Arguments, Finding};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

impl From<&Witness> for WitnessReport {
    fn from(witness: &Witness) -> Self {
        let reason = witness.to_string();
        match witness {
            Witness::Minor(minor) => Self::minor(minor, None),
            Witness::PositiveEntry(entry) => Self::minor(entry, Some(reason)),
            &Witness::NotSymmetric { row, col } => Self::not_symmetric(reason, row, col),
            Witness::Inequality { subset, pair, left, right } => Self::Inequality {
                reason,
                subset: subset.into(),
                pair: Indices::from_iter(*pair),
                left: left.into(),
                right: right.into(),
            },
            _ => Self::Other { reason },
        }
    }
}

pub fn checker(arguments: &Arguments, context: &Context) -> Checker {
    arguments.tol.into_iter().fold(Checker::new().monitor(context.monitor()), Checker::tolerance)
}

pub fn decide(
    class: Class,
    arguments: &Arguments,
    context: &Context,
    remarks: &mut Remarks,
) -> Result<Finding, Failure> {
    let checker = checker(arguments, context);
    let document = arguments.source.open()?;
    let content = match class {
        Class::P | Class::P0 | Class::Gkk => document.matrix_or_minors()?,
        _ => Content::Matrix(document.square_matrix()?),
    };
    let decision = match content {
        Content::Matrix(input) => {
            *remarks = Remarks::of(&input);
            checker.check_complex(class, &input.exact_complex())?
        }
        Content::Minors(input) => {
            let Typed::Exact(MinorList::All(minors)) = input.typed(Some(Arithmetic::Exact))? else {
                return Err(Failure::refused(
                    "a class needs all 2ⁿ−1 minors, and this is a selection; give the matrix instead",
                ));
            };
            let are_floats = matches!(input.typed(None), Ok(Typed::Real(_)));
            *remarks = Remarks { labels: input.labels, notes: input.notes };
            let decision = checker.check_minors(class, &minors)?;
            if are_floats && decision.verdict == pm_types::Verdict::Holds {
                remarks.notes.push("This is about the minors as they are rounded, and rounding can lift a zero; check the matrix itself to be sure.".into());
            }
            decision
        }
    };
    Ok(finding(&decision, remarks))
}

pub fn finding(decision: &Decision, remarks: &mut Remarks) -> Finding {
    let answer = Answer::from(&decision.verdict);
    remarks.note_if_symmetrized(decision.symmetrized);
    if answer == Answer::Undecided {
        let past_the_limit = "No shortcut applies, and an irreducible component is past the limit of order 63 for enumerating all minors.";
        let within_reach =
            "The matrix fails, but another within the tolerance might not; a smaller --tol may decide it.";
        remarks
            .notes
            .push(if decision.is_open_within_tolerance { within_reach } else { past_the_limit }.into());
    }
    Finding {
        answer,
        method: decision.method.name(),
        witness: decision.verdict.witness().map(Into::into),
        within_rounding: decision.within_rounding,
    }
}
