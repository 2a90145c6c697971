//! The two matrices that define a determinantal point process.

use ndarray::{Array2, ArrayRef2, ArrayView2};
use pm_types::{Monitor, Tolerance};

use crate::dense::{self, Matrix};
use crate::{Error, Note, Preparer};

/// A symmetric matrix K with eigenvalues from 0 to 1. The probability that the random set *contains* S
/// is det K\[S\].
///
/// ```
/// let k = pm_dpp::MarginalKernel::new(&ndarray::array![[0.5, 0.25], [0.25, 0.5]])?;
/// assert!((k.to_likelihood()?.matrix()[[0, 1]] - 4.0 / 3.0).abs() < 1e-14);
/// assert!(pm_dpp::MarginalKernel::new(&ndarray::array![[0.75, 0.5], [0.5, 0.75]]).is_err());
/// # Ok::<(), pm_dpp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct MarginalKernel {
    matrix: Array2<f64>,
    notes: Vec<Note>,
}

/// A positive semidefinite matrix L. The probability that the random set *equals* S is
/// det L\[S\] / det(L + I).
///
/// ```
/// let l = pm_dpp::LikelihoodKernel::new(&ndarray::array![[3.0]])?;
/// assert!((l.to_marginal().matrix()[[0, 0]] - 0.75).abs() < 1e-15);
/// # Ok::<(), pm_dpp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct LikelihoodKernel {
    matrix: Array2<f64>,
    notes: Vec<Note>,
}

macro_rules! shared_methods {
    ($($kernel:ty),*) => {$(
        impl $kernel {
            /// Checks `a` in O(n³) operations. Eigenvalues that are out of range by 10⁻¹² are clipped.
            ///
            /// # Errors
            /// If `a` is empty, not square, not finite or not symmetric up to rounding, or if an
            /// eigenvalue is out of range. That error names a small submatrix with such an eigenvalue.
            pub fn new(a: &ArrayRef2<f64>) -> Result<Self, Error> {
                Self::with_tolerance(a, Tolerance::ROUNDING)
            }

            /// The entries, exactly symmetric.
            pub fn matrix(&self) -> ArrayView2<'_, f64> {
                self.matrix.view()
            }

            /// Notes on how the given matrix was changed.
            pub fn notes(&self) -> &[Note] {
                &self.notes
            }

            pub(crate) fn unchecked(a: &Matrix) -> Self {
                Self::with_notes(a, Vec::new())
            }

            pub(crate) fn with_notes(a: &Matrix, notes: Vec<Note>) -> Self {
                Self { matrix: dense::to_array(a), notes }
            }
        }
    )*};
}
shared_methods!(MarginalKernel, LikelihoodKernel);

impl MarginalKernel {
    /// Like [`new`](Self::new), for entries with few digits: eigenvalues may be out of range by `tolerance`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_tolerance(a: &ArrayRef2<f64>, tolerance: Tolerance) -> Result<Self, Error> {
        Preparer::new().tolerance(tolerance).marginal(a)
    }

    /// L = K·(I − K)⁻¹, in O(n³) operations.
    ///
    /// # Errors
    /// If K has the eigenvalue 1, up to rounding.
    pub fn to_likelihood(&self) -> Result<LikelihoodKernel, Error> {
        Preparer::new().to_likelihood(self)
    }
}

impl LikelihoodKernel {
    /// Like [`new`](Self::new), for entries with few digits: eigenvalues may be negative by
    /// `tolerance`, once each diagonal entry above 1 is scaled to 1.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_tolerance(a: &ArrayRef2<f64>, tolerance: Tolerance) -> Result<Self, Error> {
        Preparer::new().tolerance(tolerance).likelihood(a)
    }

    /// K = L·(L + I)⁻¹, in O(n³) operations.
    pub fn to_marginal(&self) -> MarginalKernel {
        Monitor::without(|_| Preparer::new().to_marginal(self))
    }
}
