//! A file in memory: detecting its format, and handing it to that format's parser.
//!
//! The submodules add the methods for inputs other than dense matrices and minors.

mod diagram;
mod factors;
mod hadamard;
mod kernel;
mod sparse;

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

pub use factors::{FactorInput, FactorLetter, FactorsInput};
pub use kernel::KernelKind;
use pm_types::InputError;

use super::arithmetic::Arithmetic;
use super::content::Content;
use super::error::{Error, Fault};
use super::matrix::MatrixInput;
use super::minors::MinorsInput;
use super::options::{Form, Options, Wanted};
use super::origin::Origin;
use super::shape::Storage;
use super::stack::StackInput;
use super::{buffer, json, market, npy, pasted, signs, table, text};
use crate::message::Message;

/// A file that has been read and decoded, but not yet parsed.
#[derive(Debug)]
pub struct Document {
    name: String,
    /// Empty for an NPY file.
    text: String,
    /// The content of an NPY file, and otherwise empty. The floats that are read from it share it.
    binary: Arc<Vec<u8>>,
    /// What was assumed in decoding the text.
    notes: Vec<Message>,
    options: Options,
}

impl Document {
    /// Reads the file at `path`, or standard input for `-`.
    ///
    /// # Errors
    /// If the file cannot be read, is empty, or is neither text nor NPY.
    pub fn open(path: &Path, options: Options) -> Result<Self, Error> {
        let (name, bytes) = if path == Path::new("-") {
            let mut bytes = Vec::new();
            ("standard input".to_owned(), std::io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        } else {
            (path.display().to_string(), buffer::read_file(path))
        };
        let bytes = bytes.map_err(|cause| Fault::unreadable(cause).in_file(&name))?;
        Self::from_bytes(&name, bytes, options)
    }

    /// Takes the content of a file. Messages call the file `name`.
    ///
    /// # Errors
    /// If the content is empty, or is neither text nor NPY.
    pub fn from_bytes(name: &str, bytes: Vec<u8>, options: Options) -> Result<Self, Error> {
        let mut document = Self {
            name: name.to_owned(),
            text: String::new(),
            binary: Arc::default(),
            notes: Vec::new(),
            options,
        };
        if options.form.map_or(bytes.starts_with(crate::npy::MAGIC), |form| form == Form::Npy) {
            document.binary = Arc::new(bytes);
            document.options.form = Some(Form::Npy);
        } else {
            document.text = text::decode(bytes, &mut document.notes).map_err(|fault| fault.in_file(name))?;
        }
        Ok(document)
    }

    /// The name of the file in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The square matrix that the file holds.
    ///
    /// # Errors
    /// If the file holds none, or is ambiguous.
    pub fn square_matrix(&self) -> Result<MatrixInput, Error> {
        self.read_matrix(Wanted::SquareMatrix)
    }

    /// The matrix that the file holds, of any shape.
    ///
    /// # Errors
    /// If the file holds none, or is ambiguous.
    pub fn matrix(&self) -> Result<MatrixInput, Error> {
        self.read_matrix(Wanted::Matrix)
    }

    /// The stack of square matrices that the file holds, or `None` unless it is NPY with three axes. Its
    /// arithmetic is chosen from all its entries, as by [`MatrixInput::typed`].
    ///
    /// # Errors
    /// If the file is damaged NPY, or the matrices are not square, or an entry does not fit the arithmetic.
    #[doc(hidden)]
    pub fn stack(&self, choice: Option<Arithmetic>) -> Result<Option<StackInput>, Error> {
        if self.options.form != Some(Form::Npy) {
            return Ok(None);
        }
        npy::read_if_stack(&self.binary, choice).map_err(|fault| self.error(fault))
    }

    /// The principal minors that the file holds.
    ///
    /// # Errors
    /// If the file holds none, or is ambiguous.
    pub fn minors(&self) -> Result<MinorsInput, Error> {
        self.read_list(Wanted::Minors, "; {pm minors} computes its minors")
    }

    /// The entropies that the file holds. They are laid out as minors are, with 0 for the empty set.
    ///
    /// # Errors
    /// If the file holds none, or is ambiguous.
    pub fn entropies(&self) -> Result<MinorsInput, Error> {
        self.read_list(Wanted::Entropies, "; leave out {--inverse}")
    }

    /// The square matrix or the minors that the file holds.
    ///
    /// # Errors
    /// If the file holds neither, or is ambiguous.
    pub fn matrix_or_minors(&self) -> Result<Content, Error> {
        self.read(Wanted::SquareMatrixOrMinors)
    }

    fn read_matrix(&self, wanted: Wanted) -> Result<MatrixInput, Error> {
        match self.read(wanted)? {
            Content::Matrix(matrix) => Ok(matrix),
            Content::Minors(_) => {
                Err(self
                    .error(Fault::new("expected a matrix, as a list of rows, but found a list of minors")))
            }
        }
    }

    fn read_list(&self, wanted: Wanted, advice_for_matrix: &'static str) -> Result<MinorsInput, Error> {
        if let Content::Minors(list) = self.read(wanted)? {
            return Ok(list);
        }
        let cause = format!("expected a list of {}, but found a matrix", wanted.list_name());
        Err(self.error(Fault::new(cause).advise(advice_for_matrix)))
    }

    /// The format that the options give, or else the one that the content shows.
    #[doc(hidden)]
    pub fn form(&self) -> Form {
        if let Some(form) = self.options.form {
            return form;
        }
        let is_comment = |line: &&str| line.starts_with(['#', '/', '`']);
        let first_line = text::nonblank_lines(&self.text).find(|line| !is_comment(line)).unwrap_or_default();
        if market::has_banner(first_line) {
            Form::MatrixMarket
        } else if first_line.starts_with(['{', '[']) && json::looks_like_json(&self.text) {
            Form::Json
        } else if table::has_quoted_header(&self.text, self.options) {
            // Quoted names may contain anything, so they must not reach the two tests below.
            Form::Table
        } else if pasted::looks_pasted(&self.text) {
            Form::Pasted
        } else if signs::looks_like_signs(&self.text) {
            Form::Signs
        } else {
            Form::Table
        }
    }

    fn read(&self, wanted: Wanted) -> Result<Content, Error> {
        let form = self.form();
        let mut content = self.parse(form, wanted).map_err(|fault| self.error(fault))?;
        match &mut content {
            Content::Matrix(matrix) => {
                if matches!(wanted, Wanted::SquareMatrix | Wanted::SquareMatrixOrMinors) {
                    check_square(matrix, form).map_err(|fault| self.error(fault))?;
                }
                matrix.notes = self.complete_origin(&mut matrix.origin);
            }
            Content::Minors(minors) => minors.notes = self.complete_origin(&mut minors.origin),
        }
        // A result in text format declares its arithmetic on a line of its own, or in a comment.
        let declares_floats = |line: &str| line.trim_start_matches("# ") == "arithmetic: float";
        if form == Form::Table && self.text.split('\n').any(declares_floats) {
            content.origin_mut().arithmetic = Some(Arithmetic::Float);
        }
        Ok(content)
    }

    fn parse(&self, form: Form, wanted: Wanted) -> Result<Content, Fault> {
        match form {
            Form::Json => json::read(&self.text, wanted),
            Form::MatrixMarket => {
                Content::from_array(market::read(&self.text, Storage::Dense)?.into_dense()?, wanted)
            }
            Form::Pasted => pasted::read(&self.text, wanted),
            Form::Npy => npy::read(&self.binary, wanted),
            Form::Signs => signs::read(&self.text).map(Content::Matrix),
            Form::Table => table::read(&self.text, self.options, wanted),
        }
    }

    /// Adds this file's name and notes to what a parser has recorded, and returns the texts of all the notes.
    fn complete_origin(&self, origin: &mut Origin) -> Vec<String> {
        origin.name.clone_from(&self.name);
        origin.notes.extend_from_slice(&self.notes);
        origin.note_texts()
    }

    fn error(&self, fault: Fault) -> Error {
        fault.in_file(&self.name)
    }

    /// The same file with another text.
    fn with_text(&self, text: String) -> Self {
        Self {
            name: self.name.clone(),
            text,
            binary: Arc::default(),
            notes: self.notes.clone(),
            options: self.options,
        }
    }
}

fn check_square(matrix: &MatrixInput, form: Form) -> Result<(), Fault> {
    let (rows, cols) = matrix.dim;
    let advice = match form {
        _ if rows == cols => return Ok(()),
        Form::Table if rows == cols + 1 => "; if the first row holds names, pass {--header yes}",
        Form::Table if cols == rows + 1 => "; if the first column holds names, pass {--row-names yes}",
        _ => "",
    };
    Err(Fault::new(InputError::NotSquare { rows, cols }).advise(advice))
}
