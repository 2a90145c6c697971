//! The two matrices that define a determinantal point process.

use nalgebra::DVector;
use ndarray::{Array2, ArrayRef2, ArrayView2};
use pm_types::Tolerance;

use crate::dense::{
    self, Matrix, block, complement, first_failure, indefinite_block, least_eigenvalue, noise,
};
use crate::factor::Factor;
use crate::{Error, Note};

/// A symmetric matrix K with eigenvalues from 0 to 1. The chance that a set *holds* S is det K\[S\].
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

/// A positive semidefinite matrix L. The chance that a set *is* S is det L\[S\] / det(L + I).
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
            /// eigenvalue is out of range. That error names a small block with such an eigenvalue.
            pub fn new(a: &ArrayRef2<f64>) -> Result<Self, Error> {
                Self::with_tolerance(a, Tolerance::ROUNDING)
            }

            /// The entries, exactly symmetric.
            pub fn matrix(&self) -> ArrayView2<'_, f64> {
                self.matrix.view()
            }

            /// What was changed in the matrix that was given.
            pub fn notes(&self) -> &[Note] {
                &self.notes
            }

            pub(crate) fn unchecked(a: &Matrix) -> Self {
                Self { matrix: dense::to_array(a), notes: Vec::new() }
            }
        }
    )*};
}
shared_methods!(MarginalKernel, LikelihoodKernel);

/// The square root of each diagonal entry, or of 1 if that is more. A matrix that is tiny as a whole has a lower floor.
fn units(a: &Matrix) -> DVector<f64> {
    let floor = Some((a.amax() * a.nrows() as f64).min(1.0)).filter(|&floor| floor > 0.0).unwrap_or(1.0);
    a.diagonal().map(|entry| entry.abs().max(floor).sqrt())
}

/// Tells whether `a` needs clipping from below.
fn check_semidefinite(a: &Matrix, tolerance: Tolerance) -> Result<bool, Error> {
    let (scaled, noise) = (dense::in_units(a, &units(a)), noise(a.nrows()));
    if first_failure(&scaled, noise).is_none() {
        return Ok(false);
    }
    indefinite_block(&scaled, noise + tolerance.get()).map_or(Ok(true), |subset| {
        Err(Error::NegativeEigenvalue { eigenvalue: least_eigenvalue(&block(a, &subset)), subset })
    })
}

impl MarginalKernel {
    /// Like [`new`](Self::new), for entries with few digits: eigenvalues may be out of range by `tolerance`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_tolerance(a: &ArrayRef2<f64>, tolerance: Tolerance) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let mut k = dense::checked(a, &mut notes)?;
        let (is_low, rest, noise) = (check_semidefinite(&k, tolerance)?, complement(&k), noise(k.nrows()));
        if is_low || first_failure(&rest, noise).is_some() {
            if let Some(subset) = indefinite_block(&rest, noise + tolerance.get()) {
                let eigenvalue = -least_eigenvalue(&-block(&k, &subset));
                return Err(Error::EigenvalueAboveOne { subset, eigenvalue });
            }
            k = dense::map_eigenvalues(&k, |value| value.clamp(0.0, 1.0));
            notes.push(Note::Clipped);
        }
        Ok(Self { notes, ..Self::unchecked(&k) })
    }

    /// L = K·(I − K)⁻¹, in O(n³) operations.
    ///
    /// # Errors
    /// If K has the eigenvalue 1, up to rounding.
    pub fn to_likelihood(&self) -> Result<LikelihoodKernel, Error> {
        let k = dense::from_array(&self.matrix);
        let is_below_one = first_failure(&complement(&k), -noise(k.nrows())).is_none();
        let factor = is_below_one.then(|| Factor::new(&k).to_likelihood()).flatten();
        Ok(LikelihoodKernel::unchecked(&dense::gram(&factor.ok_or(Error::NoLikelihoodKernel)?)))
    }
}

impl LikelihoodKernel {
    /// Like [`new`](Self::new), for entries with few digits: eigenvalues may be negative by
    /// `tolerance`, once each diagonal entry above 1 is scaled to 1.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_tolerance(a: &ArrayRef2<f64>, tolerance: Tolerance) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let mut l = dense::checked(a, &mut notes)?;
        if check_semidefinite(&l, tolerance)? {
            let units = units(&l);
            let clipped = dense::map_eigenvalues(&dense::in_units(&l, &units), |value| value.max(0.0));
            l = dense::in_units(&clipped, &units.map(f64::recip));
            notes.push(Note::Clipped);
        }
        Ok(Self { notes, ..Self::unchecked(&l) })
    }

    /// K = L·(L + I)⁻¹, in O(n³) operations.
    pub fn to_marginal(&self) -> MarginalKernel {
        let (factor, _) = Factor::new(&dense::from_array(&self.matrix)).to_marginal(1.0);
        MarginalKernel::unchecked(&dense::gram(&factor))
    }
}
