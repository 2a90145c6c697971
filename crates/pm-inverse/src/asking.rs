//! Asking for just the minors that are needed.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use pm_core::assignment::Target;
use pm_core::assignment::oracle::Oracle;
use pm_types::{SelectedMinors, Selection, Subset};

use crate::general::hubs;
use crate::{Error, Method, Solution, Solver};

impl Solver {
    /// Runs the general solver on the minors that it asks `oracle` for, each once, and
    /// verifies the matrix against those.
    ///
    /// A matrix with no zero off its diagonal takes about 3n² minors, of order 4 at most.
    /// Otherwise all of order 3 at most are asked for, and if n ≤ 16, all there are.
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
        let (solver, n, mut known) = (self.clone().method(Method::Auto), oracle.n(), BTreeMap::new());
        let mut ask = |subsets: &mut dyn Iterator<Item = Subset>| {
            for subset in subsets {
                if let Entry::Vacant(place) = known.entry(subset) {
                    let answer = oracle.minor(place.key())?;
                    place.insert(answer);
                }
            }
            let answered = known.iter().filter_map(|(subset, minor)| Some((subset.clone(), minor.clone()?)));
            Ok::<_, Error>(SelectedMinors::new(n, answered)?)
        };
        let small = ask(&mut Selection::max_order(2).subsets(n)?)?;
        if small.values().len() as u64 == Selection::max_order(2).count(n)?
            && let Some([first, second, third]) = hubs(&Target::new(&small)?)
        {
            let around = |pair: Subset| {
                let with = |hubs: &[usize]| pair.iter().chain(hubs).copied().collect();
                [with(&[first]), with(&[second]), with(&[third]), with(&[first, second])]
            };
            let wanted: BTreeSet<Subset> = Selection::order(2).subsets(n)?.flat_map(around).collect();
            let minors = ask(&mut wanted.iter().cloned())?;
            if wanted.iter().all(|subset| minors.get(subset).is_some()) {
                let solution = solver.solve_target(&Target::new(&minors)?.monitor(self.monitor.clone()))?;
                if !matches!(solution.outcome, crate::Outcome::NotFound { .. }) {
                    return Ok(solution);
                }
            }
        }
        solver.solve(&ask(&mut Selection::max_order(if n <= 16 { n.max(1) } else { 3 }).subsets(n)?)?)
    }
}
