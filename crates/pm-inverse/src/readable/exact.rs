//! Readable forms of a matrix of fractions.

use dashu_int::UBig;
use dashu_int::ops::{Gcd, UnsignedAbs};
use ndarray::Array2;
use pm_types::{Rational, Wide};

use super::{Forest, along_forest, similar};

/// Symmetric if fractions allow that. Otherwise with positive entries along a forest,
/// whole if a similar matrix is, and roughly balanced.
pub(crate) fn exact(a: Array2<Rational>) -> Array2<Rational> {
    let to_symmetric = |i: usize, j: usize| {
        let root = pm_exact::exact_sqrt(&(&a[[i, j]] * &a[[j, i]])).filter(|root| !root.is_zero())?;
        Some(&a[[i, j]] / root)
    };
    if let Some(symmetric) =
        Forest::of(&a).scales(to_symmetric).map(|scales| similar(&a, &scales)).filter(|b| b == b.t())
    {
        return symmetric;
    }
    let a = along_forest(&a, Rational::clone);
    let mut a = whole_scales(&a).map_or_else(|| a.clone(), |scales| similar(&a, &scales));
    for _ in 0..8 {
        if !(0..a.nrows()).fold(false, |moved, i| share_factors(&mut a, i) | moved) {
            break;
        }
    }
    a
}

/// The largest fraction of which both are whole multiples.
fn gcd(left: &Rational, right: &Rational) -> Rational {
    if left.is_zero() && right.is_zero() {
        return Rational::ZERO;
    }
    let multiple = left.denominator() / left.denominator().gcd(right.denominator()) * right.denominator();
    Rational::from_parts(left.numerator().gcd(right.numerator()).into(), multiple)
}

/// Scales that make every entry off the diagonal whole, if there are any. For each prime
/// that is a shortest-path problem, and taking gcds runs Bellman–Ford for all at once.
fn whole_scales(a: &Array2<Rational>) -> Option<Vec<Rational>> {
    let entries = || a.indexed_iter().filter(|((i, j), entry)| i != j && !entry.is_zero());
    if !entries().all(|((i, j), entry)| (entry * &a[[j, i]]).is_int()) {
        return None;
    }
    let mut scales = vec![Rational::ONE; a.nrows()];
    for _ in 0..=a.nrows().min(40) {
        let mut settled = true;
        for ((i, j), entry) in entries() {
            let divisor = gcd(&scales[j], &(&scales[i] * entry));
            settled &= divisor == scales[j];
            scales[j] = divisor;
        }
        if settled {
            return Some(scales);
        }
    }
    None
}

/// The primes below 100 in `value`, and what is left of it, falling.
fn factors(mut value: UBig) -> Vec<UBig> {
    let mut found = Vec::new();
    for divisor in 2..100_u8 {
        while &value % divisor == 0 {
            value /= divisor;
            found.push(divisor.into());
        }
    }
    found.push(value);
    found.reverse();
    found
}

/// Deals the common factors of row and column `i` out anew, to bring their lengths together.
fn share_factors(a: &mut Array2<Rational>, i: usize) -> bool {
    let measure = |line: ndarray::ArrayView1<'_, Rational>| {
        let others = || line.iter().enumerate().filter(|&(j, _)| j != i).map(|(_, entry)| entry);
        let squares = others().map(Wide::from).fold(Wide::default(), |sum, entry| sum + entry * entry);
        (others().fold(Rational::ZERO, |common, entry| gcd(&common, entry)), squares.ln_abs() / 2.0)
    };
    let ((of_row, ln_row), (of_col, ln_col)) = (measure(a.row(i)), measure(a.column(i)));
    if of_row.is_zero() || of_col.is_zero() {
        return false;
    }
    let ln = |value: &Rational| Wide::from(value).ln_abs();
    let (numerator, denominator) = (&of_row * &of_col).into_parts();
    let inverted = factors(denominator).into_iter().map(|factor| Rational::ONE / Rational::from(factor));
    let (mut share, mut excess) = (Rational::ONE, ln_row - ln(&of_row) - ln_col + ln(&of_col));
    for factor in inverted.chain(factors(numerator.unsigned_abs()).into_iter().map(Rational::from)) {
        let to_row = excess * ln(&factor) < 0.0;
        excess += if to_row { ln(&factor) } else { -ln(&factor) };
        share *= if to_row { factor } else { Rational::ONE };
    }
    let cancels = !(&of_row * &of_col).denominator().eq(&(of_row.denominator() * of_col.denominator()));
    if !cancels && excess.abs() > (ln_row - ln_col).abs() - 1e-9 {
        return false;
    }
    let factor = share / of_row;
    for j in (0..a.nrows()).filter(|&j| j != i) {
        a[[i, j]] *= &factor;
        a[[j, i]] /= &factor;
    }
    true
}
