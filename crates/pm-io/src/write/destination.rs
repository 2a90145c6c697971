//! Atomic output. A result is written to a temporary file beside its target and then renamed, so that a
//! failure leaves an existing file as it was.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::target::{Target, open_descriptor};
use crate::temporary;

const BUFFER_LEN: usize = 1 << 16;

/// How long [`abandon_unfinished_files`] waits for the lock.
const MAX_WAIT_MILLIS: u32 = 200;

/// The temporary files of this process. Each is created, renamed and removed under this lock.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every temporary file, for a process that is about to end. It keeps the lock, so that no other file
/// can be created or renamed afterwards.
#[doc(hidden)]
pub fn abandon_unfinished_files() {
    // The wait is bounded, since this thread may itself have run out of memory while it held the lock.
    for _ in 0..MAX_WAIT_MILLIS {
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
    path: Option<PathBuf>,
    file: File,
}

impl Temporary {
    fn beside(target: &Path) -> io::Result<Self> {
        let mut unfinished = unfinished();
        let folder = target.parent().unwrap_or(target);
        let (file, path) = temporary::create_in(folder, &mut File::options())?;
        unfinished.push(path.clone());
        Ok(Self { path: Some(path), file })
    }

    /// Syncs the content before renaming, so that a crash cannot leave an empty file under the name `target`.
    fn rename(mut self, target: &Path) -> io::Result<()> {
        self.file.sync_data()?;
        self.release(|path| fs::rename(path, target))?;
        // Some file systems cannot sync a folder, and the result is complete either way.
        let _ = File::open(target.parent().unwrap_or(target)).and_then(|folder| folder.sync_all());
        Ok(())
    }

    /// Applies `action`, which renames or removes the file. If that fails, the file still counts as
    /// unfinished.
    fn release(&mut self, action: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        let mut unfinished = unfinished();
        action(path)?;
        unfinished.retain(|other| other != path);
        self.path = None;
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = self.release(|path| fs::remove_file(path));
    }
}

/// Standard output, or a file that takes its name only once it is complete.
pub struct Destination {
    writer: BufWriter<Box<dyn Write>>,
    target: Target,
    temporary: Option<Temporary>,
}

impl Destination {
    /// Whether the output goes to the file or the descriptor at `path`, under any of its names.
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
            Target::Descriptor { path, own_number } => Box::new(open_descriptor(path, *own_number)?),
            Target::Special(path) => Box::new(File::options().write(true).open(path)?),
            Target::File(path) => {
                let file = &temporary.insert(Temporary::beside(path)?).file;
                if let Ok(metadata) = fs::metadata(path) {
                    // Renaming would replace even a write-protected file, so the permission is tested by
                    // opening it.
                    File::options().append(true).open(path)?;
                    file.set_permissions(metadata.permissions())?;
                }
                Box::new(file.try_clone()?)
            }
        };
        Ok(Self { writer: BufWriter::with_capacity(BUFFER_LEN, writer), target, temporary })
    }

    /// Whether the output stays invisible until [`finish`](Self::finish) is called.
    #[doc(hidden)]
    pub fn is_all_or_nothing(&self) -> bool {
        self.temporary.is_some()
    }

    /// Flushes the output. A file is then synced and renamed. Dropping the destination without this call
    /// leaves an existing file as it was.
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
