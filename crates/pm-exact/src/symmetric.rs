//! Fraction-free elimination of a dense symmetric matrix, with 1×1 and 2×2 diagonal pivots.

use ndarray::ArrayRef2;
use pm_types::{Cancelled, Inertia, Integer, Monitor, Rational, Sign, Subset};

use crate::IntegerRows;

/// The Schur complement of the indices eliminated so far, multiplied by their principal minor so that its
/// entries are integers.
///
/// Each row is scaled to integers separately, which keeps the numbers shorter than a symmetric scaling
/// would. The lower triangle still suffices, because entry (j,i) is entry (i,j) times `scales[j] /
/// scales[i]`.
struct SchurComplement {
    lower: Vec<Vec<Integer>>,
    scales: Vec<Integer>,
    remaining: Vec<usize>,
    minor: Integer,
}

impl SchurComplement {
    fn new(a: &ArrayRef2<Rational>) -> Self {
        let IntegerRows { numerators, denominators } = IntegerRows::new(a);
        let lower = (0..a.nrows()).map(|i| (0..=i).map(|j| numerators[[i, j]].clone()).collect()).collect();
        Self { lower, scales: denominators, remaining: (0..a.nrows()).collect(), minor: Integer::ONE }
    }

    fn entry(&self, i: usize, j: usize) -> Integer {
        if i >= j { self.lower[i][j].clone() } else { &self.lower[j][i] * &self.scales[i] / &self.scales[j] }
    }

    fn find_diagonal(&self, wanted: impl Fn(Sign) -> bool) -> Option<usize> {
        self.remaining.iter().copied().find(|&i| wanted(Sign::of(&self.lower[i][i])))
    }

    /// Finds a nonzero entry (i,j) with j < i.
    fn find_off_diagonal(&self) -> Option<(usize, usize)> {
        let pairs = self.remaining.iter().flat_map(|&i| self.remaining.iter().map(move |&j| (i, j)));
        pairs.filter(|(i, j)| j < i).find(|&(i, j)| !self.lower[i][j].is_zero())
    }

    /// Replaces each remaining entry by `new(i, j, entry)`.
    fn update(
        &mut self,
        monitor: &Monitor,
        new: impl Fn(usize, usize, &Integer) -> Integer,
    ) -> Result<(), Cancelled> {
        let n = self.lower.len();
        for (count, &i) in self.remaining.iter().enumerate() {
            monitor.report((n - self.remaining.len()) as u64, n as u64)?;
            for &j in &self.remaining[..=count] {
                self.lower[i][j] = new(i, j, &self.lower[i][j]);
            }
        }
        Ok(())
    }

    /// Returns row `k` and column `k`. Their entries at eliminated indices are meaningless.
    fn row_and_column(&self, k: usize) -> (Vec<Integer>, Vec<Integer>) {
        (0..self.lower.len()).map(|i| (self.entry(k, i), self.entry(i, k))).unzip()
    }

    fn eliminate(&mut self, k: usize, monitor: &Monitor) -> Result<(), Cancelled> {
        let (row, col) = self.row_and_column(k);
        let previous = std::mem::replace(&mut self.minor, row[k].clone());
        self.remaining.retain(|&i| i != k);
        self.update(monitor, |i, j, entry| (entry * &row[k] - &col[i] * &row[j]) / &previous)
    }

    /// Eliminates the 2×2 pivot on `k` and `l`, which has a zero diagonal. The divisions are exact by
    /// Sylvester's identity.
    fn eliminate_pair(&mut self, k: usize, l: usize, monitor: &Monitor) -> Result<(), Cancelled> {
        let (row_k, col_k) = self.row_and_column(k);
        let (row_l, col_l) = self.row_and_column(l);
        let (kl, lk) = (&row_k[l], &row_l[k]);
        let pivot_determinant = -(kl * lk);
        let square = &self.minor * &self.minor;
        self.minor = &pivot_determinant / &self.minor;
        self.remaining.retain(|&i| i != k && i != l);
        self.update(monitor, |i, j, entry| {
            (entry * &pivot_determinant + &col_k[i] * kl * &row_l[j] + &col_l[i] * lk * &row_k[j]) / &square
        })
    }
}

/// Sums the inertias of the pivots, since the inertia of a matrix is that of a pivot block plus that of its
/// Schur complement (Haynsworth 1968).
pub(crate) fn inertia(a: &ArrayRef2<Rational>, monitor: &Monitor) -> Result<Inertia, Cancelled> {
    let mut complement = SchurComplement::new(a);
    let mut inertia = Inertia::default();
    loop {
        if let Some(k) = complement.find_diagonal(|sign| sign != Sign::Zero) {
            // The true pivot is the stored entry divided by the minor.
            if Sign::of(&complement.lower[k][k]) == Sign::of(&complement.minor) {
                inertia.positive += 1;
            } else {
                inertia.negative += 1;
            }
            complement.eliminate(k, monitor)?;
        } else if let Some((k, l)) = complement.find_off_diagonal() {
            inertia.positive += 1;
            inertia.negative += 1;
            complement.eliminate_pair(k, l, monitor)?;
        } else {
            inertia.zero = complement.remaining.len();
            return Ok(inertia);
        }
    }
}

/// Finds a subset with a negative principal minor, or returns `None` if `a` is positive semidefinite.
///
/// Only positive pivots are eliminated, so their minor is positive. A negative diagonal entry of the Schur
/// complement, or a nonzero entry between two zero diagonal entries, then extends it to a negative minor.
pub(crate) fn negative_subset(
    a: &ArrayRef2<Rational>,
    monitor: &Monitor,
) -> Result<Option<Subset>, Cancelled> {
    let mut complement = SchurComplement::new(a);
    let mut eliminated = Vec::new();
    loop {
        if let Some(k) = complement.find_diagonal(|sign| sign == Sign::Negative) {
            return Ok(Some(eliminated.into_iter().chain([k]).collect()));
        }
        let Some(k) = complement.find_diagonal(|sign| sign == Sign::Positive) else {
            return Ok(complement
                .find_off_diagonal()
                .map(|(k, l)| eliminated.into_iter().chain([k, l]).collect()));
        };
        eliminated.push(k);
        complement.eliminate(k, monitor)?;
    }
}
