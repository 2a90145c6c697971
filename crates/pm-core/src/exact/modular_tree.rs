//! The pivoted tree modulo one prime, in the lanes of float vectors.
//!
//! Residues lie between about −p/2 and p/2, with p below 2²⁶, so that floats hold
//! sums of up to seven products exactly. The tree never divides: each node carries
//! a denominator, and a block inverts all of its own at once.

use fearless_simd::Simd;
use ndarray::ArrayRef2;
use pm_exact::IntegerRows;
use pm_exact::modular::Prime;

use crate::instructions::vectorized;
use crate::path::{Descent, Path};
use crate::pivot::{self, after_swap, find_pivot, in_pivot_row, node_len, split_node};
use crate::plan::{BLOCK_LEVELS, Plan};
use crate::vector::{Mask, Vector};

pub(crate) const PRIME_LIMIT: u64 = 1 << 26;

/// Minors below one denominator.
const LEAF: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Modulus {
    pub(crate) prime: Prime,
    value: f64,
    reciprocal: f64,
}

impl Modulus {
    pub(crate) fn new(prime: Prime) -> Self {
        Self { prime, value: prime.get() as f64, reciprocal: (prime.get() as f64).recip() }
    }

    pub(crate) fn balanced(self, residue: u64) -> f64 {
        if 2 * residue > self.prime.get() { residue as f64 - self.value } else { residue as f64 }
    }

    #[inline(always)]
    pub(crate) fn reduce<S: Simd>(self, whole: Vector<S>) -> Vector<S> {
        // Adding and subtracting 1.5·2⁵² rounds to the nearest integer.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        (whole.mul_add(self.reciprocal, ROUNDER) - ROUNDER).mul_add(-self.value, whole)
    }

    #[inline(always)]
    fn times<S: Simd>(self, left: Vector<S>, right: Vector<S>) -> Vector<S> {
        self.reduce(left * right)
    }

    /// a·d − b·c.
    #[inline(always)]
    fn cross<S: Simd>(self, a: Vector<S>, b: Vector<S>, c: Vector<S>, d: Vector<S>) -> Vector<S> {
        self.reduce(a.mul_sub(d, b * c))
    }

    #[inline(always)]
    fn power<S: Simd>(self, base: Vector<S>, exponent: u64) -> Vector<S> {
        let mut power = base;
        for bit in (0..exponent.ilog2()).rev() {
            power = self.times(power, power);
            if exponent >> bit & 1 == 1 {
                power = self.times(power, base);
            }
        }
        power
    }

    /// Eliminates without dividing, and returns the child's denominator.
    #[inline(always)]
    fn eliminate<S: Simd>(
        self,
        (rest, column): (&[Vector<S>], &[Vector<S>]),
        denominator: Vector<S>,
        child: &mut [Vector<S>],
        swaps: &mut [Mask<S>],
    ) -> Vector<S> {
        let m = column.len();
        let swaps = &mut swaps[..m - 1];
        let (pivot, swapped) = find_pivot(column, swaps);
        for j in 0..rest.len() / m {
            let (source, target) = (&rest[j * m..][..m], &mut child[j * (m - 1)..][..m - 1]);
            let above = in_pivot_row(source, swaps);
            for (i, target) in target.iter_mut().enumerate() {
                *target =
                    self.cross(after_swap(source, swaps, i), above, after_swap(column, swaps, i), pivot);
            }
        }
        // A zero column leaves a zero child, whose denominator only has to be invertible.
        let factor =
            self.power(pivot.simd_eq(0.0).select(Vector::splat(pivot.simd(), 1.0), pivot), m as u64 - 2);
        self.times(denominator, swapped.select(-factor, factor))
    }
}

struct Elimination<S: Simd> {
    modulus: Modulus,
    swaps: Vec<Mask<S>>,
}

impl<S: Simd> Descent<Vector<S>> for Elimination<S> {
    type Carry = Vector<S>;
    const SKIPS_FOR_FREE: bool = false;

    fn len(m: usize) -> usize {
        node_len(m)
    }

    #[inline(always)]
    fn descend(
        &mut self,
        parent: &[Vector<S>],
        m: usize,
        take: bool,
        carry: Vector<S>,
        child: &mut [Vector<S>],
    ) -> Vector<S> {
        self.modulus.eliminate(split_node(parent, m, take), carry, child, &mut self.swaps)
    }
}

pub(crate) struct ModularTree<S: Simd> {
    modulus: Modulus,
    path: Path<Vector<S>, Elimination<S>>,
}

impl<S: Simd> ModularTree<S> {
    /// The tree of the transpose, whose columns are the rows that were made whole.
    pub(crate) fn new(simd: S, modulus: Modulus, rows: &IntegerRows, plan: &Plan) -> Self {
        let residue = |value| modulus.prime.residue(value);
        let units = Vec::from_iter(rows.denominators.iter().map(residue));
        Self::of_residues(simd, modulus, &rows.numerators.map(residue), &units, plan)
    }

