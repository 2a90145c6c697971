use ndarray::{Array2, array};
use pm_dpp::{Error, LikelihoodKernel, MarginalKernel, Note, Tolerance};
use proptest::prelude::*;

use crate::{largest_gap, seeded, with_spectrum};

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn conversion_maps_each_eigenvalue(odds in prop::collection::vec(prop_oneof![Just(0.0), 0.0..50.0], 1..12), seed: u64) {
        let probabilities: Vec<f64> = odds.iter().map(|odds| odds / (1.0 + odds)).collect();
        let (l, k) = (with_spectrum(&odds, seed), with_spectrum(&probabilities, seed));
        prop_assert!(largest_gap(&LikelihoodKernel::new(&l)?.to_marginal().matrix(), &k) < 1e-12);
        prop_assert!(largest_gap(&MarginalKernel::new(&k)?.to_likelihood()?.matrix(), &l) < 1e-9);
    }
}

#[test]
fn an_eigenvalue_out_of_range_is_located_in_a_minimal_submatrix() {
    let mut a = Array2::eye(6) * 0.3;
    (a[[1, 4]], a[[4, 1]]) = (0.5, 0.5);
    let Err(Error::NegativeEigenvalue { subset, eigenvalue }) = LikelihoodKernel::new(&a) else { panic!() };
    assert!(*subset == [1, 4] && (eigenvalue + 0.2).abs() < 1e-15);
    let Err(Error::EigenvalueAboveOne { subset, eigenvalue }) =
        MarginalKernel::new(&(a + Array2::<f64>::eye(6) * 0.3))
    else {
        panic!()
    };
    assert!(*subset == [1, 4] && (eigenvalue - 1.1).abs() < 1e-15);
}

#[test]
fn neither_a_huge_nor_a_tiny_scale_hides_a_negative_eigenvalue() {
    assert!(LikelihoodKernel::new(&array![[1e15, 0.0], [0.0, -1e-3]]).is_err());
    assert!(LikelihoodKernel::new(&(array![[1.0, 2.0], [2.0, 1.0]] * 1e-30)).is_err());
}

#[test]
fn rounded_entries_are_clipped_within_the_tolerance_only() {
    let rounded = Array2::from_elem((3, 3), 0.3333334);
    assert!(MarginalKernel::new(&rounded).is_err());
    let k = MarginalKernel::with_tolerance(&rounded, Tolerance::new(1e-6).unwrap()).unwrap();
    assert_eq!(k.notes(), [Note::Clipped]);
    assert!(largest_gap(&k.matrix(), &Array2::from_elem((3, 3), 1.0 / 3.0)) < 1e-15);
    assert_eq!(k.to_likelihood(), Err(Error::NoLikelihoodKernel));
}

#[test]
fn a_singular_kernel_of_huge_entries_converts() {
    let k = LikelihoodKernel::new(&Array2::from_elem((2, 2), 1e300)).unwrap().to_marginal();
    assert!(largest_gap(&k.matrix(), &Array2::from_elem((2, 2), 0.5)) < 1e-15);
}

#[test]
fn input_that_is_not_a_symmetric_matrix_is_refused() {
    for a in [array![[0.5, 0.1], [0.2, 0.5]], array![[f64::NAN]], array![[0.5, 0.1]], Array2::zeros((0, 0))] {
        assert!(MarginalKernel::new(&a).is_err() && LikelihoodKernel::new(&a).is_err(), "{a}");
    }
}
