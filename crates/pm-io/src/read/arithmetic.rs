//! The choice between exact and floating-point arithmetic.

use pm_types::{Complex64, Rational};
use serde::{Deserialize, Serialize};

use super::error::Fault;
use super::number::InputNumber;

/// The arithmetic of a computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Arithmetic {
    /// Integers and fractions.
    Exact,
    /// Real or complex floats in double precision.
    Float,
}

/// A matrix or a list, converted to one of three scalar types.
#[derive(Clone, Debug, PartialEq)]
pub enum Typed<Exact, Real, Complex> {
    /// In fractions.
    Exact(Exact),
    /// In real floats.
    Real(Real),
    /// In complex floats.
    Complex(Complex),
}

pub(super) type TypedList = Typed<Vec<Rational>, Vec<f64>, Vec<Complex64>>;

/// Whether real numbers are computed with exactly by default: if one is written as a fraction, or if all are
/// integers. A large float such as `3e16` does not count as an integer, unless floats cannot hold the others.
fn defaults_to_exact(numbers: &[InputNumber]) -> bool {
    let are_floats = || {
        numbers.iter().any(InputNumber::is_large_float)
            && numbers.iter().all(|number| number.to_real().is_some())
    };
    (numbers.iter().all(InputNumber::is_integer) && !are_floats())
        || numbers.iter().any(|number| matches!(number, InputNumber::Fraction(_)))
}

/// Converts `numbers` to the arithmetic of `choice`, or else to their default one. `name` gives the words by
/// which an error refers to the number at an index.
pub(super) fn convert(
    numbers: &[InputNumber],
    choice: Option<Arithmetic>,
    name: &dyn Fn(usize) -> String,
) -> Result<TypedList, Fault> {
    let is_exact = choice == Some(Arithmetic::Exact);
    let out_of_range = |index: usize| Fault::out_of_range(&name(index));
    match numbers.iter().position(InputNumber::is_complex) {
        Some(index) if is_exact => Err(Fault::complex_in_exact_arithmetic(&name(index))),
        Some(_) => convert_each(numbers, InputNumber::to_complex).map(Typed::Complex).map_err(out_of_range),
        None if is_exact || (choice.is_none() && defaults_to_exact(numbers)) => {
            Ok(Typed::Exact(numbers.iter().map(InputNumber::exact_real_part).collect()))
        }
        None => convert_each(numbers, InputNumber::to_real).map(Typed::Real).map_err(out_of_range),
    }
}

/// Converts each number, or returns the index of the first that cannot be converted.
pub(super) fn convert_each<T>(
    numbers: &[InputNumber],
    convert: impl Fn(&InputNumber) -> Option<T>,
) -> Result<Vec<T>, usize> {
    let mut values = Vec::with_capacity(numbers.len());
    for number in numbers {
        values.push(convert(number).ok_or(values.len())?);
    }
    Ok(values)
}
