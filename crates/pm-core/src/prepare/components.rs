//! The irreducible components of a matrix: the strongly connected components of the graph with an
//! edge from i to j for each nonzero aᵢⱼ. Every principal minor is a product of minors within them.

use ndarray::{Array2, ArrayRef2};
use pm_types::{Float, Subset, Wide};

/// The components, smallest first, by Kosaraju's two depth-first searches in O(n²) operations.
pub(crate) fn irreducible_components(is_nonzero: &ArrayRef2<bool>) -> Vec<Subset> {
    let n = is_nonzero.nrows();
    let mut finished = Vec::with_capacity(n);
    let mut is_seen = vec![false; n];
    for start in 0..n {
        depth_first(is_nonzero, start, &mut is_seen, &mut finished);
    }
    is_seen.fill(false);
    let mut components: Vec<Subset> = Vec::new();
    for &start in finished.iter().rev() {
        let mut members = Vec::new();
        depth_first(&is_nonzero.t(), start, &mut is_seen, &mut members);
        if !members.is_empty() {
            components.push(members.into_iter().collect());
        }
    }
    components.sort_unstable_by_key(|component| (component.len(), component[0]));
    components
}

/// Appends the unseen vertices that can be reached from `start` to `finished`, in postorder.
fn depth_first(edges: &ArrayRef2<bool>, start: usize, is_seen: &mut [bool], finished: &mut Vec<usize>) {
    if std::mem::replace(&mut is_seen[start], true) {
        return;
    }
    // Each vertex on the path, with the neighbours that it has still to try.
    let mut path = vec![(start, 0..edges.nrows())];
    while let Some((vertex, untried)) = path.last_mut() {
        if let Some(next) = untried.find(|&next| !is_seen[next] && edges[[*vertex, next]]) {
            is_seen[next] = true;
            path.push((next, 0..edges.nrows()));
        } else {
            finished.push(*vertex);
            path.pop();
        }
    }
}

/// The matrix without the entries between components. No principal minor depends on them, but
/// pivoting would spread their rounding errors over the zeros of a triangular matrix.
pub(crate) fn decoupled<F: Float>(mut a: Array2<Wide<F>>) -> Array2<Wide<F>> {
    let mut component_of = vec![0; a.nrows()];
    for (number, component) in irreducible_components(&a.map(|entry| !entry.is_zero())).iter().enumerate() {
        component.iter().for_each(|&i| component_of[i] = number);
    }
    for ((i, j), entry) in a.indexed_iter_mut() {
        if component_of[i] != component_of[j] {
            *entry = Wide::default();
        }
    }
    a
}

#[test]
fn two_indices_share_a_component_exactly_if_each_reaches_the_other() {
    for pattern in 0..1_u32 << 16 {
        let edges = Array2::from_shape_fn((4, 4), |(i, j)| pattern >> (4 * i + j) & 1 == 1);
        let mut reaches = Array2::from_shape_fn((4, 4), |(i, j)| i == j || edges[[i, j]]);
        for (via, i, j) in ndarray::indices((4, 4, 4)) {
            reaches[[i, j]] |= reaches[[i, via]] && reaches[[via, j]];
        }
        let components = irreducible_components(&edges);
        for (i, j) in ndarray::indices((4, 4)) {
            let shared = components.iter().filter(|members| members.contains(&i) && members.contains(&j));
            assert_eq!(shared.count(), usize::from(reaches[[i, j]] && reaches[[j, i]]));
        }
    }
}
