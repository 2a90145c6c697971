//! When an entry and its mirror image count as equal.

use crate::{Rational, Tolerance, Wide};

/// Whether entries (i,j) and (j,i) differ by more than `tolerance` of the largest of their sizes
/// and √|aᵢᵢ·aⱼⱼ|. That scale has the units of the entry.
pub fn differs_from_mirror<'a>(
    at: impl Fn(usize, usize) -> &'a Rational,
    [i, j]: [usize; 2],
    tolerance: Tolerance,
) -> bool {
    let (entry, mirror, ln_abs) = (at(i, j), at(j, i), |value: &Rational| Wide::from(value).ln_abs());
    let scale = || ln_abs(at(i, i)).midpoint(ln_abs(at(j, j))).max(ln_abs(entry)).max(ln_abs(mirror));
    entry != mirror && ln_abs(&(entry - mirror)) > scale() + tolerance.get().ln()
}
