//! Long lists of minors, written piece by piece.

use std::io::{self, Write};
use std::marker::PhantomData;

use pm_types::{InputError, Selection, Shard, Subset, Subsets};
use serde::Serialize;

use super::digits::{few_digits, integer};
use super::listed::Listed;
use super::{Format, json, npy};

/// Values on a line of a JSON list.
const A_LINE: u64 = 8;

/// The layout of a list of minors in one format.
///
/// Call [`begin`](Self::begin); then for each of the [`passes`](Self::passes) over the
/// minors, [`begin_pass`](Self::begin_pass) and write what [`encode`](Self::encode)
/// makes of them, on any thread; then [`end`](Self::end).
///
/// ```
/// use pm_io::write::{Format, Listing};
///
/// let (listing, mut out) = (Listing::new(Format::Csv, 2, &pm_types::Selection::all())?, Vec::new());
/// listing.begin(&mut out, &serde_json::json!({}))?;
/// listing.begin_pass(&mut out, 0)?;
/// listing.encode(0, 0, &[1.0, 4.0, -2.0], &mut out)?;
/// listing.end(&mut out)?;
/// assert_eq!(out, b"index,subset,minor\n1,1,1.0\n2,2,4.0\n3,1 2,-2.0\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Listing<V> {
    format: Format,
    subsets: Subsets,
    /// The position of the first minor that is listed.
    start: u64,
    count: u64,
    is_all: bool,
    /// Of the index and the subset in a table for people.
    widths: (usize, usize),
    keys: Vec<&'static str>,
    columns: Vec<&'static str>,
    value: PhantomData<fn(V)>,
}

impl Listing<f64> {
    /// For floats that are no minors: their JSON list has this `key`, and their column this name.
    #[must_use]
    pub fn named(self, key: &'static str, column: &'static str) -> Self {
        Self { keys: vec![key], columns: vec![column], ..self }
    }
}

impl<V: Listed> Listing<V> {
    /// For the minors that `selection` chooses in a matrix of order `n`.
    ///
    /// # Errors
    /// If the selection does not fit that order.
    pub fn new(format: Format, n: usize, selection: &Selection) -> Result<Self, InputError> {
        let (subsets, count) = (selection.subsets(n)?, selection.count(n)?);
        let longest = match selection.orders(n) {
            Some(orders) => Subset::from_iter(n - orders.end()..n).to_string().len(),
            None => subsets.clone().map(|subset| subset.to_string().len()).max().unwrap_or(0),
        };
        let widths = (count.to_string().len().max(5), longest.max(6));
        Ok(Self {
            format,
            subsets,
            start: 0,
            count,
            is_all: *selection == Selection::all(),
            widths,
            keys: V::KEYS.into(),
            columns: V::COLUMNS.into(),
            value: PhantomData,
        })
    }

    /// Lists only one shard's minors. Positions still count from the start of the selection.
    #[must_use]
    #[doc(hidden)]
    pub fn shard(self, shard: Shard) -> Self {
        let share = shard.range(self.count);
        Self { start: self.start + share.start, count: share.end - share.start, ..self }
    }

    /// How often the minors are gone through. JSON lists signs and logarithms one after the other.
    pub fn passes(&self) -> usize {
        if self.format == Format::Json { V::KEYS.len() } else { 1 }
    }

    /// Writes all that comes before the values. `head` serializes as an object with the other keys.
    ///
    /// # Errors
    /// If writing fails.
    pub fn begin(&self, out: &mut impl Write, head: &impl Serialize) -> io::Result<()> {
        let members = super::members(head)?;
        match self.format {
            Format::Json => {
                out.write_all(b"{")?;
                json::members(out, &members, 1)?;
                if self.is_all { Ok(()) } else { self.json_subsets(out) }
            }
            Format::Text => {
                let (index, subset) = self.widths;
                super::tables::comments(out, &members)?;
                if self.is_all {
                    write!(out, "{:>index$}  ", "index")?;
                }
                writeln!(out, "{:subset$}  {}", "subset", self.columns.join("  "))
            }
            Format::Csv => {
                writeln!(out, "{}subset,{}", if self.is_all { "index," } else { "" }, self.columns.join(","))
            }
            Format::Npy => npy::header(out, V::IS_COMPLEX, &[self.count, 2][..V::KEYS.len()]),
        }
    }

    /// Writes what comes before the values of one pass.
    ///
    /// # Errors
    /// If writing fails.
    pub fn begin_pass(&self, out: &mut impl Write, pass: usize) -> io::Result<()> {
        if self.format != Format::Json {
            return Ok(());
        }
        write!(out, "{},\n  \"{}\": [", if pass > 0 { self.list_end() } else { "" }, self.keys[pass])
    }

