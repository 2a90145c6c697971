//! Double-double arithmetic (Dekker 1971) on eight real or complex numbers at once.
//!
//! A number is the unevaluated sum of two floats, which holds about 106 bits.

use super::arithmetic::{FloatVector, LaneArithmetic, Pivotable, UNIT_ROUNDOFF};
use super::instructions::{Simd, outlined, vectorized};
use super::vector::{LANES, Mask, Vector};

/// The sums `high` + `low`, in which `high` is the nearest float to the sum.
#[derive(Clone, Copy)]
pub(crate) struct DoubleDouble<E> {
    pub(crate) high: E,
    pub(crate) low: E,
}

type Real<S> = DoubleDouble<Vector<S>>;

/// ε such that, barring underflow, c − a·b is computed to within ε·(|c| + |a|·|b|), and a product or a
/// reciprocal to within ε of itself. Here |z| stands for |re| + |im|.
///
/// With u the unit roundoff, the roundings of a real update add up to 13·u² and those of a real
/// reciprocal to 10·u². A complex update is two real ones in each part, and a complex reciprocal
/// starts from a residual of up to 5·u; its roundings add up to less than 200·u².
pub(crate) const fn rounding(is_complex: bool) -> f64 {
    (if is_complex { 256.0 } else { 16.0 }) * UNIT_ROUNDOFF * UNIT_ROUNDOFF
}

/// The sum as a double-double (Dekker's fast two-sum). It is exact if `small` is the smaller, or if `large`
/// is a multiple of the last bit of `small`.
#[inline(always)]
fn normalized<S: Simd>(large: Vector<S>, small: Vector<S>) -> Real<S> {
    let high = large + small;
    DoubleDouble { high, low: small - (high - large) }
}

/// The rounded product of the high parts, and the rest of the product.
#[inline(always)]
fn split_product<S: Simd>(left: Real<S>, right: Real<S>) -> (Vector<S>, Vector<S>) {
    let product = left.high * right.high;
    let rest = left.high.mul_sub_precise(right.high, product);
    (product, left.low.mul_add(right.high, left.high.mul_add(right.low, rest)))
}

#[inline(always)]
fn real_product<S: Simd>(left: Real<S>, right: Real<S>) -> Real<S> {
    let simd = left.high.simd();
    outlined!(simd, if S::IS_BASELINE, {
        vectorized!(simd, {
            let (product, rest) = split_product(left, right);
            normalized(product, rest)
        })
    })
}

/// `from` − `left`·`right`.
#[inline(always)]
fn real_update<S: Simd>(from: Real<S>, left: Real<S>, right: Real<S>) -> Real<S> {
    let simd = from.high.simd();
    outlined!(simd, if S::IS_BASELINE, {
        vectorized!(simd, {
            let (product, rest) = split_product(left, right);
            // Knuth's two-sum gives the rounding error of the difference exactly.
            let difference = from.high - product;
            let step = difference - from.high;
            let lost = (from.high - (difference - step)) - (product + step);
            normalized(difference, (lost + from.low) - rest)
        })
    })
}

#[inline(always)]
fn parts<S: Simd, E: FloatVector<S>>(number: DoubleDouble<E>) -> [Real<S>; 2] {
    let (high, low) = (number.high.parts(), number.low.parts());
    [DoubleDouble { high: high[0], low: low[0] }, DoubleDouble { high: high[1], low: low[1] }]
}

#[inline(always)]
fn from_parts<S: Simd, E: FloatVector<S>>(re: Real<S>, im: Real<S>) -> DoubleDouble<E> {
    DoubleDouble { high: E::from_parts([re.high, im.high]), low: E::from_parts([re.low, im.low]) }
}

impl<S: Simd, E: FloatVector<S>> Pivotable<S> for DoubleDouble<E> {
    #[inline(always)]
    fn l1_norm(self) -> Vector<S> {
        self.high.l1_norm()
    }

    #[inline(always)]
    fn select(mask: Mask<S>, if_true: Self, if_false: Self) -> Self {
        Self {
            high: E::select(mask, if_true.high, if_false.high),
            low: E::select(mask, if_true.low, if_false.low),
        }
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self { high: self.high.negated(), low: self.low.negated() }
    }
}

impl<S: Simd, E: FloatVector<S>> LaneArithmetic<S> for DoubleDouble<E> {
    type Scalar = E::Scalar;
    type Slot = DoubleDouble<E::Slot>;

