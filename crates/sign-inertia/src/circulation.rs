//! Given a vector s of signs, constructs a symmetric matrix with a given pattern P that has s itself as a
//! null vector, or proves that there is none.
//!
//! Give each index in the support of s a row vertex and a column vertex. Let entry (i,j) be an arc from row
//! i to column j if sᵢ·pᵢⱼ·sⱼ is positive, and the reverse arc if it is negative. Magnitudes that make
//! every row and column sum to zero are then a positive circulation in this digraph. One exists if and only
//! if every arc lies on a cycle, and adding its transpose makes it symmetric.

use std::collections::BTreeMap;

use pm_types::Sign;

use crate::graph::Graph;

/// A sum of terms ±sᵢ·sⱼ, each given by its position (i,j) and its sign.
pub(crate) type Terms = Vec<([usize; 2], Sign)>;

/// The absolute values of entries on or above the diagonal. An entry that is not listed has magnitude 1.
pub(crate) type Magnitudes = BTreeMap<[usize; 2], i64>;

/// Builds the digraph of the module's description. Row i is vertex i, and column j is vertex n + j.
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

/// Finds the strong components that have only incoming or only outgoing arcs, and so admit no positive
/// circulation. For each, it returns the entries that cross its boundary.
fn cuts(graph: &Graph, arcs: &Graph, component: &[u32]) -> Vec<Terms> {
    let n = graph.n();
    // For each strong component, whether an arc leaves it and whether an arc enters it.
    let mut directions = vec![[false; 2]; component.len()];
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
    // If entries (i,j) and (j,i) cross in opposite directions, they cancel in every symmetric matrix.
    let without_opposites = |terms: Terms| {
        let crosses_back = |&([i, j], sign): &([usize; 2], Sign)| {
            terms.binary_search(&([j, i], sign * Sign::Negative)).is_ok()
        };
        terms.iter().copied().filter(|term| !crosses_back(term)).collect()
    };
    cuts.into_values().map(without_opposites).collect()
}

/// Finds a positive integer circulation in a digraph in which every arc lies on a cycle.
///
/// It starts with a flow of 1 on each arc. The surplus at each vertex is then sent to the root of its
/// strong component along one spanning tree, and each deficit is supplied from the root along another.
fn circulation(arcs: &Graph) -> Vec<i64> {
    let reversed = arcs.transposed();
    let mut flows = vec![1; arcs.len()];
    for (outward, tree, against) in [(true, arcs, &reversed), (false, &reversed, arcs)] {
        let excess =
            |vertex: usize| tree.cols(vertex).len().saturating_sub(against.cols(vertex).len()) as i64;
        let mut loads: Vec<i64> = (0..arcs.n()).map(excess).collect();
        let mut seen = vec![false; arcs.n()];
        let mut links = Vec::new();
        for root in 0..arcs.n() {
            if !seen[root] {
                tree.breadth_first(root, &mut seen, |child, parent| links.push((parent, child)));
            }
        }
        for (parent, child) in links.into_iter().rev() {
            let position = if outward { arcs.position(parent, child) } else { arcs.position(child, parent) };
            if let Some(position) = position {
                flows[position] += loads[child];
            }
            loads[parent] += loads[child];
        }
    }
    flows
}

/// Finds magnitudes that make `signs` a null vector, or else returns the cuts that make this impossible. In
/// each row, the terms pᵢⱼ·sⱼ must already be all zero or include both signs.
pub(crate) fn null_vector_magnitudes(graph: &Graph, signs: &[Sign]) -> Result<Magnitudes, Vec<Terms>> {
    let n = graph.n();
    let arcs = digraph(graph, signs);
    let cuts = cuts(graph, &arcs, &arcs.strong_components(|vertex| vertex));
    if !cuts.is_empty() {
        return Err(cuts);
    }
    let mut magnitudes = Magnitudes::new();
    for (([from, to], _), flow) in arcs.entries().zip(circulation(&arcs)) {
        let (i, j) = (from % n, to % n);
        *magnitudes.entry([i.min(j), i.max(j)]).or_default() += if i == j { 2 * flow } else { flow };
    }
    // A row outside the support sums to zero if the magnitude of each positive term is the number of
    // negative terms, and vice versa.
    for i in (0..n).filter(|&i| signs[i] == Sign::Zero) {
        let terms =
            graph.row(i).map(|(j, sign)| (j, sign * signs[j])).filter(|&(_, term)| term != Sign::Zero);
        let [plus, minus] = [Sign::Positive, Sign::Negative]
            .map(|side| terms.clone().filter(|&(_, term)| term == side).count() as i64);
        if plus != minus {
            for (j, term) in terms {
                magnitudes.insert([i.min(j), i.max(j)], if term == Sign::Positive { minus } else { plus });
            }
        }
    }
    Ok(magnitudes)
}
