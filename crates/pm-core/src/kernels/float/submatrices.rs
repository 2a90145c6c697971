//! The kernels for selections: an LU factorization of each submatrix with partial pivoting, one submatrix
//! in each lane, in O(k³) operations for order k.

use pm_types::{Float, Subsets};

use super::chunk::{FloatChunk, FloatKernel, Need};
use super::elimination::{DRIFT, Eliminator, normalizer, two_by_two};
use super::guard::Guard;
use super::unscaling::apply_to_slot;
use crate::buffer::repeated;
use crate::error::Error;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{DoubleBalls, KernelFloat, LANES, LaneArithmetic, Simd, Vector, vectorized};

/// Eight square matrices, by columns. Smaller ones are padded with a diagonal matrix.
struct Batch<F> {
    order: usize,
    padding: F,
    entries: Vec<[F; LANES]>,
}

impl<F: Float> Batch<F> {
    fn new(order: usize, padding: F) -> Self {
        Self { order, padding, entries: repeated(&[F::zero(); LANES], order * order) }
    }

    /// Takes a submatrix of `a`, which is stored by columns of length `n`.
    #[inline(always)]
    fn set(&mut self, lane: usize, a: &[F], n: usize, subset: &[usize]) {
        let order = self.order;
        if subset.len() < order {
            self.entries.iter_mut().for_each(|entry| entry[lane] = F::zero());
            (0..order).for_each(|i| self.entries[i * (order + 1)][lane] = self.padding);
        }
        for (position, &j) in subset.iter().enumerate() {
            let column = &a[j * n..][..n];
            for (entry, &i) in self.entries[position * order..].iter_mut().zip(subset) {
                entry[lane] = column[i];
            }
        }
    }
}

/// Copies the next eight submatrices, and returns the exponents that scaling took from their minors.
fn gather<F: Float>(
    matrix: &FloatMatrix<F>,
    subsets: &mut Subsets,
    values: &mut Batch<F>,
    corrections: &mut Batch<F>,
) -> [i64; LANES] {
    let entries = matrix.scaled.by_columns();
    let mut exponents = [0; LANES];
    for (lane, exponent) in exponents.iter_mut().enumerate() {
        let subset: &[usize] = subsets.advance().map_or(&[], |subset| subset);
        values.set(lane, entries, matrix.plan.n, subset);
        if let Some(source) = &matrix.corrections {
            corrections.set(lane, source.by_columns(), matrix.plan.n, subset);
        }
        *exponent = matrix.scaled.exponent_of(subset);
    }
    exponents
}

/// Scratch space for factorizations in one arithmetic.
struct Factorizer<'a, S: Simd, E: LaneArithmetic<S>> {
    simd: S,
    matrix: &'a FloatMatrix<E::Scalar>,
    values: Batch<E::Scalar>,
    /// All zeros if the entries are floats.
    corrections: Batch<E::Scalar>,
    parent: Vec<E>,
    child: Vec<E>,
    eliminator: Eliminator<S, E>,
}

impl<'a, S: Simd, E: LaneArithmetic<S>> Factorizer<'a, S, E> {
    fn new(simd: S, matrix: &'a FloatMatrix<E::Scalar>) -> Self {
        let order = matrix.plan.largest_order.max(2);
        let square = repeated(&E::one(simd), order * order);
        Self {
            simd,
            matrix,
            values: Batch::new(order, 1.0.into()),
            corrections: Batch::new(order, 0.0.into()),
            parent: square.clone(),
            child: square,
            eliminator: Eliminator::new(simd, order),
        }
    }

    /// Loads the next eight submatrices, and returns the exponents that scaling took from their minors.
    #[inline(always)]
    fn load(&mut self, subsets: &mut Subsets) -> [i64; LANES] {
        let exponents = gather(self.matrix, subsets, &mut self.values, &mut self.corrections);
        let batches = self.values.entries.iter().zip(&self.corrections.entries);
        for (entry, (values, corrections)) in self.parent.iter_mut().zip(batches) {
            *entry = E::load_corrected(self.simd, values, corrections);
        }
        exponents
    }

