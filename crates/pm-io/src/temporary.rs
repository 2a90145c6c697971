//! Temporary files.

use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// How many random names are tried before a collision is reported as an error.
const MAX_ATTEMPTS: u32 = 100;

/// Creates a file `.pm-XXXXXXXX.part` in `folder`, with random digits for the Xs. It never opens an existing
/// file and never follows a link, so `folder` may be shared with other users.
pub(crate) fn create_in(folder: &Path, options: &mut OpenOptions) -> io::Result<(File, PathBuf)> {
    let random = RandomState::new();
    for attempt in 0..MAX_ATTEMPTS {
        let path = folder.join(format!(".pm-{:08x}.part", random.hash_one(attempt) as u32));
        match options.write(true).create_new(true).open(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            result => return Ok((result?, path)),
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}

/// Creates a private file in the system's temporary folder and removes its name at once, so that the system
/// frees it however the process ends.
pub(crate) fn create_unnamed() -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let (file, path) = create_in(&std::env::temp_dir(), options.read(true))?;
    fs::remove_file(path)?;
    Ok(file)
}
