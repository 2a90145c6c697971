//! Symmetric sign patterns.

use std::str::FromStr;

use ndarray::ArrayRef2;
use pm_types::{InputError, Rational, Real, Sign, SparseMatrix, square_order};

use crate::Error;
use crate::cover::Cover;
use crate::graph::Graph;
use crate::matching::Matching;

/// The signs of a symmetric matrix, in memory linear in its nonzero entries.
///
/// It comes with a maximum matching, found in O(m·√n) steps for m entries.
/// It parses from rows of `+`, `-` and `0`, with or without blanks or commas.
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
    /// The signs of a sparse matrix. Only they need be symmetric, not the values.
    ///
    /// # Errors
    /// If `a` is not square or has over 10⁸ rows, an entry is NaN or infinite, or two mirror entries differ in sign.
    pub fn from_sparse<T: Real>(a: &SparseMatrix<T>) -> Result<Self, Error> {
        let graph = Graph::of_sparse(a)?;
        if graph != graph.transposed()
            && let Some(([i, j], _)) = graph.entries().find(|&([i, j], sign)| graph.sign(j, i) != sign)
        {
            return Err(InputError::NotSymmetric { row: i.min(j), col: i.max(j) }.into());
        }
        Ok(Self::of_graph(graph))
    }

    /// The signs of `a`, or those of its [symmetric part](crate::symmetric_part) if mirror entries
    /// differ in sign by rounding alone.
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

    pub(crate) fn of_graph(graph: Graph) -> Self {
        Self { matching: Matching::maximum(&graph, &graph), graph }
    }

    /// The signs of a dense matrix.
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

    /// The pattern of order `n` with these entries and their mirror images, which may be given too.
    ///
    /// # Errors
    /// If `n` is over 10⁸, an entry lies outside the pattern, or one place gets two signs.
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

    /// The most nonzero entries with no two in one row or column. It is the largest rank of a matrix with these signs.
    pub fn term_rank(&self) -> usize {
        self.matching.size()
    }

    /// The places of [`term_rank`](Self::term_rank) such entries, whose signs give the inertia that is reported.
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
        let (n, mut signs) = (lines().count(), Vec::new());
        for (row, line) in lines().enumerate() {
            let marks: Vec<char> =
                line.chars().filter(|&mark| !mark.is_whitespace() && mark != ',').collect();
            for (col, &mark) in marks.iter().enumerate() {
                match mark {
                    '+' => signs.push(([row, col], Sign::Positive)),
                    '-' | '−' => signs.push(([row, col], Sign::Negative)),
                    '0' => {}
                    found => return Err(Error::NotASign { row, col, found }),
                }
            }
            if marks.len() != n {
                return Err(InputError::NotSquare { rows: n, cols: marks.len() }.into());
            }
        }
        Self::from_sparse(&SparseMatrix::new(n, n, signs)?)
    }
}
