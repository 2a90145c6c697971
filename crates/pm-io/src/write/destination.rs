//! Where a result goes, without harm to a file that is already there.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tempfile::TempPath;

use super::target::Target;

/// The temporary files of this process. Each is created, renamed and removed under this lock.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every temporary file, for a process that is about to end. No other can be created or renamed afterwards.
#[doc(hidden)]
pub fn abandon_unfinished_files() {
    // The wait is bounded, since this thread may itself have run out of memory while it held the lock.
    for _ in 0..200 {
        if let Ok(paths) = UNFINISHED.try_lock() {
            paths.iter().for_each(|path| drop(fs::remove_file(path)));
            return std::mem::forget(paths);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// A file under a temporary name, which is removed unless it is renamed.
#[derive(Debug)]
struct Temporary {
    /// `None` once it has been renamed.
    path: Option<TempPath>,
    file: File,
}

impl Temporary {
    fn beside(target: &Path) -> io::Result<Self> {
        let mut unfinished = unfinished();
        let folder = target.parent().unwrap_or(target);
        let create = |path: &Path| File::create_new(path);
        let (file, path) =
            tempfile::Builder::new().prefix(".pm-").suffix(".part").make_in(folder, create)?.into_parts();
        unfinished.push(path.to_path_buf());
        Ok(Self { path: Some(path), file })
    }

    /// The content reaches the disk before the name does, so that a crash leaves no empty file under that name.
    fn rename(mut self, target: &Path) -> io::Result<()> {
        self.file.sync_data()?;
        self.release(|path| Ok(path.persist(target)?))?;
        // Some file systems cannot sync a folder, and the result is complete either way.
        let _ = File::open(target.parent().unwrap_or(target)).and_then(|folder| folder.sync_all());
        Ok(())
    }

    fn release(&mut self, action: impl FnOnce(TempPath) -> io::Result<()>) -> io::Result<()> {
        let Some(path) = self.path.take() else { return Ok(()) };
        let mut unfinished = unfinished();
        unfinished.retain(|other| **other != *path);
        action(path)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = self.release(TempPath::close);
    }
}

/// Standard output, or a file that takes its name only once it is complete.
pub struct Destination {
    writer: BufWriter<Box<dyn Write>>,
    target: Target,
    temporary: Option<Temporary>,
}

impl Destination {
    /// Whether the output goes to the file or the descriptor at `path`, however that is spelt.
    #[doc(hidden)]
    pub fn replaces(&self, path: &Path) -> bool {
        Target::of(path).is_ok_and(|target| target == self.target && !matches!(target, Target::Special(_)))
    }

    /// The file that is written until the output is complete.
    #[doc(hidden)]
    pub fn temporary_path(&self) -> Option<&Path> {
        self.temporary.as_ref()?.path.as_deref()
    }

    /// Opens `path`, or standard output for `-`. Links are followed, also to a file that does not exist
    /// yet. A device, a pipe or an open descriptor such as `/dev/stdout` is written directly.
    ///
    /// # Errors
    /// If `path` names a folder, or no file can be made there.
    pub fn open(path: &Path) -> io::Result<Self> {
        let target = Target::of(path)?;
        let mut temporary = None;
        let writer: Box<dyn Write> = match &target {
            Target::StandardOutput => Box::new(io::stdout()),
            Target::StandardError => Box::new(io::stderr()),
            Target::Descriptor(path) => Box::new(File::options().append(true).open(path)?),
            Target::Special(path) => Box::new(File::options().write(true).open(path)?),
            Target::File(path) => {
                let file = &temporary.insert(Temporary::beside(path)?).file;
                if let Ok(metadata) = fs::metadata(path) {
                    // Renaming would replace even a file that may not be written.
                    File::options().append(true).open(path)?;
                    file.set_permissions(metadata.permissions())?;
                }
                Box::new(file.try_clone()?)
            }
        };
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, writer), target, temporary })
    }

    /// Whether nothing is seen of the output unless [`finish`](Self::finish) is reached.
    #[doc(hidden)]
    pub fn is_all_or_nothing(&self) -> bool {
        self.temporary.is_some()
    }

    /// Flushes the output, and syncs a file and gives it its name. Dropping it instead leaves an old file as it was.
    ///
    /// # Errors
    /// If the disk is full, or renaming fails.
    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()?;
        match (self.temporary, &self.target) {
            (Some(temporary), Target::File(path)) => temporary.rename(path),
            _ => Ok(()),
        }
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
        f.debug_struct("Destination").field("target", &self.target).finish_non_exhaustive()
    }
}
