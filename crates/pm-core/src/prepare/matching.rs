//! The scaling of a square matrix that a maximum-product matching defines.
//!
//! A matching pairs rows with columns, as one term of the determinant does. The dual variables of
//! the assignment problem on log|aᵢⱼ| scale the entries of the largest term to 1, and every other
//! entry to at most 1 (Olschowka and Neumaier 1996). Tiny entries have no influence on them.

use ndarray::{Array2, ArrayRef2};
use pm_types::{Cancelled, Float, Monitor, Wide};

/// A scaling by powers of two, not yet rounded to integer exponents.
pub(crate) struct MatchedScaling {
    /// The base-2 logarithm of each row's factor.
    pub(crate) rows: Vec<f64>,
    /// The base-2 logarithm of each column's factor.
    pub(crate) cols: Vec<f64>,
    /// The row that each column is matched with.
    row_of: Vec<Option<usize>>,
    /// For each column, the first column of its fully indecomposable component.
    component: Vec<usize>,
}

/// log₂|aᵢⱼ| to within 0.6, which is all that scaling needs, and −∞ for a zero.
pub(crate) fn magnitudes<F: Float>(a: &ArrayRef2<Wide<F>>) -> Array2<f64> {
    Array2::from_shape_fn(a.dim(), |position| match a[position] {
        entry if entry.is_zero() => f64::NEG_INFINITY,
        entry => entry.exponent() as f64 + entry.mantissa().re().abs().max(entry.mantissa().im().abs()) - 1.0,
    })
}

impl MatchedScaling {
    /// The scaling for these [`magnitudes`], in O(n³) operations.
    pub(crate) fn new(logs: &Array2<f64>, monitor: &Monitor) -> Result<Self, Cancelled> {
        let n = logs.nrows();
        let logs = logs.as_slice().expect("`magnitudes` stores its result by rows");
        let mut scaling =
            Self { rows: vec![0.0; n], cols: vec![0.0; n], row_of: vec![None; n], component: Vec::new() };
        scaling.solve_assignment(logs, monitor)?;
        scaling.centre(logs, monitor)?;
        Ok(scaling)
    }

    /// False if every term of the determinant has a zero factor.
    pub(crate) fn is_perfect(&self) -> bool {
        self.row_of.iter().all(Option::is_some)
    }

    /// Labels of the rows and of the columns. An unmatched one has a label of its own. An entry belongs
    /// to a nonzero term of the determinant only if its row and its column have the same label.
    pub(crate) fn components(&self) -> (Vec<usize>, &[usize]) {
        let n = self.rows.len();
        let mut of_rows: Vec<usize> = (n..2 * n).collect();
        for (row, &component) in self.row_of.iter().zip(&self.component) {
            if let Some(row) = *row {
                of_rows[row] = component;
            }
        }
        (of_rows, &self.component)
    }

    /// Fixes the relative scaling of the components. An entry between two components is in no term of the
    /// determinant, so its scaled size still depends on how the input was scaled, but it is in terms of
    /// smaller principal minors. The components therefore join a spanning forest one by one, each rescaled
    /// as a whole so that one such entry becomes 1 and none is larger.
    pub(crate) fn join_components(&mut self, logs: &Array2<f64>) {
        let n = self.rows.len();
        let (of_rows, of_cols) = self.components();
        let of_cols = of_cols.to_vec();
        let mut is_joined = vec![false; 2 * n];
        // For each row and each column, its largest scaled entry in the joined components, before its own factor.
        let mut row_links = vec![f64::NEG_INFINITY; n];
        let mut col_links = vec![f64::NEG_INFINITY; n];
        loop {
            let strongest = |labels: &[usize], links: &[f64], factors: &[f64]| {
                let waiting = (0..n).filter(|&i| !is_joined[labels[i]] && links[i].is_finite());
                waiting
                    .map(|i| (labels[i], links[i] + factors[i]))
                    .max_by(|left, right| left.1.total_cmp(&right.1))
            };
            let next = strongest(&of_cols, &col_links, &self.cols)
                .or_else(|| strongest(&of_rows, &row_links, &self.rows).map(|(label, log)| (label, -log)))
                .or_else(|| of_cols.iter().find(|&&label| !is_joined[label]).map(|&label| (label, 0.0)));
            let Some((label, shift)) = next else { return };
            // All waiting components move together, which keeps the entries between them at most 1.
            (0..n).filter(|&i| !is_joined[of_rows[i]]).for_each(|i| self.rows[i] += shift);
            (0..n).filter(|&j| !is_joined[of_cols[j]]).for_each(|j| self.cols[j] -= shift);
            is_joined[label] = true;
            for i in (0..n).filter(|&i| of_rows[i] == label) {
                (0..n).for_each(|j| col_links[j] = col_links[j].max(logs[[i, j]] + self.rows[i]));
            }
            for j in (0..n).filter(|&j| of_cols[j] == label) {
                (0..n).for_each(|i| row_links[i] = row_links[i].max(logs[[i, j]] + self.cols[j]));
            }
        }
    }

