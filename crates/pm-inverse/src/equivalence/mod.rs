//! Whether two matrices have the same principal minors.
//!
//! A diagonal similarity proves that they do, and is looked for first. Otherwise the test uses det(A + X) for
//! a diagonal matrix X of variables. The coefficients of that polynomial are the principal minors of A, so
//! its values at a few random points compare all of them in O(n³) operations.

mod exact;
mod floats;
mod random_points;
mod result;
mod similarity;

use ndarray::ArrayRef2;
use pm_core::Scalar;
use pm_core::assignment::Matrix;
use pm_types::{Monitor, Tolerance};

use crate::error::Error;
use floats::FloatComparer;
pub use result::{Comparison, Equivalence, Similarity};

/// Compares matrices, with options.
///
/// ```
/// use pm_inverse::{Comparer, Tolerance, Verdict};
///
/// let (a, b) = (ndarray::array![[1.0]], ndarray::array![[1.0001]]);
/// assert_eq!(Comparer::new().tolerance(Tolerance::new(1e-3)?).equivalent(&a, &b)?.verdict, Verdict::Holds);
/// # Ok::<(), pm_inverse::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Comparer {
    tolerance: Tolerance,
    seed: u64,
    monitor: Monitor,
}

impl Default for Comparer {
    fn default() -> Self {
        Self { tolerance: Tolerance::RESIDUAL, seed: 0, monitor: Monitor::default() }
    }
}

impl Comparer {
    /// The default comparer.
    pub fn new() -> Self {
        Self::default()
    }

    /// The relative difference T that float entries may have. The default is 10⁻⁹.
    ///
    /// Two minors differ if they are further apart than T times the larger of their sensitivities. With Cᵢⱼ
    /// the cofactors of a submatrix, the sensitivity is the sum over its entries of the larger of |aᵢⱼ·Cᵢⱼ|
    /// and √|aᵢᵢ·aⱼⱼ·Cᵢⱼ·Cⱼᵢ|. Matrices are equivalent if their entries agree to T after a
    /// diagonal similarity, or if no minor differs.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// The seed of the random points. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// See [`equivalent`].
    ///
    /// # Errors
    /// As [`equivalent`], and if the monitor stops it.
    pub fn equivalent<T: Scalar>(&self, a: &ArrayRef2<T>, b: &ArrayRef2<T>) -> Result<Equivalence, Error> {
        self.compare(&a.into(), &b.into())
    }

    /// This is not generic, so that the algorithms are compiled once.
    fn compare(&self, a: &Matrix, b: &Matrix) -> Result<Equivalence, Error> {
        if let (Matrix::Exact(a), Matrix::Exact(b)) = (a, b) {
            same_order(a, b)?;
            return exact::compare(a, b, self.seed, &self.monitor);
        }
        let (a, b) = (a.to_complex(), b.to_complex());
        same_order(&a, &b)?;
        FloatComparer { tolerance: self.tolerance, seed: self.seed, monitor: &self.monitor }.compare(&a, &b)
    }
}

fn same_order<T>(a: &ArrayRef2<T>, b: &ArrayRef2<T>) -> Result<(), Error> {
    match (pm_types::square_order(a)?, pm_types::square_order(b)?) {
        (left, right) if left == right => Ok(()),
        (left, right) => Err(Error::DifferentOrders(left, right)),
    }
}

/// Whether `a` and `b` have the same principal minors: exactly for exact entries, and
/// otherwise to 10⁻⁹. It takes O(n²) operations if they are diagonally similar, O(n³)
/// if they are equivalent otherwise, and O(n³·k·log n) to find a witness of order k.
///
/// # Errors
/// If a matrix is not square, their orders differ, or an entry is NaN or infinite.
///
/// ```
/// use pm_inverse::Verdict;
///
/// let (a, b) = (ndarray::array![[1.0, 6.0], [1.0, 4.0]], ndarray::array![[1.0, 2.0], [3.0, 4.0]]);
/// let answer = pm_inverse::equivalent(&a, &b)?;
/// assert!(answer.verdict == Verdict::Holds && answer.similarity.is_some());
/// # Ok::<(), pm_inverse::Error>(())
/// ```
pub fn equivalent<T: Scalar>(a: &ArrayRef2<T>, b: &ArrayRef2<T>) -> Result<Equivalence, Error> {
    Comparer::new().equivalent(a, b)
}
