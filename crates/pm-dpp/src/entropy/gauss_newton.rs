//! Damped Gauss–Newton steps on the logarithms of minors. A matrix from its small minors fits the
//! large ones only as well as its condition allows, and an entropy asks for every digit of each.
//!
//! A step takes C·Cᵀ to C·exp(X)·Cᵀ. That stays definite, and the slope of each logarithm in X is a
//! projection, however near to singular the matrix is.

use nalgebra::DVector;
use pm_types::{Monitor, Subset};

use super::given::Given;
use crate::Error;
use crate::dense::{Matrix, gram, noise};
use crate::eigen::map_eigenvalues;

/// A step costs the sixth power of the order.
const LARGEST_ORDER: usize = 40;
const STEPS: usize = 60;
const EQUATIONS_AN_ENTRY: usize = 12;

struct Equation {
    subset: Subset,
    ln_minor: f64,
    /// One over what the logarithm may be off by.
    weight: f64,
}

/// A factor C, with the weighted misfits of C·Cᵀ and their slopes.
struct Linearised {
    factor: Matrix,
    misfits: DVector<f64>,
    slopes: Matrix,
}

fn place(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

fn linearise(factor: Matrix, equations: &[Equation]) -> Linearised {
    let n = factor.nrows();
    let (mut misfits, mut slopes) =
        (DVector::zeros(equations.len()), Matrix::zeros(place(0, n), equations.len()));
    for (row, Equation { subset, ln_minor, weight }) in equations.iter().enumerate() {
        let (basis, r) = factor.select_rows(subset.iter()).transpose().qr().unpack();
        misfits[row] =
            weight * (ln_minor - 2.0 * r.diagonal().iter().map(|entry| entry.abs().ln()).sum::<f64>());
        for (entry, slope) in gram(&basis).iter().enumerate() {
            slopes[(place(entry % n, entry / n), row)] += weight * slope;
        }
    }
    Linearised { factor, misfits, slopes }
}

/// A definite matrix near `a` that fits the given minors as well as these steps can make it.
pub(super) fn polish(
    a: &Matrix,
    given: &Given<'_>,
    ln_minors: &[f64],
    monitor: &Monitor,
) -> Result<Matrix, Error> {
    let n = given.n;
    if n > LARGEST_ORDER {
        return Ok(a.clone());
    }
    // An odd stride meets each index as often in as out.
    let stride = (ln_minors.len() / (EQUATIONS_AN_ENTRY * place(0, n))) | 1;
    let is_used = |&position: &usize| {
        position % stride == 0 || given.size(position) <= 2 || given.size(position) + 2 >= n
    };
    let equation = |position: usize| Equation {
        subset: given.subset(position),
        ln_minor: ln_minors[position],
        weight: 0.5 / given.allowance(position),
    };
    let equations: Vec<_> = (0..ln_minors.len()).filter(is_used).map(equation).collect();
    let (mut here, mut damping) =
        (linearise(map_eigenvalues(a, monitor, |value| value.abs().max(noise(n)).sqrt())?, &equations), 1e-9);
    for done in 0..STEPS {
        monitor.report(done as u64, STEPS as u64)?;
        let (normal, right) = (&here.slopes * here.slopes.transpose(), &here.slopes * &here.misfits);
        let size = normal.diagonal().mean();
        let better = loop {
            let damped = &normal + Matrix::from_diagonal_element(right.len(), right.len(), damping * size);
            let step = damped
                .cholesky()
                .map(|factor| factor.solve(&right))
                .filter(|step| step.iter().all(|entry| entry.abs() < 10.0));
            let exponent = step.map(|step| Matrix::from_fn(n, n, |i, j| step[place(i, j)]));
            let turn =
                exponent.map(|exponent| map_eigenvalues(&exponent, monitor, |value| (value / 2.0).exp()));
            let moved = turn.transpose()?.map(|turn| linearise(&here.factor * turn, &equations));
            match moved.filter(|there| there.misfits.norm() < here.misfits.norm()) {
                None if damping < 10.0 => damping *= 30.0,
                found => break found,
            }
        };
        let Some(there) = better else { break };
        let has_settled = there.misfits.norm() > 0.999 * here.misfits.norm() || there.misfits.amax() < 0.05;
        (here, damping) = (there, (damping / 30.0).max(1e-15));
        if has_settled {
            break;
        }
    }
    Ok(gram(&here.factor))
}
