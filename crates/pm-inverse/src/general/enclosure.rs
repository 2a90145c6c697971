//! Numbers that surely hold the true value: fractions, or floats with an error radius.

use std::ops::{Add, Mul, Sub};

use pm_types::{Complex64, Rational};

use crate::field::Field;

pub(super) trait Enclosure:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn ratio(numerator: i32, denominator: u32) -> Self;
    fn size(&self) -> f64;
    fn may_be_zero(&self) -> bool;
    /// `None` if it may be zero.
    fn reciprocal(&self) -> Option<Self>;
    /// Enclosures that between them hold both square roots, or `None` if there are none of this type.
    fn square_roots(&self) -> Option<Vec<Self>>;
}

impl Enclosure for Rational {
    fn ratio(numerator: i32, denominator: u32) -> Self {
        Field::ratio(numerator, denominator)
    }

    fn size(&self) -> f64 {
        Field::size(self)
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

/// A disc in the complex plane. A radius that is not a number holds everything.
#[derive(Clone, Copy)]
pub(super) struct Disc {
    pub(super) centre: Complex64,
    radius: f64,
}

impl Disc {
    /// Widened by the rounding of the operation that gave the centre and the radius.
    pub(super) fn new(centre: Complex64, radius: f64) -> Self {
        Self {
            centre,
            radius: (radius + 4.0 * f64::EPSILON * centre.l1_norm()) * (1.0 + 1e-12) + f64::MIN_POSITIVE,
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
    fn ratio(numerator: i32, denominator: u32) -> Self {
        Self::new(Field::ratio(numerator, denominator), 0.0)
    }

    fn size(&self) -> f64 {
        self.centre.norm()
    }

    fn may_be_zero(&self) -> bool {
        self.size().partial_cmp(&self.radius) != Some(std::cmp::Ordering::Greater)
    }

    fn reciprocal(&self) -> Option<Self> {
        let size = self.size();
        (size > 2.0 * self.radius && (1e-150..1e150).contains(&size))
            .then(|| Self::new(self.centre.inv(), self.radius / (size * (size - self.radius))))
    }

    fn square_roots(&self) -> Option<Vec<Self>> {
        let (size, root) = (self.size(), self.centre.sqrt());
        Some(if size > 2.0 * self.radius {
            [root, -root]
                .map(|root| Self::new(root, (self.radius + 4.0 * f64::EPSILON * size) / size.sqrt()))
                .into()
        } else {
            vec![Self::new(Complex64::ZERO, (size + self.radius).sqrt())]
        })
    }
}

/// By elimination with partial pivoting; `None` if every choice of some pivot may be zero.
pub(super) fn determinant<T: Enclosure>(mut rows: Vec<Vec<T>>) -> Option<T> {
    let mut product = T::ratio(1, 1);
    while let Some(last) = rows.len().checked_sub(1) {
        let found = (0..=last).max_by(|&i, &j| rows[i][last].size().total_cmp(&rows[j][last].size()))?;
        let pivot_row = rows.swap_remove(found);
        product = product * pivot_row[last].clone() * T::ratio(if found == last { 1 } else { -1 }, 1);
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
