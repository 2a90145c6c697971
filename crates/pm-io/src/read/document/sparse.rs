//! Reading a matrix without expanding its zeros.

use super::Document;
use crate::read::error::{Error, Fault};
use crate::read::options::Form;
use crate::read::shape::Storage;
use crate::read::sparse::SparseInput;
use crate::read::{json, market, signs};

impl Document {
    /// The order of the matrix, if it is square and stored in a sparse format. A caller can use it to refuse
    /// the matrix before it is expanded.
    #[doc(hidden)]
    pub fn sparse_order(&self) -> Option<usize> {
        let is_sparse = match self.form() {
            Form::MatrixMarket => market::is_coordinate(&self.text),
            Form::Json => {
                self.text.contains("\"entries\"") && matches!(json::read_if_sparse(&self.text), Ok(Some(_)))
            }
            _ => false,
        };
        if is_sparse { self.sparse_matrix().ok()?.entries.square_order().ok() } else { None }
    }

    /// The square matrix that the file holds. A sparse one is never expanded.
    ///
    /// # Errors
    /// If the file holds none, or is ambiguous.
    pub fn sparse_matrix(&self) -> Result<SparseInput, Error> {
        let sparse = match self.form() {
            Form::MatrixMarket => market::read(&self.text, Storage::Sparse).map(Some),
            Form::Json => json::read_if_sparse(&self.text),
            _ => Ok(None),
        };
        let Some(mut input) = sparse.map_err(|fault| self.error(fault))? else {
            return SparseInput::from_dense(self.square_matrix()?);
        };
        input.entries.square_order().map_err(|error| self.error(Fault::new(error)))?;
        input.notes = self.complete_origin(&mut input.origin);
        Ok(input)
    }

    /// As [`sparse_matrix`](Self::sparse_matrix), but a table's cells may also be a bare `+` or `-`.
    ///
    /// # Errors
    /// If the file holds no square matrix, or is ambiguous.
    pub fn sign_pattern(&self) -> Result<SparseInput, Error> {
        if self.form() != Form::Table {
            return self.sparse_matrix();
        }
        if self.options.form.is_none() && signs::read(&self.text).is_ok() {
            let mut as_signs = self.with_text(self.text.clone());
            as_signs.options.form = Some(Form::Signs);
            return as_signs.sparse_matrix();
        }
        self.with_text(signs::replace_by_numbers(&self.text)).sparse_matrix()
    }
}