    /// The Hungarian method, by one shortest augmenting path for each row. The length of an
    /// entry is its slack: how many bits below 1 the scaling puts it. A row with no such path stays unmatched.
    fn solve_assignment(&mut self, logs: &[f64], monitor: &Monitor) -> Result<(), Cancelled> {
        let n = self.rows.len();
        let normalizing = |largest: f64| if largest.is_finite() { -largest } else { 0.0 };
        for i in 0..n {
            self.rows[i] = normalizing(logs[i * n..][..n].iter().copied().fold(f64::NEG_INFINITY, f64::max));
        }
        for j in 0..n {
            let column = (0..n).map(|i| logs[i * n + j] + self.rows[i]);
            self.cols[j] = normalizing(column.fold(f64::NEG_INFINITY, f64::max));
        }
        let mut distance = vec![0.0; n];
        // The column before each column on its shortest path, or `None` at the path's start.
        let mut previous = vec![None; n];
        // The columns whose distance is final come first.
        let mut order: Vec<usize> = (0..n).collect();
        for start in 0..n {
            monitor.report(start as u64, n as u64)?;
            distance.fill(f64::INFINITY);
            let mut row = start;
            let mut through = None;
            let mut length = 0.0;
            for reached in 0..n {
                let entries = &logs[row * n..][..n];
                let base = length - self.rows[row];
                let (mut nearest, mut least) = (reached, f64::INFINITY);
                for (position, &j) in order.iter().enumerate().skip(reached) {
                    let candidate = base - entries[j] - self.cols[j];
                    if candidate < distance[j] {
                        (distance[j], previous[j]) = (candidate, through);
                    }
                    if distance[j] < least || (distance[j] == least && self.row_of[j].is_none()) {
                        (nearest, least) = (position, distance[j]);
                    }
                }
                if least == f64::INFINITY {
                    break;
                }
                order.swap(reached, nearest);
                let column = order[reached];
                if let Some(matched) = self.row_of[column] {
                    (row, through, length) = (matched, Some(column), least);
                    continue;
                }
                self.rows[start] += least;
                for &j in &order[..reached] {
                    self.cols[j] -= least - distance[j];
                    if let Some(i) = self.row_of[j] {
                        self.rows[i] += least - distance[j];
                    }
                }
                self.augment(start, column, &previous);
                break;
            }
        }
        Ok(())
    }

    /// Moves each row on the path from the row `start` to the free column `end` one column along.
    fn augment(&mut self, start: usize, end: usize, previous: &[Option<usize>]) {
        let mut column = end;
        while let Some(before) = previous[column] {
            self.row_of[column] = self.row_of[before];
            column = before;
        }
        self.row_of[column] = Some(start);
    }

