//! Whether two symmetric matrices have the same principal minors (Algorithms 1 and 2).

use ndarray::ArrayRef2;
use pm_core::assignment::{Difference, Number, differing_minors};
use pm_types::{InputError, Monitor, Rational, Sign, Tolerance, Verdict};

use crate::cycle_basis::subset_of;
use crate::cyclic;
use crate::forest::Forest;
use crate::graph::{Graph, Walk};
use crate::symmetry::{Symmetric, scale};

use crate::{Entry, Error};

/// The largest number of pairs with unequal entries whose minors are compared. If none of them differs, the
/// answer is undecided, so a lower limit gives that answer more often.
const MAX_SUSPECTS: usize = 1000;

/// The answer to whether two symmetric matrices have the same principal minors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equivalence {
    /// A witness is an index, a pair, or a chordless cycle. `Undecided` only in floats, if two
    /// entries differ by more than the tolerance but the minors of that witness do not.
    /// `pm_inverse::equivalent` then looks further.
    pub verdict: Verdict<Difference>,
    /// If the matrices are equivalent, the signs D with A = D·B·D.
    pub diagonal: Option<Vec<Sign>>,
    /// Whether a matrix was symmetric only up to rounding, and its symmetric part was taken.
    pub symmetrized: bool,
}

/// Compares symmetric matrices, with options.
///
/// ```
/// use pm_symmetric::{Comparer, Tolerance, Verdict};
///
/// let (a, b) = (ndarray::array![[1.0]], ndarray::array![[1.0001]]);
/// assert_eq!(Comparer::new().tolerance(Tolerance::new(1e-3)?).equivalent(&a, &b)?.verdict, Verdict::Holds);
/// # Ok::<(), pm_symmetric::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Comparer {
    tolerance: Tolerance,
    monitor: Monitor,
}

// Programs may rely on these, which the monitor's closure would otherwise take away. A comparer has no
// state that a panic could leave half changed.
impl std::panic::UnwindSafe for Comparer {}
impl std::panic::RefUnwindSafe for Comparer {}

impl Default for Comparer {
    fn default() -> Self {
        Self { tolerance: Tolerance::RESIDUAL, monitor: Monitor::default() }
    }
}

impl Comparer {
    /// The default comparer.
    pub fn new() -> Self {
        Self::default()
    }

    /// By how much floats may differ, as a fraction of the larger of an entry's absolute value and
    /// √|aᵢᵢ·aⱼⱼ|. The minors of a witness differ by more than such changes explain. The default is 10⁻⁹.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// See [`equivalent`].
    ///
    /// # Errors
    /// As [`equivalent`], and if the monitor stops it.
    pub fn equivalent<T: Entry>(&self, a: &ArrayRef2<T>, b: &ArrayRef2<T>) -> Result<Equivalence, Error> {
        let a = Symmetric::new(a)?;
        let b = Symmetric::new(b)?;
        let averaged = a.averaged.or(b.averaged);
        if let Some([row, col]) = averaged.filter(|_| T::EXACT) {
            return Err(InputError::NotSymmetric { row, col }.into());
        }
        let (a, b) = (&a.entries, &b.entries);
        if a.nrows() != b.nrows() {
            return Err(Error::DifferentOrders(a.nrows(), b.nrows()));
        }
        let (verdict, diagonal) = match self.colour(a, b) {
            Ok(diagonal) => (Verdict::Holds, Some(diagonal)),
            Err(suspects) => {
                let mut differences = suspects.iter().map(|walk| self.difference(a, b, walk));
                let first = differences.find_map(Result::transpose).transpose()?;
                (first.map_or(Verdict::Undecided, Verdict::Fails), None)
            }
        };
        Ok(Equivalence { verdict, diagonal, symmetrized: averaged.is_some() })
    }

    /// The sign that maps an entry of `b` to that of `a`. It is zero if both signs do, and `None` if neither
    /// does.
    fn relative_sign<T: Entry>(
        &self,
        a: &ArrayRef2<T>,
        b: &ArrayRef2<T>,
        position: [usize; 2],
    ) -> Option<Sign> {
        let (left, right) = (&a[position], &b[position]);
        let agrees = if T::EXACT || (left.is_zero() && right.is_zero()) {
            [left == right, *left == -right.clone()]
        } else {
            let [left, right] = [left, right].map(|entry| entry.widened().unwrap_or_default());
            let scale = scale(a, position).max(right.abs());
            [left - right, left + right]
                .map(|difference| difference.abs().ratio(scale) <= self.tolerance.get())
        };
        match agrees {
            [true, true] => Some(Sign::Zero),
            [true, false] => Some(Sign::Positive),
            [false, true] => Some(Sign::Negative),
            [false, false] => None,
        }
    }

    /// A cheap filter, which is true for every pair whose minors differ.
    fn squares_differ<T: Entry>(&self, a: &ArrayRef2<T>, b: &ArrayRef2<T>, pair: [usize; 2]) -> bool {
        let [left, right] = [a, b].map(|matrix| matrix[pair].widened().unwrap_or_default());
        let scale = scale(a, pair).max(right.abs());
        T::EXACT || (left * left - right * right).abs().ratio(scale * scale) > self.tolerance.get()
    }

