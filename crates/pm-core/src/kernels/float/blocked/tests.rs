//! The error bound against exact determinants, and at larger orders against double-doubles.

use ndarray::Array2;
use pm_types::{Complex64, Monitor, Wide};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::determinant;
use crate::InstructionSet;
use crate::kernels::float::verified_lu::{self, Determinant};
use crate::prepare::entries::Entries;
use crate::simd::{KernelFloat, UNIT_ROUNDOFF};

fn uniform<F: KernelFloat>(n: usize, rng: &mut ChaCha8Rng) -> Array2<F> {
    let mut part = || rng.random_range(-1.0..1.0);
    Array2::from_shape_simple_fn((n, n), || F::from_complex(Complex64::new(part(), part())))
}

fn whole<F: KernelFloat>(set: InstructionSet, entries: &Entries<F>) -> Option<Determinant<F>> {
    let subset = Vec::from_iter(0..entries.nearest.nrows());
    determinant(set.token().unwrap(), entries, &subset, &Monitor::default()).unwrap()
}

fn entries_of<F: KernelFloat>(a: &Array2<F>) -> Entries<F> {
    Entries::of_floats(a.mapv(|entry| Wide::new(entry, 0)))
}

fn relative_error<F: KernelFloat>(found: Wide<F>, expected: Wide<F>) -> f64 {
    (found.shifted(-expected.exponent()).to_float() - expected.mantissa()).abs() / expected.mantissa().abs()
}

fn assert_bounds_hold<F: KernelFloat>() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2012);
    let mut outcomes = [0; 2];
    for case in 0..72 {
        let n = 13 + case % 7;
        let small = 10_f64.powi(-(case as i32) / 4);
        let (noise, other) = (uniform::<F>(n, rng), uniform::<F>(n, rng));
        let a = Array2::from_shape_fn((n, n), |(i, j)| match case % 4 {
            0 => other[[i, 0]] * other[[1, j]] + noise[[i, j]] * small,
            1 => other[[i.max(1), j]] + noise[[i, j]] * small,
            2 => noise[[i, j]] * small.powf(other[[i, j]].re()),
            _ => noise[[i, j]] * if i < j { 1.0 } else { small.powf(0.125) },
        });
        let entries = entries_of(&a);
        let integers = entries.integers(&Vec::from_iter(0..n));
        let expected = integers.minor(pm_exact::generic::determinant(&integers.entries).unwrap());
        for set in InstructionSet::available() {
            let found = whole(set, &entries);
            outcomes[usize::from(found.is_some())] += 1;
            if let Some(found) = found {
                let error = relative_error(found.value, expected);
                assert!(error <= found.relative_error + UNIT_ROUNDOFF, "case {case}, {set}: {error:e}");
            }
        }
    }
    assert!(0 < outcomes[0] && outcomes[0] < outcomes[1], "{outcomes:?}");
}

#[test]
fn the_bound_holds_from_well_conditioned_to_singular_matrices() {
    assert_bounds_hold::<f64>();
    assert_bounds_hold::<Complex64>();
}

fn assert_accurate_and_reproducible<F: KernelFloat>(n: usize, bandwidth: usize) {
    let mut a = uniform::<F>(n, &mut ChaCha8Rng::seed_from_u64(1997));
    a.indexed_iter_mut()
        .filter(|((i, j), _)| i.abs_diff(*j) > bandwidth)
        .for_each(|(_, entry)| *entry = F::zero());
    let best = InstructionSet::best();
    let expected =
        verified_lu::determinant(best.token().unwrap(), &a, None, &Monitor::default()).unwrap().unwrap();
    let entries = entries_of(&a);
    let of_best = whole(best, &entries).unwrap();
    for set in InstructionSet::available() {
        let found = whole(set, &entries).unwrap();
        assert!(relative_error(found.value, expected.value) < 1e-15, "{n}, {set}");
        assert!(found.relative_error < 100.0 * UNIT_ROUNDOFF * found.condition, "{n}, {set}");
        assert!((0.9..=1.0).contains(&(found.condition / expected.condition)), "{n}, {set}");
        if set != InstructionSet::Scalar {
            assert_eq!((found.value, found.relative_error), (of_best.value, of_best.relative_error));
        }
    }
}

/// The orders end within a slot, within a block, and past the columns that are packed at a time.
#[test]
fn several_blocks_give_all_digits_and_the_same_bits_with_every_fused_multiply_add() {
    for (n, bandwidth) in [(41, 41), (128, 128), (395, 395), (290, 11)] {
        assert_accurate_and_reproducible::<f64>(n, bandwidth);
    }
    assert_accurate_and_reproducible::<Complex64>(147, 147);
}
