//! The entries of a float matrix, both rounded and exact.

use ndarray::{Array2, ArrayRef2};
use num_complex::Complex;
use pm_exact::IntegerRows;
use pm_types::{Complex64, Integer, Rational, Wide};

use super::components::decoupled;
use crate::buffer::{mapped, tabulate};
use crate::numbers::{Dyadic, ExactComplex, to_exact_complex, to_wide};
use crate::simd::KernelFloat;

pub(crate) struct Entries<F> {
    /// The nearest float to each entry.
    pub(crate) nearest: Array2<Wide<F>>,
    /// Each exact entry minus its nearest float, if the entries were given as fractions.
    pub(crate) corrections: Option<Array2<Wide<F>>>,
    exact: Option<Array2<ExactComplex>>,
}

/// A submatrix with each row scaled to Gaussian integers.
pub(crate) struct IntegerMatrix {
    pub(crate) entries: Array2<Complex<Integer>>,
    /// The determinant of the submatrix is that of `entries`, times 2^`exponent`, divided by `denominator`.
    denominator: Integer,
    exponent: i64,
}

fn rounded<F: KernelFloat>(value: &ExactComplex) -> Wide<F> {
    let wide: Wide<Complex64> = to_wide(value);
    Wide::new(F::from_complex(wide.mantissa()), wide.exponent())
}

impl<F: KernelFloat> Entries<F> {
    pub(crate) fn of_floats(nearest: Array2<Wide<F>>) -> Self {
        Self { nearest, corrections: None, exact: None }
    }

    pub(crate) fn of_fractions(exact: &ArrayRef2<ExactComplex>) -> Self {
        let nearest = mapped(exact, rounded);
        let correction = |i, j| rounded(&(&exact[[i, j]] - to_exact_complex(nearest[[i, j]])));
        let corrections = Some(tabulate(exact.dim(), &correction));
        Self { nearest, corrections, exact: Some(exact.to_owned()) }
    }

    /// With zeros between the irreducible components, which changes no principal minor.
    pub(crate) fn decoupled(mut self) -> Self {
        self.nearest = decoupled(self.nearest);
        for (position, _) in self.nearest.indexed_iter().filter(|(_, entry)| entry.is_zero()) {
            if let (Some(corrections), Some(exact)) = (&mut self.corrections, &mut self.exact) {
                corrections[position] = Wide::default();
                exact[position] = ExactComplex::default();
            }
        }
        self
    }

    /// Whether the entries at two positions are equal.
    pub(crate) fn are_equal(&self, first: [usize; 2], second: [usize; 2]) -> bool {
        self.nearest[first] == self.nearest[second]
            && self.exact.as_ref().is_none_or(|exact| exact[first] == exact[second])
    }

    /// Whether the matrix is minus its transpose.
    pub(crate) fn is_skew_symmetric(&self) -> bool {
        let minus_one = Wide::new(-F::one(), 0);
        self.nearest.indexed_iter().all(|((i, j), &entry)| {
            entry * minus_one == self.nearest[[j, i]]
                && self.exact.as_ref().is_none_or(|exact| exact[[i, j]] == -exact[[j, i]].clone())
        })
    }

    /// The principal submatrix on `subset`, exactly.
    pub(crate) fn integers(&self, subset: &[usize]) -> IntegerMatrix {
        let k = subset.len();
        let Some(exact) = &self.exact else { return self.dyadic_integers(subset) };
        let side_by_side = tabulate((k, 2 * k), &|i, j| {
            let entry = &exact[[subset[i], subset[j / 2]]];
            [&entry.re, &entry.im][j % 2].clone()
        });
        let IntegerRows { numerators, denominators, .. } = IntegerRows::new(&side_by_side);
        let entry =
            |i, j: usize| Complex::new(numerators[[i, 2 * j]].clone(), numerators[[i, 2 * j + 1]].clone());
        IntegerMatrix {
            entries: tabulate((k, k), &entry),
            denominator: denominators.iter().product(),
            exponent: 0,
        }
    }

    fn dyadic_integers(&self, subset: &[usize]) -> IntegerMatrix {
        let k = subset.len();
        let parts = tabulate((k, k), &|i, j| Dyadic::parts(self.nearest[[subset[i], subset[j]]]));
        let rows = parts.rows().into_iter();
        let lowest: Vec<i64> =
            rows.map(|row| row.iter().flatten().filter_map(Dyadic::lowest_bit).min().unwrap_or(0)).collect();
        let entries = tabulate((k, k), &|i, j| {
            let [re, im] = &parts[[i, j]];
            Complex::new(re.divided_by_power_of_two(lowest[i]), im.divided_by_power_of_two(lowest[i]))
        });
        IntegerMatrix { entries, denominator: Integer::ONE, exponent: lowest.iter().sum() }
    }
}

impl IntegerMatrix {
    /// The nearest float to the minor, given the determinant of `entries`.
    pub(crate) fn minor<F: KernelFloat>(&self, determinant: Complex<Integer>) -> Wide<F> {
        let fraction = |part: Integer| Rational::from_parts_signed(part, self.denominator.clone());
        rounded::<F>(&Complex::new(fraction(determinant.re), fraction(determinant.im))).shifted(self.exponent)
    }
}