    /// The minors on an index, a pair or a chordless cycle whose entries disagree, unless the tolerance
    /// covers them.
    fn difference<T: Entry>(
        &self,
        a: &ArrayRef2<T>,
        b: &ArrayRef2<T>,
        walk: &[usize],
    ) -> Result<Option<Difference>, Error> {
        let subset = subset_of(walk);
        if T::EXACT {
            let [left, right] = [a, b].map(|matrix| Number::Exact(exact_minor(matrix, walk)));
            return Ok(Some(Difference::new(subset, left, right)));
        }
        let entries = |position: [usize; 2]| {
            [a, b].map(|matrix| matrix[position].widened().unwrap_or_default().to_float())
        };
        Ok(differing_minors(&entries, &subset, self.tolerance, &self.monitor)?)
    }

    /// Whether the two diagonal entries at `i` may both be rounding noise: their difference is negligible
    /// relative to another entry in the row, and to the minor on that entry's pair.
    fn may_be_noise_at_zero<T: Entry>(&self, a: &ArrayRef2<T>, b: &ArrayRef2<T>, i: usize) -> bool {
        let at = |matrix: &ArrayRef2<T>, position: [usize; 2]| matrix[position].widened().unwrap_or_default();
        let difference = (at(a, [i, i]) - at(b, [i, i])).abs();
        let dominates = |j: usize| {
            let entry = at(a, [i, j]).abs();
            difference.ratio(entry).max((difference * at(a, [j, j]).abs()).ratio(entry * entry))
                <= self.tolerance.get()
        };
        !T::EXACT && (0..a.nrows()).any(dominates)
    }

    /// Algorithm 1: the diagonal of signs, or else the indices, pairs or cycle on which the entries disagree.
    fn colour<T: Entry>(&self, a: &ArrayRef2<T>, b: &ArrayRef2<T>) -> Result<Vec<Sign>, Vec<Walk>> {
        let n = a.nrows();
        let differs = |&i: &usize| self.relative_sign(a, b, [i, i]).is_none_or(|sign| sign == Sign::Negative);
        let mut unequal = (0..n).filter(differs).peekable();
        if unequal.peek().is_some() {
            let significant = unequal.filter(|&i| !self.may_be_noise_at_zero(a, b, i));
            return Err(significant.take(1).map(|i| Walk::from_slice(&[i])).collect());
        }
        let mut signs = Vec::new();
        let mut unequal = Vec::new();
        let graph = Graph::new(n, |i, j| match self.relative_sign(a, b, [j, i]) {
            None => {
                unequal.push([i, j]);
                false
            }
            Some(Sign::Zero) => false,
            Some(sign) => {
                signs.push(sign);
                true
            }
        });
        if !unequal.is_empty() {
            let significant = unequal.into_iter().filter(|&pair| self.squares_differ(a, b, pair));
            return Err(significant.take(MAX_SUSPECTS).map(|pair| Walk::from_slice(&pair)).collect());
        }
        let forest = Forest::breadth_first(&graph);
        let colours = forest.colouring(|ends| signs[graph.edge(ends)]);
        let contradicts =
            |[i, j]: [usize; 2]| graph.joins(i, j) && signs[graph.edge([i, j])] != colours[i] * colours[j];
        match graph.edges.iter().find(|&&ends| contradicts(ends)) {
            Some(&ends) => Err(vec![minimal_counterexample(&graph, &forest.path(ends), contradicts)]),
            None => Ok(colours),
        }
    }
}

/// Algorithm 2, on a tree path whose ends are joined by an edge that contradicts the colouring.
/// Once the shortest such chord has cut the cycle, every other chord cuts off a positive part.
fn minimal_counterexample(graph: &Graph, path: &[usize], contradicts: impl Fn([usize; 2]) -> bool) -> Walk {
    let mut spans = (3..=path.len()).flat_map(|len| path.windows(len));
    let path = spans.find(|span| contradicts([span[0], span[span.len() - 1]])).unwrap_or(path);
    graph.without_chords(path, &mut vec![0; graph.n()]).into_iter().map(|position| path[position]).collect()
}

/// The minor on an index, a pair or a chordless cycle.
fn exact_minor<T: Entry>(a: &ArrayRef2<T>, walk: &[usize]) -> Rational {
    let at = |position: [usize; 2]| a[position].fraction().unwrap_or_default();
    match *walk {
        [i] => at([i, i]),
        [i, j] => at([i, i]) * at([j, j]) - at([i, j]) * at([i, j]),
        _ => cyclic::determinant(walk, at),
    }
}

/// Whether the symmetric matrices `a` and `b` have the same principal minors, in O(n²) operations:
/// exactly for exact entries, and otherwise with entries that agree to 10⁻⁹. They do exactly when
/// signs on the rows and columns take one to the other (Theorem 3.14). Confirming a witness of
/// k indices in floats takes O(k³).
///
/// # Errors
/// If the orders differ, and as [`canonical`](crate::canonical). Exact matrices must be exactly symmetric.
///
/// ```
/// let square = |s: f64| ndarray::array![[3., 1., 0., s], [1., 3., 1., 0.], [0., 1., 3., 1.], [s, 0., 1., 3.]];
/// let answer = pm_symmetric::equivalent(&square(1.0), &square(-1.0))?;
/// assert_eq!(*answer.verdict.witness().unwrap().subset, [0, 1, 2, 3]);
/// # Ok::<(), pm_symmetric::Error>(())
/// ```
pub fn equivalent<T: Entry>(a: &ArrayRef2<T>, b: &ArrayRef2<T>) -> Result<Equivalence, Error> {
    Comparer::new().equivalent(a, b)
}
