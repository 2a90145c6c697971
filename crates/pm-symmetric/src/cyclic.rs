//! The determinant of a cyclic tridiagonal matrix, in O(k) operations (Lemma 3.13).
//!
//! It is a part that no sign changes, plus 2·(−1)^(k+1) times the product of the entries
//! around the cycle. The paper omits the 2.

use std::ops::{Add, Mul, Neg};

use num_traits::Signed;
use pm_types::{Integer, Rational, Sign};
use smallvec::SmallVec;

use crate::entry::sign_if;
use crate::graph::around;
use crate::wide::{self, Size, Value, size};

/// What the determinant needs of a number.
pub(crate) trait Ring: Clone + Add<Output = Self> + Mul<Output = Self> + Neg<Output = Self> {
    fn whole(value: i8) -> Self;
}

impl Ring for Rational {
    fn whole(value: i8) -> Self {
        value.into()
    }
}

impl Ring for Integer {
    fn whole(value: i8) -> Self {
        value.into()
    }
}

impl Ring for Value {
    fn whole(value: i8) -> Self {
        wide::value(f64::from(value))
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
fn leading<'a>(
    mut diagonal: impl Iterator<Item = &'a Value>,
    couplings: impl Iterator<Item = &'a Value>,
) -> List<Value> {
    let mut minors = List::from_slice(&[Value::whole(1)]);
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

    /// The path that is left without the closing edge, and the one without its two ends.
    fn paths(&self) -> [(&[F], &[F]); 2] {
        let last = self.diagonal.len() - 1;
        [(&self.diagonal, &self.couplings[..last]), (&self.diagonal[1..last], &self.couplings[1..last - 1])]
    }

    fn closing(&self) -> F {
        self.couplings[self.couplings.len() - 1].clone()
    }

    /// The part of the determinant that no sign changes.
    pub(crate) fn unsigned_part(&self) -> F {
        let [outer, inner] = self.paths().map(|(diagonal, couplings)| {
            let (mut before, mut minor) = (F::whole(1), diagonal[0].clone());
            for (order, (entry, coupling)) in diagonal[1..].iter().zip(couplings).enumerate() {
                let coupled = if order == 0 { coupling.clone() } else { coupling.clone() * before };
                (before, minor) = (minor.clone(), entry.clone() * minor + coupled);
            }
            minor
        });
        outer + self.closing() * inner
    }

    /// What the product of the entries is multiplied by.
    pub(crate) fn factor(&self) -> F {
        F::whole(if self.diagonal.len() % 2 == 1 { 2 } else { -2 })
    }
}

impl<F: Ring + Signed> Cyclic<F> {
    pub(crate) fn square_of_signed_part(&self) -> F {
        self.couplings.iter().fold(F::whole(4), |product, coupling| -product * coupling.clone())
    }

    /// The sign that the product of the entries has if this is the determinant, unless neither fits.
    pub(crate) fn sign_of_product(&self, determinant: &F) -> Option<Sign> {
        let signed_part = determinant.clone() - self.unsigned_part();
        let sign = sign_if(signed_part.is_negative() == self.factor().is_negative());
        (signed_part.clone() * signed_part == self.square_of_signed_part()).then_some(sign)
    }
}

impl Cyclic<Value> {
    /// The unsigned part, and how far it moves, to first order and for each unit of relative
    /// error in the minors of order 1 and 2. A sum over all terms would grow exponentially
    /// along a cycle on which they cancel.
    pub(crate) fn with_sensitivity(&self) -> (Value, Size) {
        let of_pair = |left: Value, right: Value, coupling: Value| size(left * right) + size(coupling);
        let [outer, inner] = self.paths().map(|(diagonal, couplings)| {
            let before = leading(diagonal.iter(), couplings.iter());
            let after = leading(diagonal.iter().rev(), couplings.iter().rev());
            let (k, mut sum) = (diagonal.len(), Size::default());
            for (t, &entry) in diagonal.iter().enumerate() {
                sum = sum + size(before[t] * entry * after[k - 1 - t]);
                if let Some(&coupling) = couplings.get(t) {
                    sum =
                        sum + size(before[t] * after[k - 2 - t]) * of_pair(entry, diagonal[t + 1], coupling);
                }
            }
            (before[k], sum)
        });
        let closing = of_pair(self.diagonal[0], self.diagonal[self.diagonal.len() - 1], self.closing());
        (
            outer.0 + self.closing() * inner.0,
            outer.1 + size(self.closing()) * inner.1 + closing * size(inner.0),
        )
    }
}

/// The determinant on a chordless cycle with these entries.
pub(crate) fn determinant<F: Ring>(cycle: &[usize], entry: impl Fn([usize; 2]) -> F) -> F {
    let cyclic = Cyclic::new(cycle, |i| entry([i, i]), |ends| entry(ends) * entry(ends));
    cyclic.unsigned_part() + around(cycle).fold(cyclic.factor(), |product, ends| product * entry(ends))
}
