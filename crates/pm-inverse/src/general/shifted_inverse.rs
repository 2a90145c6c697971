//! Reconstruction through B = (A + D)⁻¹, for a random diagonal matrix D.
//!
//! However sparse A is, B almost surely has no zero within an irreducible component, so its small minors
//! determine its entries. By Jacobi's identity, the minor of B on a subset is the minor of A + D on the
//! complement, divided by det(A + D).

use ndarray::Array2;
use num_traits::NumRef;
use pm_types::{Cancelled, Monitor, Subset};

use super::beam_search::build_matrix;
use super::cycle_sums::CycleSums;
use crate::forest::Forest;
use crate::scalar::{SolverScalar, inverse};
use rand::rngs::ChaCha8Rng;

/// Two indices are in different components if bᵢⱼ·bⱼᵢ is at most this multiple of the noise, relative to the
/// largest such product. A larger factor splits components that are weakly coupled; a smaller one joins
/// components through noise.
const COUPLING_THRESHOLD: f64 = 300.0;

/// For that test, noise above this level is reduced by up to `NOISE_DISCOUNT`. Otherwise the threshold for
/// minors with few digits would exceed true couplings.
const MAX_UNDISCOUNTED_NOISE: f64 = 1e-9;
const NOISE_DISCOUNT: f64 = 100.0;

/// The minors of A + D in binary order, starting with the empty set, and the diagonal of D.
pub(super) struct Shifted<F> {
    pub(super) minors: Vec<F>,
    pub(super) diagonal: Vec<F>,
}

impl<F: Clone + NumRef> Shifted<F> {
    /// Turns the minors of A into those of A + D. A minor is affine in each diagonal entry, so this takes
    /// n·2ⁿ⁻¹ operations.
    pub(super) fn new(mut minors: Vec<F>, diagonal: Vec<F>, monitor: &Monitor) -> Result<Self, Cancelled> {
        for (i, shift) in diagonal.iter().enumerate() {
            monitor.report(i as u64, diagonal.len() as u64)?;
            for pair in minors.chunks_exact_mut(2 << i) {
                let (without, with) = pair.split_at_mut(1 << i);
                with.iter_mut()
                    .zip(without)
                    .for_each(|(with, without)| *with = shift.clone() * &*without + &*with);
            }
        }
        Ok(Self { minors, diagonal })
    }

    /// A candidate for A, which is block diagonal if A is reducible. `convert` maps a minor to the scalar
    /// type of the search.
    pub(super) fn solve<T: SolverScalar>(
        &self,
        convert: impl Fn(F) -> T,
        noise: f64,
        mut rng: Option<&mut ChaCha8Rng>,
        monitor: &Monitor,
    ) -> Result<Option<Array2<T>>, Cancelled> {
        let n = self.diagonal.len();
        let all = self.minors.len() - 1;
        let determinant = convert(self.minors[all].clone());
        if determinant.is_zero() {
            return Ok(None);
        }
        let of_inverse = |indices: &mut dyn Iterator<Item = usize>| {
            convert(self.minors[indices.fold(all, |index, i| index & !(1 << i))].clone()) / &determinant
        };
        let on = |indices: &[usize]| of_inverse(&mut indices.iter().copied());
        let products = Array2::from_shape_fn((n, n), |(i, j)| {
            if i == j { on(&[i]) * on(&[i]) } else { on(&[i]) * on(&[j]) - on(&[i, j]) }
        });
        let discounted = noise.min(MAX_UNDISCOUNTED_NOISE).max(noise / NOISE_DISCOUNT);
        let threshold =
            COUPLING_THRESHOLD * discounted * products.iter().map(T::magnitude).fold(0.0, f64::max);
        let forest = Forest::new(n, |i, j| if products[[i, j]].is_negligible(threshold) { 0.0 } else { 1.0 });

        let mut a = Array2::zeros((n, n));
        for component in forest.components() {
            let minor =
                |subset: &Subset| Some(of_inverse(&mut subset.iter().map(|&position| component[position])));
            let of_component = build_matrix(
                &CycleSums::new(component.len(), &minor, noise, 0.0),
                rng.as_deref_mut(),
                monitor,
            )?;
            let Some(submatrix) = of_component.as_ref().and_then(inverse) else { return Ok(None) };
            for ((i, j), entry) in submatrix.indexed_iter() {
                a[[component[i], component[j]]] = if i == j {
                    entry.clone() - convert(self.diagonal[component[i]].clone())
                } else {
                    entry.clone()
                };
            }
        }
        Ok(Some(a))
    }
}
