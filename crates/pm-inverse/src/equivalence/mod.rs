//! Whether two matrices have the same principal minors.
//!
//! det(A + X), for a diagonal X, is the polynomial whose coefficients are the principal
//! minors of A. So its values at a few random points compare all of them, in O(n³).

mod exact;
mod floats;
mod near_similarity;
mod random_points;

use ndarray::{Array2, ArrayRef2, Axis};
use pm_core::Scalar;
use pm_core::assignment::{Difference, Matrix, Number};
use pm_types::{Monitor, Tolerance, Verdict};

use crate::Error;
use crate::field::Field;
use crate::readable::Forest;

/// A = D·B·D⁻¹, or D·Bᵀ·D⁻¹.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Similarity {
    /// The diagonal of D.
    pub diagonal: Vec<Number>,
    /// Whether B is transposed.
    pub transposed: bool,
}

/// How two matrices were compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// By a diagonal similarity.
    Similarity,
    /// Minor by minor: all of them, or for a no, those up to some order.
    AllMinors,
    /// By det(A + X) at random points. A no is confirmed on its witness. In exact arithmetic,
    /// a yes is wrong with a probability below 2⁻⁸⁰ while the minors have under 10⁸ digits.
    /// In floats, a yes is evidence and no proof.
    RandomPoints,
    /// By the minor on a shortest cycle through an entry that no diagonal similarity matches.
    Cycle,
}

impl Comparison {
    /// A fixed name in lower case, such as `random-points`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Similarity => "similarity",
            Self::AllMinors => "all-minors",
            Self::Cycle => "cycle",
            Self::RandomPoints => "random-points",
        }
    }
}

/// The answer to whether two matrices have the same principal minors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equivalence {
    /// `Undecided` only in floats, if det(A + X) differs but no minor was found that does.
    pub verdict: Verdict<Difference>,
    /// For a yes, a diagonal similarity if there is one.
    pub similarity: Option<Similarity>,
    /// What decided it.
    pub method: Comparison,
}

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

    /// Not generic, so that the methods are compiled once.
    fn compare(&self, a: &Matrix, b: &Matrix) -> Result<Equivalence, Error> {
        match (a, b) {
            (Matrix::Exact(a), Matrix::Exact(b)) => same_order(a, b).and_then(|()| self.exactly(a, b)),
            _ => {
                let (a, b) = (a.to_complex(), b.to_complex());
                same_order(&a, &b).and_then(|()| self.in_floats(&a, &b))
            }
        }
    }
}

fn same_order<T>(a: &ArrayRef2<T>, b: &ArrayRef2<T>) -> Result<(), Error> {
    match (pm_types::square_order(a)?, pm_types::square_order(b)?) {
        (left, right) if left == right => Ok(()),
        (left, right) => Err(Error::DifferentOrders(left, right)),
    }
}

fn submatrix<T: Clone>(a: &Array2<T>, subset: &[usize]) -> Array2<T> {
    a.select(Axis(0), subset).select(Axis(1), subset)
}

/// The diagonal of the D for which D·B·D⁻¹ matches `a` on a spanning forest of the heaviest entries.
fn matching_diagonal<T: Field>(
    a: &ArrayRef2<T>,
    b: &ArrayRef2<T>,
    weight: impl Fn(usize, usize) -> f64,
) -> Option<Vec<T>> {
    let ratio = |i: usize, j: usize| {
        let (top, bottom) =
            if weight(i, j) >= weight(j, i) { (&b[[i, j]], &a[[i, j]]) } else { (&a[[j, i]], &b[[j, i]]) };
        (!bottom.is_zero()).then(|| top.clone() / bottom)
    };
    Forest::new(a.nrows(), |i, j| weight(i, j).max(weight(j, i))).scales(ratio)
}

/// Whether `a` and `b` have the same principal minors: exactly for exact entries, and
/// otherwise to 10⁻⁹. It takes O(n²) operations if they are diagonally similar, O(n³)
/// for any other yes, and O(n³·k·log n) to find a witness of order k.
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
