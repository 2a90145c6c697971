//! What all searches for a matrix with given minors share: the given minors with their scale factors, the
//! check of a matrix against them, and the outcome.
//!
//! # The residual
//!
//! Let p(S) be the given minor on S. Each index i gets a scale factor sᵢ > 0, and s(S) is their product
//! over S. The factors are fitted so that, for each i, the nonzero p(S)/s(S) with i in S have root mean
//! square 1. The residual of a matrix is the largest |found − p(S)| / max(|p(S)|, s(S)) over the given
//! minors. It does not change when a row is scaled.
//!
//! Rounding noise in a minor that should be zero can inflate the factors. So for floats a second set is
//! fitted in ascending order of the minors, leaving out each that is below 10⁻¹¹·s(S) with the factors from
//! the lower orders. The residual is the larger of the two.
//!
//! ```
//! use pm_core::assignment::{Matrix, Target};
//!
//! let minors = pm_core::Minors::new(vec![1.0, 4.0, -2.0])?;
//! let candidate = Matrix::Real(ndarray::array![[1.0, 6.0], [1.0, 4.0]]);
//! assert_eq!(Target::new(&minors)?.residual(&candidate)?.value, 0.0);
//! # Ok::<(), pm_core::Error>(())
//! ```

mod difference;
mod given;
pub mod oracle;
mod outcome;
mod residual;
mod scale_factors;
mod target;

#[doc(hidden)]
pub use difference::{decoupled_floats, differing_minors, minor_accuracy};
pub use given::Given;
pub use outcome::{Difference, Matrix, Number, Outcome};
pub use residual::Residual;
pub use target::Target;

#[doc(hidden)]
pub use crate::prepare::scaling::{equilibration, equilibration_under};
