//! Signs in place of numbers: rows such as `+-0` or `+ - 0`, and single signs in a table.

use super::error::{Fault, excerpt};
use super::number::Number;
use super::{MatrixInput, check_dense_size};

fn is_separator(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, ',' | ';' | '|' | '"')
}

/// −1, 0 or 1.
pub(super) fn value(mark: char) -> Option<i64> {
    match mark {
        '+' => Some(1),
        '0' => Some(0),
        '-' | '−' | '–' => Some(-1),
        _ => None,
    }
}

/// The marks of a row, which are all run together or all apart.
pub(super) fn marks(line: &str) -> Option<Vec<char>> {
    let words: Vec<&str> = line.split(is_separator).filter(|word| !word.is_empty()).collect();
    (words.len() == 1 || words.iter().all(|word| word.chars().count() == 1))
        .then(|| words.concat().chars().collect())
}

pub(super) fn row(line: &str) -> Option<Vec<Number>> {
    marks(line)?.into_iter().map(|mark| value(mark).map(Number::whole)).collect()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n')
        .map(str::trim)
        .filter(|line| !line.starts_with(['#', '%', '`']) && !line.chars().all(is_separator))
}

/// Whether the text starts with rows of signs that no table of numbers could start with.
pub(super) fn is_sign_rows(text: &str) -> bool {
    let has_a_sign = |line: &str| !line.chars().all(|letter| letter == '0' || is_separator(letter));
    // A column of numbers may start with a signed zero.
    let is_two_by_two = lines(text).take(3).map(|line| row(line).map(|row| row.len())).eq([Some(2); 2]);
    lines(text)
        .take_while(|line| row(line).is_some())
        .any(|line| has_a_sign(line) && (is_two_by_two || !["-0", "+0"].contains(&line)))
}

pub(super) fn read(text: &str) -> Result<MatrixInput, Fault> {
    let (mut entries, mut width, height) = (Vec::new(), None, lines(text).count());
    for line in lines(text) {
        let row = row(line).ok_or_else(|| {
            let place = line.find(|letter| value(letter).is_none() && !is_separator(letter)).unwrap_or(0);
            Fault::within(
                text,
                &line[place..],
                format!("expected a row of +, - and 0, found {}", excerpt(&line[place..])),
            )
        })?;
        let width = *width.get_or_insert(row.len());
        check_dense_size(height, width).map_err(Fault::new)?;
        if row.len() != width {
            return Err(Fault::within(
                text,
                line,
                format!("this row has length {}, but the first has {width}", row.len()),
            ));
        }
        entries.extend(row);
    }
    MatrixInput::new(height, width.unwrap_or(0), entries)
}

/// A table with `1` and `-1` for each cell that is a bare sign. Elsewhere a `-` may mark a missing value.
pub(super) fn as_numbers(text: &str) -> String {
    let cell = |piece: &str| {
        let word = piece.trim_end_matches(is_separator);
        match word.parse().ok().and_then(value) {
            Some(number) => format!("{number}{}", &piece[word.len()..]),
            None => piece.to_owned(),
        }
    };
    text.split_inclusive(is_separator).map(cell).collect()
}
