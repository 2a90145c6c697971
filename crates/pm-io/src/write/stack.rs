//! The minors of a stack of matrices, with one row for each matrix, written in chunks as they are computed.

use std::io::{self, Write};

use pm_types::{InputError, Selection};
use serde::Serialize;
use serde_json::Value;

use super::digits::append_integer;
use super::error::{message, with_hints};
use super::format::Format;
use super::listed::Listed;
use super::listing::{Layout, Listing, append_subset};
use crate::message::Message;
use crate::npy;

/// A writer for the minors of a stack. Its methods are those of a [`Listing`], for the list of all rows in
/// turn. A chunk of that list may begin and end anywhere.
#[derive(Clone, Debug)]
pub struct StackListing<V> {
    /// The writer for the minors of one matrix.
    row: Listing<V>,
    matrices: u64,
}

impl<V: Listed> StackListing<V> {
    /// A writer for the minors that `selection` chooses in each of `matrices` matrices of order `n`.
    ///
    /// # Errors
    /// If the selection does not fit that order.
    pub fn new(format: Format, matrices: usize, n: usize, selection: &Selection) -> Result<Self, InputError> {
        Ok(Self { row: Listing::new(format, n, selection)?, matrices: matrices as u64 })
    }

    /// As [`Listing::passes`].
    pub fn passes(&self) -> usize {
        self.row.passes()
    }

    /// As [`Listing::begin`].
    ///
    /// # Errors
    /// If writing fails.
    pub fn begin(&self, out: &mut impl Write, head: &impl Serialize) -> io::Result<()> {
        begin(&self.row.layout, self.matrices, out, &serde_json::to_value(head)?, V::IS_COMPLEX)
    }

    /// As [`Listing::begin_pass`].
    ///
    /// # Errors
    /// If writing fails.
    pub fn begin_pass(&self, out: &mut impl Write, pass: usize) -> io::Result<()> {
        let layout = &self.row.layout;
        if layout.format == Format::Json {
            let previous_end = if pass > 0 { self.list_end() } else { "" };
            write!(out, "{previous_end},\n  \"{}\": [", layout.keys[pass])?;
        }
        // Rows without minors are in no chunk.
        if layout.count == 0 && layout.format != Format::Npy {
            let mut row = Vec::new();
            for matrix in 0..self.matrices {
                row.clear();
                self.encode_row(pass, matrix, 0, &[], &mut row)?;
                out.write_all(&row)?;
            }
        }
        Ok(())
    }

    /// As [`Listing::encode`]. `position` counts the minors of all matrices before these.
    ///
    /// # Errors
    /// If the format is NPY and an exact minor is outside the range of floats.
    pub fn encode(
        &self,
        pass: usize,
        mut position: u64,
        mut values: &[V],
        out: &mut Vec<u8>,
    ) -> io::Result<()> {
        let Layout { format, count: row_len, .. } = self.row.layout;
        // One call for all rows is fastest. After an error, the rows are tried in turn to name the matrix.
        if row_len == 0 || (format == Format::Npy && V::append_binary(values, out).is_ok()) {
            return Ok(());
        }
        while !values.is_empty() {
            let offset = position % row_len;
            let (part, rest) = values.split_at((row_len - offset).min(values.len() as u64) as usize);
            let matrix = position / row_len;
            self.encode_row(pass, matrix, offset, part, out).map_err(|cause| in_matrix(matrix, &cause))?;
            position += part.len() as u64;
            values = rest;
        }
        Ok(())
    }

    /// Appends minors of one matrix from `offset` on, with the start and the end of its row if they reach them.
    fn encode_row(
        &self,
        pass: usize,
        matrix: u64,
        offset: u64,
        values: &[V],
        out: &mut Vec<u8>,
    ) -> io::Result<()> {
        let layout = &self.row.layout;
        let is_start = offset == 0;
        let is_end = offset + values.len() as u64 == layout.count;
        match layout.format {
            Format::Json => {
                out.extend_from_slice(match (is_start, matrix) {
                    (true, 0) => b"\n    [",
                    (true, _) => b",\n    [",
                    (false, _) => b", ",
                });
                V::append_json_list(values, pass, out);
                out.extend(is_end.then_some(b']'));
            }
            Format::Csv => {
                if is_start {
                    append_integer(matrix + 1, out);
                }
                for value in values {
                    out.push(b',');
                    value.append_cells(b",", out);
                }
                out.extend(is_end.then_some(b'\n'));
            }
            Format::Text => {
                if is_start {
                    writeln!(out, "# matrix {}", matrix + 1)?;
                }
                self.row.encode(pass, offset, values, out)?;
            }
            Format::Npy => V::append_binary(values, out)?,
        }
        Ok(())
    }

    /// As [`Listing::end`].
    ///
    /// # Errors
    /// If writing fails.
    pub fn end(&self, out: &mut impl Write) -> io::Result<()> {
        if self.row.layout.format == Format::Json { write!(out, "{}\n}}\n", self.list_end()) } else { Ok(()) }
    }

    fn list_end(&self) -> &str {
        if self.matrices == 0 { "]" } else { "\n  ]" }
    }
}

fn begin(row: &Layout, matrices: u64, out: &mut dyn Write, head: &Value, is_complex: bool) -> io::Result<()> {
    match row.format {
        Format::Json | Format::Text => row.begin(out, head, is_complex),
        Format::Csv => write_csv_header(row, out),
        Format::Npy if row.keys.len() == 1 => npy::write_header(out, is_complex, &[matrices, row.count]),
        Format::Npy => npy::write_header(out, is_complex, &[matrices, row.count, row.keys.len() as u64]),
    }
}

/// Names each column by what it holds and by its subset, as in `minor 1 3`.
fn write_csv_header(row: &Layout, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"matrix")?;
    let mut cells = Vec::new();
    for subset in row.subsets.clone() {
        cells.clear();
        for column in &row.columns {
            write!(cells, ",{column} ")?;
            append_subset(&subset, b' ', &mut cells);
        }
        out.write_all(&cells)?;
    }
    out.write_all(b"\n")
}

fn in_matrix(matrix: u64, cause: &io::Error) -> io::Error {
    with_hints(Message::new(format!("matrix {}: ", matrix + 1)).followed_by(message(cause)))
}
