//! `pm hadamard`.

mod matrices;
mod pivots;
mod spectrum;
mod values;

use hadamard_minors::{Explorer, Hadamard};
use pm_io::read::Document;

use super::schema::Shape;
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[&[Shape]] = &[matrices::SHAPES, values::SHAPES, spectrum::SHAPES, pivots::SHAPES];

/// Hadamard matrices: constructions, possible and actual minors, and pivot patterns
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  pm hadamard build 12 | pm hadamard pivots --all")]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Build(matrices::BuildArguments),
    Normalize(matrices::NormalizeArguments),
    Values(values::ValuesArguments),
    Corner(values::CornerArguments),
    Spectrum(spectrum::Arguments),
    Pivots(pivots::Arguments),
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        match self.command {
            Command::Build(arguments) => arguments.run(context),
            Command::Normalize(arguments) => arguments.run(context),
            Command::Values(arguments) => arguments.run(context),
            Command::Corner(arguments) => arguments.run(context),
            Command::Spectrum(arguments) => arguments.run(context),
            Command::Pivots(arguments) => arguments.run(context),
        }
    }
}

#[derive(Debug, clap::Args)]
struct Patience {
    /// Start even on work that could take days
    #[arg(long)]
    force: bool,
}

impl Patience {
    fn is_granted(&self, context: &Context) -> bool {
        self.force || context.time_limit().is_some()
    }

    fn explorer(&self, context: &Context) -> Explorer {
        Explorer::new().monitor(context.monitor()).patient(self.is_granted(context))
    }
}

fn read(document: &Document) -> Result<(Hadamard, Remarks), Failure> {
    let input = document.sign_matrix()?;
    let h = Hadamard::new(&input.exact()?)
        .map_err(|error| Failure::refused(format!("{}: {error}", document.name())))?;
    Ok((h, Remarks::of(&input)))
}
