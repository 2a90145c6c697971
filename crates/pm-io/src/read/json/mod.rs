//! Matrices and minors in JSON.

mod node;

pub(super) use node::Node;
use node::Object;
use pm_types::{InputError, SparseMatrix};
use serde_json::value::RawValue;

use super::error::{Fault, excerpt};
use super::minors::subset_from_one;
use super::number::Number;
use super::{
    Arithmetic, Content, MatrixInput, MinorsInput, SparseInput, Storage, Wanted, check_dense_size, signs,
};

impl<'a> Node<'a> {
    /// A string of signs, such as `"+-0"`.
    fn signs(self) -> Option<Vec<Number>> {
        signs::row(&self.raw.starts_with('"').then(|| self.parse::<String>("signs").ok())??)
    }

    fn entry(self) -> Result<Number, Fault> {
        self.number().or_else(|fault| {
            self.signs().filter(|signs| signs.len() == 1).and_then(|mut signs| signs.pop()).ok_or(fault)
        })
    }

    fn row(self) -> Result<Vec<Number>, Fault> {
        self.signs().map_or_else(|| self.list("a row, as a list of numbers")?.map(Node::entry).collect(), Ok)
    }

    pub(super) fn matrix(self) -> Result<MatrixInput, Fault> {
        if self.raw.starts_with('{') {
            return sparse_matrix(&self.object()?, Storage::Dense)?.into_dense();
        }
        let rows = self.list("a matrix, as a list of rows")?;
        let (height, mut width, mut entries) = (rows.len(), None, Vec::new());
        for row in rows {
            let cells = row.row()?;
            let width = *width.get_or_insert(cells.len());
            check_dense_size(height, width).map_err(|message| self.fault(message))?;
            if cells.len() != width {
                return Err(
                    row.fault(format!("this row has length {}, but the first has {width}", cells.len()))
                );
            }
            entries.extend(cells);
        }
        MatrixInput::new(height, width.unwrap_or(0), entries)
    }

    fn minors(self, beside: Option<&Object<'a>>, wanted: Wanted) -> Result<MinorsInput, Fault> {
        let values = self.numbers(&format!("a list of {}", wanted.listed().1))?;
        let Some(object) = beside else { return MinorsInput::new(values, None, None, wanted) };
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
        MinorsInput::new(values, subsets, object.get("n")?.map(Node::count).transpose()?, wanted)
    }
}

fn sparse_matrix(object: &Object<'_>, storage: Storage) -> Result<SparseInput, Fault> {
    let (rows, cols) = (object.require("rows")?.count()?, object.require("cols")?.count()?);
    let entries = object.require("entries")?.list("a list of entries")?;
    storage.check_size(rows, cols, entries.len()).map_err(|message| object.node.fault(message))?;
    let placed = |entry: Node<'_>| {
        let [i, j, value] =
            entry.parse::<[&RawValue; 3]>("an entry, as [row, column, value]")?.map(|raw| entry.child(raw));
        let (i, j) = (i.count()?, j.count()?);
        if !(1..=rows).contains(&i) || !(1..=cols).contains(&j) {
            return Err(entry.fault(format!(
                "entry ({i},{j}) lies outside the {rows}×{cols} matrix; indices count from 1"
            )));
        }
        Ok(([i - 1, j - 1], value.entry()?))
    };
    match SparseMatrix::new(rows, cols, entries.map(placed).collect::<Result<Vec<_>, _>>()?) {
        Ok(entries) => Ok(SparseInput::new(entries, Vec::new())),
        Err(error) => {
            let is_repeat = |&entry: &Node<'_>| {
                placed(entry).is_ok_and(|([row, col], _)| error == InputError::RepeatedEntry { row, col })
            };
            Err(object
                .require("entries")?
                .list("a list of entries")?
                .filter(is_repeat)
                .nth(1)
                .unwrap_or(object.node)
                .fault(error))
        }
    }
}

