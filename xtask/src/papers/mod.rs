//! The regression suite, which checks every fixture through the libraries.

mod cauchon;
mod hadamard;
mod inertia;
pub mod minors;
mod symmetric;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use ndarray::Array2;
use pm_io::read::{Document, Options};
use pm_types::{Rational, Subset};
use serde::Deserialize;

/// The description and the checks of a fixture. Its input, under the keys `matrix` and `minors`, is read
/// separately, in the same way as `pm` reads it.
#[derive(Deserialize)]
struct Fixture {
    source: String,
    checks: Vec<Check>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Check {
    Minors(minors::Check),
    Symmetric(symmetric::Check),
    Cauchon(cauchon::Check),
    Inertia(inertia::Check),
    Hadamard(hadamard::Check),
}

impl Check {
    fn run(&self, document: &Document) -> Result<()> {
        match self {
            Self::Minors(check) => check.run(document),
            Self::Cauchon(check) => check.run(document),
            Self::Inertia(check) => check.run(document),
            Self::Hadamard(check) => check.run(document),
            Self::Symmetric(check) => check.run(document),
        }
    }
}

fn exact_matrix(document: &Document) -> Result<Array2<Rational>> {
    Ok(document.matrix()?.exact()?)
}

/// Reads a matrix that is given inside a check.
fn inner_matrix(rows: &serde_json::Value) -> Result<Array2<Rational>> {
    exact_matrix(&Document::from_bytes("a check's matrix", serde_json::to_vec(rows)?, Options::default())?)
}

/// Converts indices that count from 1.
fn subset(indices: &[usize]) -> Subset {
    indices.iter().map(|index| index - 1).collect()
}

fn sorted_entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn check_file(path: &Path) -> Result<String> {
    let fixture: Fixture = serde_json::from_slice(&std::fs::read(path)?)?;
    ensure!(!fixture.checks.is_empty(), "it has no checks");
    let document = Document::open(path, Options::default())?;
    fixture.checks.iter().try_for_each(|check| check.run(&document))?;
    Ok(fixture.source)
}

pub fn run() -> Result<()> {
    let root = crate::workspace().join("fixtures");
    let mut passed = 0;
    let mut failed = 0;
    for folder in sorted_entries(&root)?.iter().filter(|path| path.is_dir()) {
        for path in sorted_entries(folder)? {
            let name = path.strip_prefix(&root)?.display();
            match check_file(&path) {
                Ok(source) => {
                    passed += 1;
                    println!("ok      {name}  ({source})");
                }
                Err(error) => {
                    failed += 1;
                    println!("FAILED  {name}  {error:#}");
                }
            }
        }
    }
    println!("{passed} passed, {failed} failed");
    ensure!(passed > 0 && failed == 0, "not every fixture passed");
    Ok(())
}

#[test]
fn every_fixture_passes() {
    run().unwrap();
}
