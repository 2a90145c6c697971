//! The licences of the crates that are linked into `pm`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::Deserialize;

use super::{cargo, output_of};

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    license: Option<String>,
    /// `None` for our own crates.
    source: Option<String>,
    manifest_path: PathBuf,
}

/// Each text stands once, below the crates that it covers.
pub(super) fn of_dependencies(host: &str) -> Result<String> {
    let tree = output_of(
        cargo().args("tree --locked --package pm-cli --edges normal,no-proc-macro --prefix none".split(' ')),
    )?;
    let linked: BTreeSet<Vec<&str>> = tree.lines().map(|line| line.split(' ').take(2).collect()).collect();
    let metadata = output_of(cargo().args([
        "metadata",
        "--locked",
        "--format-version",
        "1",
        "--filter-platform",
        host,
    ]))?;
    let mut texts: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for package in serde_json::from_str::<Metadata>(&metadata)?.packages {
        if package.source.is_none()
            || !linked.contains(&vec![&*package.name, &format!("v{}", package.version)])
        {
            continue;
        }
        let licence = package.license.with_context(|| format!("{} states no licence", package.name))?;
        let mut found = Vec::new();
        for entry in std::fs::read_dir(package.manifest_path.with_file_name(""))? {
            let path = entry?.path();
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
            if path.is_file()
                && ["LICEN", "UNLICEN", "COPYING", "COPYRIGHT", "NOTICE"]
                    .iter()
                    .any(|start| name.starts_with(start))
            {
                found.push(String::from_utf8_lossy(&std::fs::read(path)?).into_owned());
            }
        }
        if found.is_empty() {
            found.push("These crates name their licences, and come with no text of them.\n".into());
        }
        for text in found {
            texts.entry(text).or_default().push(format!("{} {} ({licence})", package.name, package.version));
        }
    }
    let rule = "=".repeat(80);
    Ok(texts
        .iter()
        .map(|(text, crates)| format!("{rule}\n{}\n{rule}\n{text}\n", crates.join("\n")))
        .collect())
}
