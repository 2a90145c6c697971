//! `pm hadamard build` and `normalize`.

use std::path::{Path, PathBuf};

use hadamard_minors::{Built, Error, Hadamard};
use pm_io::write::Rows;
use pm_io::write::svg::{Grid, Shade};
use schemars::JsonSchema;
use serde::Serialize;

use crate::arguments::Source;
use crate::commands::MatrixReport;
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] =
    &[("hadamard build", shape::<Report>), ("hadamard normalize", shape::<MatrixReport>)];

fn draw(h: &Hadamard, path: Option<&Path>, context: &Context) -> Result<(), Failure> {
    let entries = h.matrix();
    let negative =
        entries.indexed_iter().filter(|&(_, &sign)| sign < 0).map(|((i, j), _)| ([i, j], Shade::BLACK));
    context.draw(path, |out| {
        Grid::new(h.n(), h.n(), "A Hadamard matrix: white for 1, black for −1").filled(negative).write(out)
    })
}

/// Build a Hadamard matrix by the constructions of Sylvester and Paley and their Kronecker products
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  pm hadamard build 20 --svg h20.svg")]
pub struct BuildArguments {
    /// The order
    n: usize,
    /// Draw the matrix
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

#[derive(Serialize, JsonSchema)]
#[serde(tag = "status", rename_all = "kebab-case")]
enum Report {
    Built { matrix: Rows, construction: String },
    Impossible { witness: Impossibility },
    NotFound,
}

#[derive(Serialize, JsonSchema)]
struct Impossibility {
    reason: String,
}

impl BuildArguments {
    pub fn run(self, mut context: Context) -> Result<Answer, Failure> {
        let mut remarks = Remarks::default();
        let (report, answer) = match hadamard_minors::build(self.n)? {
            Built::Matrix(h, construction) => {
                draw(&h, self.svg.as_deref(), &context)?;
                (
                    Report::Built { matrix: Rows::of(&h.matrix()), construction: construction.to_string() },
                    Answer::Yes,
                )
            }
            Built::Impossible => (
                Report::Impossible {
                    witness: Impossibility { reason: Error::ImpossibleOrder { n: self.n }.to_string() },
                },
                Answer::No,
            ),
            _ => {
                remarks.notes.push("Neither Sylvester's construction, nor Paley's, nor a Kronecker product reaches this order.".into());
                (Report::NotFound, Answer::Undecided)
            }
        };
        context.divert_unless_yes(answer)?;
        context.report(report, &remarks, answer)
    }
}

/// Negate rows and columns so that the first of each is all ones
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  printf -- '-+\\n++\\n' | pm hadamard normalize")]
pub struct NormalizeArguments {
    /// Draw the result
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
}

impl NormalizeArguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        let (h, remarks) = super::read(&self.source.open()?)?;
        let h = h.normalized();
        draw(&h, self.svg.as_deref(), &context)?;
        context.report(MatrixReport { matrix: Rows::of(&h.matrix()) }, &remarks, Answer::Yes)
    }
}
