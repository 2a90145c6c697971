//! Where a result goes, without harm to a file that is already there.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// Standard output, or a file that takes its name only once it is complete.
pub struct Destination {
    writer: BufWriter<Box<dyn Write>>,
    /// The temporary file, a handle to sync it by, and the name it is to take.
    pending: Option<(TempPath, File, PathBuf)>,
}

/// With links and `..` followed, also for a file that does not exist yet.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|error| {
        let whole = std::path::absolute(path)?;
        let (folder, name) = whole.parent().zip(whole.file_name()).ok_or(error)?;
        Ok(fs::canonicalize(folder)?.join(name))
    })
}

impl Destination {
    /// Whether the output will take the place of the file at `path`, however that is spelt.
    #[doc(hidden)]
    pub fn replaces(&self, path: &Path) -> bool {
        self.pending.as_ref().is_some_and(|(_, _, target)| resolved(path).is_ok_and(|path| path == *target))
    }

    /// The file that is written until the output is complete, for a caller that must remove it on a signal.
    #[doc(hidden)]
    pub fn temporary_path(&self) -> Option<&Path> {
        self.pending.as_ref().map(|(temporary, ..)| &**temporary)
    }

    /// Opens `path`, or standard output for `-`. A device or a pipe is written directly.
    ///
    /// # Errors
    /// If no file can be made there.
    pub fn open(path: &Path) -> io::Result<Self> {
        let direct = |writer: Box<dyn Write>| Self {
            writer: BufWriter::with_capacity(1 << 16, writer),
            pending: None,
        };
        if path == Path::new("-") {
            return Ok(direct(Box::new(io::stdout())));
        }
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(direct(Box::new(File::create(path)?)));
        }
        if existing.is_some() {
            // Renaming would replace even a file that may not be written.
            File::options().append(true).open(path)?;
        }
        let target = resolved(path)?;
        let folder = target.parent().unwrap_or(&target);

        let create = |path: &Path| File::create_new(path);
        let (file, temporary) =
            tempfile::Builder::new().prefix(".pm-").suffix(".part").make_in(folder, create)?.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self { pending: Some((temporary, file.try_clone()?, target)), ..direct(Box::new(file)) })
    }

    /// Whether nothing is seen of the output unless [`finish`](Self::finish) is reached.
    #[doc(hidden)]
    pub fn is_all_or_nothing(&self) -> bool {
        self.pending.is_some()
    }

    /// Flushes the output and gives a file its name. Dropping it instead leaves an old file as it was.
    ///
    /// # Errors
    /// If the disk is full, or renaming fails.
    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()?;
        let Some((temporary, file, target)) = self.pending else { return Ok(()) };
        // A crash must not leave an empty file in place of the old one.
        if target.exists() {
            file.sync_data()?;
        }
        Ok(temporary.persist(target)?)
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl std::fmt::Debug for Destination {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Destination").field("pending", &self.pending).finish_non_exhaustive()
    }
}
