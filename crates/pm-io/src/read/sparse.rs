//! Matrices that are read without their zeros.

use pm_types::{Rational, Sign, SparseMatrix};

use super::error::{Error, Fault};
use super::number::Number;
use super::{Document, Form, MatrixInput, json, market, signs};

/// Whether a reader will fill in the zeros, which sets its limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Dense,
    Sparse,
}

impl Storage {
    pub(super) fn check_size(self, rows: usize, cols: usize, entries: usize) -> Result<(), String> {
        match self {
            Self::Dense => super::check_dense_size(rows, cols),
            Self::Sparse if rows.max(cols).max(entries) <= 100_000_000 => Ok(()),
            Self::Sparse => Err(format!(
                "a {rows}×{cols} matrix with {entries} entries is past the limit of 10⁸ rows or entries for a sparse matrix; take a submatrix"
            )),
        }
    }
}

/// The stored entries of a square matrix, as they were typed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SparseInput {
    /// A name for each column.
    pub labels: Option<Vec<String>>,
    /// What the reader assumed, for the user to check.
    pub notes: Vec<String>,
    name: String,
    entries: SparseMatrix<Number>,
}

impl SparseInput {
    /// The notes, with their hints kept apart.
    #[doc(hidden)]
    pub fn messages(&self) -> Vec<crate::message::Message> {
        self.notes.iter().map(crate::message::Message::new).collect()
    }

    pub(super) fn new(entries: SparseMatrix<Number>, notes: Vec<String>) -> Self {
        Self { labels: None, notes, name: String::new(), entries }
    }

    pub(super) fn cols(&self) -> usize {
        self.entries.dim().1
    }

    fn of_dense(dense: MatrixInput) -> Result<Self, Fault> {
        let nonzero = dense.entries.indexed_iter().filter(|(_, entry)| !entry.is_zero());
        let entries = nonzero.map(|((i, j), entry)| ([i, j], entry.clone()));
        let entries =
            SparseMatrix::new(dense.entries.nrows(), dense.entries.ncols(), entries).map_err(Fault::new)?;
        Ok(Self { labels: dense.labels, ..Self::new(entries, dense.notes) })
    }

    pub(super) fn into_dense(self) -> Result<MatrixInput, Fault> {
        let (rows, cols) = self.entries.dim();
        let dense = MatrixInput::new(rows, cols, self.entries.to_dense().into_raw_vec_and_offset().0)?;
        Ok(MatrixInput { notes: self.notes, ..dense })
    }

    /// The sign of each entry.
    ///
    /// # Errors
    /// If an entry is complex.
    pub fn signs(&self) -> Result<SparseMatrix<Sign>, Error> {
        self.ensure_real()?;
        Ok(self.entries.map(|entry| entry.sign().unwrap_or_default()))
    }

    /// The exact value of each entry, with 0.1 read as 1/10 and a bare sign as ±1.
    ///
    /// # Errors
    /// If an entry is complex.
    pub fn exact(&self) -> Result<SparseMatrix<Rational>, Error> {
        self.ensure_real()?;
        Ok(self.entries.map(|entry| entry.parts().0))
    }

    fn ensure_real(&self) -> Result<(), Error> {
        let complex = self.entries.entries().iter().find(|(_, entry)| entry.sign().is_none());
        complex.map_or(Ok(()), |&(place, _)| Err(Fault::complex_entry(place).in_file(&self.name)))
    }
}

impl Document {
    /// The order of a square matrix that is stored sparsely, so that a caller can refuse it before it is expanded.
    #[doc(hidden)]
    pub fn sparse_order(&self) -> Option<usize> {
        let is_sparse = match self.form() {
            Form::MatrixMarket => market::is_coordinate(&self.text),
            Form::Json => {
                self.text.contains("\"entries\"") && matches!(json::read_if_sparse(&self.text), Ok(Some(_)))
            }
            _ => false,
        };
        is_sparse.then(|| self.sparse_matrix().ok().map(|input| input.cols()))?
    }

    /// The square matrix that the file holds. A sparse one stays sparse.
    ///
    /// # Errors
    /// If it holds none, or could be read in two ways.
    pub fn sparse_matrix(&self) -> Result<SparseInput, Error> {
        let stored = match self.form() {
            Form::MatrixMarket => market::read(&self.text, Storage::Sparse).map(Some),
            Form::Json => json::read_if_sparse(&self.text),
            _ => Ok(None),
        };
        let input = match stored.transpose() {
            Some(input) => {
                input.map(|input| SparseInput { notes: [input.notes, self.notes.clone()].concat(), ..input })
            }
            None => SparseInput::of_dense(self.square_matrix()?),
        };
        let square = input.and_then(|input| input.entries.square_order().map_err(Fault::new).map(|_| input));
        Ok(SparseInput { name: self.name.clone(), ..square.map_err(|fault| fault.in_file(&self.name))? })
    }

    /// As [`sparse_matrix`](Self::sparse_matrix), but a table's cells may also be bare signs.
    ///
    /// # Errors
    /// As that method.
    pub fn sign_pattern(&self) -> Result<SparseInput, Error> {
        if self.form() != Form::Table {
            return self.sparse_matrix();
        }
        if self.options.form.is_none() && signs::read(&self.text).is_ok() {
            let mut as_signs = self.with_text(self.text.clone());
            as_signs.options.form = Some(Form::Signs);
            return as_signs.sparse_matrix();
        }
        self.with_text(signs::as_numbers(&self.text)).sparse_matrix()
    }
}
