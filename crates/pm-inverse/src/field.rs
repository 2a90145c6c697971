//! The arithmetic that the solvers are written in: fractions, or complex floats.

use std::ops::Neg;

use ndarray::Array2;
use num_traits::NumRef;
use pm_types::{Complex64, Rational, Wide};

pub(crate) trait Field: Clone + NumRef + Neg<Output = Self> {
    const IS_EXACT: bool;

    fn ratio(numerator: i32, denominator: u32) -> Self;

    /// The absolute value, to within a factor √2. A nonzero fraction never has size zero.
    fn size(&self) -> f64;

    fn is_negative(&self) -> bool;

    /// A square root, if the field has one.
    fn square_root(&self) -> Option<Self>;

    /// √|self|, or a power of two near it if the field has no such number.
    fn root_of_size(&self) -> Self;

    /// Whether this is zero: exactly, or for floats to within `bound`.
    fn vanishes(&self, bound: f64) -> bool {
        self.is_zero() || (!Self::IS_EXACT && self.size() <= bound)
    }
}

impl Field for Rational {
    const IS_EXACT: bool = true;

    fn ratio(numerator: i32, denominator: u32) -> Self {
        Self::from_parts(numerator.into(), denominator.into())
    }

    fn size(&self) -> f64 {
        if self.is_zero() { 0.0 } else { Wide::from(self).to_float().abs().clamp(1e-150, 1e150) }
    }

    fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    fn square_root(&self) -> Option<Self> {
        pm_exact::exact_sqrt(self)
    }

    fn root_of_size(&self) -> Self {
        num_traits::Signed::abs(self).square_root().unwrap_or_else(|| {
            let exponent = (Wide::from(self).exponent() + 1).div_euclid(2);
            let power = Self::from(pm_types::Integer::ONE << exponent.unsigned_abs() as usize);
            if exponent < 0 { Self::ONE / power } else { power }
        })
    }
}

impl Field for Complex64 {
    const IS_EXACT: bool = false;

    fn ratio(numerator: i32, denominator: u32) -> Self {
        (f64::from(numerator) / f64::from(denominator)).into()
    }

    fn size(&self) -> f64 {
        self.l1_norm()
    }

    fn is_negative(&self) -> bool {
        self.im == 0.0 && self.re < 0.0
    }

    fn square_root(&self) -> Option<Self> {
        Some(self.sqrt())
    }

    fn root_of_size(&self) -> Self {
        self.norm().sqrt().into()
    }
}

/// The inverse by Gauss–Jordan elimination, unless `a` is singular.
pub(crate) fn inverse<T: Field>(a: &Array2<T>) -> Option<Array2<T>> {
    let n = a.nrows();
    let with_unit = |i: usize| {
        (0..n).map(|j| a[[i, j]].clone()).chain((0..n).map(|j| T::ratio((i == j).into(), 1))).collect()
    };
    let mut rows: Vec<Vec<T>> = (0..n).map(with_unit).collect();
    for k in 0..n {
        let found = (k..n)
            .max_by(|&i, &j| rows[i][k].size().total_cmp(&rows[j][k].size()))
            .filter(|&i| !rows[i][k].is_zero())?;
        rows.swap(k, found);
        let pivot_row: Vec<T> = rows[k][k..].iter().map(|entry| entry.clone() / &rows[k][k]).collect();
        for row in rows.iter_mut().filter(|row| !row[k].is_zero()) {
            let multiplier = row[k].clone();
            row[k..]
                .iter_mut()
                .zip(&pivot_row)
                .for_each(|(entry, above)| *entry = entry.clone() - multiplier.clone() * above);
        }
        rows[k].splice(k.., pivot_row);
    }
    Some(Array2::from_shape_fn((n, n), |(i, j)| rows[i][n + j].clone()))
}

/// The roots of x² − 2·`half`·x + `product`, the larger first, and one if the discriminant
/// is within `slack` of zero. None if the field lacks them.
pub(crate) fn quadratic_roots<T: Field>(half: T, product: T, slack: f64) -> Vec<T> {
    let discriminant = half.clone() * &half - &product;
    if discriminant.vanishes(slack) || (discriminant.is_negative() && discriminant.vanishes(100.0 * slack)) {
        return vec![half];
    }
    let Some(root) = discriminant.square_root() else { return Vec::new() };
    // The smaller comes from the product, which avoids cancellation.
    let (plus, minus) = (half.clone() + &root, half - root);
    let large = if plus.size() >= minus.size() { plus } else { minus };
    vec![large.clone(), product / large]
}
