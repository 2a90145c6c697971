//! Constructs the sign-admissible sequence of Theorem 5.1: a nested sequence of principal submatrices, each
//! one or two indices larger than the last, that are all sign-nonsingular.
//!
//! The paper removes the blocks of its matching one at a time, and claims that the rest stays
//! sign-nonsingular (Lemma 5.2). In fact the determinant of the rest never has the wrong sign, but it can
//! be zero. So each step is tested here, and if it fails, all single indices and pairs are tried instead.

use pm_types::{Monitor, Subset, Verdict};

use crate::graph::Graph;
use crate::{Decider, SignPattern, kakimura_iwata};

/// The steps that Figure 3 gives for the submatrix on `members`, as indices of the whole pattern.
fn proposed_steps(graph: &Graph, members: &[u32], deadline: &Monitor) -> Option<Vec<Subset>> {
    let steps =
        kakimura_iwata::nested_sequence(&kakimura_iwata::cover(&graph.induced(members), deadline).ok()?);
    Some(steps.iter().map(|step| step.iter().map(|&local| members[local] as usize).collect()).collect())
}

pub(crate) fn sequence(pattern: &SignPattern, decider: &Decider, deadline: &Monitor) -> Option<Vec<Subset>> {
    let mut members: Vec<u32> = (0..pattern.n() as u32).collect();
    // Returns the indices that remain without `step`, if their submatrix is sign-nonsingular.
    let without = |members: &[u32], step: &Subset| {
        let rest: Vec<u32> = members.iter().copied().filter(|&i| !step.contains(&(i as usize))).collect();
        let verdict = decider.sign_nonsingular(&SignPattern::from_graph(pattern.graph.induced(&rest)));
        (verdict == Verdict::Holds).then_some(rest)
    };
    without(&members, &Subset::default())?;
    let mut proposed = proposed_steps(&pattern.graph, &members, deadline)?;
    let mut steps = Vec::new();
    while let Some(first) = proposed.pop() {
        let indices = || members.iter().map(|&i| i as usize);
        let pairs = indices()
            .flat_map(|j| indices().take_while(move |&i| i < j).map(move |i| Subset::from_iter([i, j])));
        let candidates =
            [first.clone()].into_iter().chain(indices().map(|i| Subset::from_iter([i]))).chain(pairs);
        let (rest, step) = candidates
            .take_while(|_| deadline.report(0, 1).is_ok())
            .find_map(|step| Some((without(&members, &step)?, step)))?;
        members = rest;
        if step != first {
            proposed = proposed_steps(&pattern.graph, &members, deadline)?;
        }
        steps.push(step);
    }
    steps.reverse();
    Some(steps)
}
