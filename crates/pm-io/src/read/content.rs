//! The result of a parser that can find either a matrix or a list of minors.

use super::error::Fault;
use super::matrix::MatrixInput;
use super::minors::MinorsInput;
use super::options::Wanted;
use super::origin::Origin;

/// A matrix or minors, whichever a file holds.
#[derive(Clone, Debug)]
pub enum Content {
    /// A matrix.
    Matrix(MatrixInput),
    /// Principal minors.
    Minors(MinorsInput),
}

impl Content {
    /// Takes a single row or column as a list of minors, if the caller accepts one. A 1×1 matrix stays a
    /// matrix if the caller accepts both.
    pub(super) fn from_array(matrix: MatrixInput, wanted: Wanted) -> Result<Self, Fault> {
        let (rows, cols) = matrix.dim;
        let is_list =
            rows.min(cols) == 1 && wanted.accepts_list() && (rows != cols || wanted.requires_list());
        if !is_list {
            return Ok(Self::Matrix(matrix));
        }
        let mut minors = MinorsInput::all(matrix.entries, None, wanted)?;
        minors.origin = matrix.origin;
        Ok(Self::Minors(minors))
    }

    pub(super) fn origin_mut(&mut self) -> &mut Origin {
        match self {
            Self::Matrix(matrix) => &mut matrix.origin,
            Self::Minors(minors) => &mut minors.origin,
        }
    }
}
