//! The sign-admissible sequence of Theorem 5.1, with each step proved.
//!
//! The paper takes away the blocks of its matching one by one, and claims that what is left stays
//! sign-nonsingular (Lemma 5.2). Its determinant never has the wrong sign, but it can be zero.
//! So each step is tested, and where one fails another is sought.

use pm_types::{Monitor, Subset, Verdict};

use crate::graph::Graph;
use crate::{Decider, SignPattern, paper};

/// The steps of Figure 3 for the submatrix on `members`, in the indices of the whole.
fn proposed_steps(graph: &Graph, members: &[u32], clock: &Monitor) -> Option<Vec<Subset>> {
    let steps = paper::nested_sequence(&paper::cover(&graph.induced(members), clock).ok()?);
    Some(steps.iter().map(|step| step.iter().map(|&local| members[local] as usize).collect()).collect())
}

pub(crate) fn sequence(pattern: &SignPattern, decider: &Decider, clock: &Monitor) -> Option<Vec<Subset>> {
    let mut members: Vec<u32> = (0..pattern.n() as u32).collect();
    // What is left without `step`, if that is sign-nonsingular.
    let without = |members: &[u32], step: &Subset| {
        let rest: Vec<u32> = members.iter().copied().filter(|&i| !step.contains(&(i as usize))).collect();
        let verdict = decider.sign_nonsingular(&SignPattern::of_graph(pattern.graph.induced(&rest)));
        (verdict == Verdict::Holds).then_some(rest)
    };
    without(&members, &Subset::default())?;
    let (mut proposed, mut steps) = (proposed_steps(&pattern.graph, &members, clock)?, Vec::new());
    while let Some(first) = proposed.pop() {
        let indices = || members.iter().map(|&i| i as usize);
        let pairs = indices()
            .flat_map(|j| indices().take_while(move |&i| i < j).map(move |i| Subset::from_iter([i, j])));
        let candidates =
            [first.clone()].into_iter().chain(indices().map(|i| Subset::from_iter([i]))).chain(pairs);
        let (rest, step) = candidates
            .take_while(|_| clock.report(0, 1).is_ok())
            .find_map(|step| Some((without(&members, &step)?, step)))?;
        members = rest;
        if step != first {
            proposed = proposed_steps(&pattern.graph, &members, clock)?;
        }
        steps.push(step);
    }
    steps.reverse();
    Some(steps)
}
