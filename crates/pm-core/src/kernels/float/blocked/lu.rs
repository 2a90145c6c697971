//! Recursive LU factorization with partial pivoting (Toledo 1997), and solutions of linear systems by its
//! factors. Nearly all of the work is in matrix products.

use std::ops::Range;

use pm_types::Cancelled;

use super::matrix::{Matrix, flushed, load, splat, store};
use super::product::{BLOCK, Multiplier};
use super::scaling::NEGLIGIBLE;
use crate::simd::{KernelFloat, LANES, LaneArithmetic, Pivotable, Simd, Vector, vectorized};

/// P·A ≈ L·U.
pub(super) struct Factors<'a, F> {
    /// U, and below the diagonal L, whose own diagonal is 1.
    pub(super) entries: Matrix<'a, F>,
    /// The row of A at each row of P·A.
    pub(super) rows: Vec<usize>,
    pub(super) is_odd: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Triangle {
    Lower,
    Upper,
}

impl<'a, F: KernelFloat> Factors<'a, F> {
    /// Factorizes in place, or gives `None` if a pivot is negligible. `report` is told how many columns are finished.
    pub(super) fn new<S: Simd>(
        multiplier: &mut Multiplier<S, F>,
        entries: Matrix<'a, F>,
        report: &dyn Fn(usize) -> Result<(), Cancelled>,
    ) -> Result<Option<Self>, Cancelled> {
        let order = entries.rows;
        let mut pivots = Pivots { rows: (0..order).collect(), is_odd: false, panel: Vec::new() };
        let is_regular = factorize(multiplier, entries, 0..order, &mut pivots, report)?;
        Ok(is_regular.then_some(Self { entries, rows: pivots.rows, is_odd: pivots.is_odd }))
    }

    /// Fills `b` with the columns of (L·U)⁻¹ from `first` on.
    pub(super) fn invert<S: Simd>(&self, multiplier: &mut Multiplier<S, F>, first: usize, b: Matrix<'_, F>) {
        b.clear();
        (0..b.cols).for_each(|j| b.row(first + j)[j].set(F::one()));
        let factors = self.entries;
        let rest = first..factors.rows;
        solve(multiplier, Triangle::Lower, factors.part(rest.clone(), rest.clone()), b.part(rest, 0..b.cols));
        solve(multiplier, Triangle::Upper, factors, b);
    }

    /// One slot of a row of L or of U.
    #[inline(always)]
    pub(super) fn slot<S: Simd>(&self, simd: S, triangle: Triangle, i: usize, slot: usize) -> F::Lanes<S> {
        let entries = load(simd, &self.entries.slots(i)[slot]);
        let lanes = Vector::from_array(simd, &std::array::from_fn(|lane| lane as f64));
        let diagonal = (i as i64 - (slot * LANES) as i64) as f64;
        let zero = splat(simd, F::zero());
        match triangle {
            Triangle::Lower => {
                let identity = F::Lanes::select(lanes.simd_eq(diagonal), splat(simd, F::one()), zero);
                F::Lanes::select(lanes.simd_lt(diagonal), entries, identity)
            }
            Triangle::Upper => F::Lanes::select(lanes.simd_lt(diagonal), zero, entries),
        }
    }
}

/// How many of `len` rows or columns the recursion finishes first.
fn first_part(len: usize) -> usize {
    (len / 2).next_multiple_of(LANES).min(BLOCK)
}

/// Factorizes these columns of `a` from the diagonal down. Returns false if a pivot is negligible.
fn factorize<S: Simd, F: KernelFloat>(
    multiplier: &mut Multiplier<S, F>,
    a: Matrix<'_, F>,
    mut cols: Range<usize>,
    pivots: &mut Pivots<F>,
    report: &dyn Fn(usize) -> Result<(), Cancelled>,
) -> Result<bool, Cancelled> {
    while cols.len() > LANES {
        let left = cols.start..cols.start + first_part(cols.len());
        if !factorize(multiplier, a, left.clone(), pivots, report)? {
            return Ok(false);
        }
        cols.start = left.end;
        let below = left.end..a.rows;
        let upper = a.part(left.clone(), cols.clone());
        solve(multiplier, Triangle::Lower, a.part(left.clone(), left.clone()), upper);
        multiplier.subtract(a.part(below.clone(), cols.clone()), a.part(below, left), upper);
    }
    report(cols.start)?;
    Ok(pivots.factorize_panel(a, cols.start))
}

