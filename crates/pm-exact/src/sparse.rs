//! The inertia of a sparse symmetric matrix, by elimination in minimum-degree order.

use std::collections::{BTreeMap, BTreeSet};

use pm_types::{Cancelled, Inertia, Monitor, Rational, Sign, SparseMatrix};

type Row = BTreeMap<usize, Rational>;

/// The Schur complement of the indices eliminated so far. No off-diagonal zero is stored.
struct SchurComplement<'a> {
    diagonal: Vec<Rational>,
    /// The entries off the diagonal.
    rows: Vec<Row>,
    /// The pair (degree, index) for each remaining index, where the degree is the length of its row.
    queue: BTreeSet<(usize, usize)>,
    monitor: &'a Monitor,
}

impl SchurComplement<'_> {
    /// Applies `change` to row `i`, and updates the degree of `i` in the queue.
    fn change_row(&mut self, i: usize, change: impl FnOnce(&mut Row)) {
        let before = self.rows[i].len();
        change(&mut self.rows[i]);
        if self.rows[i].len() != before && self.queue.remove(&(before, i)) {
            self.queue.insert((self.rows[i].len(), i));
        }
    }

    /// Removes row and column `k`, and returns the row.
    fn remove(&mut self, k: usize) -> Row {
        self.queue.remove(&(self.rows[k].len(), k));
        let row = std::mem::take(&mut self.rows[k]);
        row.keys().for_each(|&i| self.change_row(i, |other| drop(other.remove(&k))));
        row
    }

    /// Subtracts `amount` from entries (i,j) and (j,i). A diagonal entry is changed only once.
    fn subtract(&mut self, i: usize, j: usize, amount: Rational) {
        if i == j {
            self.diagonal[i] -= amount;
            return;
        }
        let entry = self.rows[i].get(&j).map_or_else(|| -&amount, |entry| entry - &amount);
        for (row, col) in [(i, j), (j, i)] {
            self.change_row(row, |row| {
                if entry.is_zero() {
                    row.remove(&col);
                } else {
                    row.insert(col, entry.clone());
                }
            });
        }
    }

    fn report(&self) -> Result<(), Cancelled> {
        self.monitor.report((self.rows.len() - self.queue.len()) as u64, self.rows.len() as u64)
    }

    /// Subtracts `factor`·u·uᵀ.
    fn subtract_outer_product(&mut self, u: &Row, factor: &Rational) -> Result<(), Cancelled> {
        if factor.is_zero() {
            return Ok(());
        }
        for (&i, left) in u {
            self.report()?;
            let scaled = left * factor;
            u.range(..=i).for_each(|(&j, right)| self.subtract(i, j, &scaled * right));
        }
        Ok(())
    }

    /// Eliminates the 2×2 pivot on `k` and `l`, where entry (k,k) is zero.
    ///
    /// The pivot is `[[0, b], [b, d]]`, and its inverse is `[[−d/b², 1/b], [1/b, 0]]`. With u and v the
    /// rest of rows `k` and `l`, the update subtracts −(d/b²)·u·uᵀ + (u·vᵀ + v·uᵀ)/b.
    fn eliminate_pair(&mut self, k: usize, l: usize) -> Result<(), Cancelled> {
        let mut u = self.remove(k);
        let b = u.remove(&l).unwrap_or_default();
        let v = self.remove(l);
        self.subtract_outer_product(&u, &(-&self.diagonal[l] / b.sqr()))?;
        for (&i, left) in &u {
            self.report()?;
            let scaled = left / &b;
            for (&j, right) in &v {
                // On the diagonal, u·vᵀ and v·uᵀ contribute to the same entry.
                let copies = if i == j { 2_u8 } else { 1 };
                self.subtract(i, j, &scaled * right * Rational::from(copies));
            }
        }
        Ok(())
    }
}

/// Sums the inertias of the pivots, since the inertia of a matrix is that of a pivot block plus that of its
/// Schur complement (Haynsworth 1968). The row with the fewest entries is eliminated first, to limit
/// fill-in.
pub(crate) fn inertia(a: &SparseMatrix<Rational>, monitor: &Monitor) -> Result<Inertia, Cancelled> {
    // Only indices that have entries are stored, so the memory does not depend on the declared order.
    let mut used: Vec<usize> = a.entries().iter().flat_map(|&(position, _)| position).collect();
    used.sort_unstable();
    used.dedup();
    let n = used.len();
    let mut diagonal = vec![Rational::ZERO; n];
    let mut rows = vec![Row::new(); n];
    for (position, entry) in a.entries().iter().filter(|(_, entry)| !entry.is_zero()) {
        let [i, j] = position.map(|index| used.partition_point(|&other| other < index));
        if i == j {
            diagonal[i] = entry.clone();
        } else {
            rows[i].insert(j, entry.clone());
        }
    }
    let queue = rows.iter().map(Row::len).zip(0..).collect();
    let mut complement = SchurComplement { diagonal, rows, queue, monitor };
    let mut inertia = Inertia { zero: a.dim().0 - n, ..Inertia::default() };
    while let Some(&(_, k)) = complement.queue.first() {
        let pivot = std::mem::take(&mut complement.diagonal[k]);
        let partner = || complement.rows[k].keys().copied().min_by_key(|&l| complement.rows[l].len());
        if !pivot.is_zero() {
            if Sign::of(&pivot) == Sign::Positive {
                inertia.positive += 1;
            } else {
                inertia.negative += 1;
            }
            let row = complement.remove(k);
            complement.subtract_outer_product(&row, &(Rational::ONE / pivot))?;
        } else if let Some(l) = partner() {
            // This 2×2 pivot has a negative determinant, so it has one eigenvalue of each sign.
            inertia.positive += 1;
            inertia.negative += 1;
            complement.eliminate_pair(k, l)?;
        } else {
            inertia.zero += 1;
            complement.remove(k);
        }
    }
    Ok(inertia)
}
