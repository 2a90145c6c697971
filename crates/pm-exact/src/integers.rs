//! From fractions to integers.

use dashu_int::UBig;
use dashu_int::ops::{Gcd, SquareRoot, UnsignedAbs};
use ndarray::{Array2, ArrayRef2};
use pm_types::{Integer, Rational};

/// A matrix of fractions as integer rows, each over its least common denominator.
///
/// ```
/// use pm_exact::IntegerRows;
///
/// let rows = IntegerRows::new(&pm_types::to_rationals(&ndarray::array![[0.5, 0.75]])?);
/// assert_eq!(rows.numerators, ndarray::array![[2.into(), 3.into()]]);
/// assert_eq!(rows.denominators, [4.into()]);
/// # Ok::<(), pm_types::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IntegerRows {
    /// Each entry times its row's denominator.
    pub numerators: Array2<Integer>,
    /// One positive integer a row.
    pub denominators: Vec<Integer>,
}

impl IntegerRows {
    /// Clears the denominators of `a`, which keeps the sign of every minor.
    pub fn new(a: &ArrayRef2<Rational>) -> Self {
        let common: Vec<UBig> = a
            .rows()
            .into_iter()
            .map(|row| {
                row.iter().map(Rational::denominator).fold(UBig::ONE, |multiple, denominator| {
                    if denominator.is_one() {
                        multiple
                    } else {
                        denominator / (&multiple).gcd(denominator) * multiple
                    }
                })
            })
            .collect();
        let numerators = Array2::from_shape_fn(a.dim(), |(i, j)| {
            a[[i, j]].numerator() * (&common[i] / a[[i, j]].denominator())
        });
        Self { numerators, denominators: common.into_iter().map(Integer::from).collect() }
    }
}

/// The nonnegative square root of `value`, if that is a fraction.
///
/// ```
/// use pm_types::Rational;
///
/// let value: Rational = "9/4".parse().unwrap();
/// assert_eq!(pm_exact::exact_sqrt(&value).unwrap().to_string(), "3/2");
/// assert_eq!(pm_exact::exact_sqrt(&2.into()), None);
/// ```
pub fn exact_sqrt(value: &Rational) -> Option<Rational> {
    if *value < Rational::ZERO {
        return None;
    }
    let root = |square: &UBig| Some(square.sqrt()).filter(|root| root.sqr() == *square);
    Some(Rational::from_parts(root(&value.numerator().unsigned_abs())?.into(), root(value.denominator())?))
}
