//! All the shards of one job, or everything that keeps some files from being that.

use std::collections::HashMap;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::ShardFile;

/// Why shards cannot be merged: a line for each fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the shards cannot be merged:\n  {}", faults.join("\n  "))]
pub struct Error {
    faults: Vec<String>,
}

impl Error {
    pub(super) fn new(faults: Vec<String>) -> Self {
        Self { faults }
    }
}

/// Each shard of one job, once and whole.
///
/// ```
/// use pm_io::shard::{ShardSet, Stamp};
///
/// let folder = tempfile::tempdir()?;
/// let (path, second) = (folder.path().join("2.json"), pm_types::Shard::new(2, 4).unwrap());
/// std::fs::write(&path, serde_json::json!({"shard": Stamp::new(second, 0, &"job", &"input")?}).to_string())?;
/// assert!(ShardSet::open(&[path]).unwrap_err().to_string().ends_with("missing, of 4 shards: 1,3-4"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ShardSet {
    /// Never empty.
    files: Vec<ShardFile>,
}

/// What all shards of a job have in common.
fn family(file: &ShardFile) -> (&str, u32, bool) {
    (&file.stamp.digest, file.stamp.parts, file.binary.is_some())
}

fn difference(file: &ShardFile, model: &ShardFile) -> Option<String> {
    let name = model.path.display();
    if file.binary.is_some() != model.binary.is_some() {
        Some(format!("of it and {name}, one is NPY and the other JSON"))
    } else if file.stamp.digest != model.stamp.digest || file.stamp.job != model.stamp.job {
        Some(format!("its matrix, its options or its release of pm differ from those of {name}"))
    } else {
        (file.stamp.parts != model.stamp.parts)
            .then(|| format!("{name} is one of {} shards", model.stamp.parts))
    }
}

/// The parts that the sorted `files` lack, as Slurm's `--array` takes them.
fn gaps(files: &[ShardFile], parts: u32) -> Vec<String> {
    let present = files.iter().map(|file| u64::from(file.stamp.part));
    let fences: Vec<u64> = [0].into_iter().chain(present).chain([u64::from(parts) + 1]).collect();
    let gap = |pair: &[u64]| match pair[1] - pair[0] {
        0 | 1 => None,
        2 => Some((pair[0] + 1).to_string()),
        _ => Some(format!("{}-{}", pair[0] + 1, pair[1] - 1)),
    };
    fences.windows(2).filter_map(gap).collect()
}

impl ShardSet {
    /// Checks files given in any sequence. The job is the one that most of them belong to.
    ///
    /// # Errors
    /// Naming every shard that is missing, repeated, cut short or from another job.
    pub fn open(paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let (mut files, mut faults) = (Vec::new(), Vec::new());
        for path in paths.iter().map(AsRef::as_ref) {
            match ShardFile::open(path) {
                Ok(file) => files.push(file),
                Err(cause) => faults.push(format!("{}: {cause}", path.display())),
            }
        }
        let mut votes: HashMap<_, usize> = HashMap::new();
        files.iter().for_each(|file| *votes.entry(family(file)).or_default() += 1);
        let Some(model) = files.iter().rev().max_by_key(|file| votes[&family(file)]).cloned() else {
            return Err(Error::new([faults, vec!["no whole shard was given".into()]].concat()));
        };
        files.retain(|file| {
            let Some(difference) = difference(file, &model) else { return true };
            faults.push(format!(
                "{} is shard {} of another job: {difference}",
                file.path.display(),
                file.shard()
            ));
            false
        });
        files.sort_by_key(|file| file.stamp.part);
        for same in files.chunk_by(|a, b| a.shard() == b.shard()).filter(|same| same.len() > 1) {
            let names: Vec<String> = same.iter().map(|file| file.path.display().to_string()).collect();
            faults.push(format!("shard {} is repeated: {}", same[0].shard(), names.join(", ")));
        }
        let missing = gaps(&files, model.stamp.parts);
        if !missing.is_empty() {
            faults.push(format!("missing, of {} shards: {}", model.stamp.parts, missing.join(",")));
        }
        if faults.is_empty() { Ok(Self { files }) } else { Err(Error::new(faults)) }
    }

    /// The shards, from the first to the last.
    pub fn files(&self) -> &[ShardFile] {
        &self.files
    }

    /// Whether they are NPY files.
    pub fn is_npy(&self) -> bool {
        self.files[0].binary.is_some()
    }

    /// The job that their stamps were made with.
    ///
    /// # Errors
    /// If it is no `J`.
    pub fn job<J: DeserializeOwned>(&self) -> Result<J, Error> {
        J::deserialize(&self.files[0].stamp.job)
            .map_err(|cause| self.files[0].fault(format!("its job is unknown: {cause}")))
    }
}
