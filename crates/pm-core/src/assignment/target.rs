//! Given minors, brought to units in which they are near 1.

use std::f64::consts::LN_2;

use ndarray::{Array2, ArrayRef2};
use num_traits::Zero;
use pm_types::{Complex64, InputError, Monitor, Rational, Selection, Subset, Wide};

use super::given::{Given, Layout, OverSubsets};
use super::{Matrix, Number, units};
use crate::scalar::Number as _;
use crate::{Error, Scalar};

/// The given values, whatever their type.
pub(super) trait Values: Sync {
    fn exact(&self, position: usize) -> Option<Rational>;
    fn wide(&self, position: usize) -> Wide<Complex64>;
    /// Fills `out` with the values from `start` on, each divided by 2 to its exponent.
    fn scaled(&self, start: usize, exponents: &Exponents<'_>, out: &mut [Complex64]);
}

type Exponents<'a> = OverSubsets<'a, i64>;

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
// the power of two nearest to its unit.
pub struct Target<'a> {
    pub(super) layout: Layout<'a>,
    pub(super) values: std::sync::Arc<dyn Values + Send + 'a>,
    pub(super) selection: Selection,
    pub(super) monitor: Monitor,
    pub(super) exponents: Exponents<'a>,
    /// The logarithms of each set of units. The last is fitted without noise.
    pub(super) ln_units: Vec<Vec<f64>>,
    is_exact: bool,
    is_real: bool,
}

impl<'a> Target<'a> {
    /// Fits the units, in two passes over the minors.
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
        let samples = units::sample(
            layout,
            |position| values[position] == zero,
            |position| values.wide(position).ln_abs(),
        );
        let (ln_units, without_noise) = units::fit(n, &samples, !G::Value::IS_EXACT);
        let selection = match (listed, layout.max_order()) {
            (None, _) => Selection::all(),
            (_, Some(order)) => Selection::max_order(order),
            (Some(subsets), None) => Selection::listed(subsets.iter().cloned()),
        };
        let exponents = nearest_exponents(layout, &ln_units);
        Ok(Self {
            layout,
            selection,
            monitor: Monitor::default(),
            exponents,
            ln_units: [ln_units].into_iter().chain(without_noise).collect(),
            is_exact: G::Value::IS_EXACT,
            is_real: values.iter().all(|value| value.is_real()),
            values: std::sync::Arc::new(values),
        })
    }

    /// Reports the progress of each check to `monitor`.
    #[must_use]
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// The same minors under the second set of units alone, if some of them look like noise.
    #[doc(hidden)]
    pub fn without_noise(&self) -> Option<Self> {
        let ln_units = self.ln_units.get(1)?.clone();
        let exponents = nearest_exponents(self.layout, &ln_units);
        let (values, selection, monitor) =
            (self.values.clone(), self.selection.clone(), self.monitor.clone());
        Some(Self { values, selection, monitor, exponents, ln_units: vec![ln_units], ..*self })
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
        let (mut all, mut buffer) = (Vec::with_capacity(self.layout.len + 1), [Complex64::ZERO; 256]);
        all.push(convert(Complex64::ONE));
        for start in (0..self.layout.len).step_by(buffer.len()) {
            self.values.scaled(start, &self.exponents, &mut buffer);
            all.extend(buffer.iter().take(self.layout.len - start).map(|&value| convert(value)));
        }
        all
    }

    /// The product of the units on `subset`, scaled as its minor is. Of two sets of units it
    /// is the larger, so no residual that is ever reported divides by more.
    #[doc(hidden)]
    pub fn scaled_unit(&self, subset: &[usize]) -> f64 {
        let ln_product = |ln_units: &Vec<f64>| {
            subset.iter().map(|&i| ln_units[i] - self.exponents.of_index[i] as f64 * LN_2).sum::<f64>()
        };
        self.ln_units.iter().map(ln_product).fold(f64::NEG_INFINITY, f64::max).exp()
    }

    /// A scaled minor in the given units.
    #[doc(hidden)]
    pub fn unscaled_minor(&self, subset: &[usize], scaled: Complex64) -> Number {
        Number::from(Wide::new(scaled, self.exponents.of(subset)).to_float())
    }

    /// A matrix with the scaled minors, in the given units. These are spread evenly over rows
    /// and columns, so symmetry is kept. The matrix is real if no entry has an imaginary part.
    #[doc(hidden)]
    pub fn unscaled(&self, scaled: &ArrayRef2<Complex64>) -> Matrix {
        let a = Array2::from_shape_fn(scaled.dim(), |(i, j)| {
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

fn nearest_exponents<'a>(layout: Layout<'a>, ln_units: &[f64]) -> Exponents<'a> {
    OverSubsets::new(layout, ln_units.iter().map(|ln_unit| (ln_unit / LN_2).round() as i64).collect())
}
