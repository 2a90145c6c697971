//! Building and checking matrices.

use hadamard_minors::*;
use ndarray::Array2;
use proptest::prelude::*;

use crate::matrices::*;

fn assert_orthogonal(h: &Hadamard) {
    let a = h.matrix().mapv(f64::from);
    assert!(
        a.iter().all(|entry| entry.abs() == 1.0) && a.dot(&a.t()) == Array2::<f64>::eye(h.n()) * h.n() as f64,
        "order {}",
        h.n()
    );
}

#[test]
fn every_order_up_to_88_is_built() {
    for n in [1, 2].into_iter().chain((4..=88).step_by(4)).chain([100, 148, 1200]) {
        let h = built(n);
        assert_orthogonal(&h);
        assert!(h.n() == n && h == h.normalized() && h.matrix().row(0).iter().all(|&sign| sign == 1));
    }
    assert_eq!(
        (build(92), build(3), build(90)),
        (Ok(Built::NotFound), Ok(Built::Impossible), Ok(Built::Impossible))
    );
    assert!(build(0).is_err() && build(usize::MAX).is_err());
}

#[test]
fn paley_works_over_prime_powers() {
    [3, 7, 27, 243, 343].into_iter().for_each(|q| assert_orthogonal(&Hadamard::paley_one(q).unwrap()));
    [5, 9, 25, 49, 81, 121, 125]
        .into_iter()
        .for_each(|q| assert_orthogonal(&Hadamard::paley_two(q).unwrap()));
    assert!(
        [0, 1, 5, 15, usize::MAX].into_iter().all(|q| Hadamard::paley_one(q).is_err())
            && Hadamard::paley_two(21).is_err()
    );
}

proptest! {
    #[test]
    fn one_flipped_sign_gives_two_rows_that_are_not_orthogonal(quarter in 1..23_usize, row: usize, col: usize) {
        let n = 4 * quarter;
        let mut a = built(n).matrix().mapv(i64::from);
        a[[row % n, col % n]] *= -1;
        let Verdict::Fails(Flaw::Rows { rows, product }) = check(&a)? else { panic!() };
        prop_assert!(product != 0 && product == a.row(rows[0]).dot(&a.row(rows[1])));
    }
}
