//! The Cauchon algorithm against all minors, and its growth.

use anyhow::{Result, ensure};
use cauchon::{Class, Diagram, Rational, Subset, Verdict};
use ndarray::{Array2, Axis};

use super::counted::{Counted, operations};
use super::{Goal, fastest, header, keep, row};

fn hilbert(n: usize) -> Array2<Rational> {
    Array2::from_shape_fn((n, n), |(i, j)| Rational::ONE / Rational::from(i + j + 1))
}

fn by_reduction(a: &Array2<Rational>) -> Result<()> {
    ensure!(cauchon::check(Class::TotallyPositive, a)?.verdict == Verdict::Holds, "not totally positive");
    Ok(())
}

/// Fraction-free elimination of each submatrix, in integers.
fn by_all_minors(a: &Array2<Rational>) -> Result<()> {
    let whole = pm_exact::IntegerRows::new(a).numerators;
    let subsets: Vec<Subset> = (1..1 << a.nrows()).map(Subset::from_index).collect();
    for rows in &subsets {
        let band = whole.select(Axis(0), rows);
        for cols in subsets.iter().filter(|cols| cols.len() == rows.len()) {
            ensure!(
                pm_exact::generic::determinant(&band.select(Axis(1), cols))? > 0.into(),
                "not totally positive"
            );
        }
    }
    Ok(())
}

pub fn run() -> Result<()> {
    header("ms");
    let random = |n: usize| cauchon::random_totally_nonnegative(&Diagram::white(n, n)?, 2018);
    for (name, a) in [("Hilbert", hilbert(10)), ("random", random(10)?)] {
        let [ours, theirs] = fastest(3, [&mut || by_reduction(&a), &mut || by_all_minors(&a)])?;
        row(
            (&format!("total positivity, {name}, n = 10"), 1e3 * ours),
            ("all 184,755 minors", 1e3 * theirs),
            Goal::Faster(1000.0),
        );
    }
    for (name, a) in [("Hilbert", hilbert(100)), ("random", random(100)?)] {
        let [ours, theirs] =
            fastest(2, [&mut || by_reduction(&a), &mut || Ok(pm_exact::determinant(&a).map(keep)?)])?;
        row(
            (&format!("total positivity, {name}, n = 100"), 1e3 * ours),
            ("its exact determinant", 1e3 * theirs),
            Goal::None,
        );
    }

    println!(
        "\n| Hilbert matrix | Operations | Over n³ | Digits of the longest reduced entry | Of its determinant |\n|---|---|---|---|---|"
    );
    for n in [25, 50, 100] {
        let a = hilbert(n);
        let (count, reduction) = operations(|| cauchon::generic::reduce(&a.mapv(Counted)));
        let digits = |value: &Rational| value.to_string().chars().filter(char::is_ascii_digit).count();
        let longest = reduction?.matrix().iter().map(|entry| digits(&entry.0)).max().unwrap_or(0);
        println!(
            "| n = {n} | {count} | {:.3} | {longest} | {} |",
            count as f64 / n.pow(3) as f64,
            digits(&pm_exact::determinant(&a)?)
        );
    }
    Ok(())
}