    /// Appends consecutive minors to `out`; `position` of them come before these.
    ///
    /// # Errors
    /// If an exact minor is outside the range of NPY's floats.
    pub fn encode(&self, pass: usize, position: u64, values: &[V], out: &mut Vec<u8>) -> io::Result<()> {
        match self.format {
            Format::Json => {
                let (mut position, mut rest) = (position - self.start, values);
                while !rest.is_empty() {
                    let line;
                    (line, rest) = rest.split_at(rest.len().min((A_LINE - position % A_LINE) as usize));
                    self.before_item(position, out);
                    V::joined_json(line, pass, out);
                    position += line.len() as u64;
                }
            }
            Format::Npy => V::binary(values, out)?,
            Format::Csv if self.is_all => csv_of_all(position + 1, values, out),
            Format::Text | Format::Csv => {
                let mut subsets = self.subsets.clone();
                subsets.seek(position);
                for (index, value) in (position + 1..).zip(values) {
                    self.table_row(index, subsets.advance().map_or(&[], |subset| subset), value, out);
                }
            }
        }
        Ok(())
    }

    /// Writes all that comes after the values.
    ///
    /// # Errors
    /// If writing fails.
    pub fn end(&self, out: &mut impl Write) -> io::Result<()> {
        if self.format == Format::Json { write!(out, "{}\n}}\n", self.list_end()) } else { Ok(()) }
    }

    fn is_one_line(&self) -> bool {
        self.count < 2 * A_LINE
    }

    fn list_end(&self) -> &str {
        if self.is_one_line() { "]" } else { "\n  ]" }
    }

    #[inline]
    fn before_item(&self, position: u64, out: &mut Vec<u8>) {
        if position > 0 {
            out.push(b',');
        }
        if position.is_multiple_of(A_LINE) && !self.is_one_line() {
            out.extend_from_slice(b"\n    ");
        } else if position > 0 {
            out.push(b' ');
        }
    }

    fn json_subsets(&self, out: &mut impl Write) -> io::Result<()> {
        let (mut subsets, mut position, mut text) =
            (self.subsets.clone(), 0, b",\n  \"subsets\": [".to_vec());
        subsets.seek(self.start);
        while position < self.count
            && let Some(subset) = subsets.advance()
        {
            self.before_item(position, &mut text);
            text.push(b'[');
            members(subset, b',', &mut text);
            text.push(b']');
            position += 1;
            if text.len() >= 1 << 18 {
                out.write_all(&text)?;
                text.clear();
            }
        }
        out.write_all(&text)?;
        out.write_all(self.list_end().as_bytes())
    }

    /// For people, this is the table of PMSHOW (Griffin and Tsatsomeros 2006, Example 4.1), a minor a line.
    fn table_row(&self, index: u64, subset: &[usize], value: &V, out: &mut Vec<u8>) {
        if self.format == Format::Csv {
            members(subset, b' ', out);
            out.push(b',');
            value.cells(b",", out);
        } else {
            if self.is_all {
                out.resize(out.len() + self.widths.0 - 1 - index.ilog10() as usize, b' ');
                integer(index, out);
                out.extend_from_slice(b"  ");
            }
            let end = out.len() + self.widths.1 + 2;
            out.push(b'{');
            members(subset, b',', out);
            out.push(b'}');
            out.resize(end, b' ');
            value.cells(b"  ", out);
        }
        out.push(b'\n');
    }
}

#[inline]
fn members(subset: &[usize], separator: u8, out: &mut Vec<u8>) {
    for (place, member) in subset.iter().enumerate() {
        if place > 0 {
            out.push(separator);
        }
        match member + 1 {
            small @ ..10 => out.push(b'0' + small as u8),
            small @ 10..100 => out.extend_from_slice(&[b'0' + small as u8 / 10, b'0' + small as u8 % 10]),
            large => integer(large, out),
        }
    }
}

/// Sixteen rows in turn share all members above 4, whose text is made once.
fn csv_of_all<V: Listed>(first: u64, values: &[V], out: &mut Vec<u8>) {
    const LOWEST: [&str; 16] = [
        "", "1 ", "2 ", "1 2 ", "3 ", "1 3 ", "2 3 ", "1 2 3 ", "4 ", "1 4 ", "2 4 ", "1 2 4 ", "3 4 ",
        "1 3 4 ", "2 3 4 ", "1 2 3 4 ",
    ];
    let mut higher = Vec::new();
    for (index, value) in (first..).zip(values) {
        if index == first || index % 16 == 0 {
            higher.clear();
            members(&Subset::from_index(index & !15), b' ', &mut higher);
        }
        few_digits(index as i64, out);
        out.push(b',');
        out.extend_from_slice(LOWEST[index as usize % 16].as_bytes());
        out.truncate(out.len() - usize::from(higher.is_empty()));
        out.extend_from_slice(&higher);
        out.push(b',');
        value.cells(b",", out);
        out.push(b'\n');
    }
}
