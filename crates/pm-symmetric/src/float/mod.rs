//! Reconstruction from real and complex floats.
//!
//! A pair's minor holds the square of an entry, so noise δ hides entries below √δ and invents
//! others of that size. A cycle's minor is linear in each entry, and shows it down to δ.

mod answers;
mod fit;
mod frame;
mod ladder;
mod marking;
mod refute;

pub(crate) use answers::compare_with_answers;
use ndarray::Array2;
use pm_core::assignment::Matrix;
use pm_types::{Complex64, Float};

use crate::Error;
use crate::graph::Graph;
use crate::wide::Value;

/// The largest order of a submatrix that is factored for the sake of one minor.
const LARGEST_BLOCK: usize = 64;

/// An entry that its pair hides must move a minor by this share to be told from rounding.
const FAINTEST: f64 = 1e-13;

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
    let places = (0..graph.n()).map(|i| [i, i]).chain(graph.edges.iter().copied());
    let all = || diagonal.iter().chain(entries).copied();
    if all().all(|entry| entry.direction().im == 0.0) {
        filled(graph.n(), places.zip(all()), |entry| entry.re).map(Matrix::Real)
    } else {
        filled(graph.n(), places.zip(all()), |entry| entry).map(Matrix::Complex)
    }
}
