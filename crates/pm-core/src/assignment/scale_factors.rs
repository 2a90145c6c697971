//! Fits a scale factor to each index, from a sample of the nonzero minors.
//!
//! Least squares on the logarithms gives a first estimate. Sweeps over the indices then bring the root mean
//! square of the scaled minors that contain each index to 1. Every constant here moves the factors a
//! little, and with them the residual.

use ndarray::{Array1, Array2};
use pm_types::Subset;

use super::given::Layout;

/// Below this fraction of the product of its scale factors, a minor may be rounding noise.
const NOISE: f64 = 1e-11;

/// Orders 1 and 2 get this many samples per index. A higher order gets this many, and four per index.
const SAMPLES: usize = 64;

/// Conjugate gradients end after this many steps, or at this squared residual, or at a direction
/// whose relative curvature is so small that the minors do not determine the factors along it.
const MAX_GRADIENT_STEPS: usize = 200;
const CONVERGED_SQUARE: f64 = 1e-10;
const MIN_CURVATURE: f64 = 1e-9;

/// The steps of Newton's method for the factor that all indices weight.
const NEWTON_STEPS: usize = 4;

/// The logarithms of scaled minors are clamped to ± this, so that their squares do not overflow.
/// Larger ones come within the limit over at most `MAX_ROUNDS` rounds of sweeps.
const MAX_LOG: f64 = 100.0;
const MAX_ROUNDS: usize = 20;

/// A round ends after this many sweeps, or once no factor moves by more than this fraction.
const MAX_SWEEPS: usize = 100;
const CONVERGED_STEP: f64 = 0.01;

/// Keeps the reciprocal of a mean square finite.
const MIN_MEAN_SQUARE: f64 = 1e-200;

/// A nonzero minor that represents `weight` minors of its order.
#[derive(Clone)]
pub(super) struct Sample {
    subset: Subset,
    ln_abs: f64,
    weight: f64,
}

impl Sample {
    fn scaled_log(&self, ln_scales: &[f64]) -> f64 {
        self.ln_abs - self.subset.iter().map(|&i| ln_scales[i]).sum::<f64>()
    }
}

/// Evenly spaced nonzero minors of each order, indexed by order. The choice depends only on which minors
/// are zero.
pub(super) fn sample(
    layout: Layout<'_>,
    is_zero: impl Fn(usize) -> bool,
    ln_abs: impl Fn(usize) -> f64,
) -> Vec<Vec<Sample>> {
    let nonzero = || (0..layout.len).filter(|&position| !is_zero(position));
    let mut counts = vec![0_usize; layout.n + 1];
    nonzero().for_each(|position| counts[layout.order(position)] += 1);
    let quota = |order: usize| if order <= 2 { SAMPLES * layout.n } else { SAMPLES + 4 * layout.n };
    let strides: Vec<usize> =
        counts.iter().enumerate().map(|(order, count)| count.div_ceil(quota(order).max(1))).collect();
    let (mut samples, mut skips) = (vec![Vec::new(); layout.n + 1], vec![0; layout.n + 1]);
    // An index that few minors hold must not be missed.
    let (mut seen, mut seen_bits) = (vec![false; layout.n], 0);
    for position in nonzero() {
        let order = layout.order(position);
        let has_new_index = match layout.listed {
            Some(subsets) => subsets[position].iter().any(|&i| !seen[i]),
            None => (position + 1) & !seen_bits != 0,
        };
        if skips[order] == 0 || has_new_index {
            let subset = layout.subset(position);
            subset.iter().for_each(|&i| seen[i] = true);
            seen_bits |= position + 1;
            samples[order].push(Sample { subset, ln_abs: ln_abs(position), weight: strides[order] as f64 });
            skips[order] = strides[order];
        }
        skips[order] -= 1;
    }
    samples
}

/// The normal equations of least squares on the logarithms.
struct LeastSquares {
    matrix: Array2<f64>,
    right: Array1<f64>,
    sum_of_logs: f64,
    sum_of_orders: f64,
}

impl LeastSquares {
    fn new(n: usize) -> Self {
        Self { matrix: Array2::zeros((n, n)), right: Array1::zeros(n), sum_of_logs: 0.0, sum_of_orders: 0.0 }
    }

    fn add(&mut self, sample: &Sample) {
        for &i in sample.subset.iter() {
            self.right[i] += sample.ln_abs;
            let mut row = self.matrix.row_mut(i);
            sample.subset.iter().for_each(|&j| row[j] += 1.0);
        }
        self.sum_of_logs += sample.ln_abs;
        self.sum_of_orders += sample.subset.len() as f64;
    }

    /// Conjugate gradients, started from equal factors. Directions that the minors do not determine stay as
    /// they start.
    fn solve(&self) -> Vec<f64> {
        let mut x = Array1::from_elem(self.right.len(), self.sum_of_logs / self.sum_of_orders.max(1.0));
        let mut residual = &self.right - &self.matrix.dot(&x);
        let mut direction = residual.clone();
        for _ in 0..(2 * x.len()).min(MAX_GRADIENT_STEPS) {
            let square = residual.dot(&residual);
            let image = self.matrix.dot(&direction);
            let curvature = direction.dot(&image);
            if square < CONVERGED_SQUARE || curvature <= MIN_CURVATURE * square {
                break;
            }
            x.scaled_add(square / curvature, &direction);
            residual.scaled_add(-square / curvature, &image);
            direction = &residual + &(&direction * (residual.dot(&residual) / square));
        }
        x.to_vec()
    }
}

