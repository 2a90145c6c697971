//! What every command runs within: its threads, its monitor and its output.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use pm_commands::{Answer, Drawable, Remarks, Report};
use pm_io::write::{self, Destination, Format};
use pm_types::Monitor;
use serde::Serialize;

use crate::arguments::Common;
use crate::failure::Failure;
use crate::process::{signals, threads};
use crate::progress::Progress;

pub struct Context {
    pub format: Format,
    pub out: Destination,
    common: Common,
    progress: Progress,
}

impl Context {
    /// Opens the output first, so that a bad path costs no computation.
    pub fn start(common: Common) -> Result<Self, Failure> {
        signals::clean_up_when_stopped();
        let progress = Progress::start(!common.quiet, common.time_limit);
        threads::start(common.threads.map(usize::from))?;
        let out = Destination::open(&common.output).map_err(|cause| write_failure(&common.output, cause))?;
        let context = Self { format: common.format()?, out, common, progress };
        if context.format == Format::Npy && context.writes_to_a_terminal() {
            return Err(Failure::refused("NPY is binary; write it to a file with -o FILE.npy"));
        }
        Ok(context)
    }

    pub fn monitor(&self) -> &Monitor {
        &self.progress.monitor
    }

    pub fn writes_to(&self, path: &Path) -> bool {
        path == self.common.output || self.out.replaces(path)
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.common.time_limit
    }

    pub fn require_text_format(&self) -> Result<(), Failure> {
        match self.format {
            Format::Npy => {
                Err(Failure::refused("NPY holds an array, and this result has none; write JSON, text or CSV"))
            }
            _ => Ok(()),
        }
    }

    pub fn require_json_shard(&self) -> Result<(), Failure> {
        match self.format {
            Format::Json => Ok(()),
            _ => Err(Failure::refused(
                "a shard is JSON, or NPY for a list of minors; choose the format in `pm merge`",
            )),
        }
    }

    fn writes_to_a_terminal(&self) -> bool {
        self.out.replaces(Path::new("-")) && io::stdout().is_terminal()
    }

    /// Hides the progress bar if the result goes to the same terminal.
    pub fn before_streaming(&self) {
        if self.writes_to_a_terminal() {
            self.progress.hide();
        }
    }

    /// Fails now, before any computation, if the picture could not be written later.
    pub fn prepare_picture(&self, path: Option<&Path>) -> Result<(), Failure> {
        let Some(path) = path else { return Ok(()) };
        if self.writes_to(path) {
            return Err(Failure::refused(
                "the picture and the result cannot go to the same place; give --svg or -o another file",
            ));
        }
        // Opening a pipe twice would end its reader.
        let is_special = path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
        if is_special {
            Ok(())
        } else {
            Destination::open(path).map(drop).map_err(|cause| write_failure(path, cause))
        }
    }

    /// Writes the picture of `subject` to its own file, if one was asked for and there is something to draw.
    pub fn draw(&self, path: Option<&Path>, subject: &dyn Drawable) -> Result<(), Failure> {
        let Some(path) = path else { return Ok(()) };
        let Some(picture) = subject.picture()? else { return Ok(()) };
        self.prepare_picture(Some(path))?;
        let written = Destination::open(path)
            .and_then(|mut out| picture.write_svg(&mut out).and_then(|()| out.finish()));
        match written.map_err(|cause| write_failure(path, cause)) {
            // A reader that has seen enough of the picture changes neither the result nor the exit code.
            Err(failure) if failure.is_closed_pipe() => Ok(()),
            written => written,
        }
    }

    pub fn write(&mut self, write: impl FnOnce(&mut Destination) -> io::Result<()>) -> Result<(), Failure> {
        write(&mut self.out).map_err(|cause| self.failure(cause))
    }

    pub fn failure(&self, cause: io::Error) -> Failure {
        write_failure(&self.common.output, cause)
    }

    /// Writes the report, and gives its answer even if the reader has closed the pipe.
    pub fn report(mut self, report: &Report<impl Serialize>) -> Result<Answer, Failure> {
        self.progress.hide();
        let format = self.format;
        let written = self.write(|out| write::report(out, format, report));
        match written.and_then(|()| self.finish(&report.remarks)) {
            Err(failure) if !failure.is_closed_pipe() => Err(failure),
            _ => Ok(report.answer),
        }
    }

    /// As [`report`](Self::report), for a result that has a matrix only if its answer is yes.
    ///
    /// With no matrix for CSV or NPY, it goes to standard output as JSON and leaves the file alone.
    pub fn report_matrix_if_found(mut self, report: &Report<impl Serialize>) -> Result<Answer, Failure> {
        if report.answer != Answer::Yes && matches!(self.format, Format::Npy | Format::Csv) {
            self.common.output = "-".into();
            self.format = Format::Json;
            self.out = Destination::open(&self.common.output).map_err(|cause| self.failure(cause))?;
        }
        self.report(report)
    }

    /// Completes the output, and shows the notes that its format cannot hold.
    pub fn finish(self, remarks: &Remarks) -> Result<Answer, Failure> {
        self.progress.hide();
        self.out.finish().map_err(|cause| write_failure(&self.common.output, cause))?;
        if !self.format.holds_notes() && !self.common.quiet {
            // The result is complete whether or not these can be shown.
            let _ = remarks.notes.iter().try_for_each(|note| writeln!(io::stderr(), "note: {note}"));
        }
        Ok(Answer::Yes)
    }
}

fn write_failure(path: &Path, cause: io::Error) -> Failure {
    let name = if path == Path::new("-") { "to standard output".into() } else { path.display().to_string() };
    Failure::Write { name, cause }
}