    #[inline(always)]
    fn load(simd: S, values: &[E::Scalar; LANES]) -> Self {
        Self { high: E::load(simd, values), low: E::from_real(Vector::splat(simd, 0.0)) }
    }

    #[inline(always)]
    fn load_corrected(simd: S, values: &[E::Scalar; LANES], corrections: &[E::Scalar; LANES]) -> Self {
        Self { high: E::load(simd, values), low: E::load(simd, corrections) }
    }

    #[inline(always)]
    fn store(self, slot: &mut Self::Slot) {
        self.high.store(&mut slot.high);
        self.low.store(&mut slot.low);
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (parts(self), parts(other));
        if E::IS_COMPLEX {
            from_parts(real_update(real_product(a, c), b, d), real_update(real_product(a, d), b.negated(), c))
        } else {
            from_parts(real_product(a, c), b)
        }
    }

    #[inline(always)]
    fn minus_product(self, left: Self, right: Self) -> Self {
        let ([re, im], [a, b], [c, d]) = (parts(self), parts(left), parts(right));
        if E::IS_COMPLEX {
            from_parts(
                real_update(real_update(re, a, c), b.negated(), d),
                real_update(real_update(im, a, d), b, c),
            )
        } else {
            from_parts(real_update(re, a, c), im)
        }
    }

    /// One step of Newton's method from the reciprocal in floats.
    #[inline(always)]
    fn reciprocal(self) -> Self {
        let one = Self::one(self.l1_norm().simd());
        let guess = self.high.reciprocal();
        let residual = one.minus_product(self, Self { high: guess, low: one.low });
        let ([re, im], [re_step, im_step]) = (guess.parts(), guess.times(residual.high).parts());
        from_parts(normalized(re, re_step), normalized(im, im_step))
    }

    #[inline(always)]
    fn scaled(self, factors: Vector<S>) -> Self {
        Self { high: self.high.scaled(factors), low: self.low.scaled(factors) }
    }
}

#[cfg(test)]
mod tests {

    use num_complex::Complex;
    use num_traits::{One, Signed};
    use pm_types::{Complex64, Rational, Wide};
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::numbers::to_exact_complex;
    use crate::simd::KernelFloat;
    use crate::simd::instructions::{Baseline, baseline};

    fn exact<F: KernelFloat>(number: DoubleDouble<F::Lanes<Baseline>>) -> Complex<Rational> {
        let mut slot = DoubleDouble { high: [F::zero(); LANES], low: [F::zero(); LANES] };
        number.store(&mut slot);
        to_exact_complex(Wide::new(slot.high[0], 0)) + to_exact_complex(Wide::new(slot.low[0], 0))
    }

    fn size(number: &Complex<Rational>) -> f64 {
        Wide::from(&(number.re.abs() + number.im.abs())).to_float()
    }

    fn errors_stay_within_the_bound<F: KernelFloat>() {
        let (simd, bound) = (baseline(), rounding(!F::IS_REAL));
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1971);
        let mut float = || {
            let value = Complex64::new(rng.random_range(-2.0..2.0), rng.random_range(-2.0..2.0));
            DoubleDouble::<F::Lanes<Baseline>>::load(simd, &[F::from_complex(value); LANES])
        };
        for case in 0..2000 {
            let [a, b, c] = [(); 3].map(|()| float().times(float()));
            // Every other update cancels its leading digits.
            let c =
                if case % 2 == 0 { c } else { DoubleDouble { low: a.times(b).low.negated(), ..a.times(b) } };
            let [x, y, z] = [a, b, c].map(exact::<F>);
            let product = x.clone() * y.clone();
            let scale = size(&x) * size(&y);
            assert!(size(&(exact::<F>(a.times(b)) - product.clone())) <= bound * scale);
            let update = exact::<F>(c.minus_product(a, b));
            assert!(size(&(update - (z.clone() - product))) <= bound * (size(&z) + scale));
            let reciprocal = Complex::<Rational>::one() / x;
            assert!(size(&(exact::<F>(a.reciprocal()) - reciprocal.clone())) <= bound * size(&reciprocal));
        }
    }

    #[test]
    fn errors_stay_within_the_stated_bound() {
        errors_stay_within_the_bound::<f64>();
        errors_stay_within_the_bound::<Complex64>();
    }
}
