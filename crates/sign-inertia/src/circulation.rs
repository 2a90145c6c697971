//! From the signs s of a vector to a symmetric matrix that has s itself as a null vector.
//!
//! Where s is not zero, give each index a row vertex and a column vertex, and let entry (i,j) be
//! an arc from row i to column j if sᵢ·pᵢⱼ·sⱼ is positive, and back if it is negative. Sizes that
//! cancel in every row and column are a positive circulation. That exists exactly when each arc
//! lies on a cycle, and added to its transpose it is symmetric.

use std::collections::BTreeMap;

use pm_types::Sign;

use crate::graph::Graph;

/// Places with the signs that their terms count with.
pub(crate) type Terms = Vec<([usize; 2], Sign)>;

/// The size of each entry on or above the diagonal that is not 1.
pub(crate) type Sizes = BTreeMap<[usize; 2], i64>;

/// Row i is vertex i, and column j is vertex n + j.
fn digraph(graph: &Graph, signs: &[Sign]) -> Graph {
    let n = graph.n();
    let arcs_from = |vertex: usize| {
        let (i, wanted, shift) =
            if vertex < n { (vertex, Sign::Positive, n) } else { (vertex - n, Sign::Negative, 0) };
        graph
            .row(i)
            .filter(move |&(j, sign)| signs[i] * sign * signs[j] == wanted)
            .map(move |(j, _)| ([vertex, j + shift], wanted))
    };
    Graph::new(2 * n, (0..2 * n).flat_map(arcs_from))
}

/// For each strong component with arcs only in or only out, the entries that could balance it.
fn cuts(graph: &Graph, arcs: &Graph, component: &[u32]) -> Vec<Terms> {
    let (n, mut directions) = (graph.n(), vec![[false; 2]; component.len()]);
    for ([from, to], _) in arcs.entries().filter(|&([from, to], _)| component[from] != component[to]) {
        directions[component[from] as usize][0] = true;
        directions[component[to] as usize][1] = true;
    }
    let mut cuts: BTreeMap<u32, Terms> = BTreeMap::new();
    for ([i, j], sign) in graph.entries().filter(|&([i, j], _)| component[i] != component[n + j]) {
        for (number, sign) in [(component[i], sign), (component[n + j], sign * Sign::Negative)] {
            if directions[number as usize][0] != directions[number as usize][1] {
                cuts.entry(number).or_default().push(([i, j], sign));
            }
        }
    }
    // An entry whose mirror image crosses the other way cancels against it in any symmetric matrix.
    let without_opposites = |terms: Terms| {
        let crosses_back = |&([i, j], sign): &([usize; 2], Sign)| {
            terms.binary_search(&([j, i], sign * Sign::Negative)).is_ok()
        };
        terms.iter().copied().filter(|term| !crosses_back(term)).collect()
    };
    cuts.into_values().map(without_opposites).collect()
}

/// One unit on each arc. What that leaves over at a vertex goes to its component's
/// root along one tree, and what is lacking comes from there along another.
fn circulation(arcs: &Graph) -> Vec<i64> {
    let (reversed, mut flows) = (arcs.transposed(), vec![1; arcs.len()]);
    for (outward, tree, against) in [(true, arcs, &reversed), (false, &reversed, arcs)] {
        let excess =
            |vertex: usize| tree.cols(vertex).len().saturating_sub(against.cols(vertex).len()) as i64;
        let mut loads: Vec<i64> = (0..arcs.n()).map(excess).collect();
        let (mut seen, mut links) = (vec![false; arcs.n()], Vec::new());
        for root in 0..arcs.n() {
            if !seen[root] {
                tree.reach(root, &mut seen, |child, parent| links.push((parent, child)));
            }
        }
        for (parent, child) in links.into_iter().rev() {
            let place = if outward { arcs.place(parent, child) } else { arcs.place(child, parent) };
            place.into_iter().for_each(|place| flows[place] += loads[child]);
            loads[parent] += loads[child];
        }
    }
    flows
}

/// Sizes that make `signs`, which balance each row, a null vector; or else the cuts that forbid it.
pub(crate) fn null_sizes(graph: &Graph, signs: &[Sign]) -> Result<Sizes, Vec<Terms>> {
    let (n, arcs) = (graph.n(), digraph(graph, signs));
    let cuts = cuts(graph, &arcs, &arcs.strong_components(|vertex| vertex));
    if !cuts.is_empty() {
        return Err(cuts);
    }
    let mut sizes = Sizes::new();
    for (([from, to], _), flow) in arcs.entries().zip(circulation(&arcs)) {
        let (i, j) = (from % n, to % n);
        *sizes.entry([i.min(j), i.max(j)]).or_default() += if i == j { 2 * flow } else { flow };
    }
    // In a row outside the support, each sign takes the count of the other as its size.
    for i in (0..n).filter(|&i| signs[i] == Sign::Zero) {
        let terms =
            graph.row(i).map(|(j, sign)| (j, sign * signs[j])).filter(|&(_, term)| term != Sign::Zero);
        let [plus, minus] = [Sign::Positive, Sign::Negative]
            .map(|side| terms.clone().filter(|&(_, term)| term == side).count() as i64);
        sizes.extend(
            terms
                .filter(|_| plus != minus)
                .map(|(j, term)| ([i.min(j), i.max(j)], if term == Sign::Positive { minus } else { plus })),
        );
    }
    Ok(sizes)
}
