//! Straightforward algorithms for principal minors, which serve as baselines for the benchmarks.

use ndarray::Array2;
use pm_types::{Float, Integer, Subset};

/// The minor on the subset with the bit mask `index`, by LU with partial pivoting. `work` is scratch space.
pub fn lu_minor<F: Float>(a: &Array2<F>, index: u64, work: &mut Vec<F>) -> F {
    let mut members = [0; 64];
    let mut k = 0;
    for i in (0..a.nrows()).filter(|i| index >> i & 1 == 1) {
        members[k] = i;
        k += 1;
    }
    work.clear();
    members[..k].iter().for_each(|&i| work.extend(members[..k].iter().map(|&j| a[[i, j]])));
    let mut determinant = F::one();
    for step in 0..k {
        let magnitude = |row: usize| work[row * k + step].l1_norm();
        let found =
            (step + 1..k).fold(step, |best, row| if magnitude(row) > magnitude(best) { row } else { best });
        if found != step {
            (step..k).for_each(|j| work.swap(step * k + j, found * k + j));
            determinant = -determinant;
        }
        let (pivot_row, below) = work[step * k..].split_at_mut(k);
        determinant = determinant * pivot_row[step];
        if pivot_row[step].is_zero() {
            break;
        }
        for row in below.chunks_exact_mut(k) {
            let multiplier = row[step] / pivot_row[step];
            row[step + 1..]
                .iter_mut()
                .zip(&pivot_row[step + 1..])
                .for_each(|(entry, &above)| *entry = *entry - multiplier * above);
        }
    }
    determinant
}

/// The minor on the subset with the bit mask `index`, by fraction-free elimination.
pub fn bareiss_minor(a: &Array2<Integer>, index: u64) -> Result<Integer, pm_exact::Error> {
    let subset = Subset::from_index(index);
    pm_exact::generic::determinant(&Array2::from_shape_fn((subset.len(), subset.len()), |(i, j)| {
        a[[subset[i], subset[j]]].clone()
    }))
}

/// MAT2PM (Griffin and Tsatsomeros 2006) in scalar code: level by level, with no test for
/// zero pivots, and with no allocation after [`new`](Self::new).
pub struct PlainMat2pm {
    queue: Vec<f64>,
    next: Vec<f64>,
    minors: Vec<f64>,
    /// Whether the last six levels, which hold nearly all matrices, have code for their constant order.
    is_unrolled: bool,
}

impl PlainMat2pm {
    /// Allocates the tables for matrices of order `n`.
    pub fn new(n: usize, is_unrolled: bool) -> Self {
        let longest = (0..=n).map(|level| ((n - level) * (n - level)) << level).max().unwrap_or(0);
        Self { queue: vec![0.0; longest], next: vec![0.0; longest], minors: vec![1.0; 1 << n], is_unrolled }
    }

    /// Computes and stores all principal minors.
    pub fn minors(&mut self, a: &Array2<f64>) -> &[f64] {
        let n = a.nrows();
        self.queue.iter_mut().zip(a).for_each(|(slot, &entry)| *slot = entry);
        for level in 0..n {
            match n - level {
                order if !self.is_unrolled => self.eliminate(level, order),
                1 => self.eliminate(level, 1),
                2 => self.eliminate(level, 2),
                3 => self.eliminate(level, 3),
                4 => self.eliminate(level, 4),
                5 => self.eliminate(level, 5),
                6 => self.eliminate(level, 6),
                order => self.eliminate(level, order),
            }
            std::mem::swap(&mut self.queue, &mut self.next);
        }
        &self.minors[1..]
    }

    /// Takes one minor from each of the 2^`level` matrices of order `m`, and replaces the matrix by its
    /// trailing submatrix and its Schur complement.
    #[inline(always)]
    fn eliminate(&mut self, level: usize, m: usize) {
        let k = m - 1;
        let matrices = self.queue[..(m * m) << level].chunks_exact(m * m);
        let (known, new) = self.minors.split_at_mut(1 << level);
        for ((new, known), matrix) in new.iter_mut().zip(known).zip(matrices.clone()) {
            *new = *known * matrix[0];
        }
        if k == 0 {
            return;
        }
        let (submatrices, complements) = self.next.split_at_mut((k * k) << level);
        let children = submatrices.chunks_exact_mut(k * k).zip(complements.chunks_exact_mut(k * k));
        for (matrix, (submatrix, complement)) in matrices.zip(children) {
            let reciprocal = 1.0 / matrix[0];
            for i in 1..m {
                let multiplier = matrix[i * m] * reciprocal;
                for j in 1..m {
                    submatrix[(i - 1) * k + j - 1] = matrix[i * m + j];
                    complement[(i - 1) * k + j - 1] = matrix[i * m + j] - multiplier * matrix[j];
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_baselines_compute_the_minors() {
        let a = crate::matrices::integers(8, 1000, &mut crate::matrices::seeded(1));
        let floats = a.mapv(|entry| entry as f64);
        let plain = PlainMat2pm::new(8, false).minors(&floats).to_vec();
        assert_eq!(PlainMat2pm::new(8, true).minors(&floats), plain);
        assert_eq!(plain.len(), 255);
        for (index, plain) in (1..).zip(plain) {
            let exact = bareiss_minor(&a.mapv(Integer::from), index).unwrap().to_f64().value();
            assert!(
                (plain / exact - 1.0).abs() < 1e-9
                    && (lu_minor(&floats, index, &mut Vec::new()) / exact - 1.0).abs() < 1e-9
            );
        }
    }
}
