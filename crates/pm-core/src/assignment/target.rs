//! Given minors, with the scale factors that bring them near 1.

use std::f64::consts::LN_2;

use ndarray::ArrayRef2;
use num_traits::Zero;
use pm_types::{Complex64, InputError, Monitor, Rational, Selection, Subset, Wide};

use super::given::{Given, Layout, SubsetTable};
use super::outcome::{Matrix, Number};
use super::scale_factors;
use crate::buffer::tabulate;
use crate::error::Error;
use crate::request::scalar::{Conversions as _, Scalar};

/// The given values, whatever their type.
pub(super) trait Values: Sync {
    fn exact(&self, position: usize) -> Option<Rational>;
    fn wide(&self, position: usize) -> Wide<Complex64>;
    /// Fills `out` with the values from `start` on, each divided by 2 to its exponent.
    fn scaled(&self, start: usize, exponents: &Exponents<'_>, out: &mut [Complex64]);
}

type Exponents<'a> = SubsetTable<'a, i64>;

impl<T: Scalar> Values for &[T] {
    fn exact(&self, position: usize) -> Option<Rational> {
        self[position].to_exact()
    }

    #[inline]
    fn wide(&self, position: usize) -> Wide<Complex64> {
        self[position].to_wide()
    }

    fn scaled(&self, start: usize, exponents: &Exponents<'_>, out: &mut [Complex64]) {
        for ((position, value), out) in (start..).zip(&self[start..]).zip(out) {
            *out = value.scaled(-exponents.at(position));
        }
    }
}

/// Minors that a matrix is to have, ready to solve for and to check against.
// Solvers work on *scaled* minors: those of the matrix whose row i is divided by
// the power of two nearest to its scale factor.
pub struct Target<'a> {
    pub(super) layout: Layout<'a>,
    pub(super) values: std::sync::Arc<dyn Values + Send + 'a>,
    pub(super) selection: Selection,
    pub(super) monitor: Monitor,
    pub(super) exponents: Exponents<'a>,
    /// The logarithms of each set of scale factors. The last is fitted without noise.
    pub(super) ln_scales: Vec<Vec<f64>>,
    is_exact: bool,
    is_real: bool,
}

impl<'a> Target<'a> {
    /// Fits the scale factors, in two passes over the minors.
    ///
    /// # Errors
    /// If a minor is NaN or infinite, or if n² values do not fit in memory.
    pub fn new<G: Given>(minors: &'a G) -> Result<Self, Error> {
        let (n, values, listed) = minors.parts();
        let layout = Layout { n, len: values.len(), listed };
        drop(crate::buffer::with_room::<Complex64>((n as u64).saturating_mul(n as u64))?);
        if let Some(position) = values.iter().position(|value| !value.is_finite()) {
            return Err(InputError::MinorNotFinite { subset: layout.subset(position) }.into());
        }
        let zero = G::Value::default();
        let samples = scale_factors::sample(
            layout,
            |position| values[position] == zero,
            |position| values.wide(position).ln_abs(),
        );
        let is_real = values.iter().all(|value| value.is_real());
        Ok(Self::fitted(layout, &samples, std::sync::Arc::new(values), G::Value::IS_EXACT, is_real))
    }

    /// The part of [`new`](Self::new) that is not generic, and so is compiled only once.
    fn fitted(
        layout: Layout<'a>,
        samples: &[Vec<scale_factors::Sample>],
        values: std::sync::Arc<dyn Values + Send + 'a>,
        is_exact: bool,
        is_real: bool,
    ) -> Self {
        let (ln_scales, without_noise) = scale_factors::fit(layout.n, samples, !is_exact);
        let selection = match (layout.listed, layout.max_order()) {
            (None, _) => Selection::all(),
            (_, Some(order)) => Selection::max_order(order),
            (Some(subsets), None) => Selection::listed(subsets.iter().cloned()),
        };
        let exponents = nearest_exponents(layout, &ln_scales);
        let ln_scales = [ln_scales].into_iter().chain(without_noise).collect();
        Self {
            layout,
            values,
            selection,
            monitor: Monitor::default(),
            exponents,
            ln_scales,
            is_exact,
            is_real,
        }
    }

    /// Reports the progress of each check to `monitor`.
    #[must_use]
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// The same minors with only the second set of scale factors, if some of them look like noise.
    #[doc(hidden)]
    pub fn without_noise(&self) -> Option<Self> {
        let ln_scales = self.ln_scales.get(1)?.clone();
        let exponents = nearest_exponents(self.layout, &ln_scales);
        Some(Self {
            values: self.values.clone(),
            selection: self.selection.clone(),
            monitor: self.monitor.clone(),
            exponents,
            ln_scales: vec![ln_scales],
            ..*self
        })
    }