/// The exchanges of rows so far.
struct Pivots<F> {
    rows: Vec<usize>,
    is_odd: bool,
    /// Eight columns, each in consecutive memory.
    panel: Vec<F>,
}

impl<F: KernelFloat> Pivots<F> {
    /// [`factorize`] for the eight columns from `first` on. It exchanges whole rows of `a`.
    #[inline(never)]
    fn factorize_panel(&mut self, a: Matrix<'_, F>, first: usize) -> bool {
        let height = a.rows - first;
        let slots = || (first..a.rows).map(|i| &a.slots(i)[first / LANES]).enumerate();
        let flushed = |entry: F| if entry.l1_norm() < NEGLIGIBLE { F::zero() } else { entry };
        self.panel.resize(LANES * height, F::zero());
        for (i, slot) in slots() {
            (0..LANES).for_each(|j| self.panel[j * height + i] = slot[j].get());
        }
        for step in 0..LANES {
            let (mut found, mut largest) = (step, 0.0);
            for (i, entry) in self.panel[step * height..][..height].iter().enumerate().skip(step) {
                if entry.l1_norm() > largest {
                    (found, largest) = (i, entry.l1_norm());
                }
            }
            if largest <= NEGLIGIBLE {
                return false;
            }
            if found != step {
                (0..LANES).for_each(|j| self.panel.swap(j * height + step, j * height + found));
                for (upper, lower) in a.row(first + step).iter().zip(a.row(first + found)) {
                    upper.set(lower.replace(upper.get()));
                }
                self.rows.swap(first + step, first + found);
                self.is_odd = !self.is_odd;
            }
            let (column, later) = self.panel[step * height..].split_at_mut(height);
            let reciprocal = column[step].recip();
            let multipliers = &mut column[step + 1..];
            multipliers.iter_mut().for_each(|entry| *entry = flushed(*entry * reciprocal));
            for column in later.chunks_exact_mut(height) {
                let above = flushed(column[step]);
                column[step] = above;
                for (entry, &multiplier) in column[step + 1..].iter_mut().zip(&*multipliers) {
                    *entry = *entry - multiplier * above;
                }
            }
        }
        for (i, slot) in slots() {
            (0..LANES).for_each(|j| slot[j].set(self.panel[j * height + i]));
        }
        true
    }
}

/// Replaces B by T⁻¹·B, where T is this triangle of `factors`.
fn solve<S: Simd, F: KernelFloat>(
    multiplier: &mut Multiplier<S, F>,
    triangle: Triangle,
    mut factors: Matrix<'_, F>,
    mut b: Matrix<'_, F>,
) {
    while b.rows > LANES {
        let len = first_part(b.rows);
        let (first, rest) = match triangle {
            Triangle::Lower => (0..len, len..b.rows),
            Triangle::Upper => (b.rows - len..b.rows, 0..b.rows - len),
        };
        let solved = b.part(first.clone(), 0..b.cols);
        solve(multiplier, triangle, factors.part(first.clone(), first.clone()), solved);
        b = b.part(rest.clone(), 0..b.cols);
        multiplier.subtract(b, factors.part(rest.clone(), first), solved);
        factors = factors.part(rest.clone(), rest);
    }
    substitute(multiplier.simd, triangle, factors, b);
}

/// [`solve`] for eight rows.
#[inline(never)]
fn substitute<S: Simd, F: KernelFloat>(
    simd: S,
    triangle: Triangle,
    factors: Matrix<'_, F>,
    b: Matrix<'_, F>,
) {
    vectorized!(simd, {
        for step in 0..LANES {
            let (i, known, scale) = match triangle {
                Triangle::Lower => (step, 0..step, F::one()),
                Triangle::Upper => {
                    let i = LANES - 1 - step;
                    (i, i + 1..LANES, factors.row(i)[i].get().recip())
                }
            };
            let coefficients = &factors.slots(i)[0];
            for (slot, target) in b.slots(i).iter().enumerate() {
                let mut rest = load(simd, target);
                for j in known.clone() {
                    rest =
                        rest.minus_product(splat(simd, coefficients[j].get()), load(simd, &b.slots(j)[slot]));
                }
                store(flushed(rest.times(splat(simd, scale)), NEGLIGIBLE), target);
            }
        }
    });
}
