//! Given minors and their matrix, in the units of the residual.

use nalgebra::DMatrix;
use ndarray::Array2;
use pm_core::assignment::{Matrix, Number, Target};
use pm_types::{Complex64, Subset};

use crate::wide::{self, Size, Value, over};

pub(super) struct Frame<'a> {
    pub(super) target: &'a Target<'a>,
    /// The square root of each index's unit.
    roots: Vec<f64>,
}

fn widened(number: &Number) -> Value {
    match number {
        Number::Exact(exact) => wide::rounded(exact),
        Number::Real(real) => wide::value(*real),
        Number::Complex(complex) => wide::value(*complex),
    }
}

pub(super) fn given(target: &Target<'_>, subset: &Subset) -> Option<Value> {
    target.given(subset).as_ref().map(widened)
}

pub(super) fn block(a: &Array2<Complex64>, subset: &[usize]) -> DMatrix<Complex64> {
    DMatrix::from_fn(subset.len(), subset.len(), |i, j| a[[subset[i], subset[j]]])
}

impl<'a> Frame<'a> {
    pub(super) fn new(target: &'a Target<'a>) -> Self {
        let unit = |i: usize| match target.unscaled_minor(&[i], target.scaled_unit(&[i]).into()) {
            Number::Real(unit) => unit.clamp(f64::MIN_POSITIVE, f64::MAX),
            _ => 1.0,
        };
        Self { target, roots: (0..target.n()).map(|i| unit(i).sqrt()).collect() }
    }

    /// The product of the units on `subset`.
    pub(super) fn unit(&self, subset: &[usize]) -> Size {
        let root = subset.iter().fold(Size::new(1.0, 0), |product, &i| product * Size::new(self.roots[i], 0));
        root * root
    }

    fn unit_as_value(&self, subset: &[usize]) -> Value {
        self.unit(subset).map(Complex64::from)
    }

    /// The given minor over its units.
    pub(super) fn minor(&self, subset: &Subset) -> Option<Complex64> {
        Some(over(given(self.target, subset)?, self.unit_as_value(subset)).to_float())
    }

    pub(super) fn unscaled_minor(&self, subset: &[usize], minor: Complex64) -> Number {
        (wide::value(minor) * self.unit_as_value(subset)).to_float().into()
    }

    pub(super) fn scaled(&self, matrix: &Matrix) -> Array2<Complex64> {
        let mut a = matrix.to_complex();
        a.indexed_iter_mut().for_each(|((i, j), entry)| *entry /= self.roots[i] * self.roots[j]);
        a
    }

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
