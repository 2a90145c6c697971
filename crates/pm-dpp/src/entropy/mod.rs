//! The entropies of all subsets of Gaussian variables, and the recovery of a covariance from them.
//!
//! The variables in S have the differential entropy ½·ln det(2πe·Σ\[S\]), in nats.
//!
//! ```
//! use pm_dpp::entropy::{Gaussian, solve};
//!
//! let entropies = Gaussian::new(&ndarray::array![[4.0, 1.0], [1.0, 1.0]])?.entropies()?;
//! let covariance = solve(&entropies)?.covariance.expect("these are a Gaussian's");
//! assert!((covariance[[0, 1]] - 1.0).abs() < 1e-12);
//! # Ok::<(), pm_dpp::Error>(())
//! ```

mod gauss_newton;
mod gaussian;
mod given;
mod initial_guess;
mod relations;
mod solution;
mod solver;
mod subsets;

pub use gaussian::Gaussian;
pub use solution::{Solution, Witness};
pub use solver::{Solver, solve};
pub use subsets::{Extreme, OrderSummary, Summary};

/// ½·ln(2πe), the entropy of one variable with variance 1.
const UNIT_ENTROPY: f64 = 1.418_938_533_204_672_7;
