//! The symmetric scaling under which the given minors are near 1.
//!
//! Each index i has a scale factor sᵢ, as in the [residual](pm_core::assignment#the-residual). Dividing entry
//! (i,j) by √(sᵢ·sⱼ) divides each minor by the product of its scale factors.

use ndarray::Array2;
use pm_core::assignment::{Matrix, Number, Target};
use pm_types::{Complex64, Subset};

use crate::entry::{Magnitude, Value};

/// The given minors, with their scale factors.
pub(super) struct Scaling<'a> {
    pub(super) target: &'a Target<'a>,
    /// The square root of each scale factor.
    roots: Vec<f64>,
}

fn widened(number: &Number) -> Value {
    match number {
        Number::Exact(exact) => Value::from_rational(exact),
        Number::Real(real) => Value::from_float(*real),
        Number::Complex(complex) => Value::from_float(*complex),
    }
}

/// The minor on `subset` as it was given, without scaling.
pub(super) fn given(target: &Target<'_>, subset: &Subset) -> Option<Value> {
    target.given(subset).as_ref().map(widened)
}

impl<'a> Scaling<'a> {
    pub(super) fn new(target: &'a Target<'a>) -> Self {
        let factor = |i: usize| match target.unscaled_minor(&[i], target.scaled_unit(&[i]).into()) {
            Number::Real(factor) => factor.clamp(f64::MIN_POSITIVE, f64::MAX),
            _ => 1.0,
        };
        Self { target, roots: (0..target.n()).map(|i| factor(i).sqrt()).collect() }
    }

    /// The product of the scale factors on `subset`.
    pub(super) fn factor(&self, subset: &[usize]) -> Magnitude {
        let root = subset
            .iter()
            .fold(Magnitude::new(1.0, 0), |product, &i| product * Magnitude::new(self.roots[i], 0));
        root * root
    }

    fn factor_as_value(&self, subset: &[usize]) -> Value {
        self.factor(subset).map(Complex64::from)
    }

    /// The scaled minor on `subset`, if it is given.
    pub(super) fn minor(&self, subset: &Subset) -> Option<Complex64> {
        Some((given(self.target, subset)? / self.factor_as_value(subset)).to_float())
    }

    pub(super) fn unscaled_minor(&self, subset: &[usize], minor: Complex64) -> Number {
        (Value::from_float(minor) * self.factor_as_value(subset)).to_float().into()
    }

    pub(super) fn scaled(&self, matrix: &Matrix) -> Array2<Complex64> {
        let mut a = matrix.to_complex();
        a.indexed_iter_mut().for_each(|((i, j), entry)| *entry /= self.roots[i] * self.roots[j]);
        a
    }

    /// Undoes the scaling. The result is real if no entry has an imaginary part, and has no −0.
    pub(super) fn unscaled(&self, mut a: Array2<Complex64>) -> Matrix {
        a.indexed_iter_mut()
            .for_each(|((i, j), entry)| *entry = *entry * (self.roots[i] * self.roots[j]) + Complex64::ZERO);
        if a.iter().all(|entry| entry.im == 0.0) {
            Matrix::Real(a.mapv(|entry| entry.re))
        } else {
            Matrix::Complex(a)
        }
    }
}
