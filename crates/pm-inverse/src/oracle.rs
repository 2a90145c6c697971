//! Asking for just the minors that are needed.

use std::collections::BTreeMap;

use pm_core::Scalar;
use pm_core::assignment::Target;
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
    /// If the oracle gives NaN or an infinity, or the monitor stops the call.
    ///
    /// ```
    /// let a = ndarray::Array2::from_shape_fn((60, 60), |(i, j)| ((i * i * 7 + j * j * j + i * j + 1) as f64).sin());
    /// let mut asked = 0;
    /// let solution = pm_inverse::Solver::new().solve_from_oracle(60, |subset| {
    ///     asked += 1;
    ///     pm_core::principal_minor(&a, subset).unwrap()
    /// })?;
    /// assert!(solution.outcome.matrix().is_some() && asked < 3 * 60 * 60);
    /// # Ok::<(), pm_inverse::Error>(())
    /// ```
    pub fn solve_from_oracle<T: Scalar>(
        &self,
        n: usize,
        mut oracle: impl FnMut(&Subset) -> T,
    ) -> Result<Solution, Error> {
        let solver = self.clone().method(Method::Auto);
        let mut known = BTreeMap::new();
        let mut ask = |subsets: &mut dyn Iterator<Item = Subset>| {
            for subset in subsets {
                known.entry(subset).or_insert_with_key(&mut oracle);
            }
            SelectedMinors::new(n, known.clone())
        };
        let solve = |minors: SelectedMinors<T>| {
            solver.solve_target(&Target::new(&minors)?.monitor(self.monitor.clone()))
        };

        let small = ask(&mut Selection::max_order(2).subsets(n)?)?;
        if let Some([first, second, third]) = hubs(&Target::new(&small)?) {
            let around = |pair: Subset| {
                let with = |hubs: &[usize]| pair.iter().chain(hubs).copied().collect();
                [with(&[first]), with(&[second]), with(&[third]), with(&[first, second])]
            };
            let solution = solve(ask(&mut Selection::order(2).subsets(n)?.flat_map(around))?)?;
            if !matches!(solution.outcome, crate::Outcome::NotFound { .. }) {
                return Ok(solution);
            }
        }
        solve(ask(&mut Selection::max_order(if n <= 16 { n.max(1) } else { 3 }).subsets(n)?)?)
    }
}
