//! Real and complex floats in eight lanes.

use pm_types::Complex64;

use super::arithmetic::{FloatVector, KernelFloat, LaneArithmetic, Pivotable, TINY};
use super::instructions::{Simd, vectorized};
use super::vector::{HalfVector, LANES, Mask, Vector};

impl KernelFloat for f64 {
    type Lanes<S: Simd> = Vector<S>;
    const IS_REAL: bool = true;

    #[inline]
    fn key(self) -> f64 {
        self
    }

    fn from_complex(value: Complex64) -> Self {
        value.re
    }
}

impl KernelFloat for Complex64 {
    type Lanes<S: Simd> = ComplexLanes<S>;
    const IS_REAL: bool = false;

    /// Rounds as [`FloatVector::keys`] does, which `hypot` would not.
    #[inline]
    fn key(self) -> f64 {
        let (large, small) = (self.re.abs().max(self.im.abs()), self.re.abs().min(self.im.abs()));
        let ratio = small / large.max(f64::MIN_POSITIVE);
        large * (ratio * ratio + 1.0).sqrt()
    }

    fn from_complex(value: Complex64) -> Self {
        value
    }
}

impl<S: Simd> Pivotable<S> for Vector<S> {
    #[inline(always)]
    fn l1_norm(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn select(mask: Mask<S>, if_true: Self, if_false: Self) -> Self {
        mask.select(if_true, if_false)
    }

    #[inline(always)]
    fn negated(self) -> Self {
        -self
    }
}

impl<S: Simd> LaneArithmetic<S> for Vector<S> {
    const IS_CHEAP: bool = true;
    type Scalar = f64;
    type Slot = [f64; LANES];

    #[inline(always)]
    fn load(simd: S, values: &[f64; LANES]) -> Self {
        Self::from_array(simd, values)
    }

    #[inline(always)]
    fn store(self, slot: &mut Self::Slot) {
        *slot = self.to_array();
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn minus_product(self, left: Self, right: Self) -> Self {
        (-left).mul_add(right, self)
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        (Self::splat(self.simd(), 1.0) / self).min(1.0 / TINY).max(-1.0 / TINY)
    }

    #[inline(always)]
    fn scaled(self, factors: Self) -> Self {
        self * factors
    }
}

impl<S: Simd> FloatVector<S> for Vector<S> {
    const IS_COMPLEX: bool = false;
    const SIZE_OVER_MODULUS: f64 = 1.0;
    type Half = HalfVector<S>;

    #[inline(always)]
    fn halves(self) -> [Self::Half; 2] {
        self.split()
    }

    #[inline(always)]
    fn joined(halves: [Self::Half; 2]) -> Self {
        Self::combined(halves)
    }

    #[inline(always)]
    fn from_real(values: Self) -> Self {
        values
    }

    #[inline(always)]
    fn real_part(self) -> Self {
        self
    }

    #[inline(always)]
    fn parts(self) -> [Self; 2] {
        [self, Self::splat(self.simd(), 0.0)]
    }

    #[inline(always)]
    fn from_parts([re, _]: [Self; 2]) -> Self {
        re
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        self
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn keys(self) -> Self {
        self
    }
}

/// Eight complex numbers, with their real and imaginary parts in separate vectors.
#[derive(Clone, Copy)]
pub(crate) struct ComplexLanes<S: Simd> {
    re: Vector<S>,
    im: Vector<S>,
}

impl<S: Simd> ComplexLanes<S> {
    #[inline(always)]
    pub(super) fn splat_lane(&self, lane: usize) -> Self {
        Self { re: self.re.splat_lane(lane), im: self.im.splat_lane(lane) }
    }
}

impl<S: Simd> Pivotable<S> for ComplexLanes<S> {
    #[inline(always)]
    fn l1_norm(self) -> Vector<S> {
        self.re.abs() + self.im.abs()
    }

    #[inline(always)]
    fn select(mask: Mask<S>, if_true: Self, if_false: Self) -> Self {
        Self { re: mask.select(if_true.re, if_false.re), im: mask.select(if_true.im, if_false.im) }
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<S: Simd> LaneArithmetic<S> for ComplexLanes<S> {
    type Scalar = Complex64;
    type Slot = [Complex64; LANES];
    const IS_CHEAP: bool = true;

    #[inline(always)]
    fn load(simd: S, values: &[Complex64; LANES]) -> Self {
        let (re, im) = Vector::deinterleaved(simd, bytemuck::cast_ref(values));
        Self { re, im }
    }

    #[inline(always)]
    fn store(self, slot: &mut Self::Slot) {
        *bytemuck::cast_mut(slot) = self.re.interleaved(self.im);
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }

    #[inline(always)]
    fn minus_product(self, left: Self, right: Self) -> Self {
        Self {
            re: left.im.mul_add(right.im, self.re.minus_product(left.re, right.re)),
            im: self.im.minus_product(left.re, right.im).minus_product(left.im, right.re),
        }
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        let squared = self.re.mul_add(self.re, self.im * self.im);
        self.conjugate().scaled(Vector::splat(squared.simd(), 1.0) / squared.max(TINY * TINY))
    }

    #[inline(always)]
    fn scaled(self, factors: Vector<S>) -> Self {
        Self { re: self.re * factors, im: self.im * factors }
    }
}

impl<S: Simd> FloatVector<S> for ComplexLanes<S> {
    const IS_COMPLEX: bool = true;
    const SIZE_OVER_MODULUS: f64 = 1.5;
    type Half = (HalfVector<S>, HalfVector<S>);

    #[inline(always)]
    fn halves(self) -> [Self::Half; 2] {
        let (re, im) = (self.re.split(), self.im.split());
        [(re[0], im[0]), (re[1], im[1])]
    }

    #[inline(always)]
    fn joined([low, high]: [Self::Half; 2]) -> Self {
        Self { re: Vector::combined([low.0, high.0]), im: Vector::combined([low.1, high.1]) }
    }

    #[inline(always)]
    fn from_real(re: Vector<S>) -> Self {
        Self { re, im: Vector::splat(re.simd(), 0.0) }
    }

    #[inline(always)]
    fn real_part(self) -> Vector<S> {
        self.re
    }

    #[inline(always)]
    fn parts(self) -> [Vector<S>; 2] {
        [self.re, self.im]
    }

    #[inline(always)]
    fn from_parts([re, im]: [Vector<S>; 2]) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    #[inline(always)]
    fn keys(self) -> Vector<S> {
        let (large, small) = (self.re.abs().max(self.im.abs()), self.re.abs().min(self.im.abs()));
        let ratio = small / large.max(f64::MIN_POSITIVE);
        large * (ratio * ratio + 1.0).sqrt()
    }
}

/// Whether every value has a positive real part.
pub(crate) fn all_positive<S: Simd, F: KernelFloat>(simd: S, slots: &[[F; LANES]]) -> bool {
    vectorized!(simd, {
        let mut fails = Mask::none(simd);
        for slot in slots {
            fails = fails | !F::Lanes::load(simd, slot).real_part().simd_gt(0.0);
        }
        fails.bits() == 0
    })
}