    /// The order of the matrix.
    pub fn n(&self) -> usize {
        self.layout.n
    }

    /// The subsets of the given minors, or `None` if all are given.
    #[doc(hidden)]
    pub fn subsets(&self) -> Option<&'a [Subset]> {
        self.layout.listed
    }

    /// Whether the minors are integers or fractions.
    #[doc(hidden)]
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// Whether no minor has an imaginary part.
    #[doc(hidden)]
    pub fn is_real(&self) -> bool {
        self.is_real
    }

    /// The minor on `subset`, as it was given.
    #[doc(hidden)]
    pub fn given(&self, subset: &Subset) -> Option<Number> {
        let position = self.layout.position(subset)?;
        Some(
            self.values
                .exact(position)
                .map_or_else(|| Number::from(self.values.wide(position).to_float()), Number::Exact),
        )
    }

    /// The minor on `subset`, if it is given and exact; 1 for the empty set.
    #[doc(hidden)]
    pub fn exact(&self, subset: &Subset) -> Option<Rational> {
        if subset.is_empty() { Some(Rational::ONE) } else { self.values.exact(self.layout.position(subset)?) }
    }

    /// The 1 of the empty set, then every given minor that is exact.
    #[doc(hidden)]
    pub fn all_exact(&self) -> Vec<Rational> {
        let given = (0..self.layout.len).filter_map(|position| self.values.exact(position));
        std::iter::once(Rational::ONE).chain(given).collect()
    }

    /// The scaled minor on `subset`, if it is given; 1 for the empty set.
    #[doc(hidden)]
    pub fn scaled(&self, subset: &Subset) -> Option<Complex64> {
        let mut value = [Complex64::ONE];
        if !subset.is_empty() {
            self.values.scaled(self.layout.position(subset)?, &self.exponents, &mut value);
        }
        Some(value[0])
    }

    /// The 1 of the empty set, then every given minor, scaled and converted.
    #[doc(hidden)]
    pub fn all_scaled<F>(&self, convert: impl Fn(Complex64) -> F) -> Vec<F> {
        let mut all = Vec::with_capacity(self.layout.len + 1);
        let mut buffer = [Complex64::ZERO; 256];
        all.push(convert(Complex64::ONE));
        for start in (0..self.layout.len).step_by(buffer.len()) {
            self.values.scaled(start, &self.exponents, &mut buffer);
            all.extend(buffer.iter().take(self.layout.len - start).map(|&value| convert(value)));
        }
        all
    }

    /// The product of the scale factors on `subset`, scaled as its minor is. With two sets of factors it is
    /// the larger product, so no reported residual divides by more.
    #[doc(hidden)]
    pub fn scaled_unit(&self, subset: &[usize]) -> f64 {
        let ln_product = |ln_scales: &Vec<f64>| {
            subset.iter().map(|&i| ln_scales[i] - self.exponents.of_index[i] as f64 * LN_2).sum::<f64>()
        };
        self.ln_scales.iter().map(ln_product).fold(f64::NEG_INFINITY, f64::max).exp()
    }

    /// Undoes the scaling of a minor.
    #[doc(hidden)]
    pub fn unscaled_minor(&self, subset: &[usize], scaled: Complex64) -> Number {
        Number::from(Wide::new(scaled, self.exponents.of(subset)).to_float())
    }

    /// Turns a matrix with the scaled minors into one with the given minors. Each factor is split evenly
    /// between its row and its column, which keeps symmetry. The matrix is real if no entry has an
    /// imaginary part.
    #[doc(hidden)]
    pub fn unscaled(&self, scaled: &ArrayRef2<Complex64>) -> Matrix {
        let a = tabulate(scaled.dim(), &|i, j| {
            let twice = self.exponents.of(&[i, j]);
            let entry =
                if twice % 2 == 0 { scaled[[i, j]] } else { scaled[[i, j]] * std::f64::consts::SQRT_2 };
            // Adding zero turns −0 into 0.
            if entry.is_finite() {
                Wide::new(entry, twice.div_euclid(2)).to_float() + Complex64::ZERO
            } else {
                entry
            }
        });
        if a.iter().all(|entry| entry.im.is_zero()) {
            Matrix::Real(a.mapv(|entry| entry.re))
        } else {
            Matrix::Complex(a)
        }
    }
}

impl std::fmt::Debug for Target<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Target")
            .field("n", &self.layout.n)
            .field("minors", &self.layout.len)
            .finish_non_exhaustive()
    }
}

fn nearest_exponents<'a>(layout: Layout<'a>, ln_scales: &[f64]) -> Exponents<'a> {
    SubsetTable::new(layout, ln_scales.iter().map(|ln_scale| (ln_scale / LN_2).round() as i64).collect())
}
