//! `pm check`.

use std::path::PathBuf;

use clap::ValueEnum;
use pm_core::Tolerance;
use pm_core::classes::{Checker, Class, Decision, Witness};
use pm_io::read::{Arithmetic, Content, MinorList, Typed};
use pm_io::write::{Indices, Numeral};
use pm_types::{Minor, Rational};
use serde::Serialize;

use crate::arguments::{Reading, tolerance};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

/// Decide exactly whether a matrix is in a class, with a witness if not
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo '[[1,2],[2,1]]' | pm check psd
  pm check psd covariance.csv --tol 1e-12
  pm minors a.json | pm check gkk")]
pub struct Arguments {
    /// The class
    #[arg(value_enum, ignore_case = true)]
    class: ClassName,
    /// A square matrix, or for p, p0 and gkk all its minors; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Let the matrix pass if it does with each diagonal entry larger by this share
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tol: Option<Tolerance>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Debug, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
enum ClassName {
    /// Every principal minor is positive
    P,
    /// No principal minor is negative
    P0,
    /// P, and the Hadamard-Fischer inequalities hold
    Gkk,
    /// Symmetric positive definite
    Pd,
    /// Symmetric positive semidefinite
    Psd,
    /// A nonsingular M-matrix
    M,
}

#[derive(Serialize)]
struct Report {
    class: ClassName,
    /// `None` if undecided.
    holds: Option<bool>,
    method: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<WitnessReport>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum WitnessReport {
    Minor {
        rows: Indices,
        cols: Indices,
        value: Numeral,
        #[serde(skip_serializing_if = "Option::is_none")]
        reason: Option<String>,
    },
    Entries {
        reason: String,
        entries: [Indices; 2],
    },
    Inequality {
        reason: String,
        subset: Indices,
        pair: Indices,
        left: Numeral,
        right: Numeral,
    },
    Other {
        reason: String,
    },
}

impl From<&Witness> for WitnessReport {
    fn from(witness: &Witness) -> Self {
        let of_minor = |minor: &Minor<Rational>, reason| Self::Minor {
            rows: (&minor.rows).into(),
            cols: (&minor.cols).into(),
            value: (&minor.value).into(),
            reason,
        };
        let reason = witness.to_string();
        match witness {
            Witness::Minor(minor) => of_minor(minor, None),
            Witness::PositiveEntry(entry) => of_minor(entry, Some(reason)),
            &Witness::NotSymmetric { row, col } => {
                Self::Entries { reason, entries: [[row, col], [col, row]].map(Indices::from_iter) }
            }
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

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        let mut remarks = Remarks::default();
        let decision = match self.decide(&context, &mut remarks) {
            Err(Failure::TimeLimit) => {
                let report = Report { class: self.class, holds: None, method: "time-limit", witness: None };
                return context.report(report, &remarks.at_time_limit(), Answer::Undecided);
            }
            decision => decision?,
        };
        let answer = Answer::from(&decision.verdict);
        let holds = answer.holds();
        let notes = [
            (
                decision.symmetrized,
                "The matrix is symmetric only up to rounding, so its symmetric part was tested.",
            ),
            (
                decision.within_rounding,
                "It fails only by an amount that rounding could explain; with --tol 1e-12 it passes.",
            ),
            (
                self.tol.is_some() && answer == Answer::Yes,
                "It holds to within the tolerance, and perhaps not exactly.",
            ),
            (
                holds.is_none(),
                "No shortcut applies, and an irreducible block is past the limit of order 63 for a walk of all minors.",
            ),
        ];
        remarks.notes.extend(notes.into_iter().filter(|&(applies, _)| applies).map(|(_, note)| note.into()));
        let report = Report {
            class: self.class,
            holds,
            method: decision.method.name(),
            witness: decision.verdict.witness().map(Into::into),
        };
        context.report(report, &remarks, answer)
    }

    fn decide(&self, context: &Context, remarks: &mut Remarks) -> Result<Decision, Failure> {
        let class = match self.class {
            ClassName::P => Class::P,
            ClassName::P0 => Class::P0,
            ClassName::Gkk => Class::Gkk,
            ClassName::Pd => Class::PositiveDefinite,
            ClassName::Psd => Class::PositiveSemidefinite,
            ClassName::M => Class::M,
        };
        let checker =
            self.tol.into_iter().fold(Checker::new().monitor(context.monitor()), Checker::tolerance);
        let document = self.reading.open(&self.file)?;
        let content = match class {
            Class::P | Class::P0 | Class::Gkk => document.matrix_or_minors()?,
            _ => Content::Matrix(document.square_matrix()?),
        };
        match content {
            Content::Matrix(input) => {
                let a = input.exact_complex();
                *remarks = Remarks { labels: input.labels, notes: input.notes };
                Ok(checker.check_complex(class, &a)?)
            }
            Content::Minors(input) => {
                let Typed::Exact(MinorList::All(minors)) = input.typed(Some(Arithmetic::Exact))? else {
                    return Err(Failure::refused(
                        "a class needs all 2ⁿ−1 minors, and this is a selection; give the matrix instead",
                    ));
                };
                *remarks = Remarks { labels: input.labels, notes: input.notes };
                Ok(checker.check_minors(class, &minors)?)
            }
        }
    }
}
