//! Recursive LU factorization with partial pivoting (Toledo 1997), and solutions of linear systems by its
//! factors. Nearly all of the work is in matrix products.

use std::ops::Range;

use pm_types::{Cancelled, Float};

use super::matrix::{Matrix, View, load, splat, store};
use super::product::{BLOCK, Multiplier};
use crate::simd::{FloatVector, KernelFloat, LANES, LaneArithmetic, Pivotable, Simd, Vector, vectorized};

/// Smaller entries of the factors and of solutions become zero, because products that underflow are slow.
/// The error bound of a solution ignores that, so this must stay far below the square of a roundoff.
const NEGLIGIBLE: f64 = 1e-60;

/// P·A ≈ L·U.
pub(super) struct Factors<F> {
    /// U, and below the diagonal L, whose own diagonal is 1.
    pub(super) entries: Matrix<F>,
    /// The row of A at each row of P·A.
    pub(super) rows: Vec<usize>,
    pub(super) is_odd: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Triangle {
    Lower,
    Upper,
}

impl<F: KernelFloat> Factors<F> {
    /// `None` if a pivot is negligible. `report` is told how many columns are finished.
    pub(super) fn new<S: Simd>(
        multiplier: &mut Multiplier<S, F>,
        mut entries: Matrix<F>,
        report: &dyn Fn(usize) -> Result<(), Cancelled>,
    ) -> Result<Option<Self>, Cancelled> {
        let order = entries.rows();
        let mut pivots = Pivots { rows: (0..order).collect(), is_odd: false, panel: Vec::new() };
        let is_regular = factorize(multiplier, entries.view(), 0..order, &mut pivots, report)?;
        Ok(is_regular.then_some(Self { entries, rows: pivots.rows, is_odd: pivots.is_odd }))
    }

    /// Replaces B by (L·U)⁻¹·B. Its rows above `first` must be zero.
    pub(super) fn solve<S: Simd>(&mut self, multiplier: &mut Multiplier<S, F>, b: View<'_, F>, first: usize) {
        let factors = self.entries.view();
        let rest = first..factors.rows;
        solve(
            multiplier,
            Triangle::Lower,
            factors.part(rest.clone(), rest.clone()),
            b.part(rest, 0..b.cols()),
        );
        solve(multiplier, Triangle::Upper, factors, b);
    }

    /// One slot of a row of L or of U.
    #[inline(always)]
    pub(super) fn slot(&self, triangle: Triangle, i: usize, slot: usize) -> [F; LANES] {
        let mut entries = self.entries.row(i)[slot];
        if slot == i / LANES {
            let (lower, upper) = entries.split_at_mut(i % LANES);
            match triangle {
                Triangle::Lower => {
                    upper.fill(F::zero());
                    upper[0] = F::one();
                }
                Triangle::Upper => lower.fill(F::zero()),
            }
            entries
        } else if (slot < i / LANES) == (triangle == Triangle::Lower) {
            entries
        } else {
            [F::zero(); LANES]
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
    a: View<'_, F>,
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

impl<F: Float> Pivots<F> {
    /// [`factorize`] for the eight columns from `first` on. It exchanges whole rows of `a`.
    #[inline(never)]
    fn factorize_panel(&mut self, a: View<'_, F>, first: usize) -> bool {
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
    mut factors: View<'_, F>,
    mut b: View<'_, F>,
) {
    while b.rows > LANES {
        let len = first_part(b.rows);
        let (first, rest) = match triangle {
            Triangle::Lower => (0..len, len..b.rows),
            Triangle::Upper => (b.rows - len..b.rows, 0..b.rows - len),
        };
        let solved = b.part(first.clone(), 0..b.cols());
        solve(multiplier, triangle, factors.part(first.clone(), first.clone()), solved);
        b = b.part(rest.clone(), 0..b.cols());
        multiplier.subtract(b, factors.part(rest.clone(), first), solved);
        factors = factors.part(rest.clone(), rest);
    }
    substitute(multiplier.simd, triangle, factors, b);
}

/// [`solve`] for eight rows.
#[inline(never)]
fn substitute<S: Simd, F: KernelFloat>(simd: S, triangle: Triangle, factors: View<'_, F>, b: View<'_, F>) {
    vectorized!(simd, {
        let zero = F::Lanes::from_real(Vector::splat(simd, 0.0));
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
                let solution = rest.times(splat(simd, scale));
                store(F::Lanes::select(solution.l1_norm().simd_lt(NEGLIGIBLE), zero, solution), target);
            }
        }
    });
}
