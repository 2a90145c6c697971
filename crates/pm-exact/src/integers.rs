//! Clearing the denominators of a matrix, and exact square roots of fractions.

use dashu_int::UBig;
use dashu_int::ops::{Gcd, SquareRoot, UnsignedAbs};
use ndarray::{Array2, ArrayRef2, ArrayView1};
use pm_types::{Integer, Rational};

/// A matrix of fractions, stored as rows of integers with one denominator for each row.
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
    /// Each entry multiplied by the denominator of its row.
    pub numerators: Array2<Integer>,
    /// The least common denominator of each row, which is positive.
    pub denominators: Vec<Integer>,
}

impl IntegerRows {
    /// Clears the denominators of `a`. This preserves the sign of every minor.
    pub fn new(a: &ArrayRef2<Rational>) -> Self {
        let common: Vec<UBig> = a.rows().into_iter().map(least_common_denominator).collect();
        let numerators = Array2::from_shape_fn(a.dim(), |(i, j)| {
            a[[i, j]].numerator() * (&common[i] / a[[i, j]].denominator())
        });
        Self { numerators, denominators: common.into_iter().map(Integer::from).collect() }
    }
}

fn least_common_denominator(row: ArrayView1<'_, Rational>) -> UBig {
    let mut multiple = UBig::ONE;
    for denominator in row.iter().map(Rational::denominator).filter(|denominator| !denominator.is_one()) {
        multiple = denominator / (&multiple).gcd(denominator) * multiple;
    }
    multiple
}

/// Returns the nonnegative square root of `value`, or `None` if it has no rational square root.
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
