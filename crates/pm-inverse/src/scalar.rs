//! The scalars in which the solvers compute, fractions and complex floats, and operations that work for both.

use std::ops::Neg;

use ndarray::{Array2, Axis};
use num_traits::NumRef;
use pm_types::{Complex64, Rational, Wide};

/// A field that the solvers can compute in: [`Rational`] or [`Complex64`].
pub(crate) trait SolverScalar: Clone + NumRef + Neg<Output = Self> {
    const IS_EXACT: bool;

    fn from_fraction(numerator: i32, denominator: u32) -> Self;

    /// The absolute value, to within a factor √2. That of a nonzero fraction is clamped to 10^±150, so that
    /// neither it nor its square becomes zero or infinite.
    fn magnitude(&self) -> f64;

    fn is_negative(&self) -> bool;

    /// A square root, if the field has one.
    fn square_root(&self) -> Option<Self>;

    /// √|self|, or a power of two near it if that root is not in the field.
    fn sqrt_abs(&self) -> Self;

    /// Whether this is zero or, for a float, has a magnitude of at most `bound`.
    fn is_negligible(&self, bound: f64) -> bool {
        self.is_zero() || (!Self::IS_EXACT && self.magnitude() <= bound)
    }
}

impl SolverScalar for Rational {
    const IS_EXACT: bool = true;

    fn from_fraction(numerator: i32, denominator: u32) -> Self {
        Self::from_parts(numerator.into(), denominator.into())
    }

    fn magnitude(&self) -> f64 {
        if self.is_zero() { 0.0 } else { Wide::from(self).to_float().abs().clamp(1e-150, 1e150) }
    }

    fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    fn square_root(&self) -> Option<Self> {
        pm_exact::exact_sqrt(self)
    }

    fn sqrt_abs(&self) -> Self {
        num_traits::Signed::abs(self).square_root().unwrap_or_else(|| {
            let exponent = (Wide::from(self).exponent() + 1).div_euclid(2);
            let power = Self::from(pm_types::Integer::ONE << exponent.unsigned_abs() as usize);
            if exponent < 0 { Self::ONE / power } else { power }
        })
    }
}

impl SolverScalar for Complex64 {
    const IS_EXACT: bool = false;

    fn from_fraction(numerator: i32, denominator: u32) -> Self {
        (f64::from(numerator) / f64::from(denominator)).into()
    }

    fn magnitude(&self) -> f64 {
        self.l1_norm()
    }

    fn is_negative(&self) -> bool {
        self.im == 0.0 && self.re < 0.0
    }

    fn square_root(&self) -> Option<Self> {
        Some(self.sqrt())
    }

    fn sqrt_abs(&self) -> Self {
        self.norm().sqrt().into()
    }
}

/// The principal submatrix on `subset`.
pub(crate) fn submatrix<T: Clone>(a: &Array2<T>, subset: &[usize]) -> Array2<T> {
    a.select(Axis(0), subset).select(Axis(1), subset)
}

/// The inverse by Gauss–Jordan elimination with partial pivoting, in O(n³) operations, or `None` if `a` is
/// singular.
pub(crate) fn inverse<T: SolverScalar>(a: &Array2<T>) -> Option<Array2<T>> {
    let n = a.nrows();
    let augmented_row = |i: usize| {
        (0..n)
            .map(|j| a[[i, j]].clone())
            .chain((0..n).map(|j| T::from_fraction((i == j).into(), 1)))
            .collect()
    };
    let mut rows: Vec<Vec<T>> = (0..n).map(augmented_row).collect();
    for k in 0..n {
        let pivot_index = (k..n)
            .max_by(|&i, &j| rows[i][k].magnitude().total_cmp(&rows[j][k].magnitude()))
            .filter(|&i| !rows[i][k].is_zero())?;
        rows.swap(k, pivot_index);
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

/// A negative discriminant counts as zero within this multiple of its error bound. A smaller factor lets
/// rounding turn the double roots of a real symmetric matrix into complex pairs.
const NEGATIVE_DISCRIMINANT_MARGIN: f64 = 100.0;

/// The roots of x² − 2·`half`·x + `product`, the larger first. There is one root if the discriminant is
/// within its error bound `slack` of zero, and none if its square root is not in the field.
pub(crate) fn quadratic_roots<T: SolverScalar>(half: T, product: T, slack: f64) -> Vec<T> {
    let discriminant = half.clone() * &half - &product;
    if discriminant.is_negligible(slack)
        || (discriminant.is_negative() && discriminant.is_negligible(NEGATIVE_DISCRIMINANT_MARGIN * slack))
    {
        return vec![half];
    }
    let Some(root) = discriminant.square_root() else { return Vec::new() };
    // The smaller root is computed from the product, which avoids cancellation.
    let (plus, minus) = (half.clone() + &root, half - root);
    let large = if plus.magnitude() >= minus.magnitude() { plus } else { minus };
    vec![large.clone(), product / large]
}
