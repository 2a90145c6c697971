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

impl Destination {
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
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        fs::metadata(folder)?;
        let create = |path: &Path| File::create_new(path);
        let (file, temporary) =
            tempfile::Builder::new().prefix(".pm-").suffix(".part").make_in(folder, create)?.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self { pending: Some((temporary, file.try_clone()?, target)), ..direct(Box::new(file)) })
    }

    /// Whether nothing is seen of the output unless [`finish`](Self::finish) is reached.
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
