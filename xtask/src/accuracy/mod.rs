//! The errors of float minors against exact ones, on every route, beside those of LU on each submatrix.

pub mod families;
#[cfg(test)]
mod tests;
mod truth;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use families::{FAMILIES, Family, exactly_complex, shuffled_in_mixed_units, with_phases_on_lines};
use ndarray::{Array2, s};
use pm_core::{Complex64, InstructionSet, Query, Scalar, Selection, Sign, Subset, Tolerance};
use pm_types::Float;
use rand::RngExt;
use rayon::prelude::*;
use truth::Truth;

use crate::baselines::lu_minor;
use crate::matrices::{Rng, read_real, seeded};

/// Up to this order, every minor of a matrix is judged.
const JUDGED_IN_FULL: usize = 9;

/// What `Query::tolerance` is tried with.
const TOLERANCE: f64 = 1e-15;

/// The largest errors over r(S): of all minors at once, of a selection, of single minors, and of LU.
#[derive(Clone, Copy, Default)]
struct Worst([f64; 4]);

impl Worst {
    fn max(self, other: Self) -> Self {
        Self(std::array::from_fn(|route| self.0[route].max(other.0[route])))
    }
}

/// A float that minors can be computed in.
trait Entry: Scalar<Sign: Unit> + Float + Into<Complex64> {}
impl Entry for f64 {}
impl Entry for Complex64 {}

/// What stands beside a logarithm.
trait Unit {
    fn value(self) -> Complex64;
}

impl Unit for Sign {
    fn value(self) -> Complex64 {
        f64::from(self as i8).into()
    }
}

impl Unit for Complex64 {
    fn value(self) -> Complex64 {
        self
    }
}

/// All subsets of a small matrix, or the whole set and `sample` random ones, in binary order.
fn judged_subsets(n: usize, sample: usize, rng: &mut Rng) -> Vec<Subset> {
    let whole = (1_u64 << n) - 1;
    let mut indices: Vec<u64> = match n {
        ..=JUDGED_IN_FULL => (1..whole).collect(),
        _ => (0..sample).map(|_| rng.random_range(1..whole)).collect(),
    };
    indices.push(whole);
    indices.sort_unstable();
    indices.dedup();
    indices.into_iter().map(Subset::from_index).collect()
}

/// The minors on `subsets` by each of the three routes.
fn by_each_route<'a, V: pm_core::Value>(
    query: impl Fn() -> Query<'a, V>,
    subsets: &[Subset],
) -> Result<[Vec<V>; 3]> {
    let all = query().to_vec()?;
    let from_all = subsets.iter().filter_map(Subset::to_index).map(|index| all[index as usize - 1].clone());
    let listed = |subsets: &[Subset]| query().selection(Selection::listed(subsets.to_vec())).to_vec();
    let singly: Vec<Vec<V>> = subsets.chunks(1).map(listed).collect::<Result<_, _>>()?;
    Ok([from_all.collect(), listed(subsets)?, singly.concat()])
}

/// Fails unless the minors on `subsets` meet the contract, and a tolerance, on every route.
fn judge<F: Entry>(a: &Array2<F>, subsets: &[Subset]) -> Result<Worst> {
    let complex = a.mapv(Into::into);
    let truths: Vec<Truth> = subsets.par_iter().map(|subset| Truth::new(&complex, subset)).collect();
    let mut worst = Worst::default();
    let tolerance = Tolerance::new(TOLERANCE)?;
    for set in InstructionSet::available() {
        let plain = by_each_route(|| Query::minors(a).instructions(set), subsets)?;
        let logarithms = by_each_route(|| Query::logarithms(a).instructions(set), subsets)?;
        // Under a tolerance most ill-conditioned minors are computed exactly, which is slow and alike for all sets.
        let guaranteed = (a.nrows() <= JUDGED_IN_FULL || set == InstructionSet::best())
            .then(|| by_each_route(|| Query::minors(a).instructions(set).tolerance(tolerance), subsets))
            .transpose()?;
        for (route, name) in ["all minors", "a selection", "a single minor"].into_iter().enumerate() {
            for (position, (subset, truth)) in subsets.iter().zip(&truths).enumerate() {
                let (minor, log) = (plain[route][position].into(), logarithms[route][position]);
                let errors = truth.errors(minor);
                ensure!(errors.meet_the_contract(), "{name}, {set}, {subset}: {errors:?}");
                worst.0[route] = worst.0[route].max(errors.over_condition);
                let from_log = log.sign.value() * log.log_abs.exp();
                ensure!(
                    (from_log - minor).norm() <= 1e-12 * minor.norm(),
                    "{name}, {set}, {subset}: {log:?}"
                );
                let Some(guaranteed) = &guaranteed else { continue };
                let errors = truth.errors(guaranteed[route][position].into());
                ensure!(
                    errors.over_minor <= TOLERANCE,
                    "{name} with a tolerance, {set}, {subset}: {errors:?}"
                );
            }
        }
    }
    if subsets.len() + 1 == 1 << a.nrows() {
        judge_signs(a, &truths)?;
    }
    let mut work = Vec::new();
    for (subset, truth) in subsets.iter().zip(&truths).filter(|(_, truth)| !truth.has_zero_condition()) {
        let minor = lu_minor(a, subset.to_index().context("a subset too large for LU")?, &mut work);
        worst.0[3] = worst.0[3].max(truth.errors(minor.into()).over_condition);
    }
    Ok(worst)
}

