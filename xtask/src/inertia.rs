//! The inertia of real matrices, from their signs and from their values.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use pm_io::read::{Document, Options};
use serde::Deserialize;
use sign_inertia::{Decision, Inertia, SignPattern};

#[derive(Deserialize)]
struct Facts {
    #[serde(default)]
    symmetric: bool,
    inertia: Option<[usize; 3]>,
}

fn check(path: &Path, facts: &Facts) -> Result<String> {
    let (a, start) = (Document::open(path, Options::default())?.sparse_matrix()?.exact()?, Instant::now());
    let pattern = SignPattern::from_sparse(&a)?;
    let (decision, seconds) = (sign_inertia::decide(&pattern), start.elapsed().as_secs_f64());
    let actual = sign_inertia::numeric(&a)?;
    let expected =
        facts.inertia.map_or(actual, |[positive, negative, zero]| Inertia { positive, negative, zero });
    ensure!(actual == expected, "the values have {actual:?}");
    let status = match decision {
        Decision::Determined { inertia, reason, .. } if inertia == expected => reason.name(),
        Decision::NotDetermined { witnesses, .. } => {
            for witness in witnesses.iter() {
                let is_right = SignPattern::from_sparse(&witness.matrix)? == pattern
                    && sign_inertia::numeric(&witness.matrix)? == witness.inertia;
                ensure!(is_right, "a witness is wrong");
            }
            "not determined"
        }
        other => bail!("{other:?}"),
    };
    Ok(format!("{status}, in {:.1} ms", 1e3 * seconds))
}

pub fn run(dir: &Path) -> Result<()> {
    let files = crate::expected::files::<Facts>(dir)?;
    let symmetric: Vec<_> =
        files.iter().filter(|(name, facts)| name.ends_with(".mtx") && facts.symmetric).collect();
    ensure!(!symmetric.is_empty(), "no symmetric file is listed");
    for (name, facts) in symmetric {
        println!("ok  {name}: {}", check(&dir.join(name), facts).with_context(|| name.clone())?);
    }
    Ok(())
}