    /// The dual variables are not unique, and the Hungarian method ends at extreme ones, which can
    /// turn a symmetric matrix into a nearly triangular one with a huge inverse. So each matched pair
    /// moves to the midpoint of its mean shortest paths to and from the other pairs. Within a fully
    /// indecomposable component, the result does not depend on how the matrix was scaled before.
    fn centre(&mut self, logs: &[f64], monitor: &Monitor) -> Result<(), Cancelled> {
        let n = self.rows.len();
        let mut distance = vec![f64::INFINITY; n * n];
        for (from, row) in self.row_of.iter().enumerate() {
            if let Some(i) = *row {
                for to in 0..n {
                    distance[from * n + to] = (-logs[i * n + to] - self.rows[i] - self.cols[to]).max(0.0);
                }
            }
            distance[from * n + from] = 0.0;
        }
        shorten_paths(&mut distance, n, monitor)?;
        for j in 0..n {
            let mut imbalance = 0.0;
            let mut members = 0.0;
            let mut first = j;
            for other in 0..n {
                let (outward, inward) = (distance[j * n + other], distance[other * n + j]);
                if (outward + inward).is_finite() {
                    imbalance += outward - inward;
                    members += 1.0;
                    first = first.min(other);
                }
            }
            self.component.push(first);
            if let Some(i) = self.row_of[j] {
                self.rows[i] += imbalance / (2.0 * members);
                self.cols[j] -= imbalance / (2.0 * members);
            }
        }
        Ok(())
    }
}

/// Turns the lengths of edges into those of shortest paths (Floyd 1962).
fn shorten_paths(distance: &mut [f64], n: usize, monitor: &Monitor) -> Result<(), Cancelled> {
    let mut onward = vec![0.0; n];
    for via in 0..n {
        monitor.report(via as u64, n as u64)?;
        onward.copy_from_slice(&distance[via * n..][..n]);
        for row in distance.chunks_exact_mut(n).filter(|row| row[via].is_finite()) {
            let first_leg = row[via];
            for (direct, second_leg) in row.iter_mut().zip(&onward) {
                // Unlike `min`, this form is one vector instruction.
                *direct = if first_leg + second_leg < *direct { first_leg + second_leg } else { *direct };
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn largest_term(logs: &Array2<f64>, row: usize, used: u32) -> f64 {
        if row == logs.nrows() {
            return 0.0;
        }
        let free = (0..logs.ncols()).filter(|j| used >> j & 1 == 0);
        free.map(|j| logs[[row, j]] + largest_term(logs, row + 1, used | 1 << j))
            .fold(f64::NEG_INFINITY, f64::max)
    }

    #[test]
    fn the_largest_term_is_scaled_to_one_and_no_entry_of_a_term_above_it() {
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(15);
        for case in 0..600 {
            let (n, zeros) = (1 + case % 6, [0.0, 0.3, 0.6][case / 6 % 3]);
            let draw =
                |_| if rng.random_bool(zeros) { f64::NEG_INFINITY } else { rng.random_range(-90.0..90.0) };
            let logs = Array2::from_shape_fn((n, n), draw);
            let scaling = MatchedScaling::new(&logs, &Monitor::default()).unwrap();
            let largest = largest_term(&logs, 0, 0);
            assert_eq!(scaling.is_perfect(), largest.is_finite());
            if scaling.is_perfect() {
                assert!((scaling.rows.iter().chain(&scaling.cols).sum::<f64>() + largest).abs() < 1e-9);
                let (of_rows, of_cols) = scaling.components();
                let within = Array2::from_shape_fn((n, n), |(i, j)| {
                    let scaled = logs[[i, j]] + scaling.rows[i] + scaling.cols[j];
                    if of_rows[i] == of_cols[j] { scaled } else { f64::NEG_INFINITY }
                });
                assert!(within.iter().all(|&log| log < 1e-9) && largest_term(&within, 0, 0).abs() < 1e-9);
            }
        }
    }

    #[test]
    fn a_rescaled_symmetric_matrix_becomes_symmetric_again() {
        let unit = |i: usize| (i * i * 37 % 101) as f64;
        let logs =
            Array2::from_shape_fn((12, 12), |(i, j)| unit(i) - 2.0 * unit(j) - i.abs_diff(j).pow(2) as f64);
        let scaling = MatchedScaling::new(&logs, &Monitor::default()).unwrap();
        for ((i, j), log) in logs.indexed_iter() {
            assert!((log + scaling.rows[i] + scaling.cols[j] + i.abs_diff(j).pow(2) as f64).abs() < 1e-9);
        }
    }
}
