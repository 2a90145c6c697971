//! `pm completions` and the man pages, both made from the definition of the arguments.

use std::io::Write;
use std::path::PathBuf;

use clap::CommandFactory;

use crate::Cli;
use crate::context::Context;
use crate::failure::{Answer, Failure};

/// Print the script that lets a shell complete the commands and flags of pm
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  pm completions bash > ~/.local/share/bash-completion/completions/pm
  pm completions fish > ~/.config/fish/completions/pm.fish")]
pub struct CompletionsArguments {
    /// The shell
    #[arg(value_enum)]
    shell: clap_complete::Shell,
}

impl CompletionsArguments {
    pub fn run(self, mut context: Context) -> Result<Answer, Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "pm", &mut script);
        context.write(|out| out.write_all(&script))?;
        context.finish(&Default::default()).map(|()| Answer::Yes)
    }
}

/// Write a man page for each command
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  pm man-pages ~/.local/share/man/man1")]
pub struct ManPagesArguments {
    /// The folder for the pages
    folder: PathBuf,
}

impl ManPagesArguments {
    pub fn run(self) -> Result<Answer, Failure> {
        // A page is read on other machines, so it names no instructions.
        let command = Cli::command().version(env!("CARGO_PKG_VERSION"));
        let written = std::fs::create_dir_all(&self.folder)
            .and_then(|()| clap_mangen::generate_to(command, &self.folder));
        written
            .map(|()| Answer::Yes)
            .map_err(|cause| Failure::Write { name: self.folder.display().to_string(), cause })
    }
}
