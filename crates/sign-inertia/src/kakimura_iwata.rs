//! The algorithm in Figure 3 of Kakimura and Iwata (2004), for a pattern with a perfect matching.
//!
//! It finds a perfect matching with as many diagonal entries as possible, and rearranges it until its odd
//! cycles are chordless and no entry joins two of them. It takes O(n·m) steps.

use pm_types::{Cancelled, Monitor, Subset};

use crate::cover::Cover;
use crate::graph::{Graph, NONE};
use crate::matching::Matching;

/// Step 1: finds a perfect matching of minimum cost, where a diagonal entry costs 0 and any other costs 1.
/// Each shortest augmenting path is found by Dijkstra's algorithm with Dial's bucket queue.
fn with_most_diagonal_entries(graph: &Graph, monitor: &Monitor) -> Result<Matching, Cancelled> {
    let n = graph.n();
    let mut matching = Matching::empty(n);
    (0..n).filter(|&i| graph.position(i, i).is_some()).for_each(|i| matching.set(i, i));
    // These dual variables keep each reduced cost, cost − row_dual + col_dual, nonnegative.
    let mut row_dual = vec![0_usize; n];
    let mut col_dual = vec![0_usize; n];
    let mut distance = vec![usize::MAX; n];
    let mut reached_from = vec![0; n];
    for root in 0..n {
        if matching.col_of[root] != NONE {
            continue;
        }
        monitor.report(root as u64, n as u64)?;
        let mut buckets: Vec<Vec<usize>> = Vec::new();
        let mut touched = Vec::new();
        let mut row = root;
        let mut level = 0;
        let mut end = 'search: loop {
            for (j, _) in graph.row(row) {
                let through = level + usize::from(row != j) + col_dual[j] - row_dual[row];
                if through < distance[j] {
                    if distance[j] == usize::MAX {
                        touched.push(j);
                    }
                    distance[j] = through;
                    reached_from[j] = row;
                    buckets.resize(buckets.len().max(through + 1), Vec::new());
                    buckets[through].push(j);
                }
            }
            row = loop {
                match buckets[level].pop() {
                    None => level += 1,
                    Some(j) if distance[j] < level => {}
                    Some(j) if matching.row_of[j] == NONE => break 'search j,
                    Some(j) => break matching.row_of[j] as usize,
                }
            };
        };
        row_dual[root] += level;
        for j in touched {
            let gain = level.saturating_sub(std::mem::replace(&mut distance[j], usize::MAX));
            if gain > 0 {
                col_dual[j] += gain;
                row_dual[matching.row_of[j] as usize] += gain;
            }
        }
        while end != NONE as usize {
            let row = reached_from[end];
            let before = matching.col_of[row] as usize;
            matching.set(row, end);
            end = before;
        }
    }
    Ok(matching)
}

/// Step 4: shortens an odd cycle until it has no chord. Each chord cuts it into a smaller odd cycle and a
/// path, which is split into `pairs`. `position` gives the position of an index on `cycle`, if it has one.
fn cut_to_chordless(
    graph: &Graph,
    cycle: &[u32],
    position: impl Fn(usize) -> Option<usize>,
    pairs: &mut Cover,
) -> Vec<u32> {
    let mut next: Vec<Option<usize>> = (1..=cycle.len()).map(|after| Some(after % cycle.len())).collect();
    for (a, &member) in cycle.iter().enumerate() {
        for b in graph.row(member as usize).filter_map(|(j, _)| position(j)).filter(|&b| b > a) {
            // Members are removed only in pairs, so the original positions still show which side of the
            // chord has an even number of them.
            let (from, to) = if (b - a) % 2 == 1 { (a, b) } else { (b, a) };
            while next[to].is_some()
                && let Some(first) = next[from].filter(|&first| first != to)
                && let Some(second) = next[first].take()
            {
                next[from] = next[second].take();
                pairs.push(&[cycle[first], cycle[second]]);
            }
        }
    }
    cycle.iter().zip(next).filter_map(|(&member, next)| next.map(|_| member)).collect()
}

/// Runs steps 1 to 4. The result lists the odd cycles first, then the pairs, then the diagonal entries.
pub(crate) fn cover(graph: &Graph, monitor: &Monitor) -> Result<Cover, Cancelled> {
    let first = Cover::of(&with_most_diagonal_entries(graph, monitor)?);
    // Step 2: the odd cycles are what the paper calls symmetric circuits.
    let cycles: Vec<&[u32]> = first.blocks().filter(|block| block.len() > 2).collect();
    let mut cycle_position: Vec<Option<(usize, usize)>> = vec![None; graph.n()];
    for (number, cycle) in cycles.iter().enumerate() {
        cycle
            .iter()
            .enumerate()
            .for_each(|(position, &member)| cycle_position[member as usize] = Some((number, position)));
    }
    // Step 3: if an entry joins two odd cycles, their union is split into pairs.
    let mut pairs = Cover::default();
    let mut remains = vec![true; cycles.len()];
    for ([i, j], _) in graph.entries() {
        if let (Some(left), Some(right)) = (cycle_position[i], cycle_position[j])
            && left.0 != right.0
            && remains[left.0]
            && remains[right.0]
        {
            pairs.push(&[i as u32, j as u32]);
            for (number, position) in [left, right] {
                remains[number] = false;
                let path = [&cycles[number][position + 1..], &cycles[number][..position]].concat();
                path.chunks(2).for_each(|pair| pairs.push(pair));
            }
        }
    }
    let mut cover = Cover::default();
    for (number, cycle) in cycles.iter().enumerate().filter(|&(number, _)| remains[number]) {
        let position =
            |j: usize| cycle_position[j].filter(|&(other, _)| other == number).map(|(_, position)| position);
        cover.push(&cut_to_chordless(graph, cycle, position, &mut pairs));
    }
    let of_len = |len: usize| first.blocks().filter(move |block| block.len() == len);
    pairs.blocks().chain(of_len(2)).chain(of_len(1)).for_each(|block| cover.push(block));
    Ok(cover)
}

/// Builds the nested sequence from the proof of Theorem 5.1. An odd cycle is added as the pairs along a
/// path, followed by the index that closes it.
pub(crate) fn nested_sequence(cover: &Cover) -> Vec<Subset> {
    cover
        .blocks()
        .flat_map(|block| block.chunks(2))
        .map(|step| step.iter().map(|&i| i as usize).collect())
        .collect()
}
