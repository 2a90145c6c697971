//! A collection of Hadamard matrices, with the five classes of order 16 and the three of order 20.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use hadamard_minors::{Hadamard, Integer, pivot_patterns, possible_minors, spectrum};
use serde::Deserialize;

use super::read;

#[derive(Deserialize)]
struct Facts {
    order: Option<usize>,
    is_hadamard: Option<bool>,
}

pub fn check(dir: &Path) -> Result<()> {
    let files = crate::expected::files::<Facts>(dir)?;
    let mut counts = [0; 2];
    for (name, facts) in files.iter().filter(|(name, _)| name.starts_with("hadamard/")) {
        let found = read(&dir.join(name));
        if facts.is_hadamard == Some(true) {
            ensure!(
                Some(found.with_context(|| name.clone())?.n()) == facts.order,
                "{name} has another order"
            );
        } else {
            println!("ok  {}", found.err().with_context(|| format!("{name} was accepted"))?);
        }
        counts[usize::from(facts.is_hadamard.is_none())] += 1;
    }
    println!("ok  {} Hadamard matrices, and {} files that hold none", counts[0], counts[1]);

    let classes = |n: usize, numbers: std::ops::RangeInclusive<usize>| {
        numbers
            .map(|number| read(&dir.join(format!("hadamard/had-{n}-{number}.txt"))))
            .collect::<Result<Vec<Hadamard>>>()
    };
    let sixteen = classes(16, 0..=4)?;
    for drop in 1..=8 {
        let possible: BTreeSet<Integer> =
            possible_minors(16, drop)?.into_iter().map(|minor| minor.value).collect();
        let spectra = sixteen.iter().map(|h| spectrum(h, 16 - drop)).collect::<Result<Vec<_>, _>>()?;
        let attained: BTreeSet<Integer> = spectra.into_iter().flatten().map(|entry| entry.value).collect();
        ensure!(attained == possible, "at j = {drop}, order 16 attains {attained:?} of {possible:?}");
    }
    println!("ok  order 16 attains exactly the possible values, for j = 1 to 8");
    for (matrices, expected) in [(sixteen, 34), (classes(20, 1..=3)?, 1247)] {
        let (n, patterns) = (matrices[0].n(), pivot_patterns(&matrices)?);
        ensure!(
            patterns.len() == expected && patterns.iter().all(|pattern| pattern.growth() == n.into()),
            "order {n} has {} patterns",
            patterns.len()
        );
        println!("ok  order {n} has {expected} pivot patterns, each with growth {n}");
    }
    Ok(())
}
