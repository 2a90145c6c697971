//! `pm schema`.

use std::io::Write;

use pm_commands::schema::schema;
use pm_commands::{Answer, Remarks};
use pm_io::write::Format;

use crate::context::Context;
use crate::failure::Failure;

/// Give the JSON Schema of a command's result
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  pm schema minors\n  pm schema dpp learn")]
pub struct Arguments {
    /// The command, as it is typed after pm
    #[arg(required = true)]
    command: Vec<String>,
}

impl Arguments {
    pub fn run(self, mut context: Context) -> Result<Answer, Failure> {
        if context.format != Format::Json {
            return Err(Failure::refused("a schema is JSON; leave out --format"));
        }
        let schema = schema(&self.command)?;
        context.write(|out| writeln!(out, "{schema:#}"))?;
        context.finish(&Remarks::default())
    }
}
