//! The saved state of a search for pivot patterns.

use std::io::{self, BufReader, ErrorKind, Write};
use std::path::Path;

use ndarray::ArrayRef2;
use serde::{Deserialize, Serialize};

use crate::write::Destination;

const FORMAT: &str = "pm-pivots-checkpoint";
const VERSION: u64 = 1;

/// One run of elimination as far as it has come: its matrix, and the rows and columns of its pivots, all from 0.
pub type SavedRun = (usize, Vec<usize>, Vec<usize>);

/// What every version starts with.
#[derive(Deserialize, Serialize)]
struct Header {
    format: String,
    version: u64,
}

/// In the file, indices count from 1.
#[derive(Deserialize, Serialize)]
struct Content {
    format: String,
    version: u64,
    matrices: Vec<Vec<String>>,
    count: usize,
    runs: Vec<SavedRun>,
}

/// The file in which a search over some matrices of ±1 keeps its state.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("search.json");
/// let checkpoint = pm_io::checkpoint::Checkpoint::new(&path, [&*ndarray::array![[1, 1], [1, -1]]]);
/// assert_eq!(checkpoint.load()?, None);
/// checkpoint.save([(0, vec![1], vec![0])])?;
/// assert_eq!(checkpoint.load()?, Some(vec![(0, vec![1], vec![0])]));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Checkpoint<'a> {
    path: &'a Path,
    matrices: Vec<Vec<String>>,
}

fn shifted((matrix, rows, cols): SavedRun, shift: impl Fn(usize) -> usize) -> SavedRun {
    (shift(matrix), rows.into_iter().map(&shift).collect(), cols.into_iter().map(&shift).collect())
}

impl<'a> Checkpoint<'a> {
    /// Touches no file yet.
    pub fn new<'b>(path: &'a Path, matrices: impl IntoIterator<Item = &'b ArrayRef2<i8>>) -> Self {
        let lines = |h: &ArrayRef2<i8>| {
            h.rows()
                .into_iter()
                .map(|row| row.iter().map(|&sign| if sign < 0 { '-' } else { '+' }).collect())
                .collect()
        };
        Self { path, matrices: matrices.into_iter().map(lines).collect() }
    }

    /// The runs that were saved, or `None` if there is no file or an empty one.
    ///
    /// # Errors
    /// If the file cannot be read, is not a whole checkpoint of a known version, or is for other matrices.
    pub fn load(&self) -> io::Result<Option<Vec<SavedRun>>> {
        match std::fs::metadata(self.path) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            Ok(file) if file.len() > 0 => {}
            _ => return Ok(None),
        }
        let open = || std::fs::File::open(self.path).map(BufReader::new);
        let damaged =
            |cause: serde_json::Error| io::Error::other(format!("it is not a whole checkpoint: {cause}"));
        match serde_json::from_reader(open()?).map_err(damaged)? {
            Header { format, .. } if format != FORMAT => {
                return Err(io::Error::other("it is not a checkpoint"));
            }
            Header { version: VERSION, .. } => {}
            Header { version, .. } => {
                return Err(io::Error::other(format!(
                    "its version is {version}, and this pm reads {VERSION}"
                )));
            }
        }
        let content: Content = serde_json::from_reader(open()?).map_err(damaged)?;
        if content.matrices != self.matrices {
            return Err(io::Error::other("it belongs to other matrices, or to these in another sequence"));
        }
        if content.runs.len() != content.count || content.runs.is_empty() {
            return Err(io::Error::other(format!(
                "it is not a whole checkpoint: it holds {} of {} runs",
                content.runs.len(),
                content.count
            )));
        }
        Ok(Some(content.runs.into_iter().map(|run| shifted(run, |index| index.wrapping_sub(1))).collect()))
    }

    /// Replaces the file, once the new one is complete.
    ///
    /// # Errors
    /// If writing fails.
    pub fn save(&self, runs: impl IntoIterator<Item = SavedRun>) -> io::Result<()> {
        let runs: Vec<SavedRun> = runs.into_iter().map(|run| shifted(run, |index| index + 1)).collect();
        let content = Content {
            format: FORMAT.into(),
            version: VERSION,
            matrices: self.matrices.clone(),
            count: runs.len(),
            runs,
        };
        let mut out = Destination::open(self.path)?;
        serde_json::to_writer(&mut out, &content)?;
        writeln!(out)?;
        out.finish()
    }
}
