//! The entry points, which validate the input and choose an algorithm.
//!
//! The generic methods only convert their input to fractions. The work is done by non-generic methods, so
//! that it is compiled once and not again for each entry type in each calling crate.

use ndarray::{Array2, ArrayRef2};
use pm_types::{
    Inertia, InputError, Integer, Monitor, Rational, Real, SparseMatrix, Subset, square_order, to_rationals,
};

use crate::{Error, IntegerRows, generic, multimodular, sparse, symmetric};

/// The smallest order at which elimination modulo primes is faster than elimination in big integers. Both
/// give the same determinant.
const MIN_MULTIMODULAR_ORDER: usize = 24;

/// Exact elimination with a progress and cancellation hook.
///
/// Every method fails if an entry is NaN or infinite, or if the monitor cancels it.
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
    /// Creates an eliminator without a monitor.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reports progress to `monitor`.
    #[must_use]
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// Returns the monitor, so that a caller can poll it in its own loops.
    #[doc(hidden)]
    pub fn watching(&self) -> &Monitor {
        &self.monitor
    }

    /// See [`determinant`].
    ///
    /// # Errors
    /// If `a` is not square.
    pub fn determinant<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Rational, Error> {
        square_order(a)?;
        self.rational_determinant(&to_rationals(a)?)
    }

    fn rational_determinant(&self, a: &ArrayRef2<Rational>) -> Result<Rational, Error> {
        let n = a.nrows();
        let rows = IntegerRows::new(a);
        let numerator = if n < MIN_MULTIMODULAR_ORDER {
            generic::determinant_under(&rows.numerators, n, &self.monitor)?
        } else {
            multimodular::determinant(&rows.numerators, &self.monitor)?
        };
        Ok(Rational::from_parts_signed(numerator, rows.denominators.iter().product()))
    }

    /// Computes the leading principal minors in ascending order of size, up to and including the first that
    /// is zero. They are the products of the pivots of one elimination without row exchanges, so together
    /// they cost as much as one determinant.
    ///
    /// # Errors
    /// If `a` is not square.
    pub fn leading_minors<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Vec<Rational>, Error> {
        square_order(a)?;
        self.rational_leading_minors(&to_rationals(a)?)
    }

    fn rational_leading_minors(&self, a: &ArrayRef2<Rational>) -> Result<Vec<Rational>, Error> {
        let rows = IntegerRows::new(a);
        let numerators = multimodular::leading_minors(&rows.numerators, &self.monitor)?;
        let mut denominator = Integer::ONE;
        let undo_row_scaling = |(numerator, row_denominator)| {
            denominator *= row_denominator;
            Rational::from_parts_signed(numerator, denominator.clone())
        };
        Ok(numerators.into_iter().zip(rows.denominators).map(undo_row_scaling).collect())
    }

    /// See [`rank`].
    ///
    /// # Errors
    /// If an entry is NaN or infinite.
    pub fn rank<T: Real>(&self, a: &ArrayRef2<T>) -> Result<usize, Error> {
        self.rational_rank(&to_rationals(a)?)
    }

    fn rational_rank(&self, a: &ArrayRef2<Rational>) -> Result<usize, Error> {
        let (rank, _) = generic::eliminate(&IntegerRows::new(a).numerators, &self.monitor)?;
        Ok(rank)
    }

    /// See [`inertia`].
    ///
    /// # Errors
    /// If `a` is not symmetric.
    pub fn inertia<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Inertia, Error> {
        Ok(symmetric::inertia(&to_symmetric_rationals(a)?, &self.monitor)?)
    }

    /// Computes the inertia of a sparse symmetric matrix by elimination in minimum-degree order. The cost
    /// depends on the fill-in, and is O(n³) operations on fractions at worst.
    ///
    /// # Errors
    /// If `a` is not symmetric.
    pub fn sparse_inertia<T: Real>(&self, a: &SparseMatrix<T>) -> Result<Inertia, Error> {
        a.square_order()?;
        if let Some(&([row, col], _)) = a.entries().iter().find(|(_, entry)| entry.to_sign().is_none()) {
            return Err(InputError::NotFinite { row, col }.into());
        }
        self.rational_sparse_inertia(&a.map(|entry| entry.to_rational().unwrap_or_default()))
    }

    fn rational_sparse_inertia(&self, a: &SparseMatrix<Rational>) -> Result<Inertia, Error> {
        for &([i, j], ref entry) in a.entries() {
            if a.get([j, i]).unwrap_or(&Rational::ZERO) != entry {
                return Err(InputError::NotSymmetric { row: i.min(j), col: i.max(j) }.into());
            }
        }
        // Dense fraction-free elimination is faster once more than a quarter of the entries are stored.
        let (n, _) = a.dim();
        Ok(if a.entries().len() > n.saturating_mul(n) / 4 {
            symmetric::inertia(&a.to_dense(), &self.monitor)?
        } else {
            sparse::inertia(a, &self.monitor)?
        })
    }

    /// Finds a subset on which the symmetric matrix `a` has a negative principal minor, or returns `None`
    /// if `a` is positive semidefinite. It takes O(n²·rank) big-number operations.
    ///
    /// # Errors
    /// If `a` is not symmetric.
    pub fn negative_principal_subset<T: Real>(&self, a: &ArrayRef2<T>) -> Result<Option<Subset>, Error> {
        Ok(symmetric::negative_subset(&to_symmetric_rationals(a)?, &self.monitor)?)
    }
}

fn to_symmetric_rationals<T: Real>(a: &ArrayRef2<T>) -> Result<Array2<Rational>, InputError> {
    square_order(a)?;
    ensure_symmetric(to_rationals(a)?)
}

fn ensure_symmetric(a: Array2<Rational>) -> Result<Array2<Rational>, InputError> {
    match a.indexed_iter().find(|&((row, col), entry)| *entry != a[[col, row]]) {
        Some(((row, col), _)) => Err(InputError::NotSymmetric { row, col }),
        None => Ok(a),
    }
}

/// Computes the determinant exactly.
///
/// Small matrices use fraction-free elimination (Bareiss 1968). Larger ones are eliminated modulo several
/// primes, and the results are combined by the Chinese remainder theorem. That takes O(n³) word operations
/// for every 61 bits of Hadamard's bound on the determinant.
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

/// Computes the rank of a matrix of any shape by fraction-free elimination (Bareiss 1968), in
/// O(rows·cols·rank) big-number operations.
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

/// Computes the inertia of a symmetric matrix: the numbers of positive, negative and zero eigenvalues.
///
/// It uses symmetric elimination with 1×1 and 2×2 pivots, so zeros on the diagonal are allowed. It takes
/// O(n²·rank) big-number operations.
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
