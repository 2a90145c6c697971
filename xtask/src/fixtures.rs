//! The generated fixtures: seeded matrices with their minors by Laplace expansion.

use std::path::PathBuf;

use anyhow::Result;
use ndarray::Array2;
use pm_io::write::{Format, Numeral, Rows};
use pm_types::{Rational, Subset};
use serde::Serialize;

use crate::matrices::{integers, seeded};
use crate::papers::minors::Check;

#[derive(Serialize)]
struct Generated {
    source: String,
    matrix: Rows,
    minors: Vec<Numeral>,
    checks: [Check; 1],
}

/// The Laplace expansion along the first row. It shares no code with the libraries that the fixtures test.
fn laplace(a: &Array2<Rational>, rows: &[usize], cols: &[usize]) -> Rational {
    let Some((&row, below)) = rows.split_first() else { return Rational::ONE };
    (0..cols.len()).rev().fold(Rational::ZERO, |later, position| match &a[[row, cols[position]]] {
        zero if zero.is_zero() => -later,
        entry => entry * laplace(a, below, &[&cols[..position], &cols[position + 1..]].concat()) - later,
    })
}

fn generate() -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let rng = &mut seeded(2006);
    let exact = |a: Array2<i64>| a.mapv(Rational::from);
    let (dense, sparse, factor) = (integers(8, 9, rng), integers(8, 2, rng), integers(8, 2, rng));
    let half = factor.slice(ndarray::s![.., ..3]);
    let cases = [
        ("dense", "entries from −9 to 9", exact(dense)),
        (
            "zero-diagonal",
            "a zero diagonal and many zeros",
            exact(&sparse - &Array2::from_diag(&sparse.diag()))
                .mapv(|e| (e / Rational::from(2)).trunc().into()),
        ),
        ("low-rank", "a Gram matrix of rank 3", exact(half.dot(&half.t()))),
        (
            "hilbert",
            "the Hilbert matrix",
            Array2::from_shape_fn((6, 6), |(i, j)| Rational::ONE / Rational::from(i + j + 1)),
        ),
    ];
    let mut files = Vec::new();
    for (name, about, a) in cases {
        let subsets = (1..1 << a.nrows()).map(Subset::from_index);
        let fixture = Generated {
            source: format!("`cargo xtask fixtures`: {about}, with minors by Laplace expansion"),
            matrix: Rows::of(&a),
            minors: subsets.map(|subset| (&laplace(&a, &subset, &subset)).into()).collect(),
            checks: [Check::Minors],
        };
        let mut text = Vec::new();
        pm_io::write::report(&mut text, Format::Json, &fixture)?;
        files.push((crate::workspace().join(format!("fixtures/generated/{name}.json")), text));
    }
    Ok(files)
}

pub fn rebuild() -> Result<()> {
    std::fs::create_dir_all(crate::workspace().join("fixtures/generated"))?;
    for (path, text) in generate()? {
        std::fs::write(&path, text)?;
        println!("wrote {}", path.strip_prefix(crate::workspace())?.display());
    }
    Ok(())
}

#[test]
fn the_generated_fixtures_are_current() {
    for (path, text) in generate().unwrap() {
        assert!(
            std::fs::read(&path).unwrap() == text,
            "{} is stale: run `cargo xtask fixtures`",
            path.display()
        );
    }
}
