//! Enclosures, which are numbers that are guaranteed to contain the true value: exact fractions, and complex
//! discs (ball arithmetic).

use std::ops::{Add, Mul, Sub};

use pm_types::{Complex64, Rational};

use crate::scalar::SolverScalar;

/// A set of numbers, with operations whose results contain every possible result.
pub(super) trait Enclosure:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn from_fraction(numerator: i32, denominator: u32) -> Self;
    /// The approximate absolute value, for choosing pivots.
    fn magnitude(&self) -> f64;
    fn may_be_zero(&self) -> bool;
    /// The reciprocal, or `None` if the number is too close to zero.
    fn reciprocal(&self) -> Option<Self>;
    /// Enclosures whose union contains both square roots, or `None` if this type cannot represent them.
    fn square_roots(&self) -> Option<Vec<Self>>;
}

impl Enclosure for Rational {
    fn from_fraction(numerator: i32, denominator: u32) -> Self {
        SolverScalar::from_fraction(numerator, denominator)
    }

    fn magnitude(&self) -> f64 {
        SolverScalar::magnitude(self)
    }

    fn may_be_zero(&self) -> bool {
        self.is_zero()
    }

    fn reciprocal(&self) -> Option<Self> {
        (!self.is_zero()).then(|| Self::ONE / self)
    }

    fn square_roots(&self) -> Option<Vec<Self>> {
        self.square_root().map(|root| if root.is_zero() { vec![root] } else { vec![root.clone(), -root] })
    }
}

/// A bound on the relative rounding error of one complex operation. A smaller one would void the proofs.
const CENTRE_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A factor that more than covers the rounding errors in computing a radius.
const RADIUS_INFLATION: f64 = 1.0 + 1e-12;

/// Outside this range, the squared modulus in a reciprocal could overflow or underflow.
const INVERTIBLE_MODULI: std::ops::Range<f64> = 1e-150..1e150;

/// A disc in the complex plane. If the radius is NaN, the disc contains every number.
#[derive(Clone, Copy)]
pub(super) struct Disc {
    pub(super) centre: Complex64,
    radius: f64,
}

impl Disc {
    /// The disc, widened by the rounding errors of the operation that gave `centre` and `radius`.
    pub(super) fn new(centre: Complex64, radius: f64) -> Self {
        Self {
            centre,
            radius: (radius + CENTRE_ROUNDING * centre.l1_norm()) * RADIUS_INFLATION + f64::MIN_POSITIVE,
        }
    }
}

impl Add for Disc {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.centre + other.centre, self.radius + other.radius)
    }
}

impl Sub for Disc {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.centre - other.centre, self.radius + other.radius)
    }
}

impl Mul for Disc {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (left, right) = (self.centre.l1_norm(), other.centre.l1_norm());
        Self::new(self.centre * other.centre, left * other.radius + self.radius * (right + other.radius))
    }
}

impl Enclosure for Disc {
    fn from_fraction(numerator: i32, denominator: u32) -> Self {
        Self::new(SolverScalar::from_fraction(numerator, denominator), 0.0)
    }

    fn magnitude(&self) -> f64 {
        self.centre.norm()
    }

    fn may_be_zero(&self) -> bool {
        self.magnitude().partial_cmp(&self.radius) != Some(std::cmp::Ordering::Greater)
    }

    fn reciprocal(&self) -> Option<Self> {
        let size = self.magnitude();
        (size > 2.0 * self.radius && INVERTIBLE_MODULI.contains(&size))
            .then(|| Self::new(self.centre.inv(), self.radius / (size * (size - self.radius))))
    }

    fn square_roots(&self) -> Option<Vec<Self>> {
        let size = self.magnitude();
        let root = self.centre.sqrt();
        Some(if size > 2.0 * self.radius {
            [root, -root]
                .map(|root| Self::new(root, (self.radius + CENTRE_ROUNDING * size) / size.sqrt()))
                .into()
        } else {
            vec![Self::new(Complex64::ZERO, (size + self.radius).sqrt())]
        })
    }
}

/// The determinant by Gaussian elimination with partial pivoting, or `None` if a pivot may be zero.
pub(super) fn determinant<T: Enclosure>(mut rows: Vec<Vec<T>>) -> Option<T> {
    let mut product = T::from_fraction(1, 1);
    while let Some(last) = rows.len().checked_sub(1) {
        let pivot_index =
            (0..=last).max_by(|&i, &j| rows[i][last].magnitude().total_cmp(&rows[j][last].magnitude()))?;
        let pivot_row = rows.swap_remove(pivot_index);
        product =
            product * pivot_row[last].clone() * T::from_fraction(if pivot_index == last { 1 } else { -1 }, 1);
        if last > 0 {
            let reciprocal = pivot_row[last].reciprocal()?;
            for row in &mut rows {
                let multiplier = row[last].clone() * reciprocal.clone();
                (0..last).for_each(|j| row[j] = row[j].clone() - multiplier.clone() * pivot_row[j].clone());
            }
        }
    }
    Some(product)
}
