//! The process as a whole: its threads, and the ways in which it can be ended from outside.

pub mod backstop;
pub mod memory;
pub mod signals;
pub mod threads;

use std::fmt;
use std::io::Write;

/// Ends the process from any thread, with no temporary file left. It allocates nothing for the message.
fn end(code: u8, message: fmt::Arguments<'_>) -> ! {
    pm_io::write::abandon_unfinished_files();
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(std::io::stderr(), "error: {message}");
    std::process::exit(code.into())
}
