//! Matrices and minors from files, whose form is told from their content.

mod baskets;
mod diagram;
mod error;
mod factors;
mod hadamard;
mod input;
mod json;
mod kernel;
mod market;
mod minors;
pub(crate) mod npy;
mod number;
mod pasted;
mod signs;
mod sparse;
mod table;
mod text;

use std::io::Read;
use std::path::Path;

pub use baskets::BasketFile;
pub use error::Error;
pub(crate) use error::Fault;
pub use factors::{FactorInput, FactorLetter, FactorsInput};
pub use input::{Arithmetic, MatrixInput, Typed, TypedMatrix};
pub use kernel::KernelKind;
pub use minors::{MinorList, MinorsInput, TypedMinors, parse_subset};

pub use sparse::SparseInput;
use sparse::Storage;

fn check_dense_size(rows: usize, cols: usize) -> Result<(), String> {
    if rows.max(1).saturating_mul(cols.max(1)) <= 100_000_000 {
        return Ok(());
    }
    Err(format!(
        "a {rows}×{cols} matrix is past the limit of 10⁸ entries for a dense matrix; take a submatrix"
    ))
}

/// The form of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A JSON object or list.
    Json,
    /// Rows of cells with a separator between them.
    Table,
    /// The Matrix Market exchange format.
    MatrixMarket,
    /// Rows of `+`, `-` and `0`, which stand for 1, −1 and 0.
    Signs,
    /// A matrix as MATLAB, NumPy, Mathematica or R prints or takes it.
    Pasted,
    /// NumPy's binary format.
    Npy,
}

/// What to assume where a file could be read in two ways. `None` leaves it to the content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The form of the file.
    pub form: Option<Form>,
    /// The byte between a table's cells; a space stands for any run of blanks.
    pub separator: Option<u8>,
    /// Whether a table's numbers have a comma for the decimal point.
    pub decimal_comma: Option<bool>,
    /// Whether a table's first row holds names.
    pub header: Option<bool>,
    /// Whether a table's first column holds names.
    pub row_names: Option<bool>,
}

/// What a caller can use, which settles some tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wanted {
    Matrix,
    SquareMatrix,
    Minors,
    Entropies,
    Either,
}

impl Wanted {
    fn takes_minors(self) -> bool {
        self.is_list() || self == Self::Either
    }

    fn is_list(self) -> bool {
        matches!(self, Self::Minors | Self::Entropies)
    }

    /// What a list's values are called, one and several, and that of the empty set.
    fn listed(self) -> (&'static str, &'static str, usize) {
        if self == Self::Entropies { ("entropy", "entropies", 0) } else { ("minor", "minors", 1) }
    }
}

/// Whether a label reads back from a header without quotes: one word that is no number and names no special column.
pub(crate) fn is_plain_word(label: &str) -> bool {
    let (is_defused, marks) = if label.starts_with("'=") { (true, "_.'=+-") } else { (false, "_.") };
    (is_defused || label.starts_with(char::is_alphabetic))
        && label.chars().all(|letter| letter.is_alphanumeric() || marks.contains(letter))
        && !label.eq_ignore_ascii_case("subset")
        && number::Number::parse(label) == Err(number::Flaw::Text)
}

/// A matrix or minors, whichever a file holds.
#[derive(Clone, Debug)]
pub enum Content {
    /// A matrix.
    Matrix(MatrixInput),
    /// Principal minors.
    Minors(MinorsInput),
}

/// A file that has been read and decoded, but not yet interpreted.
#[derive(Debug)]
pub struct Document {
    name: String,
    text: String,
    /// In place of the text, for NPY.
    binary: Vec<u8>,
    notes: Vec<String>,
    options: Options,
}

