//! Computes the inertia of real-world matrices from their signs and from their values, and compares the
//! two.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use pm_io::read::{Document, Options};
use serde::Deserialize;
use sign_inertia::{Decision, SignPattern};

#[derive(Deserialize)]
struct Facts {
    #[serde(default)]
    symmetric: bool,
}

fn check(path: &Path) -> Result<String> {
    let a = Document::open(path, Options::default())?.sparse_matrix()?.exact()?;
    let start = Instant::now();
    let pattern = SignPattern::from_sparse(&a)?;
    let decision = sign_inertia::decide(&pattern);
    let seconds = start.elapsed().as_secs_f64();
    let expected = sign_inertia::numeric(&a)?;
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
    for (name, _) in symmetric {
        println!("ok  {name}: {}", check(&dir.join(name)).with_context(|| name.clone())?);
    }
    Ok(())
}
