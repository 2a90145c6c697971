//! The tree of minors modulo one prime, by Schur complements.
//!
//! Within a chunk, a zero pivot is replaced by 1, as in MAT2PM. A determinant is linear in each diagonal
//! entry, so this adds to each minor that takes the index the minor that skips it, which is subtracted
//! afterwards. Modulo a prime that correction is exact. The last three levels need no pivot.
//!
//! The elimination never divides. Each node carries [`Divisors`], and a chunk inverts them all at once.

use ndarray::ArrayRef2;
use pm_exact::IntegerRows;

use super::modular_path::{Divisors, ModularPath};
use crate::buffer::{mapped, repeated};
use crate::enumeration::plan::{CHUNK_LEVELS, Plan};
use crate::simd::{LANE_BITS, LANES, Modulus, Simd, Vector, vectorized};

/// The levels of a *leaf*, whose minors come from formulas, and its number of slots.
const LEAF_LEVELS: usize = 3;
const LEAF: usize = 1 << LEAF_LEVELS;

/// A matrix for each lane, by rows. It may be a leading submatrix of the one that is stored.
#[derive(Clone, Copy)]
struct Node<'a, S: Simd> {
    entries: &'a [Vector<S>],
    stride: usize,
    divisors: Divisors<Vector<S>>,
}

/// A pivot that was replaced in some lanes.
struct PseudoPivot<S: Simd> {
    /// The first slot of the minors that take its index, before any index is flipped.
    slot: usize,
    level: usize,
    /// −1 in those lanes, and 0 in the others.
    weights: Vector<S>,
}

pub(crate) struct ModularTree<S: Simd> {
    modulus: Modulus,
    path: ModularPath,
    /// The products of the units of the skipped indices, for each lane and for each slot. `None` if all are 1.
    unit_products: Option<([f64; LANES], Vec<f64>)>,
    pseudo_pivots: Vec<PseudoPivot<S>>,
}

impl<S: Simd> ModularTree<S> {
    /// The tree whose minors are those of the numerators, times the denominators of the skipped rows.
    pub(crate) fn new(simd: S, modulus: Modulus, rows: &IntegerRows, plan: &Plan) -> Self {
        let residue = |value| modulus.prime.residue(value);
        let units = Vec::from_iter(rows.denominators.iter().map(residue));
        Self::of_residues(simd, modulus, &mapped(&rows.numerators, residue), &units, plan)
    }

    /// The same from residues: those of the rows, and those of their denominators.
    pub(crate) fn of_residues(
        _: S,
        modulus: Modulus,
        rows: &ArrayRef2<u64>,
        units: &[u64],
        plan: &Plan,
    ) -> Self {
        let entries = rows.iter().map(|&entry| modulus.balanced(entry)).collect();
        let units = Vec::from_iter(units.iter().map(|&unit| modulus.balanced(unit)));
        let unit_products = units[..plan.bits].iter().any(|&unit| unit != 1.0).then(|| {
            let of_lanes = skipped_products(modulus, &units[..LANE_BITS]);
            (
                std::array::from_fn(|lane| of_lanes[lane]),
                skipped_products(modulus, &units[LANE_BITS..plan.bits]),
            )
        });
        let path = ModularPath::new(modulus, entries, units, plan.n - plan.bits);
        Self { modulus, path, unit_products, pseudo_pivots: Vec::new() }
    }

    /// Scratch space for [`run`](Self::run), which any number of trees can share.
    pub(crate) fn work(simd: S) -> Vec<Vector<S>> {
        let nodes: usize = (LEAF_LEVELS..=CHUNK_LEVELS + LANE_BITS).map(|m| m * m).sum();
        repeated(&Vector::splat(simd, 0.0), nodes + (2 << CHUNK_LEVELS) / LEAF)
    }

    /// Fills `out`, whose length is a power of two, with the residues of a chunk.
    pub(crate) fn run(&mut self, chunk: u64, work: &mut [Vector<S>], out: &mut [Vector<S>]) {
        vectorized!(work[0].simd(), self.compute(chunk, work, out));
    }

