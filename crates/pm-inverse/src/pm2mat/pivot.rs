//! Pseudo-pivots, which stand in for the zero pivots that PM2MAT and FPM2MAT cannot divide by (Section
//! 3.2.4).

use crate::scalar::SolverScalar;

/// A float pivot below this, after scaling, is treated as zero. Dividing by a smaller one would lose more
/// than half the digits.
pub(super) const SMALL_PIVOT: f64 = 1e-8;

/// The value that is added to a zero pivot. No simple fraction is near it, so it is unlikely to cause another
/// zero.
pub(super) fn pseudo_pivot<T: SolverScalar>() -> T {
    T::from_fraction(1381, 977)
}
