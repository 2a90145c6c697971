//! The tree of minors modulo one prime, with a pivot row for each lane.
//!
//! A modular inverse is expensive, so the elimination never divides. Each node carries a denominator
//! instead, and a chunk inverts all its denominators at once.

use ndarray::ArrayRef2;
use pm_exact::IntegerRows;

use crate::buffer::{mapped, repeated};
use crate::enumeration::plan::{CHUNK_LEVELS, Plan};
use crate::kernels::path::{Path, TreeRule};
use crate::kernels::pivot;
use crate::kernels::pivot::{after_swap, find_pivot, in_pivot_row, node_len, split_node};
use crate::simd::{Mask, Modulus, Simd, Vector, vectorized};

/// The number of slots below a node with three undecided indices, which share one denominator.
const LEAF: usize = 8;

/// Eliminates without dividing, and returns the child's denominator.
#[inline(always)]
fn eliminate<S: Simd>(
    modulus: Modulus,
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
            *target = modulus.cross(after_swap(source, swaps, i), above, after_swap(column, swaps, i), pivot);
        }
    }
    // A zero column leaves a zero child, whose denominator only has to be invertible.
    let factor =
        modulus.power(pivot.simd_eq(0.0).select(Vector::splat(pivot.simd(), 1.0), pivot), m as u64 - 2);
    modulus.times(denominator, swapped.select(-factor, factor))
}

struct Elimination<S: Simd> {
    modulus: Modulus,
    swaps: Vec<Mask<S>>,
}

impl<S: Simd> TreeRule<Vector<S>> for Elimination<S> {
    type Carry = Vector<S>;
    const SKIPPING_KEEPS_PREFIX: bool = false;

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
        eliminate(self.modulus, split_node(parent, m, take), carry, child, &mut self.swaps)
    }
}

pub(crate) struct ModularTree<S: Simd> {
    modulus: Modulus,
    path: Path<Vector<S>, Elimination<S>>,
}

impl<S: Simd> ModularTree<S> {
    /// The tree of the transpose, whose columns are the rows that were cleared of their denominators.
    pub(crate) fn new(simd: S, modulus: Modulus, rows: &IntegerRows, plan: &Plan) -> Self {
        let residue = |value| modulus.prime.residue(value);
        let units = Vec::from_iter(rows.denominators.iter().map(residue));
        Self::of_residues(simd, modulus, &mapped(&rows.numerators, residue), &units, plan)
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
        let rule = Elimination { modulus, swaps: repeated(&Mask::none(simd), plan.n) };
        Self { modulus, path: vectorized!(simd, Path::new(rule, plan, root, Vector::splat(simd, 1.0))) }
    }

    /// Scratch space for [`run`](Self::run), which any number of trees can share.
    pub(crate) fn work(simd: S) -> Vec<Vector<S>> {
        repeated(
            &Vector::splat(simd, 0.0),
            (0..CHUNK_LEVELS).map(node_len).sum::<usize>() + (2 << CHUNK_LEVELS) / LEAF,
        )
    }

    /// Fills `out`, whose length is a power of two, with the residues of a chunk.
    pub(crate) fn run(&mut self, chunk: u64, work: &mut [Vector<S>], out: &mut [Vector<S>]) {
        vectorized!(work[0].simd(), self.compute(chunk, work, out));
    }

    #[inline(always)]
    fn compute(&mut self, chunk: u64, work: &mut [Vector<S>], out: &mut [Vector<S>]) {
        let modulus = self.modulus;
        let leaves = out.len() / LEAF;
        let (root, denominator) = self.path.seek(chunk);
        let (denominators, work) = work.split_at_mut(leaves);
        subtree(modulus, out.len().ilog2() as usize, root, denominator, work, denominators, out);

        // Montgomery's trick: one inverse, by Fermat's little theorem, serves all leaves.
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

/// The 2^m slots of numerators below a node, and a denominator for each leaf.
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
            let mut swaps = [Mask::none(simd); CHUNK_LEVELS];
            // Constant sizes let the busiest levels unroll.
            let denominator = match m {
                4 => eliminate(modulus, split_node(node, 4, half == 1), denominator, child, &mut swaps),
                5 if !S::IS_BASELINE => {
                    eliminate(modulus, split_node(node, 5, half == 1), denominator, child, &mut swaps)
                }
                6 if !S::IS_BASELINE => {
                    eliminate(modulus, split_node(node, 6, half == 1), denominator, child, &mut swaps)
                }
                _ => eliminate(modulus, split_node(node, m, half == 1), denominator, child, &mut swaps),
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
