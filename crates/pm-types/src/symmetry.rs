//! The rule for symmetry up to rounding.
//!
//! The *scale* of entry (i,j) is the largest of |aᵢⱼ|, |aⱼᵢ| and √|aᵢᵢ·aⱼⱼ|. The entries aᵢⱼ and aⱼᵢ count as
//! equal if they differ by at most a tolerance times their scale. Replacing A by D·A·D, for a diagonal D,
//! does not change the answer.
//!
//! The rule is evaluated in two arithmetics. [`differs_from_mirror`] subtracts fractions exactly, because its
//! callers give exact verdicts for any tolerance, including 0. [`floats_differ_from_mirror`] needs no big
//! numbers, because its callers read millions of floats. They round differently, so they can disagree on a
//! difference that is within rounding error of the limit.

use crate::{Complex64, LazyWide, Rational, Tolerance, Wide};

/// Whether the fractions at (i,j) and (j,i) differ by more than `tolerance` times the largest of |aᵢⱼ|, |aⱼᵢ|
/// and √|aᵢᵢ·aⱼⱼ|. The difference is exact, and is compared in logarithms.
pub fn differs_from_mirror<'a>(
    at: impl Fn(usize, usize) -> &'a Rational,
    [i, j]: [usize; 2],
    tolerance: Tolerance,
) -> bool {
    let (entry, mirror) = (at(i, j), at(j, i));
    if entry == mirror {
        return false;
    }
    let ln_abs = |value: &Rational| Wide::from(value).ln_abs();
    let ln_scale = ln_abs(at(i, i)).midpoint(ln_abs(at(j, j))).max(ln_abs(entry)).max(ln_abs(mirror));
    ln_abs(&(entry - mirror)) > ln_scale + tolerance.get().ln()
}

/// The test of [`differs_from_mirror`] for real or complex floats. The difference is rounded.
pub fn floats_differ_from_mirror(
    at: impl Fn(usize, usize) -> LazyWide<Complex64>,
    [i, j]: [usize; 2],
    tolerance: Tolerance,
) -> bool {
    (at(i, j) - at(j, i)).abs().ratio(entry_scale(at, [i, j])) > tolerance.get()
}

/// The largest of |aᵢⱼ|, |aⱼᵢ| and √|aᵢᵢ·aⱼⱼ|.
pub fn entry_scale(at: impl Fn(usize, usize) -> LazyWide<Complex64>, [i, j]: [usize; 2]) -> LazyWide<f64> {
    (at(i, i) * at(j, j)).sqrt().abs().max(at(i, j).abs().max(at(j, i).abs()))
}

#[test]
fn both_arithmetics_agree_away_from_the_limit() {
    let tolerance = Tolerance::new(1e-3).unwrap();
    for (diagonal, entry, mirror, differs) in
        [(0, 5000, 5004, false), (0, 5000, 5006, true), (2000, 0, 1, false), (500, 0, 1, true)]
    {
        let a = [[diagonal, entry], [mirror, -diagonal]].map(|row| row.map(Rational::from));
        assert_eq!(differs_from_mirror(|i, j| &a[i][j], [0, 1], tolerance), differs);
        assert_eq!(
            floats_differ_from_mirror(|i, j| LazyWide::from_rational(&a[i][j]), [0, 1], tolerance),
            differs
        );
    }
}
