//! Normal forms of a matrix of fractions under diagonal similarity.

use dashu_int::UBig;
use dashu_int::ops::{Gcd, UnsignedAbs};
use ndarray::Array2;
use pm_types::{Rational, Wide};

use crate::forest::{Forest, normalize_on_forest, similar};

/// The largest number of balancing sweeps. Fewer may leave the entries larger than they need be.
const MAX_BALANCING_SWEEPS: usize = 8;

/// The largest number of Bellman–Ford rounds, after the first, in the search for integer entries. When there
/// is no solution the numbers grow in every round; with too few rounds, fractions remain needlessly.
const MAX_INTEGER_ROUNDS: usize = 40;

/// Factors below this are found by trial division. A larger limit balances more finely, and is slower.
const TRIAL_DIVISION_LIMIT: u8 = 100;

/// The least gain in the logarithm of a row's imbalance that counts. With 0, rounding would decide ties.
const MIN_BALANCING_GAIN: f64 = 1e-9;

/// A matrix that is diagonally similar to `a`. It is symmetric if that is possible in fractions. Otherwise
/// it is positive on a spanning forest, has integer entries if possible, and is roughly balanced.
pub(crate) fn normalize(a: Array2<Rational>) -> Array2<Rational> {
    let to_symmetric = |i: usize, j: usize| {
        let root = pm_exact::exact_sqrt(&(&a[[i, j]] * &a[[j, i]])).filter(|root| !root.is_zero())?;
        Some(&a[[i, j]] / root)
    };
    if let Some(scales) = Forest::of(&a).scales(to_symmetric) {
        let candidate = similar(&a, &scales);
        if candidate == candidate.t() {
            return candidate;
        }
    }
    let mut a = normalize_on_forest(&a, Rational::clone);
    if let Some(scales) = integer_scales(&a) {
        a = similar(&a, &scales);
    }
    for _ in 0..MAX_BALANCING_SWEEPS {
        let mut has_changed = false;
        for i in 0..a.nrows() {
            has_changed |= balance_index(&mut a, i);
        }
        if !has_changed {
            break;
        }
    }
    a
}

/// The largest fraction of which both are integer multiples.
fn gcd(left: &Rational, right: &Rational) -> Rational {
    if left.is_zero() && right.is_zero() {
        return Rational::ZERO;
    }
    let multiple = left.denominator() / left.denominator().gcd(right.denominator()) * right.denominator();
    Rational::from_parts(left.numerator().gcd(right.numerator()).into(), multiple)
}

/// Scale factors that make every off-diagonal entry an integer, if there are any. For the exponents of one
/// prime this is a shortest-path problem, and taking gcds runs the Bellman–Ford algorithm for all primes at
/// once.
fn integer_scales(a: &Array2<Rational>) -> Option<Vec<Rational>> {
    let entries = || a.indexed_iter().filter(|((i, j), entry)| i != j && !entry.is_zero());
    if !entries().all(|((i, j), entry)| (entry * &a[[j, i]]).is_int()) {
        return None;
    }
    let mut scales = vec![Rational::ONE; a.nrows()];
    for _ in 0..=a.nrows().min(MAX_INTEGER_ROUNDS) {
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

/// What remains of `value` after trial division, followed by its small prime factors in descending order.
fn factors(mut value: UBig) -> Vec<UBig> {
    let mut found = Vec::new();
    for divisor in 2..TRIAL_DIVISION_LIMIT {
        while &value % divisor == 0 {
            value /= divisor;
            found.push(divisor.into());
        }
    }
    found.push(value);
    found.reverse();
    found
}

/// Redistributes the common factors of row `i` and of column `i`, greedily, so that their norms come close.
/// The diagonal entry is left out. Returns whether the matrix changed.
fn balance_index(a: &mut Array2<Rational>, i: usize) -> bool {
    // The gcd of the off-diagonal entries of a row or column, and the logarithm of their norm.
    let measure = |line: ndarray::ArrayView1<'_, Rational>| {
        let others = || line.iter().enumerate().filter(|&(j, _)| j != i).map(|(_, entry)| entry);
        let squares = others().map(Wide::from).fold(Wide::default(), |sum, entry| sum + entry * entry);
        (others().fold(Rational::ZERO, |common, entry| gcd(&common, entry)), squares.ln_abs() / 2.0)
    };
    let (row_gcd, ln_row) = measure(a.row(i));
    let (col_gcd, ln_col) = measure(a.column(i));
    if row_gcd.is_zero() || col_gcd.is_zero() {
        return false;
    }
    let ln = |value: &Rational| Wide::from(value).ln_abs();
    let (numerator, denominator) = (&row_gcd * &col_gcd).into_parts();
    let inverted = factors(denominator).into_iter().map(|factor| Rational::ONE / Rational::from(factor));
    let mut new_row_gcd = Rational::ONE;
    // The logarithm of the row's norm over the column's, with the factors that are assigned so far.
    let mut excess = ln_row - ln(&row_gcd) - ln_col + ln(&col_gcd);
    for factor in inverted.chain(factors(numerator.unsigned_abs()).into_iter().map(Rational::from)) {
        if excess * ln(&factor) < 0.0 {
            excess += ln(&factor);
            new_row_gcd *= factor;
        } else {
            excess -= ln(&factor);
        }
    }
    // A change that cancels a denominator is made even if it does not improve the balance.
    let cancels = !(&row_gcd * &col_gcd).denominator().eq(&(row_gcd.denominator() * col_gcd.denominator()));
    if !cancels && excess.abs() > (ln_row - ln_col).abs() - MIN_BALANCING_GAIN {
        return false;
    }
    let factor = new_row_gcd / row_gcd;
    for j in (0..a.nrows()).filter(|&j| j != i) {
        a[[i, j]] *= &factor;
        a[[j, i]] /= &factor;
    }
    true
}
