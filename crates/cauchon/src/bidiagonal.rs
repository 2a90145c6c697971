//! Products of elementary bidiagonal matrices (Definition 4.1).

use ndarray::{Array2, ArrayRef2, ArrayView2};
use num_traits::NumRef;
use pm_types::{Cancelled, Monitor, square_order};

use crate::Error;
use crate::error::MAX_ENTRIES;

/// The position at which an elementary bidiagonal factor with index j differs from the identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FactorKind {
    /// At (j, j−1).
    Lower,
    /// At (j, j).
    Diagonal,
    /// At (j−1, j).
    Upper,
}

/// An elementary bidiagonal factor: the identity matrix with one entry replaced.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor<T> {
    /// Whether the entry is below, on or above the diagonal.
    pub kind: FactorKind,
    /// The larger of the entry's row index and column index.
    pub index: usize,
    /// The entry.
    pub value: T,
}

impl<T: Clone + NumRef> Factor<T> {
    /// Multiplies factors of order `n`, in O(n) operations for each factor.
    ///
    /// # Errors
    /// If an index is outside the matrix, or n² exceeds 10⁸.
    ///
    /// ```
    /// use cauchon::{Factor, FactorKind};
    ///
    /// let factors = [FactorKind::Lower, FactorKind::Upper].map(|kind| Factor { kind, index: 1, value: 2 });
    /// assert_eq!(Factor::product(2, factors)?, ndarray::array![[1, 2], [2, 5]]);
    /// # Ok::<(), cauchon::Error>(())
    /// ```
    pub fn product(n: usize, factors: impl IntoIterator<Item = Self>) -> Result<Array2<T>, Error> {
        Self::product_with_monitor(n, &factors.into_iter().collect::<Vec<_>>(), &Monitor::default())
    }

    pub(crate) fn product_with_monitor(
        n: usize,
        factors: &[Self],
        monitor: &Monitor,
    ) -> Result<Array2<T>, Error> {
        if n.saturating_mul(n) > MAX_ENTRIES {
            return Err(Error::TooManySquares { rows: n, cols: n });
        }
        let is_outside =
            |factor: &Self| factor.index >= n || (factor.index == 0 && factor.kind != FactorKind::Diagonal);
        match factors.iter().position(is_outside) {
            Some(position) => Err(Error::FactorOutOfRange { position, index: factors[position].index, n }),
            None => Ok(multiply(n, factors, monitor)?),
        }
    }
}

/// Multiplies the factors from right to left, so that each one acts as a row operation.
fn multiply<T: Clone + NumRef>(
    n: usize,
    factors: &[Factor<T>],
    monitor: &Monitor,
) -> Result<Array2<T>, Cancelled> {
    let mut a: Array2<T> = Array2::eye(n);
    for (done, Factor { kind, index: j, value }) in factors.iter().rev().enumerate() {
        monitor.report(done as u64, factors.len() as u64)?;
        let (to, from) = match kind {
            FactorKind::Lower => (*j, j - 1),
            FactorKind::Diagonal => (*j, *j),
            FactorKind::Upper => (j - 1, *j),
        };
        for col in 0..n {
            if !a[[from, col]].is_zero() {
                let multiple = value.clone() * &a[[from, col]];
                a[[to, col]] = if to == from { multiple } else { multiple + &a[[to, col]] };
            }
        }
    }
    Ok(a)
}

/// A successively ordered elementary bidiagonal factorization L·D·U, in which L and U are products of lower
/// and upper elementary factors and D is diagonal. It is stored in the compact `bd` layout of Koev (2005).
///
/// ```
/// let pascal = cauchon::Bidiagonal::new(&ndarray::Array2::from_elem((3, 3), 1))?;
/// assert_eq!(pascal.expand(), ndarray::array![[1, 1, 1], [1, 2, 3], [1, 3, 6]]);
/// assert_eq!(pascal.factors().len(), 9);
/// # Ok::<(), cauchon::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bidiagonal<T> {
    pub(crate) bd: Array2<T>,
}

impl<T: Clone + NumRef> Bidiagonal<T> {
    /// Creates a factorization from a matrix in the [`bd`](Self::bd) layout.
    ///
    /// # Errors
    /// If `bd` is not square.
    pub fn new(bd: &ArrayRef2<T>) -> Result<Self, Error> {
        square_order(bd)?;
        Ok(Self { bd: bd.to_owned() })
    }

    /// The compact layout. The diagonal holds D, and each other position holds the multiplier that
    /// eliminates the entry at that position.
    pub fn bd(&self) -> ArrayView2<'_, T> {
        self.bd.view()
    }

    /// The factors from left to right, as in Equation (7). D is returned as n diagonal factors. Lower and
    /// upper factors that equal the identity are omitted.
    pub fn factors(&self) -> Vec<Factor<T>> {
        let n = self.bd.nrows();
        let lower = (0..n).flat_map(|k| (k + 1..n).rev().map(move |j| (FactorKind::Lower, [j, k])));
        let diagonal = (0..n).map(|i| (FactorKind::Diagonal, [i, i]));
        let upper = (0..n).rev().flat_map(|k| (k + 1..n).map(move |j| (FactorKind::Upper, [k, j])));
        (lower.chain(diagonal).chain(upper))
            .filter(|&(kind, position)| kind == FactorKind::Diagonal || !self.bd[position].is_zero())
            .map(|(kind, [i, j])| Factor { kind, index: i.max(j), value: self.bd[[i, j]].clone() })
            .collect()
    }

    /// Multiplies the factors, in O(n³) operations.
    pub fn expand(&self) -> Array2<T> {
        multiply(self.bd.nrows(), &self.factors(), &Monitor::default())
            .expect("the default monitor never cancels")
    }
}
