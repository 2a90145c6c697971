//! The Cauchon algorithm, exactly: total nonnegativity, rank and bidiagonal factors in O(n³)
//! operations (Adm, Al Muhtaseb, Abdel Ghani, Fallat and Garloff 2018).
//!
//! The algorithm *reduces* a matrix to one whose entries are ratios of minors. Their signs and
//! zeros answer questions about all minors at once.
//!
//! Entries are any [`Real`]: machine integers, big integers, fractions, or floats taken at their
//! binary value. For fields of your own, see [`generic`].
//!
//! ```
//! use cauchon::{Class, Verdict};
//!
//! let a = ndarray::array![[1, 2], [2, 4]];
//! assert_eq!(cauchon::check(Class::TotallyNonnegative, &a)?.verdict, Verdict::Holds);
//! assert_eq!(cauchon::check(Class::TotallyPositive, &a)?.verdict.witness().unwrap().value, 0.into());
//! assert_eq!(cauchon::rank(&a)?.rank, 1);
//! # Ok::<(), cauchon::Error>(())
//! ```

mod algorithm;
mod bidiagonal;
mod census;
mod descending;
mod diagram;
mod error;
pub mod generic;
mod lacunary;
mod nearby;
mod positivity;
mod reducer;
mod reduction;

pub use bidiagonal::{Bidiagonal, Factor, FactorKind};
pub use descending::{Block, Factorization, RankViolation};
pub use diagram::Diagram;
pub use error::Error;
pub use ndarray;
pub use pm_types::{
    Cancelled, InputError, Integer, Minor, Monitor, Progress, Rational, Real, Subset, Tolerance, Verdict,
};
pub use positivity::{Class, Decision};
pub use reducer::{Reducer, check, factor, random_totally_nonnegative, rank, reduce, restore};
pub use reduction::{Rank, Reduction};
