//! Reads `expected.json`, which lists the files of a collection with their expected properties.

use std::collections::BTreeMap;
use std::path::Path;

use serde::de::DeserializeOwned;

pub fn files<Facts: DeserializeOwned>(dir: &Path) -> anyhow::Result<BTreeMap<String, Facts>> {
    Ok(serde_json::from_slice(&std::fs::read(dir.join("expected.json"))?)?)
}
