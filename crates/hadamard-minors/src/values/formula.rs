//! Rational functions of the order n.

use std::fmt;
use std::ops::{Add, Div, Mul, Sub};

use num_traits::Signed;
use pm_types::Rational;

/// Coefficients from the constant term up, with no zero at the end.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Polynomial(Vec<Rational>);

impl Polynomial {
    fn new(mut coefficients: Vec<Rational>) -> Self {
        coefficients.truncate(
            coefficients.iter().rposition(|coefficient| !coefficient.is_zero()).map_or(0, |last| last + 1),
        );
        Self(coefficients)
    }

    /// This plus `factor`·n^`shift`·`other`.
    fn plus(mut self, factor: &Rational, shift: usize, other: &Self) -> Self {
        self.0.resize(self.0.len().max(shift + other.0.len()), Rational::ZERO);
        self.0[shift..].iter_mut().zip(&other.0).for_each(|(sum, term)| *sum += factor * term);
        Self::new(self.0)
    }

    fn times(&self, other: &Self) -> Self {
        self.0
            .iter()
            .enumerate()
            .fold(Self(Vec::new()), |sum, (shift, factor)| sum.plus(factor, shift, other))
    }

    /// The quotient and the remainder.
    fn divided(mut self, divisor: &Self) -> (Self, Self) {
        let mut quotient = vec![Rational::ZERO; self.0.len()];
        while let (Some(shift), Some(top), Some(lead)) =
            (self.0.len().checked_sub(divisor.0.len()), self.0.last(), divisor.0.last())
        {
            quotient[shift] = top / lead;
            self = self.plus(&-&quotient[shift], shift, divisor);
        }
        (Self::new(quotient), self)
    }

    fn at(&self, n: &Rational) -> Rational {
        self.0.iter().rev().fold(Rational::ZERO, |sum, coefficient| sum * n + coefficient)
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (power, coefficient) in
            self.0.iter().enumerate().rev().filter(|(_, coefficient)| !coefficient.is_zero())
        {
            let signs = if power + 1 == self.0.len() { ["", "-"] } else { [" + ", " - "] };
            f.write_str(signs[usize::from(coefficient.is_negative())])?;
            match (coefficient.abs(), power) {
                (size, 0) => write!(f, "{size}")?,
                (size, _) if size.is_one() => f.write_str("n")?,
                (size, _) => write!(f, "{size}*n")?,
            }
            if power > 1 {
                write!(f, "^{power}")?;
            }
        }
        if self.0.is_empty() { f.write_str("0") } else { Ok(()) }
    }
}

/// A ratio of polynomials in lowest terms, with a monic denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ratio {
    top: Polynomial,
    bottom: Polynomial,
}

impl Ratio {
    fn new(top: Polynomial, bottom: Polynomial) -> Self {
        let (mut common, mut rest) = (bottom.clone(), top.clone());
        while !rest.0.is_empty() {
            (rest, common) = (common.divided(&rest).1, rest);
        }
        let lead = bottom.0.last().zip(common.0.last()).map(|(bottom, common)| bottom / common);
        let common = common.times(&Polynomial(lead.into_iter().collect()));
        Self { top: top.divided(&common).0, bottom: bottom.divided(&common).0 }
    }

    fn of(coefficients: Vec<Rational>) -> Self {
        Self { top: Polynomial::new(coefficients), bottom: Polynomial(vec![Rational::ONE]) }
    }

    pub(crate) fn order() -> Self {
        Self::of(vec![Rational::ZERO, Rational::ONE])
    }

    fn plus(&self, factor: &Rational, other: &Self) -> Self {
        Self::new(
            self.top.times(&other.bottom).plus(factor, 0, &other.top.times(&self.bottom)),
            self.bottom.times(&other.bottom),
        )
    }
}

impl From<i64> for Ratio {
    fn from(constant: i64) -> Self {
        Self::of(vec![constant.into()])
    }
}

impl Add for Ratio {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.plus(&Rational::ONE, &other)
    }
}

impl Sub for Ratio {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.plus(&Rational::NEG_ONE, &other)
    }
}

impl Mul for Ratio {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(self.top.times(&other.top), self.bottom.times(&other.bottom))
    }
}

impl Div for Ratio {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::new(self.top.times(&other.bottom), self.bottom.times(&other.top))
    }
}

/// A power of n times a ratio of polynomials in n. It prints as `n^2*(n - 8)/(n^2 - 12*n + 16)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    power: usize,
    ratio: Ratio,
}

impl Formula {
    pub(crate) fn new(power: usize, mut ratio: Ratio) -> Self {
        let zeros = ratio.top.0.iter().take_while(|coefficient| coefficient.is_zero()).count();
        ratio.top.0.drain(..zeros);
        Self { power: power + zeros, ratio }
    }

    /// The value at `n`, unless the denominator is zero there.
    pub fn at(&self, n: usize) -> Option<Rational> {
        let n = Rational::from(n);
        let bottom = Some(self.ratio.bottom.at(&n)).filter(|bottom| !bottom.is_zero())?;
        Some(Rational::from(n.numerator().pow(self.power)) * self.ratio.top.at(&n) / bottom)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_one = |polynomial: &Polynomial| polynomial.0 == [Rational::ONE];
        let Ratio { top, bottom } = &self.ratio;
        let power = if self.power == 1 { "n".into() } else { format!("n^{}", self.power) };
        match self.power {
            0 if is_one(bottom) => write!(f, "{top}")?,
            0 => write!(f, "({top})")?,
            _ if is_one(top) => f.write_str(&power)?,
            _ => write!(f, "{power}*({top})")?,
        }
        if is_one(bottom) { Ok(()) } else { write!(f, "/({bottom})") }
    }
}
