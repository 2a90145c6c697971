//! Diagrams: rows of `#` for black and `.` for white.

use ndarray::Array2;

use super::error::{Fault, excerpt};
use super::json::Node;
use super::{Document, Error};

/// Each row with the part of `text` that it came from.
fn squares<'a>(text: &'a str, rows: &[(&'a str, String)]) -> Result<Array2<bool>, Fault> {
    let (mut black, mut width) = (Vec::new(), None);
    for (source, row) in rows {
        let before = black.len();
        for mark in row.chars().filter(|mark| !mark.is_whitespace()) {
            if !matches!(mark, '#' | '.') {
                return Err(Fault::within(
                    text,
                    source,
                    format!("expected a row of `#` and `.`, found {}", excerpt(row)),
                ));
            }
            black.push(mark == '#');
        }
        let (len, width) = (black.len() - before, *width.get_or_insert(black.len()));
        if len != width {
            return Err(Fault::within(
                text,
                source,
                format!("this row has length {len}, but the first has {width}"),
            ));
        }
    }
    Array2::from_shape_vec((rows.len(), width.unwrap_or(0)), black).map_err(Fault::new)
}

fn read(text: &str) -> Result<Array2<bool>, Fault> {
    if !text.trim_start().starts_with(['{', '[']) {
        let lines = text.split('\n').map(str::trim).filter(|line| !line.is_empty());
        return squares(text, &lines.map(|line| (line, line.to_owned())).collect::<Vec<_>>());
    }
    let root = Node::root(text)?;
    let list = if root.raw.starts_with('{') { root.object()?.require("diagram")? } else { root };
    let rows = list.list("a list of rows")?.map(|row| Ok((row.raw, row.parse("a string of `#` and `.`")?)));
    squares(text, &rows.collect::<Result<Vec<_>, Fault>>()?)
}

impl Document {
    /// Which squares are black in the diagram that the file holds: as lines of text, as a
    /// JSON list of strings, or as such a list under the key `diagram`.
    ///
    /// # Errors
    /// If it holds none.
    pub fn diagram(&self) -> Result<Array2<bool>, Error> {
        read(&self.text).map_err(|fault| fault.in_file(&self.name))
    }
}