fn labels(object: &Object<'_>, n: usize) -> Result<Option<Vec<String>>, Fault> {
    let Some(node) = object.get("labels")? else { return Ok(None) };
    let name = |label: Node<'_>| {
        if label.raw.starts_with('"') { label.parse("a name") } else { label.count().map(|n| n.to_string()) }
    };
    let names: Vec<String> = node.list("a list of names")?.map(name).collect::<Result<_, _>>()?;
    if names.len() != n {
        return Err(node.fault(format!("expected {n} labels, one for each index, found {}", names.len())));
    }
    Ok(Some(names))
}

/// Whether a text that starts with a bracket is JSON, or would be but for a slip.
pub(super) fn is_meant(text: &str) -> bool {
    // Only JSON has keys and strings, or nests deeply.
    let starts_with_a_string = text
        .trim_start_matches(|letter: char| letter.is_whitespace() || "[{".contains(letter))
        .starts_with('"');
    starts_with_a_string
        || text.contains("\":")
        || node::check_nesting(text).is_err()
        || serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

/// `None` unless the text holds a matrix in the sparse form.
pub(super) fn read_if_sparse(text: &str) -> Result<Option<SparseInput>, Fault> {
    if !text.trim_start().starts_with('{') {
        return Ok(None);
    }
    let object = Node::root(text)?.object()?;
    let matrix = object.get("matrix")?.or(object.get("entries")?.map(|_| object.node));
    let Some(matrix) = matrix.filter(|matrix| matrix.raw.starts_with('{')) else { return Ok(None) };
    let mut input = sparse_matrix(&matrix.object()?, Storage::Sparse)?;
    input.labels = labels(&object, input.cols())?;
    Ok(Some(input))
}

pub(super) fn read(text: &str, wanted: Wanted) -> Result<Content, Fault> {
    let root = Node::root(text)?;
    if let Some(inner) = root.raw.strip_prefix('[').map(str::trim_start) {
        let is_signs = || root.list("rows").is_ok_and(|mut rows| rows.all(|row| row.signs().is_some()));
        let is_matrix = inner.starts_with('[')
            || (inner.starts_with('"') && !wanted.takes_minors() && is_signs())
            || (inner.starts_with(']') && !wanted.is_list());
        return if is_matrix {
            root.matrix().map(Content::Matrix)
        } else {
            root.minors(None, wanted).map(Content::Minors)
        };
    }
    let object = root.object()?;
    if object.get("shard")?.is_some() {
        return Err(Fault::lone_shard());
    }
    let matrix = object.get("matrix")?.or(object.get("entries")?.map(|_| root));
    let mut content = match (matrix, object.get(wanted.listed().1)?) {
        (Some(matrix), minors) if minors.is_none() || !wanted.is_list() => Content::Matrix(matrix.matrix()?),
        (_, Some(minors)) => Content::Minors(minors.minors(Some(&object), wanted)?),
        _ => {
            let keys = match wanted {
                Wanted::Matrix | Wanted::SquareMatrix => "`matrix`",
                Wanted::Minors => "`minors`",
                Wanted::Entropies => "`entropies`",
                Wanted::Either => "`matrix` or `minors`",
            };
            if wanted != Wanted::Entropies && object.get("log_abs")?.is_some() {
                return Err(root.fault("these are logarithms of minors; compute the minors without --log"));
            }
            let status = object
                .get("status")?
                .map_or(String::new(), |status| format!("; its status is {}", excerpt(status.raw)));
            return Err(root.fault(format!("expected the key {keys} in this object{status}")));
        }
    };
    let (n, names, stated) = match &mut content {
        Content::Matrix(matrix) => (matrix.entries.ncols(), &mut matrix.labels, &mut matrix.stated),
        Content::Minors(minors) => (minors.n(), &mut minors.labels, &mut minors.stated),
    };
    *names = labels(&object, n)?;
    *stated = object.get("arithmetic")?.filter(|node| node.raw == "\"float\"").map(|_| Arithmetic::Float);
    Ok(content)
}
