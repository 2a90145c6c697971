//! Reconstruction from real and complex floats.
//!
//! A minor of order 2 holds the square of an entry, so noise δ hides entries below √δ and invents others of
//! that magnitude. The minor of a cycle is affine in each of its entries, and reveals them down to δ.
//!
//! `signs` is the paper's method with a model of the noise. If its result is not accurate, `noise_levels`
//! repeats it for several levels of noise and refines each result by `gauss_newton`. If that fails too,
//! `inconsistency` looks for a proof that no symmetric matrix exists.

mod from_oracle;
mod gauss_newton;
mod inconsistency;
mod noise;
mod noise_levels;
mod scaling;
mod signs;

pub(crate) use from_oracle::compare_with_answers;
use ndarray::Array2;
use pm_core::assignment::Matrix;
use pm_types::{Complex64, Float};

use crate::Error;
use crate::entry::Value;
use crate::graph::Graph;

/// The largest order of a submatrix that is factored for one minor. Larger minors are left out of fits and
/// proofs, because each would cost O(k³) operations.
const MAX_SUBMATRIX_ORDER: usize = 64;

/// The least relative change in a minor that can be told from rounding. With a smaller value, fits invent
/// entries from rounding errors; with a larger one, they lose small entries.
const ROUNDING_FLOOR: f64 = 1e-13;

/// The matrix with this diagonal and one entry for each edge; real if they all are.
pub(crate) fn matrix(graph: &Graph, diagonal: &[Value], entries: &[Value]) -> Result<Matrix, Error> {
    fn filled<F: Float>(
        n: usize,
        entries: impl Iterator<Item = ([usize; 2], Value)>,
        convert: impl Fn(Complex64) -> F,
    ) -> Result<Array2<F>, Error> {
        let mut a = Array2::zeros((n, n));
        for ([row, col], entry) in entries {
            // Adding zero turns −0 into 0.
            let float = entry.to_float() + Complex64::ZERO;
            if !float.is_finite() || (float == Complex64::ZERO && !entry.is_zero()) {
                return Err(Error::EntryOutOfRange { row, col });
            }
            (a[[row, col]], a[[col, row]]) = (convert(float), convert(float));
        }
        Ok(a)
    }
    let positions = (0..graph.n()).map(|i| [i, i]).chain(graph.edges.iter().copied());
    let all = || diagonal.iter().chain(entries).copied();
    if all().all(|entry| entry.mantissa().im == 0.0) {
        filled(graph.n(), positions.zip(all()), |entry| entry.re).map(Matrix::Real)
    } else {
        filled(graph.n(), positions.zip(all()), |entry| entry).map(Matrix::Complex)
    }
}
