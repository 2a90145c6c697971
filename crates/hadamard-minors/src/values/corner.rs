//! Corners: the candidates for a leading square submatrix of a Hadamard matrix.

use ndarray::{Array2, ArrayRef2};
use pm_types::Real;

use crate::Error;
use crate::error::in_range;
use crate::hadamard::unit_entries;

/// The largest size of a corner. A row is stored in one byte, so a larger corner would not fit.
pub(crate) const MAX_CORNER_SIZE: usize = 8;

/// A j×j matrix with entries ±1, for j from 1 to 8, regarded as the upper left submatrix of a Hadamard
/// matrix.
///
/// ```
/// let corner = hadamard_minors::Corner::new(&ndarray::array![[1, 1], [1, -1]])?;
/// assert_eq!(corner.coefficient(), 2);
/// assert_eq!(corner.row_counts(12)?.unwrap().to_vec(), [5, 5]);
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Corner {
    /// The rows as bit masks, with the first column in the highest of j bits and a set bit for each −1.
    pub(crate) rows: [u8; MAX_CORNER_SIZE],
    pub(crate) size: u8,
}

impl Corner {
    /// Creates a corner with the entries of `a`.
    ///
    /// # Errors
    /// Unless `a` is square, of size 1 to 8, and holds only ±1.
    pub fn new<T: Real>(a: &ArrayRef2<T>) -> Result<Self, Error> {
        let signs = unit_entries(a)?;
        Ok(Self::from_fn(in_range("size of a corner", a.nrows(), 1, MAX_CORNER_SIZE)?, |i, j| {
            signs[[i, j]].into()
        }))
    }

    fn from_fn(size: usize, entry: impl Fn(usize, usize) -> i64) -> Self {
        let row =
            |i: usize| (0..size).filter(|&j| i < size && entry(i, j) < 0).map(|j| 1 << (size - 1 - j)).sum();
        Self { rows: std::array::from_fn(row), size: size as u8 }
    }

    /// The number of rows, j.
    pub fn size(&self) -> usize {
        self.size.into()
    }

    pub(crate) fn entry(&self, i: usize, j: usize) -> i64 {
        1 - 2 * i64::from(self.rows[i] >> (self.size() - 1 - j) & 1)
    }

    /// The entries.
    pub fn matrix(&self) -> Array2<i8> {
        Array2::from_shape_fn((self.size(), self.size()), |(i, j)| self.entry(i, j) as i8)
    }

    /// The transpose.
    #[must_use]
    pub fn transposed(&self) -> Self {
        Self::from_fn(self.size(), |i, j| self.entry(j, i))
    }

    pub(crate) fn inner_product(&self, i: usize, k: usize) -> i64 {
        i64::from(self.size) - 2 * i64::from((self.rows[i] ^ self.rows[k]).count_ones())
    }

    /// The absolute value p of the determinant. By Jacobi's identity, deleting the rows and columns of this
    /// corner from a Hadamard matrix of order n leaves a minor of absolute value p·n^(n/2−j).
    pub fn coefficient(&self) -> u64 {
        let determinant = pm_exact::generic::determinant(&self.matrix().mapv(i64::from));
        determinant.map_or(0, i64::unsigned_abs)
    }
}
