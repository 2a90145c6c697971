//! The checks for Griffin and Tsatsomeros (2006).

use anyhow::{Context, Result, bail, ensure};
use ndarray::Array2;
use pm_core::{Complex64, InstructionSet, Method, Minors, Query, Rational, Selection, Subset};
use pm_inverse::{Matrix, Outcome, Solver};
use pm_io::read::{Arithmetic, Document, MinorList, Options, Typed};
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Deserialize, Serialize)]
#[serde(tag = "check", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Check {
    /// `matrix` has `minors`, by every method and in every arithmetic.
    Minors,
    /// Another matrix has the same minors, except for the listed pairs of an index and a value.
    SameMinors { matrix: Value, except: Vec<(usize, i64)> },
    /// `matrix` has the same minors as this one, and is or is not diagonally similar to it.
    Equivalent { matrix: Value, similar: bool },
    /// `minors` contradict each other at this index, where the others imply this value.
    Inconsistent { index: u64, implied: i64 },
    /// An index in binary order and its subset, both counted from 1.
    Index { index: u64, subset: Vec<usize> },
    /// The indices in binary order of the minors that FMAT2PM computes.
    Fmat2pmIndices { n: usize, indices: Vec<u64> },
    /// The outcome of a solver method on `minors`, both exactly and in floats, and the warnings that it
    /// must give.
    Solve { method: String, ends: ExpectedOutcome, warnings: Vec<String> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ExpectedOutcome {
    /// Verified, with fractions for exact minors and real floats for floats.
    Rational,
    Complex,
    NotFound,
    /// Verified or not found, depending on rounding.
    Either,
}

fn matrix(document: &Document, arithmetic: Arithmetic) -> Result<Option<Matrix>> {
    let input = document.square_matrix()?;
    if arithmetic == Arithmetic::Exact && input.is_complex() {
        return Ok(None);
    }
    Ok(Some(match input.typed(Some(arithmetic))? {
        Typed::Exact(a) => Matrix::Exact(a),
        Typed::Real(a) => Matrix::Real(a),
        Typed::Complex(a) => Matrix::Complex(a),
    }))
}

fn exact_minors(document: &Document) -> Result<Minors<Rational>> {
    match document.minors()?.typed(Some(Arithmetic::Exact))? {
        Typed::Exact(MinorList::All(minors)) => Ok(minors),
        _ => bail!("expected all minors"),
    }
}

fn rounded(value: &Rational) -> f64 {
    pm_types::Wide::from(value).to_float()
}

/// Checks all minors, and those up to order 3, with every method and instruction set.
fn ensure_minors(matrix: &Matrix, expected: &Minors<Rational>) -> Result<()> {
    fn by_every_route<T: pm_core::Scalar>(
        a: &Array2<T>,
        expected: &Minors<Rational>,
        agree: impl Fn(&T, &Rational) -> bool,
    ) -> Result<()> {
        let routes = InstructionSet::available()
            .map(|set| (Method::Auto, set))
            .chain([(Method::Mat2pm, InstructionSet::Scalar)]);
        ensure!(a.nrows() == expected.n(), "the order is {}, not {}", a.nrows(), expected.n());
        for (method, set) in routes {
            for selection in [Selection::all(), Selection::max_order(3)] {
                let found = Query::minors(a)
                    .selection(selection.clone())
                    .method(method)
                    .instructions(set)
                    .to_vec()?;
                for (subset, found) in selection.subsets(a.nrows())?.zip(found) {
                    let expected = expected.get(&subset).context("a minor is missing")?;
                    ensure!(
                        agree(&found, expected),
                        "{method:?} on {set}: the minor on {subset} is {found:?}, not {expected}"
                    );
                }
            }
        }
        Ok(())
    }
    let is_near = |found: Complex64, expected: &Rational| {
        (found - rounded(expected)).norm() <= 1e-9 * rounded(expected).abs().max(1.0)
    };
    match matrix {
        Matrix::Exact(a) => by_every_route(a, expected, |found, expected| found == expected),
        Matrix::Real(a) => by_every_route(a, expected, |&found, expected| is_near(found.into(), expected)),
        Matrix::Complex(a) => by_every_route(a, expected, |&found, expected| is_near(found, expected)),
    }
}

fn ensure_minors_of(document: &Document, expected: &Minors<Rational>) -> Result<()> {
    let both = [matrix(document, Arithmetic::Exact)?, matrix(document, Arithmetic::Float)?];
    both.iter().flatten().try_for_each(|matrix| ensure_minors(matrix, expected))
}

fn ensure_solved(
    minors: &Minors<Rational>,
    method: &str,
    ends: ExpectedOutcome,
    warnings: &[String],
) -> Result<()> {
    let methods = [pm_inverse::Method::Auto, pm_inverse::Method::Pm2mat, pm_inverse::Method::Fpm2mat];
    let solver = Solver::new()
        .method(methods.into_iter().find(|known| known.name() == method).context("no such method")?);
    for (solution, is_exact) in [(solver.solve(minors)?, true), (solver.solve(&minors.map(rounded))?, false)]
    {
        let ended = match &solution.outcome {
            Outcome::Verified { matrix, .. } => {
                ensure_minors(matrix, minors)?;
                match matrix {
                    Matrix::Complex(_) => ExpectedOutcome::Complex,
                    Matrix::Real(_) if is_exact => ExpectedOutcome::Either,
                    _ => ExpectedOutcome::Rational,
                }
            }
            Outcome::NotFound { .. } => ExpectedOutcome::NotFound,
            other => bail!("{method} ended as {other:?}"),
        };
        ensure!(
            ends == ended || ends == ExpectedOutcome::Either,
            "{method} ended as {ended:?}, not {ends:?}"
        );
        let given: Vec<&str> = solution.warnings.iter().map(|warning| warning.name()).collect();
        let as_expected = warnings.iter().all(|warning| given.contains(&warning.as_str()))
            && given.is_empty() == warnings.is_empty();
        ensure!(as_expected, "{method} gave the warnings {given:?}, not {warnings:?}");
    }
    Ok(())
}

impl Check {
    pub fn run(&self, document: &Document) -> Result<()> {
        match self {
            Self::Minors => ensure_minors_of(document, &exact_minors(document)?),
            Self::SameMinors { matrix, except } => {
                let mut values = exact_minors(document)?.into_values();
                except.iter().for_each(|&(index, value)| values[index - 1] = value.into());
                ensure_minors_of(
                    &Document::from_bytes(
                        "the other matrix",
                        serde_json::to_vec(matrix)?,
                        Options::default(),
                    )?,
                    &Minors::new(values)?,
                )
            }
            Self::Equivalent { matrix: other, similar } => {
                let other =
                    Document::from_bytes("the other matrix", serde_json::to_vec(other)?, Options::default())?;
                for arithmetic in [Arithmetic::Exact, Arithmetic::Float] {
                    let (a, b) = matrix(document, arithmetic)?
                        .zip(matrix(&other, arithmetic)?)
                        .context("expected real matrices")?;
                    let answer = match (a, b) {
                        (Matrix::Exact(a), Matrix::Exact(b)) => pm_inverse::equivalent(&a, &b)?,
                        (a, b) => pm_inverse::equivalent(&a.to_complex(), &b.to_complex())?,
                    };
                    ensure!(
                        answer.verdict == pm_types::Verdict::Holds && answer.similarity.is_some() == *similar,
                        "{answer:?}"
                    );
                }
                Ok(())
            }
            Self::Inconsistent { index, implied: expected } => {
                let minors = exact_minors(document)?;
                for solution in [pm_inverse::solve(&minors)?, pm_inverse::solve(&minors.map(rounded))?] {
                    let Outcome::Inconsistent { subset, implied, .. } = &solution.outcome else {
                        bail!("{solution:?}")
                    };
                    let agrees = match implied {
                        pm_inverse::Number::Real(value) => (value - *expected as f64).abs() < 1e-9,
                        exact => *exact == pm_inverse::Number::Exact((*expected).into()),
                    };
                    ensure!(agrees && subset.to_index() == Some(*index), "{solution:?}");
                }
                Ok(())
            }
            Self::Index { index, subset } => {
                let subset = Subset::new(subset.iter().map(|member| member - 1))?;
                ensure!(
                    subset.to_index() == Some(*index) && Subset::from_index(*index) == subset,
                    "{subset} is not at {index}"
                );
                Ok(())
            }
            Self::Fmat2pmIndices { n, indices } => {
                let minors = pm_core::fmat2pm(&Array2::<f64>::eye(*n), 3)?;
                ensure!(
                    minors.subsets().iter().filter_map(Subset::to_index).eq(indices.iter().copied()),
                    "FMAT2PM has other indices"
                );
                Ok(())
            }
            Self::Solve { method, ends, warnings } => {
                ensure_solved(&exact_minors(document)?, method, *ends, warnings)
            }
        }
    }
}
