//! What an output path refers to, after its symbolic links are followed as open(2) follows them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// The most symbolic links that are followed, which ends a cycle of them. Linux has the same limit.
const MAX_LINKS: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Target {
    StandardOutput,
    StandardError,
    /// Another open descriptor, as an entry of /proc/PID/fd or /dev/fd.
    Descriptor {
        path: PathBuf,
        /// Its number, if it belongs to this process.
        own_number: Option<i32>,
    },
    /// A device or a pipe.
    Special(PathBuf),
    /// A regular file, which may not exist yet. The path contains no symbolic link.
    File(PathBuf),
}

fn names_a_folder(path: &Path) -> bool {
    let text = path.as_os_str().as_encoded_bytes();
    let last = text.rsplit(|&byte| std::path::is_separator(byte.into())).next();
    matches!(last, Some(b"" | b"." | b".."))
}

impl Target {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") && !names_a_folder(path) {
            return Ok(Self::StandardOutput);
        }
        let is_a_folder =
            || io::Error::new(io::ErrorKind::IsADirectory, "this names a folder; give the name of a file");
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            let name = path.file_name().filter(|_| !names_a_folder(&path)).ok_or_else(is_a_folder)?;
            let folder =
                path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let folder = fs::canonicalize(folder)?;
            let resolved = folder.join(name);
            if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
                return Ok(Self::of_descriptor(resolved));
            }
            match fs::symlink_metadata(&resolved) {
                Ok(metadata) if metadata.is_symlink() => path = folder.join(fs::read_link(&resolved)?),
                Ok(metadata) if metadata.is_dir() => return Err(is_a_folder()),
                Ok(metadata) if !metadata.is_file() => return Ok(Self::Special(resolved)),
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => return Ok(Self::File(resolved)),
            }
        }
        Err(io::Error::other("there are too many levels of symbolic links"))
    }

    fn of_descriptor(path: PathBuf) -> Self {
        let is_own =
            path.starts_with("/dev") || fs::canonicalize("/proc/self").is_ok_and(|own| path.starts_with(own));
        let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
        match number.filter(|_| is_own) {
            Some(1) => Self::StandardOutput,
            Some(2) => Self::StandardError,
            own_number => Self::Descriptor { path, own_number },
        }
    }
}

/// Opens a [`Target::Descriptor`] without losing what it already holds.
///
/// Opening a regular file again would create a second offset in it, and the two writers would overwrite
/// each other. So a descriptor of this process is duplicated instead.
pub(super) fn open_descriptor(path: &Path, own_number: Option<i32>) -> io::Result<File> {
    match own_number {
        #[cfg(unix)]
        Some(number) if fs::metadata(path)?.is_file() => {
            #[expect(unsafe_code, reason = "std has no safe way to name an inherited descriptor")]
            // SAFETY: the descriptor is open, since its entry exists, and it is borrowed for this one call.
            let descriptor = unsafe { std::os::fd::BorrowedFd::borrow_raw(number) };
            descriptor.try_clone_to_owned().map(File::from)
        }
        _ => File::options().append(true).open(path),
    }
}
