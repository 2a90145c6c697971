//! The saved state of a search for pivot patterns.

use std::io::{self, BufReader, ErrorKind, Write};
use std::path::Path;

use ndarray::ArrayRef2;
use serde::{Deserialize, Serialize};

use crate::write::Destination;

const FORMAT: &str = "pm-pivots-checkpoint";
const VERSION: u64 = 1;

/// A partial Gaussian elimination: the index of its matrix, and the rows and columns of its pivots so far,
/// all counted from 0.
pub type SavedRun = (usize, Vec<usize>, Vec<usize>);

/// The keys that every version of the format has.
#[derive(Deserialize, Serialize)]
struct Header {
    format: String,
    version: u64,
}

/// Version 1 of the format. Its indices count from 1, and each matrix is a list of rows of `+` and `-`.
#[derive(Deserialize, Serialize)]
struct Content {
    format: String,
    version: u64,
    matrices: Vec<Vec<String>>,
    /// The number of runs, as a check that none is lost.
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

fn map_indices((matrix, rows, cols): SavedRun, map: fn(usize) -> usize) -> SavedRun {
    (map(matrix), rows.into_iter().map(map).collect(), cols.into_iter().map(map).collect())
}

fn sign_rows(matrix: &ArrayRef2<i8>) -> Vec<String> {
    let symbol = |&sign: &i8| if sign < 0 { '-' } else { '+' };
    matrix.rows().into_iter().map(|row| row.iter().map(symbol).collect()).collect()
}

fn incomplete(cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("it is not a complete checkpoint: {cause}"))
}

impl<'a> Checkpoint<'a> {
    /// A checkpoint at `path` for a search over `matrices`. This call does not access the file.
    pub fn new<'b>(path: &'a Path, matrices: impl IntoIterator<Item = &'b ArrayRef2<i8>>) -> Self {
        Self { path, matrices: matrices.into_iter().map(sign_rows).collect() }
    }

    /// The runs that were saved, or `None` if there is no file or an empty one.
    ///
    /// # Errors
    /// If the file cannot be read, is not a complete checkpoint of a known version, or is for other matrices.
    pub fn load(&self) -> io::Result<Option<Vec<SavedRun>>> {
        match std::fs::metadata(self.path) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            Ok(file) if file.len() > 0 => {}
            _ => return Ok(None),
        }
        let open = || std::fs::File::open(self.path).map(BufReader::new);
        let Header { format, version } = serde_json::from_reader(open()?).map_err(incomplete)?;
        if format != FORMAT {
            return Err(io::Error::other("it is not a checkpoint"));
        }
        if version != VERSION {
            return Err(io::Error::other(format!("its version is {version}, and this pm reads {VERSION}")));
        }
        let Content { matrices, count, runs, .. } = serde_json::from_reader(open()?).map_err(incomplete)?;
        if matrices != self.matrices {
            return Err(io::Error::other("it belongs to other matrices, or to these in another order"));
        }
        if runs.len() != count || runs.is_empty() {
            return Err(incomplete(format!("it holds {} of {count} runs", runs.len())));
        }
        // An index 0 in a damaged file wraps around to one that the search refuses as out of range.
        Ok(Some(runs.into_iter().map(|run| map_indices(run, |index| index.wrapping_sub(1))).collect()))
    }

    /// Replaces the file, once the new one is complete.
    ///
    /// # Errors
    /// If writing fails.
    pub fn save(&self, runs: impl IntoIterator<Item = SavedRun>) -> io::Result<()> {
        self.write(runs.into_iter().map(|run| map_indices(run, |index| index + 1)).collect())
    }

    fn write(&self, runs: Vec<SavedRun>) -> io::Result<()> {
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
