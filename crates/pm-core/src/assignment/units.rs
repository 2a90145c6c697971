//! Fitting a unit to each index, from a sample of the nonzero minors.

use ndarray::{Array1, Array2};
use pm_types::Subset;

use super::given::Layout;

/// Below this share of its units, a minor may be rounding noise.
const NOISE: f64 = 1e-11;

/// A nonzero minor that stands for `weight` of its order.
#[derive(Clone)]
pub(super) struct Sample {
    subset: Subset,
    ln_abs: f64,
    weight: f64,
}

impl Sample {
    fn in_units(&self, ln_units: &[f64]) -> f64 {
        self.ln_abs - self.subset.iter().map(|&i| ln_units[i]).sum::<f64>()
    }
}

/// Evenly spaced nonzero minors of each order, rising. The choice depends only on which are zero.
pub(super) fn sample(
    layout: Layout<'_>,
    is_zero: impl Fn(usize) -> bool,
    ln_abs: impl Fn(usize) -> f64,
) -> Vec<Vec<Sample>> {
    let nonzero = || (0..layout.len).filter(|&position| !is_zero(position));
    let mut counts = vec![0_usize; layout.n + 1];
    nonzero().for_each(|position| counts[layout.order(position)] += 1);
    let quota = |order: usize| if order <= 2 { 64 * layout.n } else { 64 + 4 * layout.n };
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
    /// The sums of all logarithms and of all orders.
    totals: (f64, f64),
}

impl LeastSquares {
    fn new(n: usize) -> Self {
        Self { matrix: Array2::zeros((n, n)), right: Array1::zeros(n), totals: (0.0, 0.0) }
    }

    fn add(&mut self, sample: &Sample) {
        for &i in sample.subset.iter() {
            self.right[i] += sample.ln_abs;
            let mut row = self.matrix.row_mut(i);
            sample.subset.iter().for_each(|&j| row[j] += 1.0);
        }
        self.totals = (self.totals.0 + sample.ln_abs, self.totals.1 + sample.subset.len() as f64);
    }

    /// Conjugate gradients from equal units, which stay where the minors leave a choice.
    fn solve(&self) -> Vec<f64> {
        let mut x = Array1::from_elem(self.right.len(), self.totals.0 / self.totals.1.max(1.0));
        let mut rest = &self.right - &self.matrix.dot(&x);
        let mut direction = rest.clone();
        for _ in 0..(2 * x.len()).min(200) {
            let (square, image) = (rest.dot(&rest), self.matrix.dot(&direction));
            let curvature = direction.dot(&image);
            if square < 1e-10 || curvature <= 1e-9 * square {
                break;
            }
            x.scaled_add(square / curvature, &direction);
            rest.scaled_add(-square / curvature, &image);
            direction = &rest + &(&direction * (rest.dot(&rest) / square));
        }
        x.to_vec()
    }
}

/// The change of all units alike that brings the mean square to 1. Left to the sweeps,
/// one huge minor would be absorbed by the first index alone.
fn common_step(samples: &[&Sample], ln_units: &[f64]) -> f64 {
    let logs: Vec<f64> = samples.iter().map(|sample| sample.in_units(ln_units)).collect();
    let shares = || {
        samples.iter().map(|sample| (sample.weight * sample.subset.len() as f64, sample.subset.len() as f64))
    };
    let total: f64 = shares().map(|(share, _)| share).sum();
    // From the step at which no minor exceeds 1, Newton's method on the logarithm of the mean.
    let mut step = logs.iter().zip(shares()).map(|(log, (_, order))| log / order).fold(0.0, f64::max);
    for _ in 0..4 {
        let terms = logs
            .iter()
            .zip(shares())
            .map(|(log, (share, order))| (share * (2.0 * (log - step * order)).exp(), order));
        let (sum, slope) =
            terms.fold((0.0, 0.0), |(sum, slope), (term, order)| (sum + term, slope + 2.0 * order * term));
        step += Some((sum / total).ln() * sum / slope).filter(|change| change.is_finite()).unwrap_or(0.0);
    }
    step
}

/// Sweeps over the indices until each has root mean square 1, to within 1%.
fn refine(samples: &[&Sample], mut ln_units: Vec<f64>) -> Vec<f64> {
    const REACH: f64 = 100.0;
    let step = common_step(samples, &ln_units);
    ln_units.iter_mut().for_each(|ln_unit| *ln_unit += step);
    let mut holding = vec![Vec::new(); ln_units.len()];
    for (place, sample) in samples.iter().enumerate() {
        sample.subset.iter().for_each(|&i| holding[i].push(place));
    }
    let weights: Vec<f64> =
        holding.iter().map(|places| places.iter().map(|&place| samples[place].weight).sum()).collect();
    // Sizes beyond the reach of floats are cut off, and come within it over several rounds.
    for _ in 0..20 {
        let logs = || samples.iter().map(|sample| sample.in_units(&ln_units));
        let within_reach = logs().all(|log| log <= REACH);
        let mut squares: Vec<f64> = logs()
            .zip(samples)
            .map(|(log, sample)| sample.weight * (2.0 * log.clamp(-REACH, REACH)).exp())
            .collect();
        for _ in 0..100 {
            let mut moved: f64 = 0.0;
            for (i, places) in holding.iter().enumerate().filter(|(_, places)| !places.is_empty()) {
                let mean = (places.iter().map(|&place| squares[place]).sum::<f64>() / weights[i]).max(1e-200);
                let factor = mean.recip();
                places.iter().for_each(|&place| squares[place] *= factor);
                ln_units[i] += mean.ln() / 2.0;
                moved = moved.max(mean.ln().abs() / 2.0);
            }
            if moved < 0.01 {
                break;
            }
        }
        if within_reach {
            break;
        }
    }
    ln_units
}

/// The logarithms of the units, and if `noisy`, those without the noise where there seems to be any.
pub(super) fn fit(n: usize, samples: &[Vec<Sample>], noisy: bool) -> (Vec<f64>, Option<Vec<f64>>) {
    let (mut squares, mut kept, mut dropped) = (LeastSquares::new(n), Vec::new(), Vec::new());
    let mut on_diagonal = vec![false; n];
    samples.get(1).into_iter().flatten().for_each(|sample| on_diagonal[sample.subset[0]] = true);
    for (order, samples) in samples.iter().enumerate().filter(|(_, samples)| !samples.is_empty()) {
        let so_far = (noisy && !kept.is_empty()).then(|| squares.solve());
        // A pair is judged against its own diagonal only; before it, nothing else is known.
        let is_judged = |sample: &Sample| order > 2 || sample.subset.iter().all(|&i| on_diagonal[i]);
        for sample in samples {
            if is_judged(sample)
                && so_far.as_ref().is_some_and(|ln_units| sample.in_units(ln_units) < NOISE.ln())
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
