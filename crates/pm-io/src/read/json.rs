//! JSON. Values stay raw text until they are needed, which keeps every digit and every place.

use std::fmt;

use serde::Deserialize;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use super::error::{Fault, excerpt};
use super::input::subset_from_one;
use super::number::{Flaw, Number};
use super::{Arithmetic, Content, MatrixInput, MinorsInput, Wanted, check_dense_size};

const NESTING_LIMIT: usize = 128;

/// A value, with the whole text for the places of faults.
#[derive(Clone, Copy)]
struct Node<'a> {
    text: &'a str,
    raw: &'a str,
}

/// The members of an object in their order, repeated keys too.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

struct Object<'a> {
    node: Node<'a>,
    members: Members<'a>,
}

impl<'a> Object<'a> {
    fn get(&self, key: &str) -> Result<Option<Node<'a>>, Fault> {
        let mut found =
            self.members.0.iter().filter(|(name, _)| name == key).map(|(_, raw)| self.node.child(raw));
        match (found.next(), found.next()) {
            (_, Some(again)) => Err(again.fault(format!("the key `{key}` occurs twice"))),
            (first, None) => Ok(first.filter(|node| node.raw != "null")),
        }
    }

    fn require(&self, key: &str) -> Result<Node<'a>, Fault> {
        self.get(key)?.ok_or_else(|| self.node.fault(format!("expected the key `{key}` in this object")))
    }
}

impl<'a> Node<'a> {
    fn child(self, raw: &'a RawValue) -> Self {
        Self { raw: raw.get(), ..self }
    }

    fn fault(self, message: impl ToString) -> Fault {
        Fault::within(self.text, self.raw, message)
    }

    fn parse<T: Deserialize<'a>>(self, expected: &str) -> Result<T, Fault> {
        serde_json::from_str(self.raw)
            .map_err(|_| self.fault(format!("expected {expected}, found {}", excerpt(self.raw))))
    }

    fn list(self, expected: &str) -> Result<impl ExactSizeIterator<Item = Self>, Fault> {
        Ok(self.parse::<Vec<&RawValue>>(expected)?.into_iter().map(move |raw| self.child(raw)))
    }

    fn object(self) -> Result<Object<'a>, Fault> {
        Ok(Object { node: self, members: self.parse("an object")? })
    }

    fn number(self) -> Result<Number, Fault> {
        let parse = |text: &str| Number::parse(text).map_err(|flaw| self.fault(flaw.explain(text)));
        match self.raw.as_bytes()[0] {
            b'"' => parse(&self.parse::<String>("a number")?),
            b'{' => {
                let object = self.object()?;
                let part = |key| match object.require(key)?.number()? {
                    Number::Complex(_) => Err(self.fault(format!("`{key}` must be real"))),
                    real => Ok(real),
                };
                Ok(Number::complex(part("re")?, part("im")?))
            }
            _ => parse(self.raw),
        }
    }

    fn count(self) -> Result<usize, Fault> {
        self.number()?
            .to_count()
            .ok_or_else(|| self.fault(format!("expected a size or an index, found {}", excerpt(self.raw))))
    }

    fn matrix(self) -> Result<MatrixInput, Fault> {
        if self.raw.starts_with('{') {
            return sparse_matrix(&self.object()?);
        }
        let rows = self.list("a matrix, as a list of rows")?;
        let (height, mut width, mut entries) = (rows.len(), None, Vec::new());
        for row in rows {
            let cells = row.list("a row, as a list of numbers")?;
            let width = *width.get_or_insert(cells.len());
            check_dense_size(height, width).map_err(|message| self.fault(message))?;
            if cells.len() != width {
                return Err(
                    row.fault(format!("this row has length {}, but the first has {width}", cells.len()))
                );
            }
            for cell in cells {
                entries.push(cell.number()?);
            }
        }
        MatrixInput::new(height, width.unwrap_or(0), entries)
    }

    fn minors(self, beside: Option<&Object<'a>>) -> Result<MinorsInput, Fault> {
        let values = self.list("a list of minors")?.map(Node::number).collect::<Result<_, _>>()?;
        let Some(object) = beside else { return MinorsInput::new(values, None, None) };
        let subset = |node: Node<'a>| {
            // R writes a vector of length 1 as a bare number.
            let indices: Vec<Node<'a>> =
                if node.raw.starts_with('[') { node.list("a subset")?.collect() } else { vec![node] };
            subset_from_one(indices.into_iter().map(|index| index.number().ok()?.to_count()))
                .map_err(|message| node.fault(message))
        };
        let subsets = object
            .get("subsets")?
            .map(|node| node.list("a list of subsets")?.map(subset).collect())
            .transpose()?;
        MinorsInput::new(values, subsets, object.get("n")?.map(Node::count).transpose()?)
    }
}

