//! Matrices that store only some of their entries.

use ndarray::{Array2, ArrayRef2};
use num_traits::Zero;

use crate::InputError;

/// A matrix stored as a list of entries in row-major order. All other entries are zero.
///
/// ```
/// let a = pm_types::SparseMatrix::new(2, 1_000_000, [([1, 7], 2.5), ([0, 9], -1.0)])?;
/// assert_eq!(a.get([1, 7]), Some(&2.5));
/// assert_eq!(a.entries()[0], ([0, 9], -1.0));
/// # Ok::<(), pm_types::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseMatrix<T> {
    shape: (usize, usize),
    entries: Vec<([usize; 2], T)>,
}

impl<T> SparseMatrix<T> {
    /// Takes entries with their row and column, in any order.
    ///
    /// # Errors
    /// If an entry lies outside the matrix or is given twice.
    pub fn new(
        rows: usize,
        cols: usize,
        entries: impl IntoIterator<Item = ([usize; 2], T)>,
    ) -> Result<Self, InputError> {
        let mut entries: Vec<_> = entries.into_iter().collect();
        if let Some(&([row, col], _)) = entries.iter().find(|([row, col], _)| *row >= rows || *col >= cols) {
            return Err(InputError::EntryOutOfRange { row, col, rows, cols });
        }
        entries.sort_unstable_by_key(|&(position, _)| position);
        match entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(&[([row, col], _), _]) => Err(InputError::RepeatedEntry { row, col }),
            _ => Ok(Self { shape: (rows, cols), entries }),
        }
    }

    /// The numbers of rows and columns.
    pub fn dim(&self) -> (usize, usize) {
        self.shape
    }

    /// The order of a square matrix.
    ///
    /// # Errors
    /// [`InputError::NotSquare`].
    pub fn square_order(&self) -> Result<usize, InputError> {
        match self.shape {
            (rows, cols) if rows == cols => Ok(rows),
            (rows, cols) => Err(InputError::NotSquare { rows, cols }),
        }
    }

    /// The stored entries, row by row.
    pub fn entries(&self) -> &[([usize; 2], T)] {
        &self.entries
    }

    /// The entry at this row and column, if it is stored.
    pub fn get(&self, position: [usize; 2]) -> Option<&T> {
        self.entries
            .binary_search_by_key(&position, |&(position, _)| position)
            .ok()
            .map(|found| &self.entries[found].1)
    }

    /// The matrix with `f` applied to each stored entry.
    pub fn map<U>(&self, mut f: impl FnMut(&T) -> U) -> SparseMatrix<U> {
        SparseMatrix {
            shape: self.shape,
            entries: self.entries.iter().map(|(position, entry)| (*position, f(entry))).collect(),
        }
    }

    /// The same matrix as a dense array.
    pub fn to_dense(&self) -> Array2<T>
    where
        T: Clone + Default,
    {
        let mut a = Array2::default(self.shape);
        self.entries.iter().for_each(|(position, entry)| a[*position] = entry.clone());
        a
    }

    /// The entries of `a` that are not zero.
    pub fn from_dense(a: &ArrayRef2<T>) -> Self
    where
        T: Clone + Zero,
    {
        let nonzero = a.indexed_iter().filter(|(_, entry)| !entry.is_zero());
        Self { shape: a.dim(), entries: nonzero.map(|((i, j), entry)| ([i, j], entry.clone())).collect() }
    }
}
