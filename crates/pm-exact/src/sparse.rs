//! Symmetric elimination that keeps a matrix sparse.

use std::collections::{BTreeMap, BTreeSet};

use pm_types::{Cancelled, Inertia, Monitor, Rational, Sign, SparseMatrix};

type Row = BTreeMap<usize, Rational>;

/// The Schur complement of the indices eliminated so far, with no zero stored.
struct Complement<'a> {
    diagonal: Vec<Rational>,
    /// The entries off the diagonal.
    rows: Vec<Row>,
    /// Each remaining index after its number of entries.
    queue: BTreeSet<(usize, usize)>,
    monitor: &'a Monitor,
}

impl Complement<'_> {
    fn change_row(&mut self, i: usize, change: impl FnOnce(&mut Row)) {
        let before = self.rows[i].len();
        change(&mut self.rows[i]);
        if self.rows[i].len() != before && self.queue.remove(&(before, i)) {
            self.queue.insert((self.rows[i].len(), i));
        }
    }

    /// Takes out index `k`, and returns its row.
    fn remove(&mut self, k: usize) -> Row {
        self.queue.remove(&(self.rows[k].len(), k));
        let row = std::mem::take(&mut self.rows[k]);
        row.keys().for_each(|&i| self.change_row(i, |other| drop(other.remove(&k))));
        row
    }

    /// Subtracts `amount` at (i,j) and at (j,i), which on the diagonal is one place.
    fn subtract(&mut self, i: usize, j: usize, amount: Rational) {
        if i == j {
            return self.diagonal[i] -= amount;
        }
        let entry = self.rows[i].get(&j).map_or_else(|| -&amount, |entry| entry - &amount);
        for (row, col) in [(i, j), (j, i)] {
            self.change_row(row, |row| {
                drop(if entry.is_zero() { row.remove(&col) } else { row.insert(col, entry.clone()) })
            });
        }
    }

    fn report(&self) -> Result<(), Cancelled> {
        self.monitor.report((self.rows.len() - self.queue.len()) as u64, self.rows.len() as u64)
    }

    /// Subtracts `factor`·u·uᵀ.
    fn subtract_square(&mut self, u: &Row, factor: &Rational) -> Result<(), Cancelled> {
        for (&i, left) in u.iter().filter(|_| !factor.is_zero()) {
            self.report()?;
            let scaled = left * factor;
            u.range(..=i).for_each(|(&j, right)| self.subtract(i, j, &scaled * right));
        }
        Ok(())
    }

    /// The block on `k` and `l` is [[0, b], [b, d]], with the inverse [[−d/b², 1/b], [1/b, 0]].
    fn eliminate_pair(&mut self, k: usize, l: usize) -> Result<(), Cancelled> {
        let mut u = self.remove(k);
        let (b, v) = (u.remove(&l).unwrap_or_default(), self.remove(l));
        self.subtract_square(&u, &(-&self.diagonal[l] / b.sqr()))?;
        for (&i, left) in &u {
            self.report()?;
            let scaled = left / &b;
            v.iter().for_each(|(&j, right)| {
                self.subtract(i, j, &scaled * right * Rational::from(1 + u8::from(i == j)))
            });
        }
        Ok(())
    }
}

/// Inertia adds up over Schur complements (Haynsworth 1968). The shortest row goes first.
pub(crate) fn inertia(a: &SparseMatrix<Rational>, monitor: &Monitor) -> Result<Inertia, Cancelled> {
    // Empty rows take no memory, however many a header claims.
    let mut used: Vec<usize> = a.entries().iter().flat_map(|&(place, _)| place).collect();
    used.sort_unstable();
    used.dedup();
    let n = used.len();
    let (mut diagonal, mut rows) = (vec![Rational::ZERO; n], vec![Row::new(); n]);
    for (place, entry) in a.entries().iter().filter(|(_, entry)| !entry.is_zero()) {
        let [i, j] = place.map(|index| used.partition_point(|&other| other < index));
        if i == j {
            diagonal[i] = entry.clone();
        } else {
            rows[i].insert(j, entry.clone());
        }
    }
    let queue = rows.iter().map(Row::len).zip(0..).collect();
    let (mut complement, mut inertia) = (
        Complement { diagonal, rows, queue, monitor },
        Inertia { zero: a.dim().0 - n, ..Inertia::default() },
    );
    while let Some(&(_, k)) = complement.queue.first() {
        let pivot = std::mem::take(&mut complement.diagonal[k]);
        let partner = || complement.rows[k].keys().copied().min_by_key(|&l| complement.rows[l].len());
        if !pivot.is_zero() {
            *if Sign::of(&pivot) == Sign::Positive {
                &mut inertia.positive
            } else {
                &mut inertia.negative
            } += 1;
            let row = complement.remove(k);
            complement.subtract_square(&row, &(Rational::ONE / pivot))?;
        } else if let Some(l) = partner() {
            (inertia.positive, inertia.negative) = (inertia.positive + 1, inertia.negative + 1);
            complement.eliminate_pair(k, l)?;
        } else {
            inertia.zero += 1;
            complement.remove(k);
        }
    }
    Ok(inertia)
}
