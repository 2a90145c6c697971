//! Families of matrices that are hard to reconstruct from their minors, and an independent check of the
//! results.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use ndarray::Array2;
use pm_core::{Complex64, Integer, Minors, Rational, principal_minors};
use pm_inverse::{Matrix, Method, Outcome, Solver};
use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::matrices::{Rng, gaussian, read_real, seeded};

/// The error allowed in a minor of a reconstructed matrix, relative to the largest minor of its order. A larger
/// value could hide a wrong matrix, and one near the solver's own tolerance would reject correct ones.
const TOLERANCE: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Family {
    Dense,
    SmallIntegers,
    ZeroOne,
    Sparse,
    Tridiagonal,
    Hessenberg,
    DirectedCycle,
    Symmetric,
    Skew,
    Hermitian,
    Tournament,
    RankOnePlusDiagonal,
    RankTwo,
    Semiseparable,
    RankOneCoupling,
    Reducible,
    Nilpotent,
    Zero,
}

impl Family {
    /// Draws a member of the family, with its indices permuted.
    fn member(self, n: usize, rng: &mut Rng) -> Array2<Complex64> {
        let (g, u) = (gaussian(n, n, rng), gaussian(4, n, rng));
        let uniform = Array2::from_shape_simple_fn((n, n), || rng.random::<f64>());
        let entry = |i: usize, j: usize| {
            let dense = g[[i, j]];
            let (low, high) = (i.min(j), i.max(j));
            let [first_rank_one, second_rank_one] = [0, 2].map(|k| u[[k, i]] * u[[k + 1, j]]);
            let rank_one_by_triangle = if i < j { first_rank_one } else { second_rank_one };
            let is_off_diagonal_block = (2 * i < n) != (2 * j < n);
            let dense_if = |keeps: bool| if keeps { dense } else { 0.0 };
            let real = match self {
                Self::Dense => dense,
                Self::SmallIntegers => (uniform[[i, j]] * 5.0).floor() - 2.0,
                Self::ZeroOne => f64::from(uniform[[i, j]] < 0.5),
                Self::Sparse => {
                    dense_if(uniform[[i, j]] < 2.5 / n as f64 || (i == j && uniform[[i, j]] < 0.5))
                }
                Self::Tridiagonal => dense_if(high - low <= 1),
                Self::Hessenberg => dense_if(i <= j + 1),
                Self::DirectedCycle => dense_if((i + 1) % n == j || (i == j && uniform[[0, 0]] < 0.5)),
                Self::Symmetric => g[[low, high]],
                Self::Skew => dense - g[[j, i]],
                Self::Hermitian => {
                    return Complex64::new(dense + g[[j, i]], uniform[[i, j]] - uniform[[j, i]]);
                }
                Self::Tournament => f64::from(i != j && (uniform[[low, high]] < 0.5) == (i < j)),
                Self::RankOnePlusDiagonal => first_rank_one + dense_if(i == j),
                Self::RankTwo => first_rank_one + second_rank_one,
                Self::Semiseparable if i != j => rank_one_by_triangle,
                Self::RankOneCoupling if is_off_diagonal_block => rank_one_by_triangle,
                Self::Semiseparable | Self::RankOneCoupling => dense,
                Self::Reducible => dense_if(!is_off_diagonal_block || i < j),
                Self::Nilpotent => dense_if(i < j),
                Self::Zero => 0.0,
            };
            real.into()
        };
        let mut order = Vec::from_iter(0..n);
        order.shuffle(rng);
        Array2::from_shape_fn((n, n), |(i, j)| entry(order[i], order[j]))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    Verified,
    NotFound,
    /// The solver called the minors inconsistent, verified a matrix with other minors, or returned a
    /// complex matrix for a real source.
    Wrong,
}

/// Reconstructs a member of `family` from its minors, after scaling its rows by up to 10^±`decades`. The
/// check undoes the true scaling, so it does not rely on the solver's residual.
pub fn trial(family: Family, n: usize, seed: u64, decades: f64, method: Method) -> Result<Grade> {
    let rng = &mut seeded(seed * 1000 + n as u64);
    let source = family.member(n, rng);
    let scales: Vec<f64> = (0..n).map(|_| 10_f64.powf(decades * rng.random_range(-1.0..1.0))).collect();
    let scale_rows = |a: &Array2<Complex64>, power: i32| {
        Array2::from_shape_fn((n, n), |(i, j)| a[[i, j]] * scales[i].powi(power))
    };
    let minors_of = |a: Array2<Complex64>| match a.iter().all(|entry| entry.im == 0.0) {
        true => principal_minors(&a.mapv(|entry| entry.re))
            .map(|minors| minors.map(|&minor| Complex64::from(minor))),
        false => principal_minors(&a),
    };
    let matrix = match Solver::new().method(method).solve(&minors_of(scale_rows(&source, 1))?)?.outcome {
        Outcome::Verified { matrix, .. } => matrix,
        Outcome::Inconsistent { .. } => return Ok(Grade::Wrong),
        _ => return Ok(Grade::NotFound),
    };
    let (expected, found) = (minors_of(source)?, minors_of(scale_rows(&matrix.to_complex(), -1))?);
    let order = |position: usize| (position + 1).count_ones() as usize;
    let mut largest = vec![1.0_f64; n + 1];
    for (position, minor) in expected.values().iter().enumerate() {
        largest[order(position)] = largest[order(position)].max(minor.l1_norm());
    }
    // All minors of one order may be zero, as in a skew-symmetric matrix, so the next lower order also
    // contributes to the scale.
    let pairs = expected.values().iter().zip(found.values()).enumerate();
    let agrees = pairs.into_iter().all(|(position, (expected, found))| {
        (expected - found).l1_norm() <= TOLERANCE * largest[order(position)].max(largest[order(position) - 1])
    });
    let needless_complex =
        method == Method::Auto && family != Family::Hermitian && matches!(matrix, Matrix::Complex(_));
    Ok(if agrees && !needless_complex { Grade::Verified } else { Grade::Wrong })
}

/// Checks that every `stride`-th 0/1 matrix of order 4 is reconstructed, exactly and in floats. Returns the
/// number of distinct lists of minors.
fn zero_one_matrices(stride: usize) -> Result<usize> {
    let minors_of = |bits: usize| {
        principal_minors(&Array2::from_shape_fn((4, 4), |(i, j)| Integer::from(bits >> (4 * i + j) & 1)))
    };
    let distinct: std::collections::BTreeSet<Vec<Integer>> = (0..1 << 16)
        .step_by(stride)
        .map(|bits| minors_of(bits).map(Minors::into_values))
        .collect::<Result<_, _>>()?;
    distinct.par_iter().try_for_each(|values| {
        let minors = Minors::new(values.clone())?.map(|minor| Rational::from(minor.clone()));
        let outcome = pm_inverse::solve(&minors)?.outcome;
        ensure!(
            matches!(outcome.matrix(), Some(Matrix::Exact(a)) if principal_minors(a)? == minors),
            "{values:?}: {outcome:?}"
        );
        let outcome = pm_inverse::solve(&minors.map(|minor| minor.to_f64().value()))?.outcome;
        ensure!(matches!(outcome.matrix(), Some(Matrix::Real(_))), "{values:?} in floats: {outcome:?}");
        Ok(())
    })?;
    Ok(distinct.len())
}

pub fn round_trips(paths: &[PathBuf]) -> Result<()> {
    println!(
        "ok  all 65,536 0/1 matrices of order 4, with {} different lists of minors",
        zero_one_matrices(1)?
    );
    for path in paths {
        let a = read_real(path)?;
        let outcome = pm_inverse::solve(&principal_minors(&a)?)?.outcome;
        let is_symmetric = |a: &Array2<f64>| a == a.t();
        let keeps_symmetry =
            matches!(outcome.matrix(), Some(Matrix::Real(found)) if is_symmetric(found) || !is_symmetric(&a));
        ensure!(keeps_symmetry, "{}: {outcome:?}", path.display());
        println!(
            "ok  {}, residual {:.1e}",
            path.file_name().unwrap_or_default().display(),
            outcome.residual().unwrap_or(f64::NAN)
        );
    }
    Ok(())
}

#[test]
fn every_family_is_reconstructed_at_small_orders() {
    for &family in <Family as clap::ValueEnum>::value_variants() {
        for (n, seed) in [2, 3, 4, 6, 8].into_iter().flat_map(|n| (0..6).map(move |seed| (n, seed))) {
            let decades = 4.0 * (seed % 2) as f64;
            assert_eq!(
                trial(family, n, seed, decades, Method::Auto).unwrap(),
                Grade::Verified,
                "{family:?}, n = {n}, seed {seed}"
            );
        }
    }
    // Here rounding noise at a zero minor of order 2 would distort the scale factors.
    for (family, n, seed) in [(Family::ZeroOne, 6, 267), (Family::Sparse, 8, 214), (Family::Sparse, 12, 164)]
    {
        assert_eq!(trial(family, n, seed, 4.0, Method::Auto).unwrap(), Grade::Verified);
    }
    assert!(zero_one_matrices(7).unwrap() > 100);
}
