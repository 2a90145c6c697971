//! The exact value and the condition of a minor of floats, by a method that shares nothing with the kernels.

use ndarray::Array2;
use num_complex::Complex;
use num_traits::NumRef;
use pm_types::{Complex64, Integer, Rational, Wide};

const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;

pub struct Truth {
    minor: Complex<Rational>,
    /// ln r(S), where r(S) = 2⁻⁵³·Σ|aᵢⱼ·cofactorᵢⱼ| is how far one roundoff in every entry can move the minor.
    ln_condition: f64,
}

/// The error of a float minor, in two measures. Each is 0 for no error, and infinite for any error over 0.
#[derive(Clone, Copy, Debug)]
pub struct Errors {
    pub over_minor: f64,
    pub over_condition: f64,
}

impl Errors {
    pub fn meet_the_contract(self) -> bool {
        self.over_minor <= 1e-11 || self.over_condition <= 1000.0
    }
}

fn exact(value: Complex64) -> Complex<Rational> {
    let [re, im] = [value.re, value.im].map(|part| Rational::try_from(part).expect("a finite float"));
    Complex::new(re, im)
}

fn ln_modulus(re: &Rational, im: &Rational) -> f64 {
    let [re, im] = [re, im].map(Wide::from);
    let sum = Wide::new(Complex64::new(re.mantissa(), 0.0), re.exponent())
        + Wide::new(Complex64::new(0.0, im.mantissa()), im.exponent());
    sum.ln_abs()
}

impl Truth {
    pub fn new(a: &Array2<Complex64>, subset: &[usize]) -> Self {
        let k = subset.len();
        let fractions = Array2::from_shape_fn((k, k), |(i, j)| exact(a[[subset[i], subset[j]]]));
        // All denominators are powers of two, so the largest of a row clears the others.
        let scales = fractions.rows().into_iter().map(|row| {
            let denominators = row.iter().flat_map(|entry| [entry.re.denominator(), entry.im.denominator()]);
            Rational::from(denominators.max().expect("a row has entries").clone())
        });
        let scales: Vec<Rational> = scales.collect();
        let integers = Array2::from_shape_fn((k, k), |(i, j)| {
            let cleared = |part: &Rational| (part * &scales[i]).into_parts().0;
            Complex::new(cleared(&fractions[[i, j]].re), cleared(&fractions[[i, j]].im))
        });
        let (determinant, terms) = if integers.iter().all(|entry| entry.im.is_zero()) {
            let (determinant, terms) = laplace_terms(integers.map(|entry| entry.re.clone()));
            (determinant.into(), terms.into_iter().map(Complex::<Integer>::from).collect())
        } else {
            laplace_terms(integers)
        };
        let scale: Rational = scales.iter().fold(Rational::ONE, |product, scale| product * scale);
        let logs: Vec<f64> =
            terms.into_iter().map(|term| ln_modulus(&term.re.into(), &term.im.into())).collect();
        let largest = logs.iter().copied().fold(f64::MIN, f64::max);
        let ln_sum = largest + logs.iter().map(|log| (log - largest).exp()).sum::<f64>().ln();
        Self {
            ln_condition: UNIT_ROUNDOFF.ln() + ln_sum - Wide::from(&scale).ln_abs(),
            minor: Complex::new(
                Rational::from(determinant.re) / &scale,
                Rational::from(determinant.im) / &scale,
            ),
        }
    }

    /// Whether all entries times their cofactors are zero.
    pub fn has_zero_condition(&self) -> bool {
        self.ln_condition == f64::NEG_INFINITY
    }

    pub fn errors(&self, found: Complex64) -> Errors {
        let found = exact(found);
        let ln_error = ln_modulus(&(found.re - &self.minor.re), &(found.im - &self.minor.im));
        let over =
            |ln_scale: f64| if ln_error == f64::NEG_INFINITY { 0.0 } else { (ln_error - ln_scale).exp() };
        Errors {
            over_minor: over(ln_modulus(&self.minor.re, &self.minor.im)),
            over_condition: over(self.ln_condition),
        }
    }

    /// The sign of a real minor.
    pub fn sign(&self) -> pm_types::Sign {
        pm_types::Sign::of(&self.minor.re)
    }
}

/// The determinant, and each entry times its cofactor, up to sign.
///
/// Fraction-free Gauss–Jordan elimination turns [A | I] into [det A·I | adj A]. Its last step divides
/// only by the pivot before the last, so with complete pivoting it also serves the rank k − 1. Below
/// that rank, every cofactor is zero.
fn laplace_terms<T: Clone + NumRef + Eq>(mut a: Array2<T>) -> (T, Vec<T>) {
    let k = a.nrows();
    let (mut original, mut previous, mut is_odd) = (a.clone(), T::one(), false);
    let mut adjugate = Array2::from_elem((k, k), T::zero());
    for step in 0..k {
        let mut positions = (step..k).flat_map(|i| (step..k).map(move |j| [i, j]));
        let [row, col] = match positions.find(|&position| !a[position].is_zero()) {
            Some(position) => position,
            None if step == k - 1 => [step, step],
            None => return (T::zero(), Vec::new()),
        };
        is_odd ^= (row != step) ^ (col != step);
        for matrix in [&mut a, &mut original, &mut adjugate] {
            (0..k).for_each(|j| matrix.swap([step, j], [row, j]));
        }
        for matrix in [&mut a, &mut original] {
            (0..k).for_each(|i| matrix.swap([i, step], [i, col]));
        }
        adjugate[[step, step]] = previous.clone();
        let pivot = a[[step, step]].clone();
        for i in (0..k).filter(|&i| i != step) {
            let factor = a[[i, step]].clone();
            for (matrix, columns) in [(&mut a, step + 1..k), (&mut adjugate, 0..step + 1)] {
                for j in columns {
                    let cross = pivot.clone() * &matrix[[i, j]] - factor.clone() * &matrix[[step, j]];
                    matrix[[i, j]] = cross / &previous;
                }
            }
        }
        previous = pivot;
    }
    let terms = original.indexed_iter().map(|((i, j), entry)| entry.clone() * &adjugate[[j, i]]).collect();
    (if is_odd { T::zero() - previous } else { previous }, terms)
}

#[test]
fn the_condition_is_the_sum_over_entries_times_cofactors() {
    let rng = &mut crate::matrices::seeded(3);
    let but = |left_out: usize| Vec::from_iter((0..4).filter(|&i| i != left_out));
    for _ in 0..300 {
        let a = crate::matrices::integers(4, 1, rng);
        let term = |((i, j), entry): ((usize, usize), &i64)| {
            let rest = a.select(ndarray::Axis(0), &but(i)).select(ndarray::Axis(1), &but(j));
            (entry * pm_exact::generic::determinant(&rest).unwrap()).abs() as f64
        };
        let truth = Truth::new(&a.mapv(|entry| (entry as f64 / 2.0).into()), &[0, 1, 2, 3]);
        let sum = 16.0 * truth.ln_condition.exp() / UNIT_ROUNDOFF;
        assert!((sum - a.indexed_iter().map(term).sum::<f64>()).abs() < 1e-9);
        assert_eq!(truth.minor.re * Rational::from(16), pm_exact::determinant(&a).unwrap());
    }
}