/// Fails if a summary of all minors counts a sign too often, or leaves one uncertain under a tolerance.
fn judge_signs<F: Entry>(a: &Array2<F>, truths: &[Truth]) -> Result<()> {
    let count = |sign: Sign| truths.iter().filter(|truth| truth.sign() == sign).count() as u64;
    let expected = [Sign::Positive, Sign::Negative, Sign::Zero].map(count);
    let counted = |query: Query<'_, F>| -> Result<_> {
        Ok(query.summary()?.signs.map(|signs| [signs.positive, signs.negative, signs.zero]))
    };
    if let Some(proved) = counted(Query::minors(a))? {
        ensure!(
            proved.iter().zip(expected).all(|(&proved, expected)| proved <= expected),
            "the signs {proved:?}"
        );
        ensure!(
            counted(Query::minors(a).tolerance(Tolerance::new(0.5)?))? == Some(expected),
            "signs with a tolerance"
        );
    }
    Ok(())
}

/// Judges four matrices of a family: real and complex, each also with shuffled indices and mixed units.
fn judge_family((name, draw): &Family, n: usize, sample: usize, rng: &mut Rng) -> Result<Worst> {
    let subsets = judged_subsets(n, sample, rng);
    let context = |kind: &str| format!("{name}, {kind}, n = {n}");
    let real = judge(&draw(n, rng), &subsets).context(context("real"))?;
    let mixed =
        judge(&shuffled_in_mixed_units(&draw(n, rng), rng), &subsets).context(context("in mixed units"))?;
    // Exact complex determinants cost several times as much.
    let subsets: Vec<Subset> = subsets.into_iter().rev().step_by(4).rev().collect();
    let complex = judge(&exactly_complex(&draw(n, rng)), &subsets).context(context("complex"))?;
    let phased = with_phases_on_lines(&shuffled_in_mixed_units(&draw(n, rng), rng), rng);
    let phased = judge(&phased, &subsets).context(context("complex in mixed units"))?;
    Ok(real.max(mixed).max(complex).max(phased))
}

fn print_row(name: &str, Worst(errors): Worst) {
    let cell = |error: f64| if error < 1000.0 { format!("{error:.1}") } else { format!("{error:.0e}") };
    println!("| {name} | {} |", errors.map(cell).join(" | "));
}

pub fn run(seed: u64, matrices: &[PathBuf]) -> Result<()> {
    const LARGE: usize = 13;
    const SAMPLE: usize = 150;
    let rng = &mut seeded(seed);
    println!("| Matrix | All minors | A selection | A single minor | LU of each |\n|---|---|---|---|---|");
    for family in FAMILIES {
        let in_full = judge_family(family, JUDGED_IN_FULL, SAMPLE, rng)?;
        print_row(family.0, in_full.max(judge_family(family, LARGE, SAMPLE, rng)?));
    }
    for path in matrices {
        let (a, name) = (read_real(path)?, path.file_name().unwrap_or_default().display().to_string());
        let n = a.nrows().min(16);
        let worst = judge(&a.slice_move(s![..n, ..n]), &judged_subsets(n, 10 * SAMPLE, rng));
        print_row(&name, worst.context(name.clone())?);
    }
    Ok(())
}
