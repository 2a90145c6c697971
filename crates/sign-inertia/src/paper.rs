//! The algorithm of Figure 3, for a pattern with a perfect matching.

use pm_types::{Cancelled, Monitor, Subset};

use crate::cover::Cover;
use crate::graph::{Graph, NONE};
use crate::matching::Matching;

/// Step 1: shortest augmenting paths by Dial's buckets, where an entry off the diagonal costs 1.
fn with_most_diagonal_entries(graph: &Graph, monitor: &Monitor) -> Result<Matching, Cancelled> {
    let n = graph.n();
    let mut matching = Matching::empty(n);
    (0..n).filter(|&i| graph.place(i, i).is_some()).for_each(|i| matching.set(i, i));
    // The cost of an entry, less its row's credit and plus its column's price, is never negative.
    let (mut credit, mut price) = (vec![0_usize; n], vec![0_usize; n]);
    let (mut distance, mut reached_from) = (vec![usize::MAX; n], vec![0; n]);
    for root in 0..n {
        if matching.col_of[root] != NONE {
            continue;
        }
        monitor.report(root as u64, n as u64)?;
        let (mut buckets, mut touched): (Vec<Vec<usize>>, _) = (Vec::new(), Vec::new());
        let (mut row, mut level) = (root, 0);
        let mut end = 'search: loop {
            for (j, _) in graph.row(row) {
                let through = level + usize::from(row != j) + price[j] - credit[row];
                if through < distance[j] {
                    touched.extend((distance[j] == usize::MAX).then_some(j));
                    (distance[j], reached_from[j]) = (through, row);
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
        credit[root] += level;
        for j in touched {
            let gain = level.saturating_sub(std::mem::replace(&mut distance[j], usize::MAX));
            if gain > 0 {
                price[j] += gain;
                credit[matching.row_of[j] as usize] += gain;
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

/// Step 4: a chord cuts a cycle into an odd one and a path of pairs. `place` is each member's place on `cycle`.
fn cut_to_chordless(
    graph: &Graph,
    cycle: &[u32],
    place: impl Fn(usize) -> Option<usize>,
    pairs: &mut Cover,
) -> Vec<u32> {
    let mut next: Vec<Option<usize>> = (1..=cycle.len()).map(|after| Some(after % cycle.len())).collect();
    for (a, &member) in cycle.iter().enumerate() {
        for b in graph.row(member as usize).filter_map(|(j, _)| place(j)).filter(|&b| b > a) {
            // Only pairs are cut out, so the places still tell which side has an even number of members.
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

/// Steps 1 to 4: chordless odd cycles with no entry between them, then pairs, then diagonal entries.
pub(crate) fn cover(graph: &Graph, monitor: &Monitor) -> Result<Cover, Cancelled> {
    let first = Cover::of(&with_most_diagonal_entries(graph, monitor)?);
    // Step 2: the symmetric circuits are the odd cycles.
    let cycles: Vec<&[u32]> = first.blocks().filter(|block| block.len() > 2).collect();
    let mut home: Vec<Option<(usize, usize)>> = vec![None; graph.n()];
    for (number, cycle) in cycles.iter().enumerate() {
        cycle.iter().enumerate().for_each(|(place, &member)| home[member as usize] = Some((number, place)));
    }
    // Step 3: an entry between two of them turns both into pairs.
    let (mut pairs, mut remains) = (Cover::default(), vec![true; cycles.len()]);
    for ([i, j], _) in graph.entries() {
        if let (Some(left), Some(right)) = (home[i], home[j])
            && left.0 != right.0
            && remains[left.0]
            && remains[right.0]
        {
            pairs.push(&[i as u32, j as u32]);
            for (number, place) in [left, right] {
                remains[number] = false;
                [&cycles[number][place + 1..], &cycles[number][..place]]
                    .concat()
                    .chunks(2)
                    .for_each(|pair| pairs.push(pair));
            }
        }
    }
    let mut cover = Cover::default();
    for (number, cycle) in cycles.iter().enumerate().filter(|&(number, _)| remains[number]) {
        let place = |j: usize| home[j].filter(|&(other, _)| other == number).map(|(_, place)| place);
        cover.push(&cut_to_chordless(graph, cycle, place, &mut pairs));
    }
    let of_len = |len: usize| first.blocks().filter(move |block| block.len() == len);
    pairs.blocks().chain(of_len(2)).chain(of_len(1)).for_each(|block| cover.push(block));
    Ok(cover)
}

/// As in the proof of Theorem 5.1. An odd cycle comes as the pairs of a path, and then the index that closes it.
pub(crate) fn nested_sequence(cover: &Cover) -> Vec<Subset> {
    cover
        .blocks()
        .flat_map(|block| block.chunks(2))
        .map(|step| step.iter().map(|&i| i as usize).collect())
        .collect()
}
