//! Checking that some files are exactly the shards of one job.

use std::collections::HashMap;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::error::Error;
use super::file::ShardFile;

/// All the shards of one job, each present once and complete.
///
/// ```
/// use pm_io::shard::{ShardSet, Stamp};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("2.json");
/// let second = pm_types::Shard::new(2, 4).unwrap();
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
fn job_key(file: &ShardFile) -> (&str, u32, bool) {
    (&file.stamp.digest, file.stamp.parts, file.npy_values.is_some())
}

/// How the job of `file` differs from that of `reference`, if it does.
fn difference(file: &ShardFile, reference: &ShardFile) -> Option<String> {
    let name = reference.path.display();
    if file.npy_values.is_some() != reference.npy_values.is_some() {
        Some(format!("of it and {name}, one is NPY and the other JSON"))
    } else if file.stamp.digest != reference.stamp.digest || file.stamp.job != reference.stamp.job {
        Some(format!("its matrix, its options or its release of pm differ from those of {name}"))
    } else {
        (file.stamp.parts != reference.stamp.parts)
            .then(|| format!("{name} is one of {} shards", reference.stamp.parts))
    }
}

/// The parts that the sorted `files` lack, as numbers and ranges in the syntax of Slurm's job arrays.
fn missing_parts(files: &[ShardFile], parts: u32) -> Vec<String> {
    let present = files.iter().map(|file| u64::from(file.stamp.part));
    let bounds: Vec<u64> = [0].into_iter().chain(present).chain([u64::from(parts) + 1]).collect();
    let gap = |pair: &[u64]| match pair[1] - pair[0] {
        0 | 1 => None,
        2 => Some((pair[0] + 1).to_string()),
        _ => Some(format!("{}-{}", pair[0] + 1, pair[1] - 1)),
    };
    bounds.windows(2).filter_map(gap).collect()
}

impl ShardSet {
    /// Opens and checks the files, which may be given in any order. The job is the one that most of them
    /// belong to.
    ///
    /// # Errors
    /// If a shard is missing, repeated, truncated or from another job. The error names all of those.
    pub fn open(paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        Self::open_paths(&paths.iter().map(AsRef::as_ref).collect::<Vec<_>>())
    }

    fn open_paths(paths: &[&Path]) -> Result<Self, Error> {
        let mut files = Vec::new();
        let mut problems = Vec::new();
        for path in paths {
            match ShardFile::open(path) {
                Ok(file) => files.push(file),
                Err(cause) => problems.push(format!("{}: {cause}", path.display())),
            }
        }
        let mut votes: HashMap<_, usize> = HashMap::new();
        for file in &files {
            *votes.entry(job_key(file)).or_default() += 1;
        }
        // The iterator is reversed so that a tie goes to the first file.
        let Some(reference) = files.iter().rev().max_by_key(|file| votes[&job_key(file)]).cloned() else {
            problems.push("no complete shard was given".into());
            return Err(Error { problems });
        };
        files.retain(|file| {
            let Some(difference) = difference(file, &reference) else { return true };
            problems.push(format!(
                "{} is shard {} of another job: {difference}",
                file.path.display(),
                file.shard()
            ));
            false
        });
        files.sort_by_key(|file| file.stamp.part);
        for same in files.chunk_by(|a, b| a.shard() == b.shard()).filter(|same| same.len() > 1) {
            let names: Vec<String> = same.iter().map(|file| file.path.display().to_string()).collect();
            problems.push(format!("shard {} is repeated: {}", same[0].shard(), names.join(", ")));
        }
        let missing = missing_parts(&files, reference.stamp.parts);
        if !missing.is_empty() {
            problems.push(format!("missing, of {} shards: {}", reference.stamp.parts, missing.join(",")));
        }
        if problems.is_empty() { Ok(Self { files }) } else { Err(Error { problems }) }
    }

    /// The shards, from the first to the last.
    pub fn files(&self) -> &[ShardFile] {
        &self.files
    }

    /// Whether they are NPY files.
    pub fn is_npy(&self) -> bool {
        self.files[0].npy_values.is_some()
    }

    /// The job that is stored in their stamps.
    ///
    /// # Errors
    /// If it cannot be read as a `J`.
    pub fn job<J: DeserializeOwned>(&self) -> Result<J, Error> {
        J::deserialize(&self.files[0].stamp.job)
            .map_err(|cause| self.files[0].fault(format!("its job is unknown: {cause}")))
    }
}
