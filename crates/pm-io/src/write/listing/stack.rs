//! The layout of a [`Listing`] for a stack of matrices, which has one row of minors for each matrix.

use std::io::{self, Write};

use serde_json::Value;

use super::{Listing, append_subset};
use crate::message::Message;
use crate::npy;
use crate::write::digits::append_integer;
use crate::write::error::{message, with_hints};
use crate::write::format::Format;
use crate::write::listed::Listed;

impl<V: Listed> Listing<V> {
    pub(super) fn begin_stack(&self, out: &mut dyn Write, head: &Value, matrices: u64) -> io::Result<()> {
        let row_len = self.layout.count;
        match self.layout.format {
            Format::Json | Format::Text => self.layout.begin(out, head, V::IS_COMPLEX),
            Format::Csv => self.write_csv_header(out),
            Format::Npy if V::KEYS.len() == 1 => npy::write_header(out, V::IS_COMPLEX, &[matrices, row_len]),
            Format::Npy => npy::write_header(out, V::IS_COMPLEX, &[matrices, row_len, V::KEYS.len() as u64]),
        }
    }

    /// Names each column by what it holds and by its subset, as in `minor 1 3`.
    fn write_csv_header(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"matrix")?;
        let mut cells = Vec::new();
        for subset in self.layout.subsets.clone() {
            cells.clear();
            for column in &self.layout.columns {
                write!(cells, ",{column} ")?;
                append_subset(&subset, b' ', &mut cells);
            }
            out.write_all(&cells)?;
        }
        out.write_all(b"\n")
    }

    /// Writes the rows of a stack whose matrices have no minors, since no chunk holds those rows.
    pub(super) fn write_empty_rows(&self, out: &mut dyn Write, pass: usize, matrices: u64) -> io::Result<()> {
        let mut row = Vec::new();
        (0..matrices).try_for_each(|matrix| {
            row.clear();
            self.encode_row(pass, matrix, 0, &[], &mut row)?;
            out.write_all(&row)
        })
    }

    /// Appends minors that may begin and end anywhere. `position` counts those of all matrices before them.
    pub(super) fn encode_rows(
        &self,
        pass: usize,
        mut position: u64,
        mut values: &[V],
        out: &mut Vec<u8>,
    ) -> io::Result<()> {
        // One call for all rows is fastest. After an error, the rows are tried in turn to name the matrix.
        if self.layout.format == Format::Npy && V::append_binary(values, out).is_ok() {
            return Ok(());
        }
        let row_len = self.layout.count;
        while !values.is_empty() {
            let matrix = position / row_len;
            let offset = position % row_len;
            let (part, rest) = values.split_at((row_len - offset).min(values.len() as u64) as usize);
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
        let is_start = offset == 0;
        let is_end = offset + values.len() as u64 == self.layout.count;
        match self.layout.format {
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
                self.encode_list(pass, offset, values, out)?;
            }
            Format::Npy => V::append_binary(values, out)?,
        }
        Ok(())
    }
}

fn in_matrix(matrix: u64, cause: &io::Error) -> io::Error {
    with_hints(Message::new(format!("matrix {}: ", matrix + 1)).followed_by(message(cause)))
}
