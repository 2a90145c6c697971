//! Estimates of the small minors of K, from how often baskets contain their subsets.

use rayon::prelude::*;

use super::baskets::{Batch, Data, Part};
use crate::Error;
use crate::dense::Matrix;

/// The fraction of the baskets that contain each pair of items, with the single items on the diagonal.
pub(super) struct Frequencies {
    pub(super) pairs: Matrix,
    pub(super) baskets: f64,
}

impl Frequencies {
    pub(super) fn count(data: &mut Data<'_>, part: Part) -> Result<Self, Error> {
        let n = data.n;
        let baskets = data.len(part) as f64;
        let mut counts = vec![0_u64; n * n];
        data.each_counted_batch(part, |batch| {
            for (basket, count) in (0..batch.len()).map(|position| batch.get(position)) {
                for (position, &i) in basket.iter().enumerate() {
                    let row = &mut counts[i * n..][..n];
                    basket[..=position].iter().for_each(|&j| row[j] += count);
                }
            }
        })?;
        let pairs = Matrix::from_fn(n, n, |i, j| counts[i.max(j) * n + i.min(j)] as f64 / baskets);
        Ok(Self { pairs, baskets })
    }

    pub(super) fn of(&self, item: usize) -> f64 {
        self.pairs[(item, item)]
    }

    pub(super) fn variance(&self, item: usize) -> f64 {
        self.of(item) * (1.0 - self.of(item))
    }

    /// The estimate of Kᵢⱼ², which is negative if the two items attract each other.
    pub(super) fn square(&self, i: usize, j: usize) -> f64 {
        self.of(i) * self.of(j) - self.pairs[(i, j)]
    }

    /// The z-score of that estimate, with the standard error that it has for independent items.
    pub(super) fn repulsion(&self, i: usize, j: usize) -> f64 {
        let error = (self.variance(i) * self.variance(j) / self.baskets).sqrt();
        if error > 0.0 { self.square(i, j) / error } else { 0.0 }
    }

    /// For each cycle, the minor of K with a zero diagonal. This is the mean of ∏(xᵢ − Kᵢᵢ), where xᵢ is 1 if
    /// a basket contains i and 0 otherwise. It has the same signed term as the plain minor, and much less
    /// noise.
    pub(super) fn centred_minors(
        &self,
        data: &mut Data<'_>,
        cycles: &[Vec<usize>],
    ) -> Result<Vec<f64>, Error> {
        let mut sums = vec![0.0; cycles.len()];
        if !cycles.is_empty() {
            let n = data.n;
            data.each_batch(Part::Training, |batch| {
                let columns = Columns::new(batch, n);
                sums.par_iter_mut()
                    .zip(cycles)
                    .for_each(|(sum, cycle)| *sum += self.sum_over(&columns, cycle));
            })?;
        }
        let minor = |(sum, cycle): (f64, &Vec<usize>)| match cycle[..] {
            [i, j, k] => {
                let apart = |i: usize, j: usize, k: usize| self.of(i) * self.pairs[(j, k)];
                sum / self.baskets - apart(i, j, k) - apart(j, i, k) - apart(k, i, j)
                    + 2.0 * self.of(i) * self.of(j) * self.of(k)
            }
            _ => sum / self.baskets,
        };
        Ok(sums.into_iter().zip(cycles).map(minor).collect())
    }

    /// The sum of that product over one batch. For a triangle it is only the count of the baskets that
    /// contain it, since the other terms follow from the pairs.
    fn sum_over(&self, columns: &Columns, cycle: &[usize]) -> f64 {
        if let [i, j, k] = *cycle {
            let words = columns.of(i).iter().zip(columns.of(j)).zip(columns.of(k));
            return words.map(|((a, b), c)| (a & b & c).count_ones()).sum::<u32>().into();
        }
        let mut sum = 0.0;
        let mut pending = Vec::new();
        for word in 0..columns.words {
            // Baskets that agree on the cycle's first items share their product so far.
            pending.push((0, u64::MAX >> (64 * (word + 1)).saturating_sub(columns.baskets), 1.0));
            while let Some((depth, baskets, product)) = pending.pop() {
                let Some(&item) = cycle.get(depth) else {
                    sum += product * f64::from(baskets.count_ones());
                    continue;
                };
                let containing = columns.of(item)[word];
                let frequency = self.of(item);
                let sides = [(baskets & containing, 1.0 - frequency), (baskets & !containing, -frequency)];
                let nonempty = sides.into_iter().filter(|&(side, _)| side != 0);
                pending.extend(nonempty.map(|(side, factor)| (depth + 1, side, product * factor)));
            }
        }
        sum
    }
}

/// The incidence matrix of a batch: for each item, one bit for each basket.
struct Columns {
    bits: Vec<u64>,
    words: usize,
    baskets: usize,
}

impl Columns {
    fn new(batch: &Batch, n: usize) -> Self {
        let words = batch.len().div_ceil(64);
        let mut bits = vec![0; n * words];
        for position in 0..batch.len() {
            batch
                .get(position)
                .0
                .iter()
                .for_each(|item| bits[item * words + position / 64] |= 1 << (position % 64));
        }
        Self { bits, words, baskets: batch.len() }
    }

    fn of(&self, item: usize) -> &[u64] {
        &self.bits[item * self.words..][..self.words]
    }
}