    /// The same from residues: those of the rows, and those of their denominators.
    pub(crate) fn of_residues(
        simd: S,
        modulus: Modulus,
        rows: &ArrayRef2<u64>,
        units: &[u64],
        plan: &Plan,
    ) -> Self {
        let root = pivot::root(plan.n, |i, j| modulus.balanced(rows[[j, i]]), |j| modulus.balanced(units[j]));
        let root = root.into_iter().map(|lanes| Vector::from_array(simd, &lanes)).collect();
        let rule = Elimination { modulus, swaps: vec![Mask::none(simd); plan.n] };
        Self { modulus, path: vectorized!(simd, Path::new(rule, plan, root, Vector::splat(simd, 1.0))) }
    }

    /// Scratch space that any number of trees can share.
    pub(crate) fn work(simd: S) -> Vec<Vector<S>> {
        vec![
            Vector::splat(simd, 0.0);
            (0..BLOCK_LEVELS).map(node_len).sum::<usize>() + (2 << BLOCK_LEVELS) / LEAF
        ]
    }

    /// Fills `out`, whose length is a power of two, with the residues of a block.
    pub(crate) fn run(&mut self, block: u64, work: &mut [Vector<S>], out: &mut [Vector<S>]) {
        vectorized!(work[0].simd(), self.compute(block, work, out));
    }

    #[inline(always)]
    fn compute(&mut self, block: u64, work: &mut [Vector<S>], out: &mut [Vector<S>]) {
        let (modulus, leaves) = (self.modulus, out.len() / LEAF);
        let (root, denominator) = self.path.seek(block);
        let (denominators, work) = work.split_at_mut(leaves);
        subtree(modulus, out.len().ilog2() as usize, root, denominator, work, denominators, out);

        // Montgomery's trick: one inverse, by Fermat's theorem, serves all leaves.
        let mut product = Vector::splat(denominator.simd(), 1.0);
        for (before, &denominator) in work.iter_mut().zip(&*denominators) {
            (*before, product) = (product, modulus.times(product, denominator));
        }
        let mut inverse = modulus.power(product, modulus.prime.get() - 2);
        for (leaf, minors) in out.chunks_exact_mut(LEAF).enumerate().rev() {
            let factor = modulus.times(inverse, work[leaf]);
            inverse = modulus.times(inverse, denominators[leaf]);
            for minor in minors {
                *minor = modulus.times(*minor, factor);
            }
        }
    }
}

/// The 2^m vectors of numerators below a node, and a denominator for each leaf.
fn subtree<S: Simd>(
    modulus: Modulus,
    m: usize,
    node: &[Vector<S>],
    denominator: Vector<S>,
    work: &mut [Vector<S>],
    denominators: &mut [Vector<S>],
    out: &mut [Vector<S>],
) {
    let simd = denominator.simd();
    vectorized!(simd, {
        let (child, work) = work.split_at_mut(node_len(m - 1));
        let halves =
            out.chunks_exact_mut(out.len() / 2).zip(denominators.chunks_exact_mut(denominators.len() / 2));
        for (half, (out, denominators)) in halves.enumerate() {
            let mut swaps = [Mask::none(simd); BLOCK_LEVELS];
            // Constant sizes let the busiest levels unroll.
            let denominator = match m {
                4 => modulus.eliminate(split_node(node, 4, half == 1), denominator, child, &mut swaps),
                5 => modulus.eliminate(split_node(node, 5, half == 1), denominator, child, &mut swaps),
                6 => modulus.eliminate(split_node(node, 6, half == 1), denominator, child, &mut swaps),
                _ => modulus.eliminate(split_node(node, m, half == 1), denominator, child, &mut swaps),
            };
            if m == 4 {
                denominators[0] = denominator;
                leaf(modulus, child, out);
            } else {
                subtree(modulus, m - 1, child, denominator, work, denominators, out);
            }
        }
    });
}

/// Eight 3×3 determinants as triple products.
#[inline(always)]
fn leaf<S: Simd>(modulus: Modulus, node: &[Vector<S>], out: &mut [Vector<S>]) {
    let columns: &[[Vector<S>; 3]] = node[..node_len(3)].as_chunks().0;
    for (choice, out) in out[..LEAF].chunks_exact_mut(2).enumerate() {
        let (v, w) = (&columns[2 + choice % 2], &columns[4 + choice / 2]);
        let normal = [
            modulus.cross(v[1], v[2], w[1], w[2]),
            modulus.cross(v[2], v[0], w[2], w[0]),
            modulus.cross(v[0], v[1], w[0], w[1]),
        ];
        for (minor, u) in out.iter_mut().zip(columns) {
            *minor = modulus.reduce(u[0].mul_add(normal[0], u[1].mul_add(normal[1], u[2] * normal[2])));
        }
    }
}
