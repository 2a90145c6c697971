//! Reads a collection of real-world files, and compares them with properties that other software computed.

use std::fmt::Debug;
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Result, ensure};
use ndarray::Array2;
use pm_io::read::{Arithmetic, BasketFile, Document, MatrixInput, Options, Typed};
use pm_types::{Complex64, Wide};
use serde::Deserialize;

/// The expected properties of a file. Each may be absent, and unknown keys are ignored.
#[derive(Deserialize)]
struct Facts {
    rows: Option<usize>,
    cols: Option<usize>,
    symmetric: Option<bool>,
    hermitian: Option<bool>,
    header_row: Option<bool>,
    unit_diagonal: Option<bool>,
    max_asymmetry: Option<f64>,
    sum: Option<[f64; 2]>,
    det: Option<[f64; 2]>,
    det_exact: Option<String>,
    inertia: Option<[usize; 3]>,
    /// Present for the files of a Hadamard collection. If `is_hadamard` is absent, such a file holds no
    /// matrix.
    order: Option<usize>,
    is_hadamard: Option<bool>,
    #[serde(flatten)]
    baskets: BasketFacts,
}

#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(default)]
struct BasketFacts {
    baskets: usize,
    items: usize,
    min_item: u64,
    max_item: u64,
    largest_basket: usize,
    total_entries: usize,
}

fn ensure_equal<T: Debug + PartialEq>(
    name: &str,
    expected: Option<T>,
    found: impl FnOnce() -> T,
) -> Result<()> {
    let Some(expected) = expected else { return Ok(()) };
    let found = found();
    ensure!(found == expected, "{name} is {found:?}, not {expected:?}");
    Ok(())
}

fn basket_facts(path: &Path) -> Result<BasketFacts> {
    let mut file = BasketFile::open(path, Options::default())?;
    let mut sizes = Vec::new();
    file.for_each(|basket| {
        sizes.push(basket.len());
        ControlFlow::Continue(())
    })?;
    let items: Vec<u64> = file.labels.iter().map(|label| label.parse()).collect::<Result<_, _>>()?;
    Ok(BasketFacts {
        baskets: sizes.len(),
        items: items.len(),
        min_item: items.first().copied().unwrap_or(0),
        max_item: items.last().copied().unwrap_or(0),
        largest_basket: sizes.iter().copied().max().unwrap_or(0),
        total_entries: sizes.iter().sum(),
    })
}

fn compare_entries(input: &MatrixInput, facts: &Facts) -> Result<()> {
    let a: Array2<Complex64> = match input.typed(Some(Arithmetic::Float))? {
        Typed::Real(a) => a.mapv(Complex64::from),
        Typed::Complex(a) => a,
        Typed::Exact(_) => unreachable!("floats were asked for"),
    };
    ensure_equal("rows", facts.rows, || a.nrows())?;
    ensure_equal("cols", facts.cols, || a.ncols())?;
    ensure_equal("symmetric", facts.symmetric, || a == a.t())?;
    ensure_equal("hermitian", facts.hermitian, || a.map(Complex64::conj) == a.t())?;
    ensure_equal("header_row", facts.header_row, || input.labels.is_some())?;
    ensure_equal("unit_diagonal", facts.unit_diagonal, || {
        a.diag().iter().all(|&entry| entry == Complex64::ONE)
    })?;
    ensure_equal("max_asymmetry", facts.max_asymmetry, || {
        (&a - &a.t()).fold(0.0, |most, gap| gap.norm().max(most))
    })?;
    if let Some([re, im]) = facts.sum {
        let size = a.fold(0.0, |size, entry| size + entry.norm());
        ensure!((a.sum() - Complex64::new(re, im)).norm() <= 1e-12 * size, "the sum is {}", a.sum());
    }
    Ok(())
}

fn compare_determinant(input: &MatrixInput, facts: &Facts) -> Result<()> {
    let Some([re, im]) = facts.det else { return Ok(()) };
    let exact = pm_exact::generic::determinant(&input.exact_complex())?;
    ensure_equal("det_exact", facts.det_exact.clone(), || exact.re.to_string())?;
    let found = Complex64::new(Wide::from(&exact.re).to_float(), Wide::from(&exact.im).to_float());
    ensure!((found - Complex64::new(re, im)).norm() <= 1e-12 * found.norm(), "the determinant is {found}");
    Ok(())
}

fn check(path: &Path, facts: &Facts) -> Result<()> {
    if facts.baskets != BasketFacts::default() {
        let found = basket_facts(path)?;
        return ensure_equal("the count", Some(&facts.baskets), || &found);
    }
    let document = Document::open(path, Options::default())?;
    if facts.order.is_some() {
        let is_hadamard = crate::hadamard::read(path).is_ok_and(|h| Some(h.n()) == facts.order);
        ensure_equal("is_hadamard", Some(facts.is_hadamard == Some(true)), || is_hadamard)?;
        if facts.is_hadamard.is_none() {
            return ensure_equal("being refused", Some(true), || document.sign_matrix().is_err());
        }
    }
    let input = if facts.order.is_some() { document.sign_matrix()? } else { document.matrix()? };
    compare_entries(&input, facts)?;
    compare_determinant(&input, facts)?;
    if facts.inertia.is_some() {
        let found = sign_inertia::numeric(&document.sparse_matrix()?.exact()?)?;
        ensure_equal("the inertia", facts.inertia, || [found.positive, found.negative, found.zero])?;
    }
    Ok(())
}

pub fn run(dir: &Path) -> Result<()> {
    let files = crate::expected::files::<Facts>(dir)?;
    let fault = |(name, facts): (&String, &Facts)| {
        check(&dir.join(name), facts).err().map(|cause| format!("{name}: {cause}"))
    };
    let faults: Vec<String> = files.iter().filter_map(fault).collect();
    ensure!(!files.is_empty(), "no file is listed");
    ensure!(faults.is_empty(), "{} of {} files differ:\n{}", faults.len(), files.len(), faults.join("\n"));
    println!("ok  {} files agree with their facts", files.len());
    Ok(())
}
