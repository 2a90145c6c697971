//! Fraction-free elimination that keeps a matrix symmetric.

use ndarray::ArrayRef2;
use pm_types::{Cancelled, Inertia, Integer, Monitor, Rational, Sign, Subset};

use crate::IntegerRows;

/// The Schur complement of the indices eliminated so far, times their minor.
///
/// Rows are scaled to integers one by one, which keeps the numbers shorter than
/// a symmetric scaling does. So only the lower triangle is kept, and entry
/// (j,i) is entry (i,j) times `scales[j] / scales[i]`.
struct Complement {
    lower: Vec<Vec<Integer>>,
    scales: Vec<Integer>,
    remaining: Vec<usize>,
    minor: Integer,
}

impl Complement {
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

    /// A nonzero entry (i,j) with j < i.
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

    /// Row `k` and column `k`. Places already eliminated hold nothing of use.
    fn cross(&self, k: usize) -> (Vec<Integer>, Vec<Integer>) {
        (0..self.lower.len()).map(|i| (self.entry(k, i), self.entry(i, k))).unzip()
    }

    fn eliminate(&mut self, k: usize, monitor: &Monitor) -> Result<(), Cancelled> {
        let (row, col) = self.cross(k);
        let previous = std::mem::replace(&mut self.minor, row[k].clone());
        self.remaining.retain(|&i| i != k);
        self.update(monitor, |i, j, entry| (entry * &row[k] - &col[i] * &row[j]) / &previous)
    }

    /// Eliminates a 2×2 block with a zero diagonal, by Sylvester's identity.
    fn eliminate_pair(&mut self, k: usize, l: usize, monitor: &Monitor) -> Result<(), Cancelled> {
        let ((row_k, col_k), (row_l, col_l)) = (self.cross(k), self.cross(l));
        let (kl, lk) = (&row_k[l], &row_l[k]);
        let (block, square) = (-(kl * lk), &self.minor * &self.minor);
        self.minor = &block / &self.minor;
        self.remaining.retain(|&i| i != k && i != l);
        self.update(monitor, |i, j, entry| {
            (entry * &block + &col_k[i] * kl * &row_l[j] + &col_l[i] * lk * &row_k[j]) / &square
        })
    }
}

/// Inertia adds up over Schur complements (Haynsworth 1968).
pub(crate) fn inertia(a: &ArrayRef2<Rational>, monitor: &Monitor) -> Result<Inertia, Cancelled> {
    let mut complement = Complement::new(a);
    let mut inertia = Inertia::default();
    loop {
        if let Some(k) = complement.find_diagonal(|sign| sign != Sign::Zero) {
            let agrees = Sign::of(&complement.lower[k][k]) == Sign::of(&complement.minor);
            *if agrees { &mut inertia.positive } else { &mut inertia.negative } += 1;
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

/// A subset with a negative principal minor, unless `a` is positive semidefinite.
pub(crate) fn negative_subset(
    a: &ArrayRef2<Rational>,
    monitor: &Monitor,
) -> Result<Option<Subset>, Cancelled> {
    let mut complement = Complement::new(a);
    let mut taken = Vec::new();
    loop {
        if let Some(k) = complement.find_diagonal(|sign| sign == Sign::Negative) {
            return Ok(Some(taken.into_iter().chain([k]).collect()));
        }
        let Some(k) = complement.find_diagonal(|sign| sign == Sign::Positive) else {
            return Ok(complement
                .find_off_diagonal()
                .map(|(k, l)| taken.into_iter().chain([k, l]).collect()));
        };
        taken.push(k);
        complement.eliminate(k, monitor)?;
    }
}
