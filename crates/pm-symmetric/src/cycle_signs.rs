//! A matrix and its determinant from the signs of its chordless cycles (the end of Section 4).

use ndarray::{Array2, ArrayRef2};
use pm_types::Sign;

use crate::canonical::{canonical, canonical_for_tree, graph_of};
use crate::cycle_basis::{CycleBasis, subset_of};
use crate::entry::{sign_if, signed};
use crate::symmetry::{Symmetric, scale};
use crate::{Entry, Error, Method, Solver};

/// The canonical matrix that has the diagonal of `magnitudes`, its other entries up to sign, and the given
/// signs on its cycles. It takes O(n² + mn) operations for m edges.
///
/// `cycle_sign` is called for m − n + components chordless cycles, each given as its indices in cyclic order.
/// It returns the sign of the product of the entries around the cycle. For complex entries, that is the sign
/// relative to the product of the principal square roots of their squares.
///
/// # Errors
/// As [`canonical()`] for `magnitudes`, and if a sign is zero.
///
/// ```
/// let ones = ndarray::Array2::from_elem((3, 3), 1.0);
/// let a = pm_symmetric::matrix_from_cycle_signs(&ones, |_| pm_symmetric::Sign::Negative)?;
/// assert_eq!(a[[1, 2]], -1.0);
/// # Ok::<(), pm_symmetric::Error>(())
/// ```
pub fn matrix_from_cycle_signs<T: Entry>(
    magnitudes: &ArrayRef2<T>,
    cycle_sign: impl FnMut(&[usize]) -> Sign,
) -> Result<Array2<T>, Error> {
    Solver::new().matrix_from_cycle_signs(magnitudes, cycle_sign)
}

impl Solver {
    /// See [`matrix_from_cycle_signs`]. [`Method::Strongest`] asks about the cycles whose entries are
    /// largest relative to the diagonal, for a caller who must estimate the signs from noisy data.
    ///
    /// # Errors
    /// As that function, if the chosen tree does not span the graph, and if the monitor stops it.
    pub fn matrix_from_cycle_signs<T: Entry>(
        &self,
        magnitudes: &ArrayRef2<T>,
        mut cycle_sign: impl FnMut(&[usize]) -> Sign,
    ) -> Result<Array2<T>, Error> {
        let mut a = Symmetric::new(magnitudes)?.entries.into_owned();
        let graph = graph_of(&a);
        let basis = if self.method == Method::Strongest {
            let strength = |&ends: &[usize; 2]| {
                a[ends].widened().unwrap_or_default().ln_abs() - scale(&a, ends).ln_abs()
            };
            CycleBasis::strongest_without_minors(
                &graph,
                &graph.edges.iter().map(strength).collect::<Vec<_>>(),
                &self.monitor,
            )?
        } else {
            self.cycle_basis(self.method, &graph, None, Vec::new)?
        };
        let mut signs = vec![Sign::Positive; graph.edges.len()];
        for cycle in basis.cycles {
            let edges = graph.edges_around(&cycle);
            signs[edges[edges.len() - 1]] = match cycle_sign(&cycle) {
                Sign::Zero => return Err(Error::ZeroCycleSign { subset: subset_of(&cycle) }),
                sign => edges.iter().fold(sign, |sign, &edge| sign * signs[edge]),
            };
        }
        for (&[i, j], sign) in graph.edges.iter().zip(signs) {
            let entry = signed(&a[[i, j]], sign * sign_if(a[[i, j]].is_principal()));
            (a[[i, j]], a[[j, i]]) = (entry.clone(), entry);
        }
        Ok(match &self.tree {
            Some(tree) => canonical_for_tree(&a, tree)?.matrix,
            None if basis.method == Method::Strongest => canonical(&a)?.matrix,
            None => a,
        })
    }
}

/// The determinant of [`matrix_from_cycle_signs`], in O(n³) operations.
///
/// # Errors
/// As that function, and if the matrix is empty or its determinant is outside the range of floats.
///
/// ```
/// let ones = ndarray::Array2::from_elem((3, 3), 1.0);
/// assert_eq!(pm_symmetric::determinant_from_cycle_signs(&ones, |_| pm_symmetric::Sign::Negative)?, -4.0);
/// # Ok::<(), pm_symmetric::Error>(())
/// ```
pub fn determinant_from_cycle_signs<T: Entry>(
    magnitudes: &ArrayRef2<T>,
    cycle_sign: impl FnMut(&[usize]) -> Sign,
) -> Result<T, Error> {
    let a = matrix_from_cycle_signs(magnitudes, cycle_sign)?;
    Ok(pm_core::principal_minor(&a, &(0..a.nrows()).collect())?)
}
