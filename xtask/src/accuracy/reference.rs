//! The exact value and the condition of a minor of a floating-point matrix, computed by a method that
//! shares no code with the kernels.

use ndarray::Array2;
use num_complex::Complex;
use num_traits::NumRef;
use pm_types::{Complex64, Integer, Rational, Wide};

const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// The accuracy contract allows an error of this fraction of the minor, or of [`MAX_CONDITION_UNITS`] times
/// r(S). Both must match docs/accuracy.md: a larger value would let a violation pass.
const MAX_RELATIVE_ERROR: f64 = 1e-11;
const MAX_CONDITION_UNITS: f64 = 1000.0;

pub struct ExactMinor {
    minor: Complex<Rational>,
    /// ln r(S), where r(S) = 2⁻⁵³·Σ|aᵢⱼ·cofactorᵢⱼ| is the first-order bound on the change of the minor
    /// when every entry is rounded once.
    ln_condition: f64,
}

/// The error of a computed minor, divided by the exact minor and by r(S). If the divisor is zero, the
/// quotient is 0 for no error and infinite otherwise.
#[derive(Clone, Copy, Debug)]
pub struct Errors {
    pub relative: f64,
    pub in_condition_units: f64,
}

impl Errors {
    pub fn meet_the_contract(self) -> bool {
        self.relative <= MAX_RELATIVE_ERROR || self.in_condition_units <= MAX_CONDITION_UNITS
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

impl ExactMinor {
    pub fn new(a: &Array2<Complex64>, subset: &[usize]) -> Self {
        let k = subset.len();
        let fractions = Array2::from_shape_fn((k, k), |(i, j)| exact(a[[subset[i], subset[j]]]));
        // All denominators are powers of two, so the largest in a row is a multiple of the others.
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
            relative: over(ln_modulus(&self.minor.re, &self.minor.im)),
            in_condition_units: over(self.ln_condition),
        }
    }

    /// The sign of a real minor.
    pub fn sign(&self) -> pm_types::Sign {
        pm_types::Sign::of(&self.minor.re)
    }
}

/// Returns the determinant, and each entry times its cofactor, up to sign.
///
/// Fraction-free Gauss–Jordan elimination turns [A | I] into [det A·I | adj A]. Its last step divides only
/// by the previous pivot, so with complete pivoting it also works for rank k − 1. For a lower rank, every
/// cofactor is zero.
fn laplace_terms<T: Clone + NumRef + Eq>(mut a: Array2<T>) -> (T, Vec<T>) {
    let k = a.nrows();
    let mut original = a.clone();
    let mut previous = T::one();
    let mut is_odd = false;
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
    let all_except = |left_out: usize| Vec::from_iter((0..4).filter(|&i| i != left_out));
    for _ in 0..300 {
        let a = crate::matrices::integers(4, 1, rng);
        let term = |((i, j), entry): ((usize, usize), &i64)| {
            let rest = a.select(ndarray::Axis(0), &all_except(i)).select(ndarray::Axis(1), &all_except(j));
            (entry * pm_exact::generic::determinant(&rest).unwrap()).abs() as f64
        };
        let reference = ExactMinor::new(&a.mapv(|entry| (entry as f64 / 2.0).into()), &[0, 1, 2, 3]);
        let sum = 16.0 * reference.ln_condition.exp() / UNIT_ROUNDOFF;
        assert!((sum - a.indexed_iter().map(term).sum::<f64>()).abs() < 1e-9);
        assert_eq!(reference.minor.re * Rational::from(16), pm_exact::determinant(&a).unwrap());
    }
}