fn sparse_matrix(object: &Object<'_>) -> Result<MatrixInput, Fault> {
    let (rows, cols) = (object.require("rows")?.count()?, object.require("cols")?.count()?);
    check_dense_size(rows, cols).map_err(|message| object.node.fault(message))?;
    let mut placed = std::collections::BTreeMap::new();
    for entry in object.require("entries")?.list("a list of entries")? {
        let [i, j, value] =
            entry.parse::<[&RawValue; 3]>("an entry, as [row, column, value]")?.map(|raw| entry.child(raw));
        let (i, j) = (i.count()?, j.count()?);
        if !(1..=rows).contains(&i) || !(1..=cols).contains(&j) {
            return Err(entry.fault(format!(
                "entry ({i},{j}) lies outside the {rows}×{cols} matrix; indices count from 1"
            )));
        }
        if placed.insert((i - 1) * cols + j - 1, value.number()?).is_some() {
            return Err(entry.fault(format!("entry ({i},{j}) is given twice")));
        }
    }
    let mut entries = vec![Number::default(); rows * cols];
    placed.into_iter().for_each(|(place, value)| entries[place] = value);
    MatrixInput::new(rows, cols, entries)
}

fn check_nesting(text: &str) -> Result<(), Fault> {
    let (mut depth, mut quoted, mut escaped) = (0_usize, false, false);
    for (place, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => quoted = !quoted,
            b'[' | b'{' if !quoted && depth == NESTING_LIMIT => {
                return Err(Fault::within(
                    text,
                    &text[place..],
                    "lists and objects are nested past the limit of 128; a matrix needs 2",
                ));
            }
            b'[' | b'{' if !quoted => depth += 1,
            b']' | b'}' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// Python and MATLAB write NaN and Infinity, which JSON does not have.
fn syntax_fault(text: &str, error: &serde_json::Error) -> Fault {
    let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
    let place = line.floor_char_boundary(error.column().saturating_sub(1));
    let is_break = |letter: char| !letter.is_alphanumeric() && letter != '.';
    let start = line[..place].rsplit(is_break).next().map_or(place, |before| place - before.len());
    let word = line[start..].split(is_break).next().unwrap_or_default();
    let message = match Number::parse(word) {
        Err(flaw @ (Flaw::Missing | Flaw::Shortened)) => flaw.explain(word),
        _ => format!("not valid JSON: {}", error.to_string().split(" at line ").next().unwrap_or_default()),
    };
    Fault::at(error.line(), line[..place].chars().count() + 1, message)
}

pub(super) fn read(text: &str, wanted: Wanted) -> Result<Content, Fault> {
    check_nesting(text)?;
    let root = Node {
        text,
        raw: serde_json::from_str::<&RawValue>(text).map_err(|error| syntax_fault(text, &error))?.get(),
    };
    if let Some(inner) = root.raw.strip_prefix('[').map(str::trim_start) {
        let is_matrix = inner.starts_with('[') || (inner.starts_with(']') && wanted != Wanted::Minors);
        return if is_matrix {
            root.matrix().map(Content::Matrix)
        } else {
            root.minors(None).map(Content::Minors)
        };
    }
    let object = root.object()?;
    let matrix = object.get("matrix")?.or(object.get("entries")?.map(|_| root));
    let mut content = match (matrix, object.get("minors")?) {
        (Some(matrix), minors) if minors.is_none() || wanted != Wanted::Minors => {
            Content::Matrix(matrix.matrix()?)
        }
        (_, Some(minors)) => Content::Minors(minors.minors(Some(&object))?),
        _ => {
            let keys = match wanted {
                Wanted::SquareMatrix => "`matrix`",
                Wanted::Minors => "`minors`",
                Wanted::Either => "`matrix` or `minors`",
            };
            if object.get("log_abs")?.is_some() {
                return Err(root.fault("these are logarithms of minors; compute the minors without --log"));
            }
            let status = object
                .get("status")?
                .map_or(String::new(), |status| format!("; its status is {}", excerpt(status.raw)));
            return Err(root.fault(format!("expected the key {keys} in this object{status}")));
        }
    };
    let (n, labels, stated) = match &mut content {
        Content::Matrix(matrix) => (matrix.entries.ncols(), &mut matrix.labels, &mut matrix.stated),
        Content::Minors(minors) => (minors.n(), &mut minors.labels, &mut minors.stated),
    };
    if let Some(node) = object.get("labels")? {
        let name = |label: Node<'_>| {
            if label.raw.starts_with('"') {
                label.parse("a name")
            } else {
                label.count().map(|n| n.to_string())
            }
        };
        let names: Vec<String> = node.list("a list of names")?.map(name).collect::<Result<_, _>>()?;
        if names.len() != n {
            return Err(node.fault(format!("expected {n} labels, one for each index, found {}", names.len())));
        }
        *labels = Some(names);
    }
    *stated = object.get("arithmetic")?.filter(|node| node.raw == "\"float\"").map(|_| Arithmetic::Float);
    Ok(content)
}