    #[inline(always)]
    fn compute(&mut self, chunk: u64, work: &mut [Vector<S>], out: &mut [Vector<S>]) {
        let simd = work[0].simd();
        let modulus = self.modulus;
        let zero = Vector::splat(simd, 0.0);
        let (entries, top) = self.path.seek(chunk);
        if top.factor == 0.0 {
            return out.fill(zero);
        }
        let levels = out.len().ilog2() as usize;
        let bits = levels + LANE_BITS;
        let (denominators, work) = work.split_at_mut(2 * out.len() / LEAF);

        // A node decides its last index, so those of the lanes are moved to the end.
        let (root, mut work) = work.split_at_mut(bits * bits);
        for (row, i) in root.chunks_exact_mut(bits).zip((LANE_BITS..bits).chain(0..LANE_BITS)) {
            let (low, high) = entries[i * top.stride..][..bits].split_at(LANE_BITS);
            for (target, &entry) in row.iter_mut().zip(high) {
                *target = Vector::splat(simd, entry);
            }
            for (target, &entry) in row[levels..].iter_mut().zip(low) {
                *target = Vector::splat(simd, entry);
            }
        }
        let divisors = Divisors {
            divisor: Vector::splat(simd, top.divisors.divisor),
            earlier: Vector::splat(simd, top.divisors.earlier),
        };
        let mut node = Node { entries: root, stride: bits, divisors };
        let mut lane_weights = [zero; LANE_BITS];
        for index in (0..LANE_BITS).rev() {
            let m = levels + index;
            let takes = std::array::from_fn(|lane| ((lane as u64 ^ top.flipped) >> index & 1) as f64);
            let child;
            (child, work) = work.split_at_mut(m * m);
            (node, lane_weights[index]) =
                complement(modulus, node, m, Some(Vector::from_array(simd, &takes)), child);
        }

        self.pseudo_pivots.clear();
        let mut leaves = Leaves {
            modulus,
            flipped: (top.flipped >> LANE_BITS) as usize % out.len(),
            product: Vector::splat(simd, 1.0),
            denominators: denominators.as_chunks_mut().0,
            pseudo_pivots: &mut self.pseudo_pivots,
            out,
        };
        leaves.subtree(node, levels, 0, work);
        leaves.divide(top.factor);
        leaves.correct(lane_weights);
        if let Some((of_lanes, of_slots)) = &self.unit_products {
            let of_lanes = Vector::from_array(simd, of_lanes);
            for (minors, &of_slot) in out.iter_mut().zip(of_slots) {
                *minors = modulus.times(modulus.reduce(*minors * of_slot), of_lanes);
            }
        }
    }
}

/// For each subset in binary order, the product of the units of the indices outside it.
fn skipped_products(modulus: Modulus, units: &[f64]) -> Vec<f64> {
    let mut products = vec![1.0];
    for &unit in units {
        let half = products.len();
        products.extend_from_within(..);
        products[..half].iter_mut().for_each(|product| *product = modulus.product(*product, unit));
    }
    products
}

/// The Schur complement of the index `m` on the indices below it, and the weights of its pseudo-pivots.
/// If `takes` is given, the lanes in which it is 0 and not 1 skip the index.
#[inline(always)]
fn complement<'a, S: Simd>(
    modulus: Modulus,
    Node { entries, stride, divisors }: Node<'_, S>,
    m: usize,
    takes: Option<Vector<S>>,
    child: &'a mut [Vector<S>],
) -> (Node<'a, S>, Vector<S>) {
    let zero = Vector::splat(divisors.divisor.simd(), 0.0);
    let pivot_row = &entries[m * stride..][..=m];
    // A lane skips the index by a true pivot of 1 and a column of zeros.
    let (diagonal, weight) = match takes {
        Some(takes) => (pivot_row[m] * takes, -takes),
        None => (pivot_row[m], zero - 1.0),
    };
    let is_zero = diagonal.simd_eq(0.0);
    let pivot = is_zero.select(divisors.divisor, diagonal);
    for i in 0..m {
        let row = &entries[i * stride..][..=m];
        let multiplier = match takes {
            Some(takes) => row[m] * takes,
            None => row[m],
        };
        for (j, target) in child[i * m..][..m].iter_mut().enumerate() {
            *target = modulus.cross(row[j], multiplier, pivot_row[j], pivot);
        }
    }
    let divisors = Divisors {
        divisor: modulus.times(divisors.divisor, pivot),
        earlier: modulus.times(divisors.earlier, divisors.divisor),
    };
    (Node { entries: child, stride: m, divisors }, is_zero.select(weight, zero))
}

/// The minors of a chunk on their way from numerators to residues.
struct Leaves<'a, S: Simd> {
    modulus: Modulus,
    /// The minors of a slot go to its number with these bits flipped.
    flipped: usize,
    /// The product of the denominators so far.
    product: Vector<S>,
    /// For each leaf, its denominator and the product of those before it.
    denominators: &'a mut [[Vector<S>; 2]],
    /// Each comes after those below it in the tree.
    pseudo_pivots: &'a mut Vec<PseudoPivot<S>>,
    out: &'a mut [Vector<S>],
}