/// The common change of all logarithms that brings the overall mean square to 1. Without it, the sweeps
/// would let the first index alone absorb one huge minor.
fn common_step(samples: &[&Sample], ln_scales: &[f64]) -> f64 {
    let logs: Vec<f64> = samples.iter().map(|sample| sample.scaled_log(ln_scales)).collect();
    let weights = || {
        samples.iter().map(|sample| (sample.weight * sample.subset.len() as f64, sample.subset.len() as f64))
    };
    let total: f64 = weights().map(|(weight, _)| weight).sum();
    // From the step at which no minor exceeds 1, Newton's method on the logarithm of the mean.
    let mut step = logs.iter().zip(weights()).map(|(log, (_, order))| log / order).fold(0.0, f64::max);
    for _ in 0..NEWTON_STEPS {
        let terms = logs
            .iter()
            .zip(weights())
            .map(|(log, (weight, order))| (weight * (2.0 * (log - step * order)).exp(), order));
        let (sum, derivative) = terms.fold((0.0, 0.0), |(sum, derivative), (term, order)| {
            (sum + term, derivative + 2.0 * order * term)
        });
        let change = (sum / total).ln() * sum / derivative;
        if change.is_finite() {
            step += change;
        }
    }
    step
}

/// Sweeps over the indices until each has root mean square 1, to within 1%.
fn refine(samples: &[&Sample], mut ln_scales: Vec<f64>) -> Vec<f64> {
    let step = common_step(samples, &ln_scales);
    ln_scales.iter_mut().for_each(|ln_scale| *ln_scale += step);
    let mut holding = vec![Vec::new(); ln_scales.len()];
    for (position, sample) in samples.iter().enumerate() {
        sample.subset.iter().for_each(|&i| holding[i].push(position));
    }
    let weights: Vec<f64> = holding
        .iter()
        .map(|positions| positions.iter().map(|&position| samples[position].weight).sum())
        .collect();
    for _ in 0..MAX_ROUNDS {
        let logs = || samples.iter().map(|sample| sample.scaled_log(&ln_scales));
        let is_unclamped = logs().all(|log| log <= MAX_LOG);
        let mut squares: Vec<f64> = logs()
            .zip(samples)
            .map(|(log, sample)| sample.weight * (2.0 * log.clamp(-MAX_LOG, MAX_LOG)).exp())
            .collect();
        for _ in 0..MAX_SWEEPS {
            let mut moved: f64 = 0.0;
            for (i, positions) in holding.iter().enumerate().filter(|(_, positions)| !positions.is_empty()) {
                let mean = (positions.iter().map(|&position| squares[position]).sum::<f64>() / weights[i])
                    .max(MIN_MEAN_SQUARE);
                let factor = mean.recip();
                positions.iter().for_each(|&position| squares[position] *= factor);
                ln_scales[i] += mean.ln() / 2.0;
                moved = moved.max(mean.ln().abs() / 2.0);
            }
            if moved < CONVERGED_STEP {
                break;
            }
        }
        if is_unclamped {
            break;
        }
    }
    ln_scales
}

/// The logarithms of the scale factors. If `noisy` and some minors look like rounding noise, also those
/// that are fitted without these minors.
pub(super) fn fit(n: usize, samples: &[Vec<Sample>], noisy: bool) -> (Vec<f64>, Option<Vec<f64>>) {
    let mut squares = LeastSquares::new(n);
    let (mut kept, mut dropped) = (Vec::new(), Vec::new());
    let mut on_diagonal = vec![false; n];
    if let Some(diagonal) = samples.get(1) {
        diagonal.iter().for_each(|sample| on_diagonal[sample.subset[0]] = true);
    }
    for (order, samples) in samples.iter().enumerate().filter(|(_, samples)| !samples.is_empty()) {
        let so_far = (noisy && !kept.is_empty()).then(|| squares.solve());
        // A minor of order 2 can be called noise only if both its diagonal entries are known.
        let is_judged = |sample: &Sample| order > 2 || sample.subset.iter().all(|&i| on_diagonal[i]);
        for sample in samples {
            if is_judged(sample)
                && so_far.as_ref().is_some_and(|ln_scales| sample.scaled_log(ln_scales) < NOISE.ln())
            {
                dropped.push(sample);
            } else {
                squares.add(sample);
                kept.push(sample);
            }
        }
    }
    let without_noise = refine(&kept, squares.solve());
    if dropped.is_empty() {
        return (without_noise, None);
    }
    dropped.iter().for_each(|sample| squares.add(sample));
    kept.append(&mut dropped);
    (refine(&kept, squares.solve()), Some(without_noise))
}
