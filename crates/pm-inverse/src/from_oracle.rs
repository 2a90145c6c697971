//! Reconstruction from an oracle, which is asked only for the minors that are needed.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use pm_core::assignment::oracle::Oracle;
use pm_core::assignment::{Outcome, Target};
use pm_types::{SelectedMinors, Selection, Subset};

use crate::error::Error;
use crate::general::ROUNDOFF;
use crate::solution::{Method, Solution};
use crate::solver::Solver;

/// The largest order at which a matrix that is not dense is solved from all its minors. Raising it by 1
/// doubles the number of queries; above it, sparse matrices are often not found.
const MAX_ORDER_FOR_ALL_MINORS: usize = 16;

/// A product aᵢⱼ·aⱼᵢ of scaled entries below this may be the rounding error of a zero.
const MIN_DENSE_PRODUCT: f64 = 100.0 * ROUNDOFF;

impl Solver {
    /// Runs the general solver on minors that it asks `oracle` for, and verifies the matrix against those
    /// minors. No minor is asked for twice.
    ///
    /// A matrix with no zero off its diagonal takes about 3n² minors, of order 4 at most. Any other matrix
    /// takes all minors if n ≤ 16, and otherwise all those of order 3 at most.
    ///
    /// # Errors
    /// If the oracle fails or gives NaN or an infinity, or the monitor stops the call.
    ///
    /// ```
    /// use pm_inverse::oracle::{Counted, FromMatrix};
    ///
    /// let a = ndarray::Array2::from_shape_fn((60, 60), |(i, j)| ((i * i * 7 + j * j * j + i * j + 1) as f64).sin());
    /// let mut oracle = Counted::new(FromMatrix::new(&a)?);
    /// let solution = pm_inverse::Solver::new().solve_from_oracle(&mut oracle)?;
    /// assert!(solution.outcome.matrix().is_some() && oracle.queries() < 3 * 60 * 60);
    /// # Ok::<(), pm_inverse::Error>(())
    /// ```
    pub fn solve_from_oracle<O: Oracle>(&self, mut oracle: O) -> Result<Solution, Error> {
        let solver = self.clone().method(Method::Auto);
        let n = oracle.n();
        let mut known = BTreeMap::new();
        // Returns all minors that are known so far, including these.
        let mut ask = |subsets: &mut dyn Iterator<Item = Subset>| {
            for subset in subsets {
                if let Entry::Vacant(entry) = known.entry(subset) {
                    let answer = oracle.minor(entry.key())?;
                    entry.insert(answer);
                }
            }
            let answered = known.iter().filter_map(|(subset, minor)| Some((subset.clone(), minor.clone()?)));
            Ok::<_, Error>(SelectedMinors::new(n, answered)?)
        };
        let small = ask(&mut Selection::max_order(2).subsets(n)?)?;
        if small.values().len() as u64 == Selection::max_order(2).count(n)?
            && let Some(hubs) = hubs(&Target::new(&small)?)
        {
            let wanted = subsets_through(hubs, n)?;
            let minors = ask(&mut wanted.iter().cloned())?;
            if wanted.iter().all(|subset| minors.get(subset).is_some()) {
                let solution = solver.solve_target(&Target::new(&minors)?.monitor(self.monitor.clone()))?;
                if !matches!(solution.outcome, Outcome::NotFound { .. }) {
                    return Ok(solution);
                }
            }
        }
        let max_order = if n <= MAX_ORDER_FOR_ALL_MINORS { n.max(1) } else { 3 };
        solver.solve(&ask(&mut Selection::max_order(max_order).subsets(n)?)?)
    }
}

/// The three indices i for which the smallest |aᵢⱼ·aⱼᵢ| is largest. Returns `None` if any such product may be
/// zero, or if n is too small for the choice to save a query.
fn hubs(target: &Target<'_>) -> Option<[usize; 3]> {
    let n = target.n();
    let minor = |indices: &[usize]| target.scaled(&indices.iter().copied().collect()).unwrap_or_default();
    let smallest_product = |i: usize| {
        let products =
            (0..n).filter(|&j| j != i).map(|j| (minor(&[i]) * minor(&[j]) - minor(&[i, j])).norm());
        products.fold(f64::INFINITY, f64::min)
    };
    let mut ranked: Vec<(f64, usize)> = (0..n).map(|i| (smallest_product(i), i)).collect();
    ranked.sort_by(|left, right| right.0.total_cmp(&left.0));
    let is_dense = n > 4 && ranked[n - 1].0 > MIN_DENSE_PRODUCT;
    is_dense.then(|| [ranked[0].1, ranked[1].1, ranked[2].1])
}

/// For each pair of indices, its triangle with each hub and its quadrilateral with the first two. One
/// triangle determines the pair's entries up to a swap, and the other subsets decide the swap.
fn subsets_through([first, second, third]: [usize; 3], n: usize) -> Result<BTreeSet<Subset>, Error> {
    let extensions = |pair: Subset| {
        let with = |hubs: &[usize]| pair.iter().chain(hubs).copied().collect();
        [with(&[first]), with(&[second]), with(&[third]), with(&[first, second])]
    };
    Ok(Selection::order(2).subsets(n)?.flat_map(extensions).collect())
}
