//! The entry points, which check the input and choose a method.

use ndarray::{Array2, ArrayRef2};
use pm_types::{
    Inertia, InputError, Integer, Monitor, Rational, Real, SparseMatrix, Subset, square_order, to_rationals,
};

use crate::{Error, IntegerRows, generic, multimodular, sparse, symmetric};

/// From this order on, word operations modulo primes beat big-number elimination.
const MULTIMODULAR_FROM: usize = 24;

/// Exact elimination with a progress and cancellation hook.
///
/// Every method fails if an entry is NaN or infinite, or if the monitor stops it.
///
/// ```
/// let a = ndarray::array![[2, 1, 0], [4, 2, 1], [0, 1, 5]];
/// let minors = pm_exact::Eliminator::new().leading_minors(&a)?;
/// assert_eq!(minors, [2.into(), 0.into()]);
/// # Ok::<(), pm_exact::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Eliminator {
    monitor: Monitor,
}

impl Eliminator {
    /// An eliminator that nothing watches.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reports progress to `monitor`.
    #[must_use]
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// The monitor, for a caller's own loops.
    #[doc(hidden)]
    pub fn watching(&self) -> &Monitor {
        &self.monitor
    }

    /// See [`determinant`].
    ///
    /// # Errors
    /// If `a` is not square.
    pub fn determinant<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Rational, Error> {
        let n = square_order(a)?;
        let rows = IntegerRows::new(&to_rationals(a)?);
        let numerator = if n < MULTIMODULAR_FROM {
            generic::determinant_under(&rows.numerators, n, &self.monitor)?
        } else {
            multimodular::determinant(&rows.numerators, &self.monitor)?
        };
        Ok(Rational::from_parts_signed(numerator, rows.denominators.iter().product()))
    }

    /// The leading principal minors by rising order, up to and with the first
    /// that is zero. They cost as much as one determinant.
    ///
    /// # Errors
    /// If `a` is not square.
    pub fn leading_minors<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Vec<Rational>, Error> {
        square_order(a)?;
        let rows = IntegerRows::new(&to_rationals(a)?);
        let numerators = multimodular::leading_minors(&rows.numerators, &self.monitor)?;
        let mut denominator = Integer::ONE;
        let over_rows = |(numerator, of_row)| {
            denominator *= of_row;
            Rational::from_parts_signed(numerator, denominator.clone())
        };
        Ok(numerators.into_iter().zip(rows.denominators).map(over_rows).collect())
    }

    /// See [`rank`].
    ///
    /// # Errors
    /// Only as every method.
    pub fn rank<T: Real>(&self, a: &ArrayRef2<T>) -> Result<usize, Error> {
        Ok(generic::eliminate(&IntegerRows::new(&to_rationals(a)?).numerators, &self.monitor)?.0)
    }

    /// See [`inertia`].
    ///
    /// # Errors
    /// If `a` is not symmetric.
    pub fn inertia<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Inertia, Error> {
        Ok(symmetric::inertia(&exactly_symmetric(a)?, &self.monitor)?)
    }

    /// The inertia of a sparse matrix. The cost depends on the fill, as the shortest row goes first.
    ///
    /// # Errors
    /// If `a` is not symmetric.
    pub fn sparse_inertia<T: Real>(&self, a: &SparseMatrix<T>) -> Result<Inertia, Error> {
        let n = a.square_order()?;
        if let Some(&([row, col], _)) = a.entries().iter().find(|(_, entry)| entry.to_sign().is_none()) {
            return Err(InputError::NotFinite { row, col }.into());
        }
        let exact = a.map(|entry| entry.to_rational().unwrap_or_default());
        let differs = |&&([i, j], ref entry): &&([usize; 2], Rational)| {
            exact.get([j, i]).unwrap_or(&Rational::ZERO) != entry
        };
        if let Some(&([i, j], _)) = exact.entries().iter().find(differs) {
            return Err(InputError::NotSymmetric { row: i.min(j), col: i.max(j) }.into());
        }
        // With few zeros to keep, fraction-free elimination is the faster.
        Ok(if exact.entries().len() > n.saturating_mul(n) / 4 {
            symmetric::inertia(&exact.to_dense(), &self.monitor)?
        } else {
            sparse::inertia(&exact, &self.monitor)?
        })
    }

    /// A subset on which the symmetric matrix `a` has a negative principal minor,
    /// or `None` if it is positive semidefinite. O(n²·rank) big-number operations.
    ///
    /// # Errors
    /// If `a` is not symmetric.
    pub fn negative_principal_subset<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Option<Subset>, Error> {
        Ok(symmetric::negative_subset(&exactly_symmetric(a)?, &self.monitor)?)
    }
}

fn exactly_symmetric<T: Real>(a: &ArrayRef2<T>) -> Result<Array2<Rational>, InputError> {
    square_order(a)?;
    let exact = to_rationals(a)?;
    match exact.indexed_iter().find(|&((row, col), entry)| *entry != exact[[col, row]]) {
        Some(((row, col), _)) => Err(InputError::NotSymmetric { row, col }),
        None => Ok(exact),
    }
}

/// The determinant: by fraction-free elimination (Bareiss 1968) for small orders,
/// and otherwise in O(n³) word operations for every 61 bits of Hadamard's bound.
///
/// # Errors
/// If `a` is not square, or an entry is NaN or infinite.
///
/// ```
/// let a = ndarray::array![[0.5, 1.0], [1.0, 0.25]];
/// assert_eq!(pm_exact::determinant(&a)?.to_string(), "-7/8");
/// # Ok::<(), pm_exact::Error>(())
/// ```
pub fn determinant<T: Real>(a: &ArrayRef2<T>) -> Result<Rational, Error> {
    Eliminator::new().determinant(a)
}

/// The rank of a matrix of any shape, in O(rows·cols·rank) big-number operations.
///
/// # Errors
/// If an entry is NaN or infinite.
///
/// ```
/// assert_eq!(pm_exact::rank(&ndarray::array![[1, 2, 3], [2, 4, 6]])?, 1);
/// # Ok::<(), pm_exact::Error>(())
/// ```
pub fn rank<T: Real>(a: &ArrayRef2<T>) -> Result<usize, Error> {
    Eliminator::new().rank(a)
}

/// The inertia of a symmetric matrix, zero pivots included, in O(n²·rank)
/// big-number operations.
///
/// # Errors
/// If `a` is not symmetric, or an entry is NaN or infinite.
///
/// ```
/// let inertia = pm_exact::inertia(&ndarray::array![[0, 1], [1, 0]])?;
/// assert_eq!((inertia.positive, inertia.negative, inertia.zero), (1, 1, 0));
/// # Ok::<(), pm_exact::Error>(())
/// ```
pub fn inertia<T: Real>(a: &ArrayRef2<T>) -> Result<Inertia, Error> {
    Eliminator::new().inertia(a)
}
