//! Symmetric sign patterns.

use std::str::FromStr;

use ndarray::ArrayRef2;
use pm_types::{InputError, Rational, Real, Sign, SparseMatrix, square_order};

use crate::Error;
use crate::cover::Cover;
use crate::graph::Graph;
use crate::matching::Matching;

/// The signs of the entries of a symmetric matrix, stored in sparse form.
///
/// A pattern also stores a maximum matching: a largest set of nonzero entries with no two in the same row or
/// column. Finding it takes O(m·√n) steps for m entries.
///
/// A pattern can be parsed from rows of `+`, `-` and `0`, with optional blanks or commas.
///
/// ```
/// use sign_inertia::{Sign, SignPattern};
///
/// let star = SignPattern::from_entries(3, [([0, 1], Sign::Positive), ([0, 2], Sign::Negative)])?;
/// assert_eq!(star, "0+-\n+00\n-00".parse()?);
/// assert_eq!(star.term_rank(), 2);
/// # Ok::<(), sign_inertia::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SignPattern {
    pub(crate) graph: Graph,
    pub(crate) matching: Matching,
}

impl PartialEq for SignPattern {
    fn eq(&self, other: &Self) -> bool {
        self.graph == other.graph
    }
}

impl Eq for SignPattern {}

impl SignPattern {
    /// The pattern of a sparse matrix. Only the signs must be symmetric, not the values.
    ///
    /// # Errors
    /// If `a` is not square or has more than 10⁸ rows, an entry is NaN or infinite, or some aᵢⱼ and aⱼᵢ
    /// differ in sign.
    pub fn from_sparse<T: Real>(a: &SparseMatrix<T>) -> Result<Self, Error> {
        Self::try_from_graph(Graph::from_sparse(a)?)
    }

    /// Checks that `graph` is symmetric. This is not generic, so that it is compiled only once.
    fn try_from_graph(graph: Graph) -> Result<Self, Error> {
        if graph != graph.transposed()
            && let Some(([i, j], _)) = graph.entries().find(|&([i, j], sign)| graph.sign(j, i) != sign)
        {
            return Err(InputError::NotSymmetric { row: i.min(j), col: i.max(j) }.into());
        }
        Ok(Self::from_graph(graph))
    }

    /// The pattern of `a`, or that of its [symmetric part](crate::symmetric_part) if some aᵢⱼ and aⱼᵢ
    /// differ in sign only because of rounding.
    ///
    /// # Errors
    /// As [`from_sparse`](Self::from_sparse), unless `a` is symmetric up to rounding.
    ///
    /// ```
    /// use sign_inertia::{Rational, SignPattern, SparseMatrix};
    ///
    /// let large = 1_i64 << 60;
    /// let a = SparseMatrix::from_dense(&ndarray::array![[large, 1], [-1, large]].mapv(Rational::from));
    /// assert_eq!(SignPattern::from_nearly_symmetric(&a)?, "+0\n0+".parse()?);
    /// # Ok::<(), sign_inertia::Error>(())
    /// ```
    pub fn from_nearly_symmetric(a: &SparseMatrix<Rational>) -> Result<Self, Error> {
        match Self::from_sparse(a) {
            Err(asymmetry @ Error::Input(InputError::NotSymmetric { .. })) => {
                Self::from_sparse(&crate::symmetric_part(a).map_err(|_| asymmetry)?)
            }
            pattern => pattern,
        }
    }

    pub(crate) fn from_graph(graph: Graph) -> Self {
        Self { matching: Matching::maximum(&graph, &graph), graph }
    }

    /// The pattern of a dense matrix.
    ///
    /// # Errors
    /// As [`from_sparse`](Self::from_sparse).
    pub fn from_dense<T: Real>(a: &ArrayRef2<T>) -> Result<Self, Error> {
        let n = square_order(a)?;
        let mut signs = Vec::new();
        for ((row, col), entry) in a.indexed_iter().filter(|(_, entry)| entry.to_sign() != Some(Sign::Zero)) {
            signs.push(([row, col], entry.to_sign().ok_or(InputError::NotFinite { row, col })?));
        }
        Self::from_sparse(&SparseMatrix::new(n, n, signs)?)
    }

    /// The pattern of order `n` with these entries. Each entry (i,j) also sets (j,i), and giving both is
    /// allowed.
    ///
    /// # Errors
    /// If `n` exceeds 10⁸, an entry lies outside the pattern, or a position is given two different signs.
    pub fn from_entries(
        n: usize,
        entries: impl IntoIterator<Item = ([usize; 2], Sign)>,
    ) -> Result<Self, Error> {
        let mut both: Vec<_> =
            entries.into_iter().flat_map(|([i, j], sign)| [([i, j], sign), ([j, i], sign)]).collect();
        both.sort_unstable();
        both.dedup();
        match SparseMatrix::new(n, n, both) {
            Err(InputError::RepeatedEntry { row, col }) if row != col => {
                Err(InputError::NotSymmetric { row, col }.into())
            }
            signs => Self::from_sparse(&signs?),
        }
    }

    /// The order.
    pub fn n(&self) -> usize {
        self.graph.n()
    }

    /// Each nonzero entry, row by row.
    pub fn entries(&self) -> impl Iterator<Item = ([usize; 2], Sign)> {
        self.graph.entries()
    }

    /// The term rank: the largest number of nonzero entries with no two in the same row or column. It
    /// equals the largest rank of a matrix with these signs.
    pub fn term_rank(&self) -> usize {
        self.matching.size()
    }

    /// The positions of a maximum matching, which has [`term_rank`](Self::term_rank) entries. The reported
    /// inertia is computed from the signs of these entries.
    pub fn matching(&self) -> Vec<[usize; 2]> {
        let cover = Cover::of(&self.matching);
        let second_halves =
            cover.blocks().filter(|block| block.len() == 2).map(|pair| [pair[1] as usize, pair[0] as usize]);
        cover.entries().chain(second_halves).collect()
    }
}

impl FromStr for SignPattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lines = || text.split(['\n', ';']).filter(|line| !line.trim().is_empty());
        let n = lines().count();
        let mut signs = Vec::new();
        for (row, line) in lines().enumerate() {
            let symbols: Vec<char> =
                line.chars().filter(|&symbol| !symbol.is_whitespace() && symbol != ',').collect();
            for (col, &symbol) in symbols.iter().enumerate() {
                match symbol {
                    '+' => signs.push(([row, col], Sign::Positive)),
                    '-' | '−' => signs.push(([row, col], Sign::Negative)),
                    '0' => {}
                    found => return Err(Error::NotASign { row, col, found }),
                }
            }
            if symbols.len() != n {
                return Err(InputError::NotSquare { rows: n, cols: symbols.len() }.into());
            }
        }
        Self::from_sparse(&SparseMatrix::new(n, n, signs)?)
    }
}
