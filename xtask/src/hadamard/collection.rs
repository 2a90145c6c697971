//! Checks the library on a collection that holds the five classes of Hadamard matrices of order 16 and the
//! three of order 20.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use hadamard_minors::{Hadamard, Integer, pivot_patterns, possible_minors, spectrum};

use super::read;

pub fn check(dir: &Path) -> Result<()> {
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
        let n = matrices[0].n();
        let patterns = pivot_patterns(&matrices)?;
        ensure!(
            patterns.len() == expected && patterns.iter().all(|pattern| pattern.growth() == n.into()),
            "order {n} has {} patterns",
            patterns.len()
        );
        println!("ok  order {n} has {expected} pivot patterns, each with growth {n}");
    }
    Ok(())
}
