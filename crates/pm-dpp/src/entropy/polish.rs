//! Gauss–Newton steps on the logarithms of minors. A matrix from its small minors fits the
//! large ones only as well as its condition allows, and an entropy asks for every digit of each.

use nalgebra::DVector;
use pm_types::{Monitor, Subset};

use super::given::Given;
use crate::Error;
use crate::dense::{Matrix, block};

/// A step costs the sixth power of the order.
const LARGEST_ORDER: usize = 40;
const STEPS: usize = 12;
const EQUATIONS_AN_ENTRY: usize = 16;

/// The sum of squared misfits and, for the entries of one triangle, the normal equations.
struct Linearised {
    squares: f64,
    normal: Matrix,
    right: DVector<f64>,
}

fn place(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

/// `None` unless every block is positive definite.
fn linearise(a: &Matrix, equations: &[(Subset, f64)]) -> Option<Linearised> {
    let mut jacobian = Matrix::zeros(place(0, a.nrows()), equations.len());
    let mut misfits = DVector::zeros(equations.len());
    for (row, (subset, ln_minor)) in equations.iter().enumerate() {
        let factor = block(a, subset).cholesky()?;
        misfits[row] = ln_minor - factor.ln_determinant();
        for (entry, slope) in factor.inverse().iter().enumerate() {
            jacobian[(place(subset[entry % subset.len()], subset[entry / subset.len()]), row)] += slope;
        }
    }
    Some(Linearised {
        squares: misfits.norm_squared(),
        normal: &jacobian * jacobian.transpose(),
        right: jacobian * misfits,
    })
}

/// A matrix near `a` that fits the given minors better, if there is one.
pub(super) fn polish(
    mut a: Matrix,
    given: &Given<'_>,
    ln_minors: &[f64],
    monitor: &Monitor,
) -> Result<Matrix, Error> {
    if given.n > LARGEST_ORDER {
        return Ok(a);
    }
    // An odd stride meets each index as often in as out.
    let stride = (ln_minors.len() / (EQUATIONS_AN_ENTRY * place(0, given.n))) | 1;
    let size = |position: usize| {
        given.subsets.map_or((position + 1).count_ones() as usize, |subsets| subsets[position].len())
    };
    let is_used =
        |&position: &usize| position % stride == 0 || size(position) <= 2 || size(position) + 2 >= given.n;
    let equations: Vec<_> = (0..ln_minors.len())
        .filter(is_used)
        .map(|position| (given.subset(position), ln_minors[position]))
        .collect();
    let (mut here, mut damping) = (linearise(&a, &equations), 1e-13);
    for done in 0..STEPS {
        monitor.report(done as u64, STEPS as u64)?;
        let Some(Linearised { squares, normal, right }) = &here else {
            // Noise can leave a nearly singular matrix indefinite.
            a.set_diagonal(&(a.diagonal() * (1.0 + 10_f64.powi(done as i32 - 9))));
            here = linearise(&a, &equations);
            continue;
        };
        let damped = normal + Matrix::from_diagonal(&normal.diagonal().map(|entry| damping * (entry + 1.0)));
        let moved = damped
            .cholesky()
            .map(|factor| factor.solve(right))
            .map(|step| a.map_with_location(|i, j, entry| entry + step[place(i, j)]));
        match moved.and_then(|moved| Some((linearise(&moved, &equations)?, moved))) {
            Some((there, moved)) if there.squares < *squares => {
                let has_settled = there.squares > 0.99 * squares;
                (a, here) = (moved, Some(there));
                if has_settled {
                    break;
                }
            }
            _ => damping *= 1e3,
        }
    }
    Ok(a)
}
