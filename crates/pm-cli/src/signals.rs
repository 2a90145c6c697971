//! Leaves no temporary file behind when the run is stopped from outside.

use std::io;
use std::path::PathBuf;

#[cfg(unix)]
pub fn remove_when_stopped(temporary: PathBuf) -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
    let watch = move || {
        // With SIGXFSZ caught, a write past the limit on file sizes fails like any other.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _ = std::fs::remove_file(temporary);
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

#[cfg(not(unix))]
pub fn remove_when_stopped(_: PathBuf) -> io::Result<()> {
    Ok(())
}
