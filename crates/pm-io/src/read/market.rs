//! The Matrix Market exchange format (Boisvert, Pozo and Remington 1996).

use pm_types::SparseMatrix;

use super::error::{Fault, excerpt};
use super::number::Number;
use super::{SparseInput, Storage};

pub(super) fn has_banner(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('%')
        && text
            .trim_start_matches('%')
            .get(..12)
            .is_some_and(|word| word.eq_ignore_ascii_case("matrixmarket"))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

impl Symmetry {
    fn mirrored(self, value: &Number) -> Option<Number> {
        match (self, value) {
            (Self::General, _) => None,
            (Self::Skew, _) => Some(value.negated()),
            (Self::Hermitian, Number::Complex(parts)) => {
                Some(Number::complex(parts[0].clone(), parts[1].negated()))
            }
            _ => Some(value.clone()),
        }
    }

    fn allows_on_diagonal(self, value: &Number) -> bool {
        self.mirrored(value).is_none_or(|mirrored| mirrored == *value)
    }
}

struct Banner {
    is_coordinate: bool,
    /// The numbers in one value: none for a pattern, two if complex.
    parts: usize,
    symmetry: Symmetry,
}

fn banner(text: &str, line: &str) -> Result<Banner, Fault> {
    fn choose<T: Copy>(text: &str, word: &str, choices: &[(&str, T)]) -> Result<T, Fault> {
        let found =
            choices.iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|&(_, choice)| choice);
        let names = || choices.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ");
        found.ok_or_else(|| {
            Fault::within(text, word, format!("expected one of {}, found {}", names(), excerpt(word)))
        })
    }
    if !has_banner(line) {
        return Err(Fault::within(text, line, "expected the banner `%%MatrixMarket matrix …`"));
    }
    let mut words = line.split_whitespace().skip(1);
    let mut next = || words.next().unwrap_or(&line[line.len()..]);
    choose(text, next(), &[("matrix", ())])?;
    let is_coordinate = choose(text, next(), &[("coordinate", true), ("array", false)])?;
    let fields = [("real", 1), ("double", 1), ("integer", 1), ("complex", 2), ("pattern", 0)];
    let parts = choose(text, next(), &fields[..if is_coordinate { 5 } else { 4 }])?;
    let symmetries = [
        ("general", Symmetry::General),
        ("symmetric", Symmetry::Symmetric),
        ("skew-symmetric", Symmetry::Skew),
        ("hermitian", Symmetry::Hermitian),
    ];
    Ok(Banner { is_coordinate, parts, symmetry: choose(text, next(), &symmetries)? })
}

pub(super) fn is_coordinate(text: &str) -> bool {
    let first_line = text.trim_start().lines().next().unwrap_or(text);
    banner(text, first_line).is_ok_and(|banner| banner.is_coordinate)
}

pub(super) fn read(text: &str, storage: Storage) -> Result<SparseInput, Fault> {
    let mut lines = text.split('\n').map(str::trim).filter(|line| !line.is_empty());
    let Banner { is_coordinate, parts, symmetry } = banner(text, lines.next().unwrap_or(text))?;
    let mut lines = lines.filter(|line| !line.starts_with('%'));
    let end = &text[text.len()..];
    let words_of = |line: &'_ str, count: usize| match line.split_whitespace().count() {
        found if found == count => Ok(()),
        found => {
            Err(Fault::within(text, line, format!("expected {count} numbers on this line, found {found}")))
        }
    };
    let count = |word: &str| {
        word.parse::<usize>().map_err(|_| {
            Fault::within(text, word, format!("expected a size or an index, found {}", excerpt(word)))
        })
    };
    let number =
        |word: &str| Number::parse(word).map_err(|flaw| Fault::within(text, word, flaw.explain(word)));

    let size_line = lines.next().unwrap_or(end);
    words_of(size_line, 2 + usize::from(is_coordinate))?;
    let sizes: Vec<usize> = size_line.split_whitespace().map(count).collect::<Result<_, _>>()?;
    let (rows, cols) = (sizes[0], sizes[1]);
    let storage = if is_coordinate { storage } else { Storage::Dense };
    storage
        .check_size(rows, cols, sizes.get(2).copied().unwrap_or(0))
        .map_err(|message| Fault::within(text, size_line, message))?;
    if symmetry != Symmetry::General && rows != cols {
        return Err(Fault::within(
            text,
            size_line,
            format!("a matrix with a symmetry must be square, but this is {rows}×{cols}"),
        ));
    }
    // An array goes down its columns, and with a symmetry holds only the lower triangle.
    let first_row = |j: usize| {
        if symmetry == Symmetry::General { 0 } else { j + usize::from(symmetry == Symmetry::Skew) }
    };
    let mut array_places = (0..cols).flat_map(|j| (first_row(j)..rows).map(move |i| (i, j)));
    let expected =
        sizes.get(2).copied().unwrap_or_else(|| (0..cols).map(|j| rows.saturating_sub(first_row(j))).sum());

    let (mut placed, mut notes, mut has_side) = (Vec::new(), Vec::new(), [false; 2]);
    for seen in 0..expected {
        let line = lines.next().ok_or_else(|| {
            Fault::within(text, end, format!("the file ends after {seen} of {expected} entries"))
        })?;
        words_of(line, parts + 2 * usize::from(is_coordinate))?;
        let mut words = line.split_whitespace();
        let mut index = |limit: usize| {
            let word = words.next().unwrap_or(line);
            let outside = || {
                Fault::within(
                    text,
                    word,
                    format!("index {word} lies outside the {rows}×{cols} matrix; indices count from 1"),
                )
            };
            count(word)?.checked_sub(1).filter(|&index| index < limit).ok_or_else(outside)
        };
        let (i, j) = if is_coordinate {
            (index(rows)?, index(cols)?)
        } else {
            array_places.next().unwrap_or_default()
        };
        let re = words.next().map_or_else(|| number("1"), number)?;
        let value = Number::complex(re, words.next().map(number).transpose()?.unwrap_or_default());
        if i == j && notes.is_empty() && !symmetry.allows_on_diagonal(&value) {
            notes.push(format!(
                "Diagonal entry {} breaks the symmetry that the file declares; it was kept as written.",
                i + 1
            ));
        }
        if let Some(mirrored) = symmetry.mirrored(&value).filter(|_| i != j) {
            has_side[usize::from(i < j)] = true;
            placed.push(([j, i], mirrored));
        }
        placed.push(([i, j], value));
    }
    if let Some(line) = lines.next() {
        return Err(Fault::within(
            text,
            line,
            format!("there are more entries than the {expected} that the size line states"),
        ));
    }
    let mut is_repeated = false;
    placed.sort_unstable_by_key(|&(place, _)| place);
    placed.dedup_by(|(place, value), (kept_place, kept)| {
        if place == kept_place {
            is_repeated |= !kept.is_zero() && !value.is_zero();
            *kept = kept.plus(value);
        }
        place == kept_place
    });
    if is_repeated && has_side == [true; 2] {
        return Err(Fault::new(
            "the banner declares a symmetry, but entries are given on both sides of the diagonal; declare it `general`",
        ));
    }
    notes.extend(is_repeated.then(|| "Entries that are given more than once were added.".into()));
    Ok(SparseInput::new(SparseMatrix::new(rows, cols, placed).map_err(Fault::new)?, notes))
}