impl Document {
    /// Reads the file at `path`, or standard input for `-`.
    ///
    /// # Errors
    /// If it cannot be read, or is empty or not text.
    pub fn open(path: &Path, options: Options) -> Result<Self, Error> {
        let (name, bytes) = if path == Path::new("-") {
            let mut bytes = Vec::new();
            ("standard input".to_owned(), std::io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        } else {
            (path.display().to_string(), std::fs::read(path))
        };
        let bytes = bytes.map_err(|cause| Fault::unreadable(cause).in_file(&name))?;
        Self::from_bytes(&name, bytes, options)
    }

    /// Takes the content of a file; `name` is for messages.
    ///
    /// # Errors
    /// If it is empty or not text.
    pub fn from_bytes(name: &str, bytes: Vec<u8>, options: Options) -> Result<Self, Error> {
        let mut document = Self {
            name: name.to_owned(),
            text: String::new(),
            binary: Vec::new(),
            notes: Vec::new(),
            options,
        };
        if options.form.map_or(bytes.starts_with(npy::MAGIC), |form| form == Form::Npy) {
            (document.binary, document.options.form) = (bytes, Some(Form::Npy));
        } else {
            document.text = text::decode(bytes, &mut document.notes).map_err(|fault| fault.in_file(name))?;
        }
        Ok(document)
    }

    /// The same file with another text.
    fn with_text(&self, text: String) -> Self {
        Self {
            name: self.name.clone(),
            text,
            binary: Vec::new(),
            notes: self.notes.clone(),
            options: self.options,
        }
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The square matrix that the file holds.
    ///
    /// # Errors
    /// If it holds none, or could be read in two ways.
    pub fn square_matrix(&self) -> Result<MatrixInput, Error> {
        self.matrix_as(Wanted::SquareMatrix)
    }

    /// The matrix that the file holds, of any shape.
    ///
    /// # Errors
    /// If it holds none, or could be read in two ways.
    pub fn matrix(&self) -> Result<MatrixInput, Error> {
        self.matrix_as(Wanted::Matrix)
    }

    fn matrix_as(&self, wanted: Wanted) -> Result<MatrixInput, Error> {
        match self.read(wanted)? {
            Content::Matrix(matrix) => Ok(matrix),
            Content::Minors(_) => {
                Err(Fault::new("expected a matrix, as a list of rows, but found a list of minors")
                    .in_file(&self.name))
            }
        }
    }

    /// The principal minors that the file holds.
    ///
    /// # Errors
    /// If it holds none, or could be read in two ways.
    pub fn minors(&self) -> Result<MinorsInput, Error> {
        match self.read(Wanted::Minors)? {
            Content::Minors(minors) => Ok(minors),
            Content::Matrix(_) => Err(Fault::new(
                "expected a list of minors, but found a matrix; `pm minors` computes its minors",
            )
            .in_file(&self.name)),
        }
    }

    /// The entropies that the file holds. They are laid out as minors are, with 0 for the empty set.
    ///
    /// # Errors
    /// If it holds none, or could be read in two ways.
    pub fn entropies(&self) -> Result<MinorsInput, Error> {
        match self.read(Wanted::Entropies)? {
            Content::Minors(entropies) => Ok(entropies),
            Content::Matrix(_) => {
                Err(Fault::new("expected a list of entropies, but found a matrix; leave out --inverse")
                    .in_file(&self.name))
            }
        }
    }

    /// The square matrix that the file holds, or else its minors.
    ///
    /// # Errors
    /// If it holds neither, or could be read in two ways.
    pub fn matrix_or_minors(&self) -> Result<Content, Error> {
        self.read(Wanted::Either)
    }

    fn form(&self) -> Form {
        self.options.form.unwrap_or_else(|| {
            let mut lines = self.text.split('\n').map(str::trim_start).filter(|line| !line.is_empty());
            match lines.find(|line| !line.starts_with(['#', '/', '`'])).unwrap_or_default() {
                line if market::has_banner(line) => Form::MatrixMarket,
                line if line.starts_with(['{', '[']) && json::is_meant(&self.text) => Form::Json,
                _ if table::QuotedHeader::of(&self.text, self.options, Wanted::Matrix).is_some() => {
                    Form::Table
                }
                _ if pasted::is_pasted(&self.text) => Form::Pasted,
                _ if signs::is_sign_rows(&self.text) => Form::Signs,
                _ => Form::Table,
            }
        })
    }

    fn read(&self, wanted: Wanted) -> Result<Content, Error> {
        let form = self.form();
        let content = match form {
            Form::Json => json::read(&self.text, wanted),
            Form::MatrixMarket => market::read(&self.text, Storage::Dense)
                .and_then(|matrix| matrix.into_dense()?.into_content(wanted)),
            Form::Pasted => pasted::read(&self.text, wanted),
            Form::Npy => npy::read(&self.binary, wanted),
            Form::Signs => signs::read(&self.text).map(Content::Matrix),
            Form::Table => table::read(&self.text, self.options, wanted),
        };
        let mut content = content.map_err(|fault| fault.in_file(&self.name))?;
        let (name, notes, stated) = match &mut content {
            Content::Matrix(matrix)
                if matches!(wanted, Wanted::SquareMatrix | Wanted::Either) && !matrix.entries.is_square() =>
            {
                let (rows, cols) = matrix.entries.dim();
                let hint = match form {
                    Form::Table if rows == cols + 1 => "; if the first row holds names, pass --header yes",
                    Form::Table if cols == rows + 1 => {
                        "; if the first column holds names, pass --row-names yes"
                    }
                    _ => "",
                };
                return Err(Fault::new(format!("{}{hint}", pm_types::InputError::NotSquare { rows, cols }))
                    .in_file(&self.name));
            }
            Content::Matrix(matrix) => (&mut matrix.name, &mut matrix.notes, &mut matrix.stated),
            Content::Minors(minors) => (&mut minors.name, &mut minors.notes, &mut minors.stated),
        };
        if form == Form::Table
            && self.text.split('\n').any(|line| line.trim_start_matches("# ") == "arithmetic: float")
        {
            *stated = Some(Arithmetic::Float);
        }
        name.clone_from(&self.name);
        notes.extend_from_slice(&self.notes);
        Ok(content)
    }
}
