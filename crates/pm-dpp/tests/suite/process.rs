use ndarray::Array2;
use pm_dpp::{Error, LikelihoodKernel, MarginalKernel, Process, Subset};
use pm_types::Rational;
use proptest::prelude::*;

use crate::{determinant, exact, minor, seeded, with_spectrum};

fn marginal(k: &Array2<f64>) -> Process {
    Process::from(&MarginalKernel::new(k).unwrap())
}

fn likelihood(l: &Array2<f64>) -> Process {
    Process::from(&LikelihoodKernel::new(l).unwrap())
}

/// |det(K − I outside S)|, exactly.
fn probability(k: &Array2<f64>, index: usize) -> f64 {
    let mut a = exact(k);
    (0..k.nrows()).filter(|i| index >> i & 1 == 0).for_each(|i| a[[i, i]] -= Rational::ONE);
    determinant(&a).to_float().abs()
}

fn spectrum() -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(
        prop_oneof![1 => Just(0.0), 1 => Just(1.0), 1 => Just(1.0 - 1e-9), 6 => 0.0..1.0],
        1..8,
    )
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn probabilities_are_minors_of_l_over_one_determinant(odds in prop::collection::vec(0.01..30.0, 1..9), seed: u64) {
        let l = with_spectrum(&odds, seed);
        let (process, total) = (likelihood(&l), minor(&(&l + Array2::<f64>::eye(odds.len())), &(0..odds.len()).collect()));
        let (probabilities, logarithms) = (process.probabilities()?, process.log_probabilities()?);
        prop_assert!((probabilities.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        for (index, subset) in (0..probabilities.len()).map(|index| (index, Subset::from_index(index as u64))) {
            let expected = minor(&l, &subset).ln_abs() - total.ln_abs();
            for found in [probabilities[index].ln(), logarithms[index], process.log_probability(&subset)?] {
                prop_assert!((found - expected).abs() < 1e-10, "{subset}: {found} {expected}");
            }
        }
    }

    #[test]
    fn any_marginal_kernel_has_the_exact_probabilities_and_modes(eigenvalues in spectrum(), seed: u64) {
        let k = with_spectrum(&eigenvalues, seed);
        let (process, expected) = (marginal(&k), Vec::from_iter((0..1 << k.nrows()).map(|index| probability(&k, index))));
        for ((index, expected), found) in (0..).zip(&expected).zip(process.probabilities()?) {
            let alone = process.log_probability(&Subset::from_index(index))?.exp();
            prop_assert!((found - expected).abs() < 1e-11 && (alone - expected).abs() < 1e-11, "{index}: {found} {alone} {expected}");
        }
        for size in (0..=k.nrows()).map(Some).chain([None]) {
            let fits = |index: &usize| size.is_none_or(|size| index.count_ones() as usize == size);
            let highest = (0..expected.len()).filter(fits).map(|index| expected[index]).fold(0.0, f64::max);
            match size.map_or_else(|| process.mode(), |size| process.mode_of_size(size)) {
                Ok(mode) => {
                    let index = mode.subset.to_index().unwrap() as usize;
                    prop_assert!(fits(&index) && expected[index] > highest - 1e-11, "{size:?} {mode:?}");
                }
                Err(error) => prop_assert!(matches!(error, Error::ImpossibleSize { .. }) && highest < 1e-13, "{}", error),
            }
        }
    }
}

#[test]
fn chunks_of_a_long_list_come_in_binary_order() {
    let eigenvalues = Vec::from_iter((0..20).map(|i| if i < 3 { 1.0 } else { f64::from(i) / 21.0 }));
    let k = with_spectrum(&eigenvalues, 1);
    let probabilities = marginal(&k).probabilities().unwrap();
    assert!((probabilities.iter().sum::<f64>() - 1.0).abs() < 1e-10);
    for index in (12_345..1 << 20).step_by(70_001) {
        assert!((probabilities[index] / probability(&k, index) - 1.0).abs() < 1e-8, "{index}");
    }
}

#[test]
fn minors_beyond_the_range_of_floats_still_give_probabilities() {
    let process = likelihood(&Array2::from_diag(&ndarray::arr1(&[1e300, 1e300, 1.0, 1e-300])));
    let (probabilities, logarithms) =
        (process.probabilities().unwrap(), process.log_probabilities().unwrap());
    assert!(
        (probabilities[3] - 0.5).abs() < 1e-12
            && (probabilities[7] - 0.5).abs() < 1e-12
            && probabilities[0] == 0.0
    );
    assert!((logarithms[8] + 900.0 * 10_f64.ln() + 2_f64.ln()).abs() < 1e-9);
}

#[test]
fn two_copies_of_an_item_never_come_together() {
    let features = ndarray::array![[0.3, 0.1, 0.2], [0.3, 0.1, 0.2], [0.1, 0.7, 0.0], [0.2, 0.1, 0.6]];
    let a = features.dot(&features.t());
    for process in [marginal(&a), likelihood(&a)] {
        assert_eq!(process.log_probability(&Subset::from_index(3)), Ok(f64::NEG_INFINITY));
        assert_eq!(
            process.samples_of_size(4, 0).err(),
            Some(Error::ImpossibleSize { size: 4, least: 0, most: 3 })
        );
    }
}

#[test]
fn a_projection_of_large_order_has_a_mode() {
    let weights = ndarray::Array1::from_shape_fn(70, |i| if i == 41 { 2.0 } else { 1.0 });
    let k = Array2::from_shape_fn((70, 70), |(i, j)| weights[i] * weights[j] / 73.0);
    let mode = marginal(&k).mode().unwrap();
    assert!(*mode.subset == [41] && (mode.log_probability.exp() - 4.0 / 73.0).abs() < 1e-13);
}

/// Pearson's statistic in standard deviations above its mean, with rare subsets pooled.
fn chi_squared(samples: impl Iterator<Item = Subset>, weights: &[f64]) -> f64 {
    const DRAWS: usize = 30_000;
    let (mut counts, total) = (vec![0.0; weights.len()], weights.iter().sum::<f64>());
    samples.take(DRAWS).for_each(|sample| counts[sample.to_index().unwrap() as usize] += 1.0);
    let cells = counts.iter().zip(weights).map(|(&count, weight)| (count, weight / total * DRAWS as f64));
    let (mut cells, rare): (Vec<_>, Vec<_>) = cells.partition(|cell| cell.1 >= 5.0);
    cells.push(rare.iter().fold((0.0, 1e-9), |sum, cell| (sum.0 + cell.0, sum.1 + cell.1)));
    let statistic: f64 = cells.iter().map(|(count, expected)| (count - expected).powi(2) / expected).sum();
    (statistic - (cells.len() - 1) as f64) / (2.0 * (cells.len() - 1) as f64).sqrt()
}

#[test]
fn samples_pass_a_chi_squared_test() {
    for (seed, eigenvalues) in (0..).zip([
        [0.1, 0.3, 0.5, 0.6, 0.8, 0.9],
        [0.0, 0.2, 0.5, 0.7, 1.0, 1.0],
        [0.0, 0.0, 0.0, 1.0, 1.0, 1.0],
    ]) {
        let k = with_spectrum(&eigenvalues, seed);
        let (process, probabilities) =
            (marginal(&k), Vec::from_iter((0..64).map(|index| probability(&k, index))));
        assert!(chi_squared(process.samples(seed), &probabilities) < 3.5);
        let of_three = Vec::from_iter(
            (0..64_usize).map(|index| probabilities[index] * f64::from(index.count_ones() == 3)),
        );
        assert!(chi_squared(process.samples_of_size(3, seed).unwrap(), &of_three) < 3.5);
        assert!(
            chi_squared(marginal(&Array2::from_diag(&k.diag())).samples(seed), &probabilities) > 20.0,
            "the test has power"
        );
    }
}

#[test]
fn samples_of_one_size_do_not_depend_on_the_scale_of_l() {
    let qualities = [1e60, 1e30, 1e-20, 1e-20, 2e-20, 1e-20];
    let mut l = with_spectrum(&[0.2, 0.5, 1.0, 2.0, 3.0, 4.0], 7);
    l.indexed_iter_mut().for_each(|((i, j), entry)| *entry *= qualities[i] * qualities[j]);
    let weight = |index: u64| {
        if index.count_ones() == 4 { minor(&l, &Subset::from_index(index)).to_float() } else { 0.0 }
    };
    assert!(
        chi_squared(likelihood(&l).samples_of_size(4, 0).unwrap(), &Vec::from_iter((0..64).map(weight)))
            < 3.5
    );
}

/// L = v·vᵀ with k ones in v gives the empty set and each of k singletons with the probability 1/(k + 1).
#[test]
fn kernels_of_zeros_and_ones_of_rank_one_have_their_known_samples() {
    let mut supports = vec![vec![0, 5, 7, 8, 12, 13, 19, 21, 36, 46, 48]];
    supports.extend((2..40_usize).map(|step| Vec::from_iter((0..50).filter(|i| i * i * step % 53 < 12))));
    for support in supports {
        let l = ndarray::Array2::from_shape_fn((50, 50), |(i, j)| {
            f64::from(support.contains(&i) && support.contains(&j))
        });
        let process = Process::from(&LikelihoodKernel::new(&l).unwrap());
        let samples: Vec<_> = process.samples(0).take(100 * (support.len() + 1)).collect();
        for set in support.iter().map(std::slice::from_ref).chain([&[][..]]) {
            let count = samples.iter().filter(|sample| ***sample == *set).count();
            assert!((55..150).contains(&count), "{support:?}: {set:?} {count} times");
        }
    }
}
