//! The determinant of a cyclic tridiagonal matrix of order k, in O(k) operations (Lemma 3.13).
//!
//! This is the principal submatrix on a chordless cycle. Its determinant is an *unsigned part*, which depends
//! only on the diagonal and the squares of the entries, plus a *signed part*, which is 2·(−1)^(k+1) times the
//! product of the entries around the cycle. The paper omits the factor 2.

use std::ops::{Add, Mul, Neg};

use num_traits::Signed;
use pm_types::{Integer, Rational, Sign};
use smallvec::SmallVec;

use crate::entry::{Magnitude, Value, sign_if};
use crate::graph::around;

/// The operations that the determinant needs.
pub(crate) trait Ring: Clone + Add<Output = Self> + Mul<Output = Self> + Neg<Output = Self> {
    fn from_integer(value: i8) -> Self;
}

impl Ring for Rational {
    fn from_integer(value: i8) -> Self {
        value.into()
    }
}

impl Ring for Integer {
    fn from_integer(value: i8) -> Self {
        value.into()
    }
}

impl Ring for Value {
    fn from_integer(value: i8) -> Self {
        Value::from_float(f64::from(value))
    }
}

type List<F> = SmallVec<[F; 4]>;

/// The matrix on a chordless cycle, up to its signs.
pub(crate) struct Cyclic<F> {
    diagonal: List<F>,
    /// Minus the square of each entry around the cycle.
    couplings: List<F>,
}

/// The leading principal minors of a tridiagonal matrix, from order 0.
fn leading_minors<'a>(
    mut diagonal: impl Iterator<Item = &'a Value>,
    couplings: impl Iterator<Item = &'a Value>,
) -> List<Value> {
    let mut minors = List::from_slice(&[Value::from_integer(1)]);
    minors.extend(diagonal.next().copied());
    for (order, (&entry, &coupling)) in diagonal.zip(couplings).enumerate() {
        minors.push(entry * minors[order + 1] + coupling * minors[order]);
    }
    minors
}

impl<F: Ring> Cyclic<F> {
    pub(crate) fn new(
        cycle: &[usize],
        diagonal: impl Fn(usize) -> F,
        square: impl Fn([usize; 2]) -> F,
    ) -> Self {
        Self {
            diagonal: cycle.iter().map(|&i| diagonal(i)).collect(),
            couplings: around(cycle).map(|ends| -square(ends)).collect(),
        }
    }

    /// The two tridiagonal matrices in the expansion along the closing edge: the cycle without that edge, and
    /// the cycle without its two ends.
    fn paths(&self) -> [(&[F], &[F]); 2] {
        let last = self.diagonal.len() - 1;
        [(&self.diagonal, &self.couplings[..last]), (&self.diagonal[1..last], &self.couplings[1..last - 1])]
    }

    fn closing(&self) -> F {
        self.couplings[self.couplings.len() - 1].clone()
    }

    /// The part of the determinant that no sign changes, by the three-term recurrence for tridiagonal
    /// matrices.
    pub(crate) fn unsigned_part(&self) -> F {
        let [outer, inner] = self.paths().map(|(diagonal, couplings)| {
            let (mut before, mut minor) = (F::from_integer(1), diagonal[0].clone());
            for (order, (entry, coupling)) in diagonal[1..].iter().zip(couplings).enumerate() {
                let coupled = if order == 0 { coupling.clone() } else { coupling.clone() * before };
                (before, minor) = (minor.clone(), entry.clone() * minor + coupled);
            }
            minor
        });
        outer + self.closing() * inner
    }

    /// The factor 2·(−1)^(k+1) of the signed part.
    pub(crate) fn factor(&self) -> F {
        F::from_integer(if self.diagonal.len() % 2 == 1 { 2 } else { -2 })
    }
}

impl<F: Ring + Signed> Cyclic<F> {
    pub(crate) fn square_of_signed_part(&self) -> F {
        self.couplings.iter().fold(F::from_integer(4), |product, coupling| -product * coupling.clone())
    }

    /// The sign of the product of the entries, given the determinant. Returns `None` if neither sign fits.
    pub(crate) fn sign_of_product(&self, determinant: &F) -> Option<Sign> {
        let signed_part = determinant.clone() - self.unsigned_part();
        let sign = sign_if(signed_part.is_negative() == self.factor().is_negative());
        (signed_part.clone() * signed_part == self.square_of_signed_part()).then_some(sign)
    }
}

impl Cyclic<Value> {
    /// The unsigned part, and its first-order change per unit of relative error in the minors of order 1 and
    /// 2. The simpler bound that adds up all terms would grow exponentially along a cycle on which they
    /// cancel.
    pub(crate) fn with_sensitivity(&self) -> (Value, Magnitude) {
        let of_pair = |left: Value, right: Value, coupling: Value| (left * right).abs() + coupling.abs();
        let [outer, inner] = self.paths().map(|(diagonal, couplings)| {
            let before = leading_minors(diagonal.iter(), couplings.iter());
            let after = leading_minors(diagonal.iter().rev(), couplings.iter().rev());
            let k = diagonal.len();
            let mut sum = Magnitude::default();
            for (t, &entry) in diagonal.iter().enumerate() {
                sum = sum + (before[t] * entry * after[k - 1 - t]).abs();
                if let Some(&coupling) = couplings.get(t) {
                    sum = sum
                        + (before[t] * after[k - 2 - t]).abs() * of_pair(entry, diagonal[t + 1], coupling);
                }
            }
            (before[k], sum)
        });
        let closing = of_pair(self.diagonal[0], self.diagonal[self.diagonal.len() - 1], self.closing());
        (
            outer.0 + self.closing() * inner.0,
            outer.1 + self.closing().abs() * inner.1 + closing * inner.0.abs(),
        )
    }
}

/// The determinant on a chordless cycle with these entries.
pub(crate) fn determinant<F: Ring>(cycle: &[usize], entry: impl Fn([usize; 2]) -> F) -> F {
    let cyclic = Cyclic::new(cycle, |i| entry([i, i]), |ends| entry(ends) * entry(ends));
    cyclic.unsigned_part() + around(cycle).fold(cyclic.factor(), |product, ends| product * entry(ends))
}
