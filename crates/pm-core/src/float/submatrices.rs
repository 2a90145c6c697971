//! The kernel for small selections of any matrix: an LU factorization of each
//! submatrix, eight at a time.

use fearless_simd::Simd;
use ndarray::{ArrayRef2, Axis};
use pm_types::{Float, Subset, Wide};

use super::ball::Balls;
use super::block::{Block, Kernel, Need};
use super::elimination::{eliminate, normalizer, two_by_two};
use super::lanes::{Arithmetic, Laned};
use super::problem::Problem;
use super::scaling::Scaled;
use crate::Error;
use crate::instructions::vectorized;
use crate::irreducible::decoupled;
use crate::vector::{LANES, Mask, Vector};

/// Eight square matrices, by columns. Smaller ones are padded with a unit matrix.
struct Batch<F> {
    order: usize,
    entries: Vec<[F; LANES]>,
}

impl<F: Float> Batch<F> {
    fn new(order: usize) -> Self {
        let order = order.max(2);
        Self { order, entries: vec![[F::zero(); LANES]; order * order] }
    }

    /// Takes a submatrix of `a`, which is stored by columns of length `n`.
    #[inline(always)]
    fn set(&mut self, lane: usize, a: &[F], n: usize, subset: &[usize]) {
        let order = self.order;
        if subset.len() < order {
            self.entries.iter_mut().for_each(|entry| entry[lane] = F::zero());
            (0..order).for_each(|i| self.entries[i * (order + 1)][lane] = F::one());
        }
        for (place, &j) in subset.iter().enumerate() {
            let column = &a[j * n..][..n];
            for (entry, &i) in self.entries[place * order..].iter_mut().zip(subset) {
                entry[lane] = column[i];
            }
        }
    }
}

/// Room for factorizations in one arithmetic.
struct Factorizer<S: Simd, E> {
    parent: Vec<E>,
    child: Vec<E>,
    swaps: Vec<Mask<S>>,
    multipliers: Vec<E>,
}

impl<S: Simd, E: Arithmetic<S>> Factorizer<S, E> {
    fn new(simd: S, order: usize) -> Self {
        let (square, swaps) = (vec![E::one(simd); order * order], vec![Mask::none(simd); order]);
        Self { parent: square.clone(), child: square, swaps, multipliers: vec![E::one(simd); order] }
    }

    /// The determinants, each still to be multiplied by 2 to its exponent.
    #[inline(always)]
    fn determinants(&mut self, simd: S, batch: &Batch<E::Scalar>) -> (E, [i64; LANES]) {
        for (entry, values) in self.parent.iter_mut().zip(&batch.entries) {
            *entry = E::load(simd, values);
        }
        let (mut product, mut exponents) = (E::one(simd), [0; LANES]);
        for m in (3..=batch.order).rev() {
            let columns = self.parent[..m * m].split_at(m * (m - 1));
            product =
                product.times(eliminate(columns, &mut self.child, &mut self.swaps, &mut self.multipliers));
            std::mem::swap(&mut self.parent, &mut self.child);
            if m > 4 {
                let mut factors = product.size().to_array();
                for (factor, exponent) in factors.iter_mut().zip(&mut exponents) {
                    let shift;
                    (*factor, shift) = normalizer(*factor);
                    *exponent += shift;
                }
                product = product.scaled(Vector::from_array(simd, &factors));
            }
        }
        (two_by_two(product, &self.parent[..2], &self.parent[2..4]), exponents)
    }
}

pub(crate) struct Submatrices<'a, S: Simd, F: Laned> {
    simd: S,
    problem: &'a Problem<F>,
    batch: Batch<F>,
    plain: Option<Factorizer<S, F::Lanes<S>>>,
    checked: Option<Factorizer<S, Balls<S, F>>>,
}

impl<'a, S: Simd, F: Laned> Submatrices<'a, S, F> {
    pub(crate) fn new(simd: S, problem: &'a Problem<F>) -> Self {
        Self { simd, problem, batch: Batch::new(problem.plan.largest_order), plain: None, checked: None }
    }

    #[inline(always)]
    fn factorize(&mut self, checked: bool, slot: usize, out: &mut Block<F>) -> [i64; LANES] {
        let (simd, order) = (self.simd, self.batch.order);
        let (minors, exponents) = if checked {
            let factorizer = self.checked.get_or_insert_with(|| Factorizer::new(simd, order));
            let (balls, exponents) = factorizer.determinants(simd, &self.batch);
            balls.store(&mut out.doubts_mut()[slot]);
            (balls.mid, exponents)
        } else {
            self.plain.get_or_insert_with(|| Factorizer::new(simd, order)).determinants(simd, &self.batch)
        };
        minors.store(&mut out.slots_mut()[slot]);
        exponents
    }
}

impl<S: Simd, F: Laned> Kernel<F> for Submatrices<'_, S, F> {
    fn run(&mut self, block: u64, need: Need, out: &mut Block<F>) -> Result<(), Error> {
        let (plan, scaled) = (&self.problem.plan, &self.problem.scaled);
        let (len, mut subsets) = (plan.len(block), plan.subsets_from(block));
        let entries = scaled.by_columns();
        out.reset(len);
        vectorized!(self.simd, {
            for slot in 0..len.div_ceil(LANES) {
                let mut units = [0; LANES];
                for (lane, unit) in units.iter_mut().enumerate() {
                    let subset: &[usize] = subsets.advance().map_or(&[], |subset| subset);
                    self.batch.set(lane, entries, plan.n, subset);
                    *unit = scaled.exponent_of(subset);
                }
                let exponents = self.factorize(need != Need::Values && !self.problem.definite, slot, out);
                let pending: [i64; LANES] = std::array::from_fn(|lane| units[lane] + exponents[lane]);
                if !self.problem.wide_range && pending.iter().all(|exponent| exponent.abs() <= 300) {
                    for (minor, exponent) in out.slots_mut()[slot].iter_mut().zip(pending) {
                        *minor = *minor * Wide::new(1.0, exponent).to_float();
                    }
                } else {
                    out.exponents_mut()[slot * LANES..][..LANES].copy_from_slice(&pending);
                }
            }
        });
        match out.slots().as_flattened()[..len].iter().position(|minor| !minor.is_finite()) {
            Some(offset) => Err(Error::Overflow { subset: plan.subset(plan.place(block, offset)) }),
            None => Ok(()),
        }
    }
}

/// One minor, from its submatrix in a scaling of its own, and whether it might be zero.
pub(crate) fn lone_minor<S: Simd, F: Laned>(
    simd: S,
    a: &ArrayRef2<Wide<F>>,
    subset: &Subset,
) -> Result<(Wide<F>, bool), Error> {
    let scaled = Scaled::equilibrated(&decoupled(a.select(Axis(0), subset).select(Axis(1), subset)));
    let (mut batch, all) = (Batch::new(subset.len()), Vec::from_iter(0..subset.len()));
    batch.set(0, scaled.by_columns(), all.len(), &all);
    let (mut minors, mut doubts) = ([F::zero(); LANES], 0);
    let exponents = vectorized!(simd, {
        let (balls, exponents) =
            Factorizer::<S, Balls<S, F>>::new(simd, batch.order).determinants(simd, &batch);
        balls.store(&mut doubts);
        balls.mid.store(&mut minors);
        exponents
    });
    if !minors[0].is_finite() {
        return Err(Error::Overflow { subset: subset.clone() });
    }
    Ok((Wide::new(minors[0], exponents[0] + scaled.exponent_of(&all)), doubts & 1 == 1))
}
