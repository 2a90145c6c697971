//! The values of det(A + X) for random diagonal X, in floats.
//!
//! The phases of X are uniform, so by Parseval's identity the mean square of det(A + X) − det(B + X) is
//! a weighted sum of the squared differences of the minors. The moduli of X set the weight of each order.

use ndarray::Array2;
use pm_core::assignment::equilibration_under;
use pm_types::{Cancelled, Complex64, Lu, Monitor, Wide};
use rand::RngExt;

use rand::rngs::ChaCha8Rng;

/// The moduli of X at the three points, relative to scaled entries near 1. A smaller modulus gives more
/// weight to the large subsets, so dropping one would hide the differences of some orders.
const MODULI: [f64; 3] = [1.0, 0.1, 1e-3];

/// A lower bound on the tolerance. Below it, rounding errors in the determinants would count as differences.
const SMALLEST_TOLERANCE: f64 = 1e-13;

/// A matrix with entries near 1, and the exponent of the power of two by which each diagonal entry was
/// multiplied.
struct Equilibrated {
    entries: Array2<Complex64>,
    exponents: Vec<i64>,
}

impl Equilibrated {
    fn new(a: &Array2<Complex64>, monitor: &Monitor) -> Result<Self, Cancelled> {
        let a = a.mapv(|entry| Wide::new(entry, 0));
        let [rows, cols] = equilibration_under(&a, monitor)?;
        Ok(Self {
            entries: Array2::from_shape_fn(a.dim(), |(i, j)| a[[i, j]].shifted(rows[i] + cols[j]).to_float()),
            exponents: rows.iter().zip(&cols).map(|(row, col)| row + col).collect(),
        })
    }

    /// det(A + X), and its sensitivity to the entries of A divided by its modulus. Returns `None` if A + X is
    /// singular.
    fn at(&self, point: &[Wide<Complex64>]) -> Option<(Wide<Complex64>, f64)> {
        let a = &self.entries;
        let n = point.len();
        let shift = |i: usize| point[i].shifted(self.exponents[i]).to_float();
        let factors = Lu::new(n, |i, j| if i == j { a[(i, i)] + shift(i) } else { a[(i, j)] });
        let inverse = factors.inverse()?;
        let term = |(i, j): (usize, usize)| {
            let of_diagonal = (a[(i, i)] * a[(j, j)] * inverse[(i, j)] * inverse[(j, i)]).norm();
            (a[(i, j)] * inverse[(j, i)]).norm().max(of_diagonal.sqrt())
        };
        let sensitivity: f64 = ndarray::indices((n, n)).into_iter().map(term).sum();
        let sign = Wide::new(factors.permutation_sign(), -self.exponents.iter().sum::<i64>());
        let determinant = factors.pivots().fold(sign, |product, pivot| product * Wide::new(pivot, 0));
        (sensitivity.is_finite() && determinant.mantissa().is_finite()).then_some((determinant, sensitivity))
    }
}

/// Whether the two determinants differ at some point by more than `tolerance` times their sensitivity.
pub(super) fn determinants_differ(
    matrices: &[Array2<Complex64>; 2],
    tolerance: f64,
    rng: &mut ChaCha8Rng,
    monitor: &Monitor,
) -> Result<bool, Cancelled> {
    let a = Equilibrated::new(&matrices[0], monitor)?;
    let b = Equilibrated::new(&matrices[1], monitor)?;
    for (done, modulus) in (0..).zip(MODULI) {
        monitor.report(done, MODULI.len() as u64)?;
        let mut draw = || Complex64::from_polar(modulus, rng.random_range(0.0..std::f64::consts::TAU));
        let point: Vec<_> = a.exponents.iter().map(|exponent| Wide::new(draw(), -exponent)).collect();
        let Some(((left, first), (right, second))) = a.at(&point).zip(b.at(&point)) else { return Ok(true) };
        let difference = left + right * Wide::new(-Complex64::ONE, 0);
        // Adding 1 to each sensitivity accounts for the rounding of A + X where A is small.
        let ln_sensitivity = (left.ln_abs() + first.ln_1p()).max(right.ln_abs() + second.ln_1p());
        if difference.ln_abs() > tolerance.max(SMALLEST_TOLERANCE).ln() + ln_sensitivity {
            return Ok(true);
        }
    }
    Ok(false)
}
