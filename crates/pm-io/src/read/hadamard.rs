//! Matrices of ±1 as collections print them: rows of signs or of bits, with a title or a caption.

use super::error::{Fault, excerpt};
use super::number::{Flaw, Number};
use super::{Document, Error, Form, MatrixInput, check_dense_size, signs};

/// A line with a word in it, such as `Had.16.0`.
fn is_prose(line: &str) -> bool {
    let is_word = |word: &str| word.chars().count() > 2 && Number::parse(word) == Err(Flaw::Text);
    line.split(|letter: char| !letter.is_alphabetic()).any(is_word) || line.starts_with(['#', '%', '`'])
}

fn holds_only(line: &str, marks: &str) -> bool {
    signs::marks(line).is_some_and(|found| found.iter().all(|&mark| marks.contains(mark)))
}

/// The lines between the prose at the top and the prose at the bottom.
fn body(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text
        .split('\n')
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .skip_while(|line| is_prose(line))
        .collect();
    let last_row = lines.iter().rposition(|line| holds_only(line, "+-−–01"));
    let caption = lines.iter().enumerate().position(|(place, line)| Some(place) > last_row && is_prose(line));
    lines.truncate(caption.unwrap_or(lines.len()));
    lines
}

/// `None` unless the first row is one of signs or of bits.
fn read(text: &str) -> Result<Option<MatrixInput>, Fault> {
    let lines = body(text);
    let Some(first) = lines.first() else { return Err(Fault::new("found text, but no rows of a matrix")) };
    // With commas or a minus sign, ones and zeros are numbers.
    let is_bits = holds_only(first, "01")
        && !lines.iter().any(|line| line.contains([',', ';', '-', '−']))
        && (first.contains("11") || lines.iter().any(|line| line.contains('0')));
    if !is_bits && !holds_only(first, "+-−–") {
        return Ok(None);
    }
    let value = |mark: char| {
        if is_bits { mark.to_digit(2).map(|bit| 1 - 2 * i64::from(bit)) } else { signs::value(mark) }
    };
    let (mut entries, width) = (Vec::new(), signs::marks(first).map_or(0, |marks| marks.len()));
    check_dense_size(width, width).map_err(Fault::new)?;
    for line in &lines {
        let row: Option<Vec<i64>> =
            signs::marks(line).and_then(|marks| marks.into_iter().map(value).collect());
        let expected = if is_bits { "0 and 1" } else { "+ and -" };
        let row = row.ok_or_else(|| {
            Fault::within(text, line, format!("expected a row of {expected}, found {}", excerpt(line)))
        })?;
        if row.len() != width {
            return Err(Fault::within(
                text,
                line,
                format!("this row has length {}, but the first has {width}", row.len()),
            ));
        }
        entries.extend(row.into_iter().map(Number::whole));
    }
    if lines.len() != width {
        return Err(Fault::new(pm_types::InputError::NotSquare { rows: lines.len(), cols: width }));
    }
    let mut matrix = MatrixInput::new(width, width, entries)?;
    matrix.notes.extend(is_bits.then(|| "Each 0 was read as 1, and each 1 as -1.".into()));
    Ok(Some(matrix))
}

impl Document {
    /// As [`square_matrix`](Self::square_matrix), but rows may also be of 0 and 1, for 1 and −1, and a caption may follow.
    ///
    /// # Errors
    /// As that method.
    pub fn sign_matrix(&self) -> Result<MatrixInput, Error> {
        if self.options.form.is_some() || !matches!(self.form(), Form::Table | Form::Signs) {
            return self.square_matrix();
        }
        if let Some(matrix) = read(&self.text).map_err(|fault| fault.in_file(&self.name))? {
            return Ok(MatrixInput {
                name: self.name.clone(),
                notes: [matrix.notes, self.notes.clone()].concat(),
                ..matrix
            });
        }
        self.square_matrix().or_else(|error| {
            let mut lines: Vec<&str> = self.text.split('\n').collect();
            lines.truncate(
                lines
                    .iter()
                    .rposition(|line| !is_prose(line) && !line.trim().is_empty())
                    .map_or(0, |last| last + 1),
            );
            self.with_text(lines.join("\n")).square_matrix().or(Err(error))
        })
    }
}
