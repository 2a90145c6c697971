//! Sums of cycle products, computed from the minors of order 4 at most.
//!
//! The product of the entries around a directed cycle is invariant under diagonal similarity. A principal
//! minor is a signed sum of products over disjoint cycles. Subtracting the terms of the shorter cycles leaves
//! the sum over the cycles that visit every index of the subset: one for a pair, two for a triangle and six
//! for a quadrilateral.

use ndarray::Array2;
use pm_types::Subset;

use crate::scalar::SolverScalar;

/// The minor on a subset, if it is given.
pub(super) type MinorOf<'a, T> = dyn Fn(&Subset) -> Option<T> + 'a;

/// The cycle sums of an unknown matrix A.
pub(super) struct CycleSums<'a, T> {
    minor: &'a MinorOf<'a, T>,
    /// The assumed relative error of the minors.
    pub(super) noise: f64,
    pub(super) diagonal: Vec<T>,
    /// The products aᵢⱼ·aⱼᵢ.
    pub(super) pairs: Array2<T>,
    /// The sums aᵢⱼ·aⱼₖ·aₖᵢ + aᵢₖ·aₖⱼ·aⱼᵢ in binary order, where the minor is given.
    triangles: Vec<Option<T>>,
    /// Whether aᵢⱼ or aⱼᵢ must be nonzero.
    pub(super) linked: Array2<bool>,
    /// For each index, the number of triangles through it whose minors are given.
    pub(super) known_triangles: Vec<usize>,
}

impl<'a, T: SolverScalar> CycleSums<'a, T> {
    /// Computes the sums for all pairs and triangles, in O(n³) operations. A float sum is set to zero if it
    /// is at most `noise` times the sum of `least_scale` and the magnitudes of its terms.
    pub(super) fn new(n: usize, minor: &'a MinorOf<'a, T>, noise: f64, least_scale: f64) -> Self {
        let on = |indices: &[usize]| minor(&indices.iter().copied().collect());
        let denoised = |sum: T, terms: f64| {
            if sum.is_negligible(noise * (terms + least_scale)) { T::zero() } else { sum }
        };
        let diagonal: Vec<T> = (0..n).map(|i| on(&[i]).unwrap_or_else(T::zero)).collect();
        let mut pairs = Array2::zeros((n, n));
        for (i, j) in (0..n).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let product = diagonal[i].clone() * &diagonal[j];
            let terms = 2.0 * product.magnitude();
            pairs[[i, j]] = on(&[i, j]).map_or_else(T::zero, |minor| denoised(product - minor, terms));
            pairs[[j, i]] = pairs[[i, j]].clone();
        }
        let linked = pairs.map(|product: &T| !product.is_zero());
        let mut cycles = Self {
            minor,
            noise,
            diagonal,
            pairs,
            triangles: Vec::new(),
            linked,
            known_triangles: vec![0; n],
        };
        for (i, j, k) in (0..n).flat_map(|k| (0..k).flat_map(move |j| (0..j).map(move |i| (i, j, k)))) {
            let d = &cycles.diagonal;
            let w = &cycles.pairs;
            let sum = on(&[i, j, k]).map(|minor| {
                let terms = [
                    minor,
                    -(d[i].clone() * &d[j] * &d[k]),
                    d[i].clone() * &w[[j, k]],
                    d[j].clone() * &w[[i, k]],
                    d[k].clone() * &w[[i, j]],
                ];
                let sizes = if T::IS_EXACT { 0.0 } else { 4.0 * terms.iter().map(T::magnitude).sum::<f64>() };
                denoised(terms.into_iter().fold(T::zero(), |sum, term| sum + term), sizes)
            });
            if let Some(sum) = &sum {
                for (from, to) in [(i, j), (j, k), (k, i)] {
                    cycles.known_triangles[from] += 1;
                    cycles.linked[[from, to]] |= !sum.is_zero();
                    cycles.linked[[to, from]] |= !sum.is_zero();
                }
            }
            cycles.triangles.push(sum);
        }
        cycles
    }

    pub(super) fn n(&self) -> usize {
        self.diagonal.len()
    }

    /// The sum of the two cycles through three distinct indices, given in any order.
    #[inline]
    pub(super) fn triangle(&self, i: usize, j: usize, k: usize) -> Option<&T> {
        let (low, high) = (i.min(j).min(k), i.max(j).max(k));
        let middle = i + j + k - low - high;
        self.triangles[high * (high - 1) * (high - 2) / 6 + middle * (middle - 1) / 2 + low].as_ref()
    }

    /// The sum of the six cycles through four indices, if all the minors that it needs are given.
    pub(super) fn quadrilateral(&self, [i, j, k, l]: [usize; 4]) -> Option<T> {
        let d = &self.diagonal;
        let w = &self.pairs;
        let mut sum = -(self.minor)(&Subset::from_iter([i, j, k, l]))? + d[i].clone() * &d[j] * &d[k] * &d[l];
        for [p, q, r, s] in [[i, j, k, l], [i, k, j, l], [i, l, j, k]] {
            sum = sum + w[[p, q]].clone() * &w[[r, s]]
                - w[[p, q]].clone() * &d[r] * &d[s]
                - w[[r, s]].clone() * &d[p] * &d[q];
        }
        for [p, q, r, s] in [[i, j, k, l], [j, k, l, i], [k, l, i, j], [l, i, j, k]] {
            sum = sum + d[s].clone() * self.triangle(p, q, r)?;
        }
        Some(sum)
    }

    /// An estimate of the error that noise causes in the discriminant of the quadratic equation whose roots
    /// are the two cycles of a triangle.
    pub(super) fn discriminant_error(&self, [i, j, k]: [usize; 3], half_sum: &T) -> f64 {
        let [a, b, c] = [[i, j], [j, k], [k, i]].map(|pair| self.pairs[pair].magnitude());
        let scale = [i, j, k]
            .map(|index| self.diagonal[index].magnitude())
            .into_iter()
            .fold(a.max(b).max(c).sqrt(), f64::max);
        self.noise * scale * scale * (4.0 * scale * half_sum.magnitude() + a * b + b * c + c * a)
    }
}
