//! `pm inertia`.

use std::path::PathBuf;

use clap::ValueEnum;
use pm_io::read::SparseInput;
use pm_io::write::svg::{Grid, Shade};
use pm_io::write::{Indices, RowsOrEntries};
use pm_types::InputError;
use schemars::JsonSchema;
use serde::Serialize;
use sign_inertia::{Decider, Decision, Error, Inertia, Method, Sign, SignPattern, Subset, Witness};

use crate::arguments::Source;
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[("inertia", shape::<Report>)];

/// Decide whether the signs of a symmetric matrix determine its inertia
#[derive(Debug, clap::Args)]
#[command(after_help = "The search ends undecided after 60 seconds, unless --time-limit says otherwise.

Examples:
  printf '+0+\\n0++\\n++0\\n' | pm inertia
  pm inertia kkt.mtx --numeric")]
pub struct Arguments {
    /// Skip the test; the result is wrong for some matrices unless the pattern is sign-nonsingular
    #[arg(long)]
    assume_nonsingular: bool,
    /// How to read the inertia off the signs
    #[arg(long, value_enum, default_value = "matching")]
    method: MethodName,
    /// Give the exact inertia of the actual values instead
    #[arg(long, conflicts_with_all = ["assume_nonsingular", "method"])]
    numeric: bool,
    /// Draw the pattern, with a maximum matching marked
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MethodName {
    /// From any perfect matching
    Matching,
    /// By Figure 3 of Kakimura and Iwata (2004), with a nested sequence
    Paper,
}

#[derive(Serialize, JsonSchema)]
struct Report {
    #[serde(flatten)]
    status: Status,
    n: usize,
    term_rank: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    sequence: Option<Vec<Indices>>,
}

#[derive(Serialize, JsonSchema)]
#[serde(tag = "status", rename_all = "kebab-case")]
enum Status {
    Determined { inertia: Counts, method: &'static str, reason: String },
    NotDetermined { witnesses: [WitnessMatrix; 2] },
    Undecided { attainable: Counts },
    Assumed { inertia: Counts, method: &'static str },
    Numeric { inertia: Counts },
}

#[derive(Serialize, JsonSchema)]
struct Counts {
    positive: usize,
    negative: usize,
    zero: usize,
}

impl From<Inertia> for Counts {
    fn from(Inertia { positive, negative, zero }: Inertia) -> Self {
        Self { positive, negative, zero }
    }
}

#[derive(Serialize, JsonSchema)]
pub struct WitnessMatrix {
    matrix: RowsOrEntries,
    inertia: Counts,
}

impl From<&Witness> for WitnessMatrix {
    fn from(witness: &Witness) -> Self {
        Self { matrix: (&witness.matrix).into(), inertia: witness.inertia.into() }
    }
}

pub fn decider(context: &Context) -> Decider {
    context.time_limit().into_iter().fold(Decider::new().monitor(context.monitor()), Decider::time_limit)
}

/// The signs, or those of the symmetric part if they differ by rounding alone.
pub fn pattern(input: &SparseInput, remarks: &mut Remarks) -> Result<Result<SignPattern, Error>, Failure> {
    Ok(match SignPattern::from_sparse(&input.signs()?) {
        Err(lopsided @ Error::Input(InputError::NotSymmetric { .. })) => {
            let part = sign_inertia::symmetric_part(&input.exact()?);
            remarks.note_if_symmetrized(part.is_ok());
            part.map_or(Err(lopsided), |part| SignPattern::from_sparse(&part))
        }
        other => other,
    })
}

fn picture(pattern: &SignPattern) -> Grid {
    let shade = |sign: Sign| if sign == Sign::Positive { Shade::POSITIVE } else { Shade::NEGATIVE };
    Grid::new(
        pattern.n(),
        pattern.n(),
        "A sign pattern: red for +, blue for −, and dots on a maximum matching",
    )
    .filled(pattern.entries().map(|(place, sign)| (place, shade(sign))))
    .marked(pattern.matching())
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        context.prepare_picture(self.svg.as_deref())?;
        let input = if self.numeric {
            self.source.open()?.sparse_matrix()?
        } else {
            self.source.open()?.sign_pattern()?
        };
        let (decider, mut remarks) =
            (decider(&context), Remarks { labels: input.labels.clone(), notes: input.notes.clone() });
        let (pattern, status, sequence) = if self.numeric {
            let given = input.exact()?;
            let a = sign_inertia::symmetric_part(&given)?;
            remarks.note_if_symmetrized(
                given.entries().iter().any(|(place, entry)| a.get(*place) != Some(entry)),
            );
            (SignPattern::from_sparse(&a)?, Status::Numeric { inertia: decider.numeric(&a)?.into() }, None)
        } else {
            let pattern = pattern(&input, &mut remarks)??;
            drop(input);
            let (status, sequence) = self.by_signs(&pattern, &decider, &mut remarks.notes)?;
            (pattern, status, sequence)
        };
        context.draw(self.svg.as_deref(), |out| picture(&pattern).write(out))?;
        let answer = match status {
            Status::NotDetermined { .. } => Answer::No,
            Status::Undecided { .. } => Answer::Undecided,
            _ => Answer::Yes,
        };
        let sequence = sequence.map(|steps| steps.iter().map(Into::into).collect());
        let remarks = if answer == Answer::Undecided { remarks.at_time_limit() } else { remarks };
        context.report(
            Report { status, n: pattern.n(), term_rank: pattern.term_rank(), sequence },
            &remarks,
            answer,
        )
    }

    fn by_signs(
        &self,
        pattern: &SignPattern,
        decider: &Decider,
        notes: &mut Vec<String>,
    ) -> Result<(Status, Option<Vec<Subset>>), Failure> {
        let method = match self.method {
            MethodName::Matching => Method::Matching,
            MethodName::Paper => Method::Paper,
        };
        if self.assume_nonsingular {
            let assumed = decider.assume_nonsingular(pattern, method)?;
            notes.push(
                "Some matrix with these signs has this inertia; that all do was assumed, not tested.".into(),
            );
            return Ok((
                Status::Assumed { inertia: assumed.inertia.into(), method: method.name() },
                assumed.sequence,
            ));
        }
        Ok(match decider.decide(pattern) {
            Decision::Determined { inertia, reason, .. } => {
                let sequence = (method == Method::Paper).then(|| decider.admissible_sequence(pattern));
                if sequence == Some(None) {
                    notes.push(
                        "There is no `sequence`: the pattern is singular, or none was found in time.".into(),
                    );
                }
                (
                    Status::Determined {
                        inertia: inertia.into(),
                        method: reason.name(),
                        reason: reason.to_string(),
                    },
                    sequence.flatten(),
                )
            }
            Decision::NotDetermined { witnesses, .. } => {
                (Status::NotDetermined { witnesses: witnesses.each_ref().map(Into::into) }, None)
            }
            Decision::Undecided { attainable, .. } => {
                (Status::Undecided { attainable: attainable.into() }, None)
            }
            other => return Err(Failure::unknown(other)),
        })
    }
}
