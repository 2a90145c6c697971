use ndarray::Array2;
use pm_dpp::{Error, Learner, MarginalKernel, Note, Process, Subset, learn};
use proptest::prelude::*;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::{largest_gap, seeded, with_spectrum};

/// Signs from the quadratic residues modulo 13, which keep the eigenvalues near 0.5.
fn dense() -> Array2<f64> {
    let is_square = |residue: usize| [1, 3, 4, 9, 10, 12].contains(&residue);
    Array2::from_shape_fn((8, 8), |(i, j)| {
        if i == j {
            0.5
        } else if is_square(i.abs_diff(j)) {
            0.12
        } else {
            -0.12
        }
    })
}

fn cycle(n: usize, closing: f64) -> Array2<f64> {
    Array2::from_shape_fn((n, n), |(i, j)| match i.abs_diff(j) {
        0 => 0.5,
        1 => 0.24,
        gap if gap == n - 1 => 0.24 * closing,
        _ => 0.0,
    })
}

/// Drawn from the list of probabilities, so that the sampler plays no part.
fn baskets(k: &Array2<f64>, count: usize, seed: u64) -> Vec<Subset> {
    let probabilities = Process::from(&MarginalKernel::new(k).unwrap()).probabilities().unwrap();
    let ends: Vec<f64> = probabilities
        .iter()
        .scan(0.0, |sum, probability| Some(*sum + probability).inspect(|next| *sum = *next))
        .collect();
    let (subsets, mut rng) =
        (Vec::from_iter((0..ends.len() as u64).map(Subset::from_index)), ChaCha8Rng::seed_from_u64(seed));
    (0..count)
        .map(|_| rng.random::<f64>())
        .map(|draw| subsets[ends.partition_point(|&end| end < draw)].clone())
        .collect()
}

fn error(k: &Array2<f64>, count: usize, seed: u64) -> f64 {
    let learnt = learn(k.nrows(), &baskets(k, count, seed)).unwrap();
    largest_gap(&learnt.kernel.matrix(), &pm_symmetric::canonical(k).unwrap().matrix)
}

#[test]
fn the_error_falls_as_the_root_of_the_baskets() {
    for (k, counts) in [
        (dense(), [30_000, 480_000]),
        (cycle(8, 1.0), [400_000, 1_600_000]),
        (cycle(8, -1.0), [400_000, 1_600_000]),
    ] {
        let scaled = counts.map(|count| error(&k, count, 1) * (count as f64).sqrt());
        assert!(scaled.iter().all(|scaled| (0.2..4.0).contains(scaled)), "{scaled:?}");
    }
}

#[test]
fn cycles_of_each_length_get_their_sign() {
    for n in 3..=6 {
        assert!(error(&cycle(n, 1.0), 60_000, 2) < 0.02 && error(&cycle(n, -1.0), 60_000, 3) < 0.02, "{n}");
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn refining_never_lowers_the_likelihood_that_is_reported(masks in prop::collection::vec(0..32_u64, 1..60), rank in 1..4_usize, seed: u64) {
        let planted = with_spectrum(&Vec::from_iter((0..5).map(|i| f64::from(i < rank))), seed);
        for data in [masks.iter().copied().map(Subset::from_index).collect(), baskets(&planted, 200, seed)] {
            let (plain, refined) = (learn(5, &data)?, Learner::new().refine(true).learn(5, &data)?);
            prop_assert!(refined.training.model >= plain.training.model && plain.training.model >= plain.training.independent);
            for learnt in [plain, refined] {
                let process = Process::from(&MarginalKernel::new(&learnt.kernel.matrix())?);
                let sum: f64 = data.iter().map(|basket| process.log_probability(basket).unwrap()).sum();
                prop_assert!((sum / data.len() as f64 - learnt.training.model).abs() < 1e-9);
                prop_assert!(process.probabilities()?.iter().all(|&probability| probability > 0.0));
            }
        }
    }
}

#[test]
fn refining_reaches_the_likelihood_of_the_planted_kernel() {
    let k = with_spectrum(&[0.02, 0.05, 0.3, 0.6, 0.9, 0.97], 4);
    let (data, process) = (baskets(&k, 5000, 0), Process::from(&MarginalKernel::new(&k).unwrap()));
    let planted = data.iter().map(|basket| process.log_probability(basket).unwrap()).sum::<f64>() / 5000.0;
    assert!(Learner::new().refine(true).learn(6, &data).unwrap().training.model > planted);
}

#[test]
fn refining_keeps_well_supported_zeros() {
    let data = baskets(&cycle(5, -1.0), 50_000, 5);
    let (plain, refined) = (learn(5, &data).unwrap(), Learner::new().refine(true).learn(5, &data).unwrap());
    assert!(refined.training.model > plain.training.model && refined.kernel.matrix()[[0, 2]] == 0.0);
}

#[test]
fn a_sign_within_the_noise_is_noted() {
    let notes = learn(8, &baskets(&cycle(8, 1.0), 5000, 0)).unwrap().notes;
    assert!(notes.iter().any(|note| matches!(note, Note::DoubtfulSigns { entries: 1, .. })), "{notes:?}");
}

#[test]
fn baskets_too_varied_to_cache_are_read_in_passes() {
    let (n, k) = (24, cycle(24, 0.0));
    let data: Vec<Subset> =
        Process::from(&MarginalKernel::new(&k).unwrap()).samples(0).take(30_000).collect();
    let learnt = Learner::new().holdout(0.1).learn(n, &data).unwrap();
    let held = learnt.holdout.unwrap();
    assert!(largest_gap(&learnt.kernel.matrix(), &k) < 0.02 && held.model > held.independent);
    assert_eq!((learnt.training.count, held.count), (27_000, 3000));
}

#[test]
fn attraction_and_the_lack_of_empty_baskets_are_noted() {
    let notes = learn(3, &Vec::from_iter([0b101, 0b010].repeat(50).into_iter().map(Subset::from_index)))
        .unwrap()
        .notes;
    assert!(
        matches!(notes[..], [Note::Attraction { pairs: 1, clearest: [0, 2], .. }, Note::NoEmptyBasket, ..]),
        "{notes:?}"
    );
    assert_eq!(learn(4, &baskets(&cycle(4, 1.0), 5000, 0)).unwrap().notes, []);
}

#[test]
fn bad_data_is_refused() {
    let two = [1, 4].map(Subset::from_index);
    assert_eq!(learn(2, &two), Err(Error::BadBasket { basket: 1, n: 2 }));
    assert_eq!(learn(2, &two[..0]), Err(Error::NoBaskets));
    for fraction in [0.1, 0.9, -1.0, f64::NAN] {
        assert!(matches!(Learner::new().holdout(fraction).learn(3, &two), Err(Error::BadHoldout { .. })));
    }
}
