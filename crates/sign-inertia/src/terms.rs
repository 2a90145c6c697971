//! Quick ways to a second perfect matching, whose term or inertia may disagree with the first.

use pm_types::Sign;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::graph::Graph;
use crate::matching::Matching;

/// Each row of `cycle` takes the column of the next.
pub(crate) fn exchanged(matching: &Matching, cycle: &[usize]) -> Matching {
    let mut other = matching.clone();
    for (&row, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        other.set(row, matching.col_of[next] as usize);
    }
    other
}

/// A cycle of rows whose exchange flips the sign of a perfect matching's term, if one
/// closes on the path of a random depth-first search. That takes O(m) steps, and can miss one.
pub(crate) fn flipping_cycle(graph: &Graph, matching: &Matching, rng: &mut ChaCha8Rng) -> Option<Vec<usize>> {
    let n = graph.n();
    // Each step multiplies the term by −1, the entry that comes and the entry that goes; closing adds a −1.
    let leaving: Vec<Sign> =
        (0..n).map(|i| graph.sign(i, matching.col_of[i] as usize) * Sign::Negative).collect();
    let (mut on_path, mut seen) = (vec![Sign::Zero; n], vec![false; n]);
    let mut path = Vec::new();
    let first = rng.random_range(0..n.max(1));
    for root in (first..n).chain(0..first) {
        let mut entering = (!seen[root]).then_some((root, Sign::Positive));
        loop {
            if let Some((i, sign)) = entering.take() {
                (seen[i], on_path[i]) = (true, sign);
                path.push((i, rng.random_range(0..graph.cols(i).len()), graph.cols(i).len()));
            }
            let Some(&mut (i, offset, ref mut left)) = path.last_mut() else { break };
            if *left == 0 {
                on_path[i] = Sign::Zero;
                path.pop();
                continue;
            }
            *left -= 1;
            let j = graph.cols(i)[(offset + *left) % graph.cols(i).len()] as usize;
            let (next, sign) = (matching.row_of[j] as usize, on_path[i] * leaving[i] * graph.sign(i, j));
            if on_path[next] == sign {
                return Some(path.iter().map(|&(row, ..)| row).skip_while(|&row| row != next).collect());
            }
            entering = (!seen[next]).then_some((next, sign));
        }
    }
    None
}

/// A perfect matching of a symmetric pattern that starts from the diagonal entries of sign `favoured`, and random pairs.
pub(crate) fn leaning_to(graph: &Graph, favoured: Sign, rng: &mut ChaCha8Rng) -> Matching {
    let mut matching = Matching::empty(graph.n());
    (0..graph.n())
        .filter(|&i| favoured != Sign::Zero && graph.sign(i, i) == favoured)
        .for_each(|i| matching.set(i, i));
    let mut pairs: Vec<[usize; 2]> = graph.entries().map(|(place, _)| place).filter(|[i, j]| i < j).collect();
    pairs.shuffle(rng);
    for [i, j] in pairs {
        matching.offer(i, j);
        matching.offer(j, i);
    }
    matching.completed(graph, graph)
}
