//! The way through B = (A + D)⁻¹, for a random diagonal D.
//!
//! However sparse A is, B has no zero within an irreducible block, so its small minors
//! give its entries. By Jacobi's identity, those are the large minors of A + D.

use ndarray::Array2;
use num_traits::NumRef;
use pm_types::{Cancelled, Monitor, Subset};

use super::Rng;
use super::cycles::Cycles;
use super::growth::grow;
use crate::field::{Field, inverse};
use crate::readable::Forest;

/// The minors of A + D in binary order, from the empty set's.
pub(super) struct Shifted<F> {
    pub(super) minors: Vec<F>,
    pub(super) diagonal: Vec<F>,
}

impl<F: Clone + NumRef> Shifted<F> {
    /// A minor is linear in each diagonal entry, so this takes n·2ⁿ⁻¹ steps.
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

    /// A candidate for A, block diagonal if A is reducible.
    pub(super) fn solve<T: Field>(
        &self,
        convert: impl Fn(F) -> T,
        noise: f64,
        mut rng: Option<&mut Rng>,
        monitor: &Monitor,
    ) -> Result<Option<Array2<T>>, Cancelled> {
        let (n, all) = (self.diagonal.len(), self.minors.len() - 1);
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
        let threshold =
            300.0 * noise.min(1e-9).max(noise / 100.0) * products.iter().map(T::size).fold(0.0, f64::max);
        let forest = Forest::new(n, |i, j| if products[[i, j]].vanishes(threshold) { 0.0 } else { 1.0 });

        let mut a = Array2::zeros((n, n));
        for block in forest.components() {
            let minor = |subset: &Subset| Some(of_inverse(&mut subset.iter().map(|&place| block[place])));
            let grown = grow(&Cycles::new(block.len(), &minor, noise, 0.0), rng.as_deref_mut(), monitor)?;
            let Some(part) = grown.as_ref().and_then(inverse) else { return Ok(None) };
            for ((i, j), entry) in part.indexed_iter() {
                a[[block[i], block[j]]] = if i == j {
                    entry.clone() - convert(self.diagonal[block[i]].clone())
                } else {
                    entry.clone()
                };
            }
        }
        Ok(Some(a))
    }
}
