//! The two uses of principal minors, on real data.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use pm_dpp::entropy::{Gaussian, solve};
use pm_dpp::{Learner, Minors, Subset, Verdict};
use pm_io::read::{BasketFile, Document, Options};

/// Prints the held-out log-likelihoods of each file of baskets.
pub fn baskets(files: &[PathBuf]) -> Result<()> {
    println!(
        "| Baskets | Items | Count | Independent | Moments | Refined | s, refined |\n|---|---|---|---|---|---|---|"
    );
    for path in files {
        let (mut file, mut baskets) = (BasketFile::open(path, Options::default())?, Vec::<Subset>::new());
        file.for_each(|basket| {
            baskets.push(basket.iter().copied().collect());
            ControlFlow::Continue(())
        })?;
        let (n, learner) = (file.labels.len(), Learner::new().holdout(0.3));
        let (plain, start) = (learner.learn(n, &baskets)?, Instant::now());
        let (refined, seconds) = (learner.refine(true).learn(n, &baskets)?, start.elapsed().as_secs_f64());
        ensure!(
            refined.training.model >= plain.training.model,
            "refining lowered the likelihood of {}",
            path.display()
        );
        let (plain, refined) = plain.holdout.zip(refined.holdout).context("no basket was held out")?;
        let (name, count) = (path.file_stem().unwrap_or_default().display(), baskets.len());
        println!(
            "| {name} | {n} | {count} | {:.3} | {:.3} | {:.3} | {seconds:.2} |",
            plain.independent, plain.model, refined.model
        );
    }
    Ok(())
}

/// The entropies of a table of samples must give a Gaussian back, and none once any one of them is changed.
pub fn entropies(samples: &Path) -> Result<()> {
    let samples = Document::open(samples, Options::default())?.matrix()?.real()?;
    let entropies = Gaussian::from_samples(&samples)?.entropies()?;
    let solution = solve(&entropies)?;
    ensure!(solution.verdict == Verdict::Holds, "the true entropies gave {:?}", solution.verdict);
    for place in 0..entropies.values().len() {
        let mut changed = entropies.values().to_vec();
        changed[place] += if place % 2 == 0 { 1e-4 } else { -1e-4 };
        let verdict = solve(&Minors::new(changed)?)?.verdict;
        ensure!(verdict.witness().is_some(), "with entropy {} changed: {verdict:?}", place + 1);
    }
    let residual = solution.residual.unwrap_or_default();
    println!("ok  the entropies come back to {residual:.1e}, and each change by 1e-4 has a witness");
    Ok(())
}