    /// The next eight minors, each still to be multiplied by 2 to its exponent.
    #[inline(always)]
    fn next_minors(&mut self, subsets: &mut Subsets) -> (E, [i64; LANES]) {
        let mut exponents = self.load(subsets);
        let mut product = E::one(self.simd);
        for m in (3..=self.values.order).rev() {
            let columns = self.parent[..m * m].split_at(m * (m - 1));
            product = product.times(self.eliminator.eliminate(columns, &mut self.child));
            std::mem::swap(&mut self.parent, &mut self.child);
            let sizes = product.l1_norm();
            if (sizes.simd_gt(DRIFT) | (sizes.simd_lt(1.0 / DRIFT) & sizes.simd_gt(0.0))).bits() != 0 {
                let mut factors = sizes.to_array();
                for (factor, exponent) in factors.iter_mut().zip(&mut exponents) {
                    let shift;
                    (*factor, shift) = normalizer(*factor);
                    *exponent += shift;
                }
                product = product.scaled(Vector::from_array(self.simd, &factors));
            }
        }
        (two_by_two(product, &self.parent[..2], &self.parent[2..4]), exponents)
    }
}

/// For a positive definite matrix with its diagonal scaled near 1, plain floats meet the contract.
pub(crate) struct DefiniteSubmatrices<'a, S: Simd, F: KernelFloat>(Factorizer<'a, S, F::Lanes<S>>);

impl<'a, S: Simd, F: KernelFloat> DefiniteSubmatrices<'a, S, F> {
    pub(crate) fn new(simd: S, matrix: &'a FloatMatrix<F>) -> Self {
        Self(Factorizer::new(simd, matrix))
    }
}

impl<S: Simd, F: KernelFloat> FloatKernel<F> for DefiniteSubmatrices<'_, S, F> {
    fn run(&mut self, chunk: u64, _: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        let simd = self.0.simd;
        let plan = &self.0.matrix.plan;
        let mut subsets = plan.subsets_from(chunk);
        out.reset(plan.len(chunk));
        vectorized!(simd, {
            for slot in 0..plan.len(chunk).div_ceil(LANES) {
                let (minors, exponents) = self.0.next_minors(&mut subsets);
                minors.store(&mut out.slots_mut()[slot]);
                apply_to_slot(simd, &exponents, slot, out);
            }
        });
        Ok(())
    }
}

/// Double-doubles with a bound on each error. Gathering the entries costs about as much as this arithmetic.
pub(crate) struct GuardedSubmatrices<'a, S: Simd, F: KernelFloat>(Factorizer<'a, S, DoubleBalls<S, F>>);

impl<'a, S: Simd, F: KernelFloat> GuardedSubmatrices<'a, S, F> {
    pub(crate) fn new(simd: S, matrix: &'a FloatMatrix<F>) -> Self {
        Self(Factorizer::new(simd, matrix))
    }
}

impl<S: Simd, F: KernelFloat> FloatKernel<F> for GuardedSubmatrices<'_, S, F> {
    fn run(&mut self, chunk: u64, need: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        let simd = self.0.simd;
        let plan = &self.0.matrix.plan;
        let guard = Guard::new(self.0.matrix, need);
        let mut subsets = plan.subsets_from(chunk);
        out.reset(plan.len(chunk));
        vectorized!(simd, {
            let no_bound = Vector::splat(simd, 0.0);
            for slot in 0..plan.len(chunk).div_ceil(LANES) {
                let (minors, exponents) = self.0.next_minors(&mut subsets);
                guard.record(&minors.enclosures(), || no_bound, slot, out);
                apply_to_slot(simd, &exponents, slot, out);
            }
        });
        Ok(())
    }
}
