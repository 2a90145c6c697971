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

/// The simplest form of MAT2PM (Griffin and Tsatsomeros 2006): scalar, level by level, and with no test for
/// zero pivots.
#[derive(Default)]
pub struct PlainMat2pm {
    queue: Vec<f64>,
    next: Vec<f64>,
    minors: Vec<f64>,
}

impl PlainMat2pm {
    /// Computes all principal minors. A second call reuses the memory of the first.
    pub fn minors(&mut self, a: &Array2<f64>) -> &[f64] {
        let n = a.nrows();
        self.minors.resize(1 << n, 1.0);
        let longest = (0..=n).map(|level| ((n - level) * (n - level)) << level).max().unwrap_or(0);
        if self.queue.len() != longest {
            self.queue = vec![0.0; longest];
            self.next = vec![0.0; longest];
        }
        self.queue.iter_mut().zip(a).for_each(|(slot, &entry)| *slot = entry);
        for level in 0..n {
            let (m, k) = (n - level, n - level - 1);
            let (submatrices, complements) = self.next.split_at_mut((k * k) << level);
            for (subset, matrix) in self.queue[..(m * m) << level].chunks_exact(m * m).enumerate() {
                self.minors[subset + (1 << level)] = self.minors[subset] * matrix[0];
                for i in 1..m {
                    let multiplier = matrix[i * m] / matrix[0];
                    let start = (subset * k + i - 1) * k;
                    for j in 1..m {
                        submatrices[start + j - 1] = matrix[i * m + j];
                        complements[start + j - 1] = matrix[i * m + j] - multiplier * matrix[j];
                    }
                }
            }
            std::mem::swap(&mut self.queue, &mut self.next);
        }
        &self.minors[1..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_baselines_compute_the_minors() {
        let a = crate::matrices::integers(6, 1000, &mut crate::matrices::seeded(1));
        let floats = a.mapv(|entry| entry as f64);
        for (index, plain) in (1..).zip(PlainMat2pm::default().minors(&floats)) {
            let exact = bareiss_minor(&a.mapv(Integer::from), index).unwrap().to_f64().value();
            assert!(
                (plain / exact - 1.0).abs() < 1e-9
                    && (lu_minor(&floats, index, &mut Vec::new()) / exact - 1.0).abs() < 1e-9
            );
        }
    }
}
