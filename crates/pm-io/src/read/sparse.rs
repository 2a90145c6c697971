//! A sparse matrix whose entries have not yet been converted to an arithmetic.

use pm_types::{Rational, Sign, SparseMatrix};

use super::error::{Error, Fault};
use super::matrix::MatrixInput;
use super::number::InputNumber;
use super::origin::Origin;
use crate::message::Message;

/// A sparse square matrix with its stored entries exactly as the file has them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SparseInput {
    /// A name for each column.
    pub labels: Option<Vec<String>>,
    /// What the reader assumed, for the user to check.
    pub notes: Vec<String>,
    pub(super) origin: Origin,
    pub(super) entries: SparseMatrix<InputNumber>,
}

impl SparseInput {
    pub(super) fn new(entries: SparseMatrix<InputNumber>, notes: Vec<Message>) -> Self {
        Self { labels: None, notes: Vec::new(), origin: Origin { notes, ..Origin::default() }, entries }
    }

    pub(super) fn from_dense(dense: MatrixInput) -> Result<Self, Error> {
        let MatrixInput { labels, notes, origin, dim: (rows, cols), entries } = dense;
        let nonzero = entries.iter().enumerate().filter(|(_, entry)| !entry.is_zero());
        let stored = nonzero.map(|(index, entry)| ([index / cols, index % cols], entry.into_owned()));
        let entries =
            SparseMatrix::new(rows, cols, stored).map_err(|error| origin.error(Fault::new(error)))?;
        Ok(Self { labels, notes, origin, entries })
    }

    pub(super) fn into_dense(self) -> Result<MatrixInput, Fault> {
        let (rows, cols) = self.entries.dim();
        let dense = MatrixInput::new(rows, cols, self.entries.to_dense().into_raw_vec_and_offset().0)?;
        Ok(MatrixInput { origin: self.origin, ..dense })
    }

    /// The current `notes`, with their hints kept apart.
    #[doc(hidden)]
    pub fn messages(&self) -> Vec<Message> {
        self.origin.messages(&self.notes)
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
        Ok(self.entries.map(InputNumber::exact_real_part))
    }

    fn ensure_real(&self) -> Result<(), Error> {
        match self.entries.entries().iter().find(|(_, entry)| entry.is_complex()) {
            Some(&(indices, _)) => Err(self.origin.error(Fault::complex_entry(indices))),
            None => Ok(()),
        }
    }
}
