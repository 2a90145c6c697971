//! Checks of `hadamard-minors` on published matrices, and the baselines for its benchmarks.

pub mod collection;
pub mod plain;

use std::path::Path;

use anyhow::Result;
use hadamard_minors::Hadamard;
use pm_io::read::{Document, Options};

pub fn read(path: &Path) -> Result<Hadamard> {
    Ok(Hadamard::new(&Document::open(path, Options::default())?.sign_matrix()?.exact()?)?)
}
