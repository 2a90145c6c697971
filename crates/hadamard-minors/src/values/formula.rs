//! Rational functions of the order n.

use std::fmt;
use std::ops::{Add, Div, Mul, Sub};

use num_traits::Signed;
use pm_types::Rational;

/// A polynomial in n, given by its coefficients in ascending order of degree, without trailing zeros.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Polynomial(Vec<Rational>);

impl Polynomial {
    fn new(mut coefficients: Vec<Rational>) -> Self {
        coefficients.truncate(
            coefficients.iter().rposition(|coefficient| !coefficient.is_zero()).map_or(0, |last| last + 1),
        );
        Self(coefficients)
    }

    /// Returns `self` + `factor`·n^`shift`·`other`.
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
        while let (Some(shift), Some(highest), Some(lead)) =
            (self.0.len().checked_sub(divisor.0.len()), self.0.last(), divisor.0.last())
        {
            quotient[shift] = highest / lead;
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
                (magnitude, 0) => write!(f, "{magnitude}")?,
                (magnitude, _) if magnitude.is_one() => f.write_str("n")?,
                (magnitude, _) => write!(f, "{magnitude}*n")?,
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
pub(crate) struct RationalFunction {
    numerator: Polynomial,
    denominator: Polynomial,
}

impl RationalFunction {
    fn new(numerator: Polynomial, denominator: Polynomial) -> Self {
        // Euclid's algorithm finds the greatest common divisor.
        let (mut common, mut rest) = (denominator.clone(), numerator.clone());
        while !rest.0.is_empty() {
            (rest, common) = (common.divided(&rest).1, rest);
        }
        // The divisor is scaled so that the reduced denominator is monic.
        let lead =
            denominator.0.last().zip(common.0.last()).map(|(denominator, common)| denominator / common);
        let common = common.times(&Polynomial(lead.into_iter().collect()));
        Self { numerator: numerator.divided(&common).0, denominator: denominator.divided(&common).0 }
    }

    fn of(coefficients: Vec<Rational>) -> Self {
        Self { numerator: Polynomial::new(coefficients), denominator: Polynomial(vec![Rational::ONE]) }
    }

    /// The function n.
    pub(crate) fn variable() -> Self {
        Self::of(vec![Rational::ZERO, Rational::ONE])
    }

    fn plus(&self, factor: &Rational, other: &Self) -> Self {
        Self::new(
            self.numerator.times(&other.denominator).plus(
                factor,
                0,
                &other.numerator.times(&self.denominator),
            ),
            self.denominator.times(&other.denominator),
        )
    }
}

impl From<i64> for RationalFunction {
    fn from(constant: i64) -> Self {
        Self::of(vec![constant.into()])
    }
}

impl Add for RationalFunction {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.plus(&Rational::ONE, &other)
    }
}

impl Sub for RationalFunction {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.plus(&Rational::NEG_ONE, &other)
    }
}

impl Mul for RationalFunction {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(self.numerator.times(&other.numerator), self.denominator.times(&other.denominator))
    }
}

impl Div for RationalFunction {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::new(self.numerator.times(&other.denominator), self.denominator.times(&other.numerator))
    }
}

/// A power of n times a ratio of polynomials in n. It prints as `n^2*(n - 8)/(n^2 - 12*n + 16)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    power: usize,
    ratio: RationalFunction,
}

impl Formula {
    pub(crate) fn new(power: usize, mut ratio: RationalFunction) -> Self {
        let zeros = ratio.numerator.0.iter().take_while(|coefficient| coefficient.is_zero()).count();
        ratio.numerator.0.drain(..zeros);
        Self { power: power + zeros, ratio }
    }

    /// The value at `n`, unless the denominator is zero there.
    pub fn at(&self, n: usize) -> Option<Rational> {
        let n = Rational::from(n);
        let denominator = self.ratio.denominator.at(&n);
        if denominator.is_zero() {
            return None;
        }
        Some(Rational::from(n.numerator().pow(self.power)) * self.ratio.numerator.at(&n) / denominator)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_one = |polynomial: &Polynomial| polynomial.0 == [Rational::ONE];
        let RationalFunction { numerator, denominator } = &self.ratio;
        let power = if self.power == 1 { "n".into() } else { format!("n^{}", self.power) };
        match self.power {
            0 if is_one(denominator) => write!(f, "{numerator}")?,
            0 => write!(f, "({numerator})")?,
            _ if is_one(numerator) => f.write_str(&power)?,
            _ => write!(f, "{power}*({numerator})")?,
        }
        if is_one(denominator) { Ok(()) } else { write!(f, "/({denominator})") }
    }
}
