//! The type of Hadamard matrices, and the test for them.

use ndarray::{Array2, ArrayRef2, ArrayView2};
use pm_types::{InputError, Rational, Real, Verdict, square_order};
use rayon::prelude::*;

use crate::Error;
use crate::error::bounded_order;

/// Why a square matrix is not a Hadamard matrix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// An entry is not ±1.
    #[error("the entry in row {}, column {} is {value}, not 1 or -1", place[0] + 1, place[1] + 1)]
    Entry {
        /// Its row and column.
        place: [usize; 2],
        /// Its value.
        value: Rational,
    },
    /// Two rows are not orthogonal.
    #[error("rows {} and {} have the inner product {product}, not 0", rows[0] + 1, rows[1] + 1)]
    Rows {
        /// The two rows.
        rows: [usize; 2],
        /// Their inner product.
        product: i64,
    },
}

/// A Hadamard matrix: a square matrix H of order n with entries ±1 and H·Hᵀ = n·I.
///
/// ```
/// let h = hadamard_minors::Hadamard::new(&ndarray::array![[-1, 1], [1, 1]])?;
/// assert_eq!(h.normalized().matrix(), ndarray::array![[1, 1], [1, -1]]);
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hadamard(pub(crate) Array2<i8>);

/// Converts a square matrix to `i8`, and checks that every entry is ±1.
pub(crate) fn unit_entries<T: Real>(a: &ArrayRef2<T>) -> Result<Array2<i8>, Error> {
    square_order(a)?;
    let mut signs = Array2::zeros(a.dim());
    for ((row, col), entry) in a.indexed_iter() {
        signs[[row, col]] = match entry.to_rational().ok_or(InputError::NotFinite { row, col })? {
            value if value == Rational::ONE => 1,
            value if value == Rational::NEG_ONE => -1,
            value => return Err(Error::NotHadamard(Flaw::Entry { place: [row, col], value })),
        };
    }
    Ok(signs)
}

impl Hadamard {
    /// Checks that `a` is a Hadamard matrix, in O(n³/64) word operations.
    ///
    /// # Errors
    /// If `a` is not a Hadamard matrix, or its order is not from 1 to 10,000.
    pub fn new<T: Real>(a: &ArrayRef2<T>) -> Result<Self, Error> {
        bounded_order(square_order(a)?)?;
        Self::from_signs(unit_entries(a)?)
    }

    /// Checks that the rows are orthogonal. This is not generic, so that it is compiled only once.
    fn from_signs(signs: Array2<i8>) -> Result<Self, Error> {
        let n = signs.nrows();
        let packed = |word: &[i8]| word.iter().fold(0_u64, |bits, &sign| bits << 1 | u64::from(sign < 0));
        let rows: Vec<Vec<u64>> =
            signs.rows().into_iter().map(|row| row.to_vec().chunks(64).map(packed).collect()).collect();
        let product = |i: usize, j: usize| {
            let differences: i64 =
                rows[i].iter().zip(&rows[j]).map(|(x, y)| i64::from((x ^ y).count_ones())).sum();
            n as i64 - 2 * differences
        };
        let first_flaw_in_row = |i: usize| (i + 1..n).find(|&j| product(i, j) != 0).map(|j| [i, j]);
        match (0..n).into_par_iter().find_map_first(first_flaw_in_row) {
            Some([i, j]) => Err(Error::NotHadamard(Flaw::Rows { rows: [i, j], product: product(i, j) })),
            None => Ok(Self(signs)),
        }
    }

    /// The order.
    pub fn n(&self) -> usize {
        self.0.nrows()
    }

    /// The entries.
    pub fn matrix(&self) -> ArrayView2<'_, i8> {
        self.0.view()
    }

    /// Negates rows and columns so that the first row and the first column are all ones. This preserves the
    /// absolute value of every minor.
    #[must_use]
    pub fn normalized(&self) -> Self {
        let h = &self.0;
        Self(Array2::from_shape_fn(h.dim(), |(i, j)| h[[i, j]] * h[[i, 0]] * h[[0, j]] * h[[0, 0]]))
    }
}

/// Decides whether `a` is a Hadamard matrix, in O(n³/64) word operations.
///
/// # Errors
/// If `a` is not square, its order is not from 1 to 10,000, or an entry is NaN or infinite.
///
/// ```
/// use hadamard_minors::{Flaw, Verdict};
///
/// let verdict = hadamard_minors::check(&ndarray::array![[1, 1], [1, 1]])?;
/// assert_eq!(verdict, Verdict::Fails(Flaw::Rows { rows: [0, 1], product: 2 }));
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
pub fn check<T: Real>(a: &ArrayRef2<T>) -> Result<Verdict<Flaw>, Error> {
    match Hadamard::new(a) {
        Err(Error::NotHadamard(flaw)) => Ok(Verdict::Fails(flaw)),
        other => other.map(|_| Verdict::Holds),
    }
}
