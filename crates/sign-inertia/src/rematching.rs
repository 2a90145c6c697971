//! Fast randomised ways to find a second perfect matching, whose term or inertia may differ from that of
//! the first.

use pm_types::Sign;
use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use crate::graph::Graph;
use crate::matching::Matching;

/// Returns the matching in which each row of `cycle` takes the column of the next row.
pub(crate) fn exchanged(matching: &Matching, cycle: &[usize]) -> Matching {
    let mut other = matching.clone();
    for (&row, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        other.set(row, matching.col_of[next] as usize);
    }
    other
}

/// Looks for a cycle of rows along which exchanging the columns reverses the sign of a perfect matching's
/// term in the determinant. It tests the cycles that close on the path of one random depth-first search, so
/// it takes O(m) steps and can miss such a cycle.
pub(crate) fn sign_reversing_cycle(
    graph: &Graph,
    matching: &Matching,
    rng: &mut ChaCha8Rng,
) -> Option<Vec<usize>> {
    let n = graph.n();
    // Each step multiplies the term by −1 and by the signs of the entries that enter and leave the
    // matching. Closing the cycle contributes one more factor −1.
    let leaving: Vec<Sign> =
        (0..n).map(|i| graph.sign(i, matching.col_of[i] as usize) * Sign::Negative).collect();
    // For each row on the search path, the product of the steps that lead to it, and zero for other rows.
    let mut on_path = vec![Sign::Zero; n];
    let mut seen = vec![false; n];
    let mut path = Vec::new();
    let first = rng.random_range(0..n.max(1));
    for root in (first..n).chain(0..first) {
        let mut entering = (!seen[root]).then_some((root, Sign::Positive));
        loop {
            if let Some((i, sign)) = entering.take() {
                seen[i] = true;
                on_path[i] = sign;
                path.push((i, rng.random_range(0..graph.cols(i).len()), graph.cols(i).len()));
            }
            let Some(&mut (i, offset, ref mut untried)) = path.last_mut() else { break };
            if *untried == 0 {
                on_path[i] = Sign::Zero;
                path.pop();
                continue;
            }
            *untried -= 1;
            let j = graph.cols(i)[(offset + *untried) % graph.cols(i).len()] as usize;
            let next = matching.row_of[j] as usize;
            let sign = on_path[i] * leaving[i] * graph.sign(i, j);
            if on_path[next] == sign {
                return Some(path.iter().map(|&(row, ..)| row).skip_while(|&row| row != next).collect());
            }
            entering = (!seen[next]).then_some((next, sign));
        }
    }
    None
}

/// Draws a perfect matching of a symmetric pattern. It takes the diagonal entries of sign `favoured`, adds
/// symmetric pairs in random order, and completes the result by augmenting paths.
pub(crate) fn random_matching(graph: &Graph, favoured: Sign, rng: &mut ChaCha8Rng) -> Matching {
    let mut matching = Matching::empty(graph.n());
    (0..graph.n())
        .filter(|&i| favoured != Sign::Zero && graph.sign(i, i) == favoured)
        .for_each(|i| matching.set(i, i));
    let mut pairs: Vec<[usize; 2]> =
        graph.entries().map(|(position, _)| position).filter(|[i, j]| i < j).collect();
    pairs.shuffle(rng);
    for [i, j] in pairs {
        matching.add_if_free(i, j);
        matching.add_if_free(j, i);
    }
    matching.completed(graph, graph)
}
