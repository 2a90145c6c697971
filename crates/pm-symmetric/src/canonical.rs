//! The canonical representative of the symmetric matrices with the same principal minors (Section 3.4), and
//! the enumeration of the others.

use ndarray::{Array2, ArrayRef2};
use pm_types::{Integer, Sign};

use crate::entry::{sign_if, signed};
use crate::forest::Forest;
use crate::graph::Graph;
use crate::symmetry::Symmetric;
use crate::{Entry, Error, Matrix};

/// The canonical form of a symmetric matrix A.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Canonical<T> {
    /// D·A·D. Its entries on the tree are positive, or principal square roots if complex.
    pub matrix: Array2<T>,
    /// The diagonal of D, which is positive at the lowest index of each component.
    pub diagonal: Vec<Sign>,
    /// How many symmetric matrices have these principal minors: 2^(n − components).
    pub solutions: Integer,
    /// Whether A was symmetric only up to rounding, and its symmetric part was taken.
    pub symmetrized: bool,
}

/// The graph of a symmetric matrix.
pub(crate) fn graph_of<T: Entry>(a: &ArrayRef2<T>) -> Graph {
    Graph::new(a.nrows(), |i, j| !a[[j, i]].is_zero())
}

/// D·A·D, for the diagonal matrix D of signs.
fn switched<T: Entry>(a: &ArrayRef2<T>, diagonal: &[Sign]) -> Array2<T> {
    Array2::from_shape_fn(a.dim(), |(i, j)| signed(&a[[i, j]], diagonal[i] * diagonal[j]))
}

/// Algorithm 3, for the chosen tree or the breadth-first one.
fn canonicalize<T: Entry>(a: &ArrayRef2<T>, tree: Option<&[[usize; 2]]>) -> Result<Canonical<T>, Error> {
    let Symmetric { entries, averaged } = Symmetric::new(a)?;
    let graph = graph_of(&entries);
    let forest = Forest::chosen_or_breadth_first(&graph, tree)?;
    let diagonal = forest.colouring(|ends| sign_if(entries[ends].is_principal()));
    let matrix = switched(&entries, &diagonal);
    Ok(Canonical { matrix, diagonal, solutions: forest.solutions(), symmetrized: averaged.is_some() })
}

/// The canonical form of a matrix in any arithmetic, and the number of solutions.
pub(crate) fn canonical_matrix(
    matrix: &Matrix,
    tree: Option<&[[usize; 2]]>,
) -> Result<(Matrix, Integer), Error> {
    match matrix {
        Matrix::Exact(a) => canonicalize(a, tree).map(|form| (Matrix::Exact(form.matrix), form.solutions)),
        Matrix::Real(a) => canonicalize(a, tree).map(|form| (Matrix::Real(form.matrix), form.solutions)),
        Matrix::Complex(a) => {
            canonicalize(a, tree).map(|form| (Matrix::Complex(form.matrix), form.solutions))
        }
    }
}

/// The canonical form (Algorithm 3), in O(n²) operations. Two symmetric matrices have the same principal
/// minors exactly when their canonical forms are equal.
///
/// The tree is found breadth first from the lowest index of each component, with neighbours in ascending
/// order.
///
/// # Errors
/// If `a` is not square, an entry is NaN or infinite, or aᵢⱼ and aⱼᵢ differ by more than 10⁻¹² times
/// the largest of their absolute values and √|aᵢᵢ·aⱼⱼ|.
///
/// ```
/// let form = pm_symmetric::canonical(&ndarray::array![[1.0, -2.0], [-2.0, 3.0]])?;
/// assert_eq!(form.matrix, ndarray::array![[1.0, 2.0], [2.0, 3.0]]);
/// # Ok::<(), pm_symmetric::Error>(())
/// ```
pub fn canonical<T: Entry>(a: &ArrayRef2<T>) -> Result<Canonical<T>, Error> {
    canonicalize(a, None)
}

/// The canonical form for another spanning tree, given as the positions of its entries.
///
/// # Errors
/// As [`canonical`], and if `tree` is not a spanning tree of each component.
///
/// ```
/// let a = ndarray::array![[0.0, -1.0, 1.0], [-1.0, 0.0, 1.0], [1.0, 1.0, 0.0]];
/// assert_eq!(pm_symmetric::canonical_for_tree(&a, &[[0, 1], [1, 2]])?.matrix[[0, 2]], -1.0);
/// # Ok::<(), pm_symmetric::Error>(())
/// ```
pub fn canonical_for_tree<T: Entry>(a: &ArrayRef2<T>, tree: &[[usize; 2]]) -> Result<Canonical<T>, Error> {
    canonicalize(a, Some(tree))
}

/// Enumerates the 2^(n − components) symmetric matrices with the principal minors of `a`, starting with `a`
/// (Corollary 3.15). Each takes O(n²) operations.
///
/// # Errors
/// As [`canonical`].
///
/// ```
/// let a = ndarray::array![[1.0, 2.0], [2.0, 3.0]];
/// let entries: Vec<f64> = pm_symmetric::equivalent_matrices(&a)?.map(|b| b[[0, 1]]).collect();
/// assert_eq!(entries, [2.0, -2.0]);
/// # Ok::<(), pm_symmetric::Error>(())
/// ```
pub fn equivalent_matrices<T: Entry>(
    a: &ArrayRef2<T>,
) -> Result<impl Iterator<Item = Array2<T>> + use<T>, Error> {
    let entries = Symmetric::new(a)?.entries.into_owned();
    let free = Forest::breadth_first(&graph_of(&entries)).children;
    // Counts in binary on the vertices that are not roots.
    let next = move |signs: &Vec<Sign>| {
        let carries = free.iter().position(|&i| signs[i] == Sign::Positive)?;
        let mut signs = signs.clone();
        free[..=carries].iter().for_each(|&i| signs[i] = signs[i] * Sign::Negative);
        Some(signs)
    };
    let first = vec![Sign::Positive; entries.nrows()];
    Ok(std::iter::successors(Some(first), next).map(move |signs| switched(&entries, &signs)))
}
