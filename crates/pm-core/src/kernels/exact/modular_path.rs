//! The nodes above a chunk in the tree of minors modulo one prime.
//!
//! A node is a square matrix M, a factor and a set F of *flipped* indices, such that the minor on a set T of
//! undecided indices is the factor times det M[T △ F]. One child of a node is therefore a leading submatrix.
//! The other comes from a principal pivot transform (Tucker 1960) on a set Z that holds the decided index:
//! the minor of the transform on T is det M[T △ Z] / det M[Z].
//!
//! Z is a shortest cycle through that index in the graph of the nonzero entries, so it is the index alone
//! unless the diagonal entry is zero. Such a cycle is the only nonzero term of det M[Z]. If there is no
//! cycle, every minor that holds the index is zero.

use crate::simd::Modulus;

/// The divisions that an elimination has put off, because a modular inverse is expensive.
///
/// The true entries of a node are the stored ones divided by `divisor`, and the product of the true pivots
/// so far is `divisor`/`earlier`. Neither is ever zero.
#[derive(Clone, Copy)]
pub(super) struct Divisors<T> {
    pub(super) divisor: T,
    pub(super) earlier: T,
}

impl Divisors<f64> {
    pub(super) const NONE: Self = Self { divisor: 1.0, earlier: 1.0 };

    /// After a step that has multiplied the entries by the stored `pivot`.
    #[inline]
    pub(super) fn after(self, modulus: Modulus, pivot: f64) -> Self {
        Self {
            divisor: modulus.product(self.divisor, pivot),
            earlier: modulus.product(self.earlier, self.divisor),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// The order of the stored matrix, of which the node is a leading submatrix.
    pub(super) stride: usize,
    pub(super) divisors: Divisors<f64>,
    /// What the minors are multiplied by, apart from the pivots. It is zero if they all are.
    pub(super) factor: f64,
    pub(super) flipped: u64,
    /// The depth whose buffer holds the entries.
    stored_at: usize,
}

pub(super) struct ModularPath {
    modulus: Modulus,
    /// For each index, the factor of the minors that skip it.
    units: Vec<f64>,
    /// The entries by rows, and the node, at each depth down to the root of a chunk.
    storage: Vec<Vec<f64>>,
    nodes: Vec<Node>,
    chunk: Option<u64>,
    cycle: Vec<usize>,
}

impl ModularPath {
    /// The path through the `depths` highest indices of the matrix with these entries.
    pub(super) fn new(modulus: Modulus, entries: Vec<f64>, units: Vec<f64>, depths: usize) -> Self {
        let root =
            Node { stride: units.len(), divisors: Divisors::NONE, factor: 1.0, flipped: 0, stored_at: 0 };
        let mut storage = vec![Vec::new(); depths + 1];
        storage[0] = entries;
        Self { modulus, units, storage, nodes: vec![root; depths + 1], chunk: None, cycle: Vec::new() }
    }

    /// Moves to the root of a chunk, starting from the deepest node that it shares with the previous chunk.
    pub(super) fn seek(&mut self, chunk: u64) -> (&[f64], Node) {
        let depths = self.nodes.len() - 1;
        let changed =
            self.chunk.replace(chunk).map_or(depths, |last| (64 - (last ^ chunk).leading_zeros()) as usize);
        for depth in depths - changed..depths {
            self.nodes[depth + 1] = self.child(depth, chunk >> (depths - 1 - depth) & 1 == 1);
        }
        let node = self.nodes[depths];
        (&self.storage[node.stored_at], node)
    }

    fn child(&mut self, depth: usize, take: bool) -> Node {
        let modulus = self.modulus;
        let m = self.units.len() - depth;
        let mut node = self.nodes[depth];
        if !take {
            node.factor = modulus.product(node.factor, self.units[m - 1]);
        }
        if node.factor == 0.0 || take == (node.flipped >> (m - 1) & 1 == 1) {
            return node;
        }
        let (above, below) = self.storage.split_at_mut(depth + 1);
        let entries = &mut below[0];
        entries.clear();
        for row in above[node.stored_at].chunks_exact(node.stride).take(m) {
            entries.extend_from_slice(&row[..m]);
        }
        if !find_shortest_cycle(entries, m, &mut self.cycle) {
            return Node { factor: 0.0, ..node };
        }
        // The entries of the cycle move to the diagonal, where they form a triangular submatrix.
        for pair in self.cycle.windows(2) {
            (0..m).for_each(|i| entries.swap(i * m + pair[0], i * m + pair[1]));
            node.factor = -node.factor;
        }
        for &index in &self.cycle {
            let pivot = entries[index * m + index];
            exchange(modulus, entries, m, index, node.divisors.divisor);
            node.divisors = node.divisors.after(modulus, pivot);
            node.flipped ^= 1 << index;
        }
        for pair in self.cycle.windows(2).rev() {
            (0..m).for_each(|j| entries.swap(pair[0] * m + j, pair[1] * m + j));
        }
        Node { stride: m, stored_at: depth + 1, ..node }
    }
}

/// Finds a shortest cycle through the last of `m` indices by breadth-first search, and returns whether there
/// is one. The entry in the row of each member and the column of the next is not zero.
fn find_shortest_cycle(entries: &[f64], m: usize, cycle: &mut Vec<usize>) -> bool {
    let start = m - 1;
    let mut previous = [0_u8; u64::BITS as usize];
    let mut seen = 1_u64 << start;
    // The vector serves as the queue until the cycle is found.
    cycle.clear();
    cycle.push(start);
    let mut visited = 0;
    while let Some(&(mut index)) = cycle.get(visited) {
        let row = &entries[index * m..][..m];
        if row[start] != 0.0 {
            cycle.clear();
            while index != start {
                cycle.push(index);
                index = previous[index].into();
            }
            cycle.push(start);
            cycle.reverse();
            return true;
        }
        for (next, &entry) in row.iter().enumerate() {
            if entry != 0.0 && seen >> next & 1 == 0 {
                seen |= 1 << next;
                previous[next] = index as u8;
                cycle.push(next);
            }
        }
        visited += 1;
    }
    false
}

/// The principal pivot transform on one index. It multiplies the `divisor` of the entries by the pivot.
fn exchange(modulus: Modulus, entries: &mut [f64], m: usize, index: usize, divisor: f64) {
    let (above, rest) = entries.split_at_mut(index * m);
    let (pivot_row, below) = rest.split_at_mut(m);
    let pivot = pivot_row[index];
    for row in above.chunks_exact_mut(m).chain(below.chunks_exact_mut(m)) {
        let multiplier = row[index];
        for (entry, &source) in row.iter_mut().zip(&*pivot_row) {
            *entry = modulus.remainder(*entry * pivot - multiplier * source);
        }
        row[index] = modulus.product(multiplier, divisor);
    }
    pivot_row[index] = -divisor;
    pivot_row.iter_mut().for_each(|entry| *entry = modulus.product(*entry, -divisor));
}
