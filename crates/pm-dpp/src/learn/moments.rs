//! A symmetric matrix from the counted minors: sizes from the pairs, and signs from the strongest cycles.

use ndarray::Array2;
use pm_symmetric::{Method, Sign, Solver};

use super::baskets::Data;
use super::counts::Shares;
use crate::dense::Matrix;
use crate::{Error, Note};

fn pairs(n: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..n).flat_map(|j| (0..j).map(move |i| [i, j]))
}

/// The standard errors that chance gives any of the pairs less than once in a hundred data sets.
pub(super) fn significant(n: usize) -> f64 {
    (2.0 * (50.0 * (n * n) as f64).ln()).sqrt()
}

/// Rare items meet so seldom that one meeting is many standard errors, so this goes by the likelihood ratio.
pub(super) fn attraction(shares: &Shares) -> Option<Note> {
    let n = shares.pairs.nrows();
    let evidence = |[i, j]: [usize; 2]| {
        let (both, expected) = (shares.pairs[(i, j)], shares.of(i) * shares.of(j));
        let cells = [
            (both, expected),
            (shares.of(i) - both, shares.of(i) - expected),
            (shares.of(j) - both, shares.of(j) - expected),
        ];
        let neither = (1.0 - shares.of(i) - shares.of(j) + both, (1.0 - shares.of(i)) * (1.0 - shares.of(j)));
        let terms =
            cells.into_iter().chain([neither]).filter(|&(seen, expected)| seen > 0.0 && expected > 0.0);
        2.0 * shares.baskets * terms.map(|(seen, expected)| seen * (seen / expected).ln()).sum::<f64>()
    };
    let attracting = pairs(n).filter(|&[i, j]| shares.square(i, j) < 0.0).map(|pair| (evidence(pair), pair));
    let clear: Vec<_> = attracting.filter(|&(evidence, _)| evidence > significant(n).powi(2)).collect();
    let &(_, clearest) = clear.iter().max_by(|left, right| left.0.total_cmp(&right.0))?;
    Some(Note::Attraction { pairs: clear.len(), clearest })
}

/// How many pairs repel each other by more than `threshold` standard errors.
pub(super) fn edges(shares: &Shares, threshold: f64) -> usize {
    pairs(shares.pairs.nrows()).filter(|&[i, j]| shares.repulsion(i, j) > threshold).count()
}

/// The matrix with an entry for each of those pairs, whose eigenvalues may lie anywhere, and the entries whose signs are doubtful.
pub(super) fn estimate(
    data: &mut Data<'_>,
    shares: &Shares,
    threshold: f64,
) -> Result<(Matrix, Vec<[usize; 2]>), Error> {
    let n = data.n;
    // Beside this diagonal, the product of a cycle's entries is in proportion to its signal over its noise.
    let sizes = Array2::from_shape_fn((n, n), |(i, j)| match i == j {
        true => shares.variance(i).sqrt(),
        false if shares.repulsion(i, j) > threshold => shares.square(i, j).sqrt(),
        false => 0.0,
    });
    let (solver, mut cycles) =
        (Solver::new().method(Method::Strongest).monitor(data.monitor.clone()), Vec::new());
    solver.matrix_from_cycle_signs(&sizes, |cycle| {
        cycles.push(cycle.to_vec());
        Sign::Positive
    })?;
    let mut minors = shares.centred_minors(data, &cycles)?.into_iter();
    let signed = solver
        .matrix_from_cycle_signs(&sizes, |cycle| sign(cycle, minors.next().unwrap_or_default(), &sizes))?;
    let signal = |cycle: &[usize]| -> f64 {
        let shares_of_scale =
            cycle.iter().zip(cycle.iter().cycle().skip(1)).map(|(&i, &j)| sizes[[i, j]] / sizes[[i, i]]);
        2.0 * shares.baskets.sqrt() * shares_of_scale.product::<f64>()
    };
    let doubtful = cycles
        .iter()
        .filter(|cycle| signal(cycle) < 2.5)
        .map(|cycle| [cycle[0], cycle[cycle.len() - 1]])
        .collect();
    Ok((Matrix::from_fn(n, n, |i, j| if i == j { shares.of(i) } else { signed[[i, j]] }), doubtful))
}

/// With a zero diagonal, a cycle's minor is ±2 times the product of its entries, plus its two perfect matchings.
fn sign(cycle: &[usize], minor: f64, sizes: &Array2<f64>) -> Sign {
    let k = cycle.len();
    let matching = |first: usize| -> f64 {
        (first..k).step_by(2).map(|place| -sizes[[cycle[place], cycle[(place + 1) % k]]].powi(2)).product()
    };
    let product = if k % 2 == 1 { minor } else { matching(0) + matching(1) - minor };
    if product < 0.0 { Sign::Negative } else { Sign::Positive }
}
