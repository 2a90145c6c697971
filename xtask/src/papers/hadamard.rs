//! The checks for Kravvaritis and Mitrouli (2008).

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use anyhow::{Result, bail, ensure};
use hadamard_minors::{Built, Corner, Counts, Hadamard, Integer};
use pm_io::read::Document;
use serde::Deserialize;

use super::exact_matrix;

#[derive(Deserialize)]
#[serde(tag = "check", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Check {
    /// The possible coefficients of minors of order n − `drop`, at each n in `orders`. If `orders` is
    /// empty, they are the coefficients that are possible at some order.
    Coefficients { drop: usize, orders: Vec<usize>, are: Vec<u64> },
    /// The largest determinants of ±1 matrices, starting with size 1.
    LargestDeterminants { are: Vec<u64> },
    /// The coefficients that occur in the constructed matrix of this order.
    Attained { order: usize, drop: usize, are: Vec<u64> },
    /// All solutions of the counting system of `matrix`.
    Solutions { order: usize, are: Vec<Vec<usize>> },
    /// For one solution of the counting system, the block determinants as functions of n, and the minor.
    Blocks { counts: Vec<usize>, formulas: Vec<String>, minor: u64 },
    /// The only pivot pattern of the constructed matrix of this order.
    OnlyPattern { order: usize, pivots: Vec<String> },
}

fn built(n: usize) -> Result<Hadamard> {
    let Built::Matrix(h, _) = hadamard_minors::build(n)? else { bail!("order {n} was not built") };
    Ok(h)
}

fn values(n: usize, drop: usize, coefficients: &[u64]) -> Vec<Integer> {
    coefficients.iter().map(|&p| Integer::from(n).pow(n / 2) * p / Integer::from(n).pow(drop)).collect()
}

impl Check {
    pub fn run(&self, document: &Document) -> Result<()> {
        let corner = || anyhow::Ok(Corner::new(&exact_matrix(document)?)?);
        match self {
            Self::Coefficients { drop, orders, are } => {
                ensure!(
                    !orders.is_empty() || hadamard_minors::coefficients(*drop)? == *are,
                    "for j = {drop}"
                );
                for &n in orders {
                    let found: Vec<Integer> = hadamard_minors::possible_minors(n, *drop)?
                        .into_iter()
                        .map(|minor| minor.value)
                        .collect();
                    ensure!(found == values(n, *drop, are), "for n = {n} and j = {drop}: {found:?}");
                }
            }
            Self::LargestDeterminants { are } => {
                for (size, largest) in (1..).zip(are) {
                    ensure!(hadamard_minors::coefficients(size)?.last() == Some(largest), "at size {size}");
                }
            }
            Self::Attained { order, drop, are } => {
                let found = hadamard_minors::spectrum(&built(*order)?, order - drop)?;
                ensure!(found.iter().map(|entry| &entry.value).eq(&values(*order, *drop, are)), "{found:?}");
            }
            Self::Solutions { order, are } => {
                let mut found = BTreeSet::new();
                corner()?.for_each_row_counts(*order, |counts| {
                    found.insert(counts.to_vec());
                    ControlFlow::Continue(())
                })?;
                ensure!(found.iter().eq(are), "{found:?}");
            }
            Self::Blocks { counts, formulas, minor } => {
                let counts = Counts::new(&corner()?.transposed(), counts)?;
                let found: Vec<String> = counts.block_formulas().iter().map(ToString::to_string).collect();
                ensure!(found == *formulas && counts.minor() == (*minor).into(), "{found:?}");
            }
            Self::OnlyPattern { order, pivots } => {
                let found = hadamard_minors::pivot_patterns(&[built(*order)?])?;
                ensure!(
                    found.len() == 1
                        && found[0].pivots.iter().map(ToString::to_string).eq(pivots.iter().cloned()),
                    "{found:?}"
                );
            }
        }
        Ok(())
    }
}
