//! The method of moments: the magnitudes of the entries come from the frequencies of pairs, and their signs
//! from the strongest cycles.

use ndarray::Array2;
use pm_symmetric::{Method, Sign, Solver};

use super::baskets::Data;
use super::frequencies::Frequencies;
use crate::dense::Matrix;
use crate::{Error, Note};

/// A sign is reported as uncertain if the signed term of its cycle is less than this many standard errors. At
/// this limit, the sign is wrong with a probability of about 0.6%.
const MIN_SIGN_Z_SCORE: f64 = 2.5;

fn pairs(n: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..n).flat_map(|j| (0..j).map(move |i| [i, j]))
}

/// The z-score that any pair of n independent items exceeds with a probability below 1%, by a union bound.
pub(super) fn significant(n: usize) -> f64 {
    (2.0 * (50.0 * (n * n) as f64).ln()).sqrt()
}

/// A note on the pairs that occur together significantly often. This uses the likelihood-ratio test (G-test),
/// because for rare items a single joint occurrence already has a large z-score.
pub(super) fn attraction(frequencies: &Frequencies) -> Option<Note> {
    let n = frequencies.pairs.nrows();
    let evidence = |[i, j]: [usize; 2]| {
        let both = frequencies.pairs[(i, j)];
        let expected = frequencies.of(i) * frequencies.of(j);
        let cells = [
            (both, expected),
            (frequencies.of(i) - both, frequencies.of(i) - expected),
            (frequencies.of(j) - both, frequencies.of(j) - expected),
        ];
        let neither = (
            1.0 - frequencies.of(i) - frequencies.of(j) + both,
            (1.0 - frequencies.of(i)) * (1.0 - frequencies.of(j)),
        );
        let terms =
            cells.into_iter().chain([neither]).filter(|&(seen, expected)| seen > 0.0 && expected > 0.0);
        2.0 * frequencies.baskets * terms.map(|(seen, expected)| seen * (seen / expected).ln()).sum::<f64>()
    };
    let attracting =
        pairs(n).filter(|&[i, j]| frequencies.square(i, j) < 0.0).map(|pair| (evidence(pair), pair));
    let attracting_pairs: Vec<_> =
        attracting.filter(|&(evidence, _)| evidence > significant(n).powi(2)).collect();
    let &(_, clearest) = attracting_pairs.iter().max_by(|left, right| left.0.total_cmp(&right.0))?;
    Some(Note::Attraction { pairs: attracting_pairs.len(), clearest })
}

/// How many pairs repel each other by more than `threshold` standard errors.
pub(super) fn edges(frequencies: &Frequencies, threshold: f64) -> usize {
    pairs(frequencies.pairs.nrows()).filter(|&[i, j]| frequencies.repulsion(i, j) > threshold).count()
}

/// The estimate of K with an entry for each pair above `threshold`, and the entries whose signs are
/// uncertain. Its eigenvalues may lie outside [0, 1].
pub(super) fn estimate(
    data: &mut Data<'_>,
    frequencies: &Frequencies,
    threshold: f64,
) -> Result<(Matrix, Vec<[usize; 2]>), Error> {
    let n = data.n;
    // Relative to this diagonal, the product of a cycle's entries is proportional to its signal-to-noise
    // ratio.
    let magnitudes = Array2::from_shape_fn((n, n), |(i, j)| match i == j {
        true => frequencies.variance(i).sqrt(),
        false if frequencies.repulsion(i, j) > threshold => frequencies.square(i, j).sqrt(),
        false => 0.0,
    });
    let solver = Solver::new().method(Method::Strongest).monitor(data.monitor.clone());
    // A first run only collects the cycles, so that one pass over the baskets can estimate them all.
    let mut cycles = Vec::new();
    solver.matrix_from_cycle_signs(&magnitudes, |cycle| {
        cycles.push(cycle.to_vec());
        Sign::Positive
    })?;
    let mut minors = frequencies.centred_minors(data, &cycles)?.into_iter();
    let signed = solver.matrix_from_cycle_signs(&magnitudes, |cycle| {
        sign(cycle, minors.next().unwrap_or_default(), &magnitudes)
    })?;
    let z_score = |cycle: &[usize]| -> f64 {
        let relative_entries = cycle
            .iter()
            .zip(cycle.iter().cycle().skip(1))
            .map(|(&i, &j)| magnitudes[[i, j]] / magnitudes[[i, i]]);
        2.0 * frequencies.baskets.sqrt() * relative_entries.product::<f64>()
    };
    let doubtful = cycles
        .iter()
        .filter(|cycle| z_score(cycle) < MIN_SIGN_Z_SCORE)
        .map(|cycle| [cycle[0], cycle[cycle.len() - 1]])
        .collect();
    Ok((Matrix::from_fn(n, n, |i, j| if i == j { frequencies.of(i) } else { signed[[i, j]] }), doubtful))
}

/// The sign of the product of a cycle's entries. With a zero diagonal, the cycle's minor is ±2 times that
/// product, plus the terms of its two perfect matchings if its length is even.
fn sign(cycle: &[usize], minor: f64, magnitudes: &Array2<f64>) -> Sign {
    let k = cycle.len();
    let matching = |first: usize| -> f64 {
        (first..k)
            .step_by(2)
            .map(|position| -magnitudes[[cycle[position], cycle[(position + 1) % k]]].powi(2))
            .product()
    };
    let product = if k % 2 == 1 { minor } else { matching(0) + matching(1) - minor };
    if product < 0.0 { Sign::Negative } else { Sign::Positive }
}