impl<S: Simd> Leaves<'_, S> {
    /// Computes the numerators of the 2^`levels` slots from `slot` on.
    fn subtree(&mut self, node: Node<'_, S>, levels: usize, slot: usize, work: &mut [Vector<S>]) {
        vectorized!(work[0].simd(), {
            self.leaf(node, slot);
            for level in LEAF_LEVELS..levels {
                let (child, work) = work.split_at_mut(level * level);
                let slot = slot + (1 << level);
                // A constant size lets the busiest level unroll.
                let weights = if level == LEAF_LEVELS {
                    let (child, weights) = complement(self.modulus, node, LEAF_LEVELS, None, child);
                    self.leaf(child, slot);
                    weights
                } else {
                    let (child, weights) = complement(self.modulus, node, level, None, child);
                    self.subtree(child, level, slot, work);
                    weights
                };
                if weights.simd_lt(0.0).bits() != 0 {
                    self.pseudo_pivots.push(PseudoPivot { slot, level, weights });
                }
            }
        });
    }

    /// Stores the minors of the leading 3×3 submatrix, with its divisor in the place of the empty one.
    #[inline(always)]
    fn leaf(&mut self, Node { entries, stride, divisors }: Node<'_, S>, slot: usize) {
        let modulus = self.modulus;
        let (u, v, w) = (&entries[..3], &entries[stride..][..3], &entries[2 * stride..][..3]);
        let Divisors { divisor, earlier } = divisors;
        let denominator = modulus.times(modulus.times(divisor, divisor), earlier);
        self.denominators[slot / LEAF] = [denominator, self.product];
        self.product = modulus.times(self.product, denominator);

        let out = &mut self.out.as_chunks_mut::<LEAF>().0[(slot ^ self.flipped) / LEAF];
        let flipped = self.flipped % LEAF;
        let normal = [
            modulus.cross(v[1], v[2], w[1], w[2]),
            modulus.cross(v[2], v[0], w[2], w[0]),
            modulus.cross(v[0], v[1], w[0], w[1]),
        ];
        out[flipped] = divisor;
        out[flipped ^ 0b001] = u[0];
        out[flipped ^ 0b010] = v[1];
        out[flipped ^ 0b100] = w[2];
        out[flipped ^ 0b011] = modulus.cross(u[0], u[1], v[0], v[1]);
        out[flipped ^ 0b101] = modulus.cross(u[0], u[2], w[0], w[2]);
        out[flipped ^ 0b110] = normal[0];
        out[flipped ^ 0b111] =
            modulus.reduce(u[0].mul_add(normal[0], u[1].mul_add(normal[1], u[2] * normal[2])));
    }

    /// Divides by the denominators and multiplies by `factor`. By Montgomery's trick, one inverse serves all.
    #[inline(always)]
    fn divide(&mut self, factor: f64) {
        let modulus = self.modulus;
        let flipped = self.flipped % LEAF;
        let mut inverse = modulus.reduce(modulus.inverses(self.product) * factor);
        for (leaf, &[denominator, before]) in self.denominators.iter().enumerate().rev() {
            let out = &mut self.out.as_chunks_mut::<LEAF>().0[leaf ^ (self.flipped / LEAF)];
            let divisor = out[flipped];
            let of_triple = modulus.times(inverse, before);
            let of_pairs = modulus.times(of_triple, divisor);
            let of_singles = modulus.times(of_pairs, divisor);
            inverse = modulus.times(inverse, denominator);
            let factors =
                [of_singles, of_singles, of_singles, of_pairs, of_singles, of_pairs, of_pairs, of_triple];
            for (subset, &factor) in factors.iter().enumerate() {
                out[flipped ^ subset] = modulus.times(out[flipped ^ subset], factor);
            }
        }
    }

    /// Undoes the pseudo-pivots, deepest first. Each level at most doubles a value, so one reduction suffices.
    #[inline(always)]
    fn correct(&mut self, lane_weights: [Vector<S>; LANE_BITS]) {
        for &PseudoPivot { slot, level, weights } in self.pseudo_pivots.iter() {
            let taking = (slot ^ self.flipped) >> level << level;
            for slot in taking..taking + (1 << level) {
                self.out[slot] = self.out[slot ^ (1 << level)].mul_add(weights, self.out[slot]);
            }
        }
        let [first, second, third] = lane_weights;
        if (first + second + third).simd_lt(0.0).bits() != 0 {
            for minors in self.out.iter_mut() {
                let values = minors.exchanged::<1>().mul_add(first, *minors);
                let values = values.exchanged::<2>().mul_add(second, values);
                *minors = self.modulus.reduce(values.exchanged::<4>().mul_add(third, values));
            }
        } else if !self.pseudo_pivots.is_empty() {
            for minors in self.out.iter_mut() {
                *minors = self.modulus.reduce(*minors);
            }
        }
    }
}
