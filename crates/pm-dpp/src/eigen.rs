//! Eigenvalues and eigenvectors of symmetric matrices, checked before they are used.
//!
//! nalgebra's QR iteration returns NaN for some matrices of low rank, such as v·vᵀ with v of zeros
//! and ones. So its result is verified, and Jacobi's slower method takes over where it fails.

use nalgebra::{DVector, Dyn, SymmetricEigen};
use pm_types::{Cancelled, Monitor};

use crate::dense::{Matrix, rounding_error, symmetric_part};

/// The limit on QR steps for each eigenvalue, as in LAPACK. When it is reached, Jacobi's method takes over.
const QR_STEPS_PER_EIGENVALUE: usize = 30;

/// Jacobi's method converges quadratically, and needs about ten sweeps.
const MAX_SWEEPS: usize = 60;

pub(crate) type Eigen = SymmetricEigen<f64, Dyn>;

/// The decomposition of a finite symmetric matrix, in O(n³) operations.
pub(crate) fn eigen(a: &Matrix, monitor: &Monitor) -> Result<Eigen, Cancelled> {
    monitor.report(0, 1)?;
    let found = a.clone().try_symmetric_eigen(f64::EPSILON, QR_STEPS_PER_EIGENVALUE * a.nrows().max(1));
    found.filter(|found| is_decomposition_of(a, found)).map_or_else(|| jacobi(a, monitor), Ok)
}

/// Tests A·V = V·Λ and Vᵀ·V = I on one pseudorandom vector, in O(n²) operations. NaN fails both.
fn is_decomposition_of(a: &Matrix, Eigen { eigenvectors, eigenvalues }: &Eigen) -> bool {
    let probe = DVector::from_fn(a.nrows(), |i, _| 1.5 + (i as f64).powi(2).sin()).normalize();
    let image = eigenvectors * &probe;
    let size = eigenvalues.amax().max(f64::MIN_POSITIVE);
    let residual = (a * &image - eigenvectors * probe.component_mul(eigenvalues)) / size;
    residual.norm() <= rounding_error(a.nrows())
        && (eigenvectors.tr_mul(&image) - probe).norm() <= rounding_error(a.nrows())
}

/// Cyclic sweeps of rotations, each of which makes one pair of entries zero (Jacobi 1846).
fn jacobi(a: &Matrix, monitor: &Monitor) -> Result<Eigen, Cancelled> {
    let n = a.nrows();
    let negligible = f64::EPSILON * a.amax();
    let mut a = a.clone();
    let mut eigenvectors = Matrix::identity(n, n);
    for _ in 0..MAX_SWEEPS {
        let mut has_rotated = false;
        for q in 1..n {
            monitor.report(q as u64, n as u64)?;
            for p in 0..q {
                if a[(p, q)].abs() > negligible {
                    let angle = (a[(p, q)] / (a[(q, q)] / 2.0 - a[(p, p)] / 2.0)).atan() / 2.0;
                    rotate(&mut a, &mut eigenvectors, [p, q], angle);
                    has_rotated = true;
                }
            }
        }
        if !has_rotated {
            break;
        }
    }
    Ok(Eigen { eigenvectors, eigenvalues: a.diagonal() })
}

fn rotate(a: &mut Matrix, vectors: &mut Matrix, [p, q]: [usize; 2], angle: f64) {
    let (sin, cos) = angle.sin_cos();
    let rotated = |x: f64, y: f64| (cos * x - sin * y, sin * x + cos * y);
    for i in 0..a.nrows() {
        (a[(i, p)], a[(i, q)]) = rotated(a[(i, p)], a[(i, q)]);
        (vectors[(i, p)], vectors[(i, q)]) = rotated(vectors[(i, p)], vectors[(i, q)]);
    }
    for j in 0..a.nrows() {
        (a[(p, j)], a[(q, j)]) = rotated(a[(p, j)], a[(q, j)]);
    }
    (a[(p, q)], a[(q, p)]) = (0.0, 0.0);
}

/// The matrix that has the same eigenvectors, with `f` applied to each eigenvalue.
pub(crate) fn map_eigenvalues(
    a: &Matrix,
    monitor: &Monitor,
    f: impl Fn(f64) -> f64,
) -> Result<Matrix, Cancelled> {
    let mut eigen = eigen(a, monitor)?;
    eigen.eigenvalues.apply(|value| *value = f(*value));
    Ok(symmetric_part(&eigen.recompose()))
}

pub(crate) fn least_eigenvalue(a: &Matrix, monitor: &Monitor) -> Result<f64, Cancelled> {
    Ok(eigen(a, monitor)?.eigenvalues.min())
}

#[test]
fn jacobi_finds_the_known_spectrum_of_a_path_and_the_check_notices_a_wrong_one() {
    let n = 12;
    let path = Matrix::from_fn(n, n, |i, j| f64::from(i.abs_diff(j) == 1));
    let mut found = jacobi(&path, &Monitor::default()).unwrap();
    assert!(is_decomposition_of(&path, &found));
    for k in 1..=n {
        let expected = 2.0 * (k as f64 * std::f64::consts::PI / (n + 1) as f64).cos();
        assert!(found.eigenvalues.iter().any(|value| (value - expected).abs() < 1e-14));
    }
    for wrong in [found.eigenvalues[3] + 1e-9, f64::NAN] {
        found.eigenvalues[3] = wrong;
        assert!(!is_decomposition_of(&path, &found));
    }
}
