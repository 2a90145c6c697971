//! Measures the cost of the accuracy contract: the time for all minors of each hard family, relative to a
//! matrix with Gaussian entries.

use anyhow::Result;
use ndarray::Array2;
use pm_core::{Query, Tolerance};

use super::minors::{enumerate_minors, summarise};
use super::{Goal, best_times, print_header, print_row};
use crate::accuracy::families::FAMILIES;
use crate::matrices::{gaussian, seeded};

const N: usize = 20;

/// Logarithms are used because they never overflow. They cost little, since a summary takes the logarithms
/// of its extreme values only.
fn summary(a: &Array2<f64>) -> impl FnMut() -> Result<()> {
    summarise(Query::logarithms(a).threads(1))
}

pub(super) fn run() -> Result<()> {
    print_header("ns per minor");
    let rng = &mut seeded(20);
    let plain = gaussian(N, N, rng);
    let nanoseconds = |seconds: f64| seconds * 1e9 / f64::from(1 << N);
    for (name, draw) in &FAMILIES[1..] {
        let a = draw(N, rng);
        let [ours, baseline] = best_times(3, [&mut summary(&a), &mut summary(&plain)])?.map(nanoseconds);
        let has_goal = ["kernel", "softmax", "Markov"].iter().any(|kind| name.starts_with(kind));
        let goal = if has_goal { Goal::Within(10.0) } else { Goal::None };
        print_row((&format!("{name}, summary"), ours), ("Gaussian entries", baseline), goal);
    }
    let default = || Query::minors(&plain).threads(1);
    let guaranteed = default().tolerance(Tolerance::new(1e-14)?);
    let [ours, baseline] =
        best_times(5, [&mut enumerate_minors(guaranteed), &mut enumerate_minors(default())])?
            .map(nanoseconds);
    print_row(("Gaussian entries, tolerance 10⁻¹⁴", ours), ("no tolerance", baseline), Goal::None);
    Ok(())
}
