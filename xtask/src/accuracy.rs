//! The errors of float minors, against exact ones and beside those of LU on each submatrix.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use ndarray::{Array2, s};
use pm_types::{Wide, to_rationals};
use rand::RngExt;

use crate::baselines::lu_minor;
use crate::matrices::{definite, gaussian, read_real, seeded};

/// What an error is divided by.
#[derive(Clone, Copy)]
enum Scale {
    /// The root mean square of the minors of that order.
    Typical,
    /// The minor itself.
    Own,
}

/// The largest error of ours, and of LU.
fn worst_errors(a: &Array2<f64>, scale: Scale) -> Result<[f64; 2]> {
    let exact = pm_core::principal_minors(&to_rationals(a)?)?.map(|minor| Wide::from(minor).to_float());
    let mut squares = vec![(0.0, 0.0); a.nrows() + 1];
    for (subset, minor) in exact.iter() {
        let (sum, count) = &mut squares[subset.len()];
        (*sum, *count) = (*sum + minor * minor, *count + 1.0);
    }
    let (mut worst, mut work) = ([0.0_f64; 2], Vec::new());
    for ((index, ours), exact) in (1_u64..).zip(pm_core::principal_minors(a)?.values()).zip(exact.values()) {
        let (sum, count) = squares[index.count_ones() as usize];
        let divisor = match scale {
            Scale::Typical => (sum / count).sqrt(),
            Scale::Own => exact.abs(),
        };
        let errors = [*ours, lu_minor(a, index, &mut work)].map(|found| (found - exact).abs() / divisor);
        ensure!(errors[0].is_finite(), "the error at index {index} is not finite");
        worst = [worst[0].max(errors[0]), worst[1].max(errors[1])];
    }
    Ok(worst)
}

pub fn run(n: usize, covariances: &[PathBuf]) -> Result<()> {
    let rng = &mut seeded(2006);
    let mut tiny_diagonal = gaussian(n, n, rng);
    tiny_diagonal.diag_mut().mapv_inplace(|entry| entry * 1e-8);
    let units: Vec<f64> = (0..n).map(|_| 10_f64.powi(rng.random_range(-4..=4))).collect();
    let covariance = definite(n, rng);
    let mut cases = vec![
        ("Gaussian entries".to_owned(), gaussian(n, n, rng), Scale::Typical),
        ("tiny diagonal".to_owned(), tiny_diagonal, Scale::Typical),
        (
            "entries with one decimal".to_owned(),
            gaussian(n, n, rng).mapv(|entry| (entry * 10.0).round() / 10.0),
            Scale::Typical,
        ),
        (
            "rank one plus 10⁻⁶ of noise".to_owned(),
            gaussian(n, 1, rng).dot(&gaussian(1, n, rng)) + gaussian(n, n, rng) * 1e-6,
            Scale::Typical,
        ),
        (
            "covariance in mixed units".to_owned(),
            Array2::from_shape_fn((n, n), |(i, j)| covariance[[i, j]] * (units[i] * units[j])),
            Scale::Own,
        ),
    ];
    for path in covariances {
        let a = read_real(path)?;
        let order = a.nrows().min(n);
        cases.push((
            path.file_name().unwrap_or_default().display().to_string(),
            a.slice_move(s![..order, ..order]),
            Scale::Own,
        ));
    }
    println!("| Matrix | n | Error over | Ours | LU of each | Ratio |\n|---|---|---|---|---|---|");
    for (name, a, scale) in cases {
        let [ours, lu] = worst_errors(&a, scale)?;
        let (over, limit) = match scale {
            Scale::Typical => ("the typical minor of its order", f64::INFINITY),
            Scale::Own => ("the minor itself", 1e-10),
        };
        println!("| {name} | {} | {over} | {ours:.1e} | {lu:.1e} | {:.2} |", a.nrows(), ours / lu);
        ensure!(ours <= 10.0 * lu && ours <= limit, "{name}: the error is too large");
    }
    Ok(())
}

#[test]
fn minors_are_within_ten_times_the_error_of_lu() {
    run(12, &[]).unwrap();
}
