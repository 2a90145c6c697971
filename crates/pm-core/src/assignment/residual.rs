//! Checking a matrix against given minors (PMFRONT, Griffin and Tsatsomeros 2006, Section 3.4).

use std::f64::consts::LN_2;
use std::sync::{Mutex, PoisonError};

use ndarray::{Array2, ArrayRef2};
use pm_types::{Complex64, Float, Rational, Selection, SignedLog, Subset, Tolerance, Wide, square_order};

use super::given::SubsetTable;
use super::outcome::{Matrix, Outcome};
use super::target::Target;
use crate::consumers::list::Chunk;
use crate::consumers::value::Value;
use crate::error::Error;
use crate::request::query::Query;
use crate::request::scalar::Scalar;

/// Above this order, the minors of order 3 are too many to examine one by one for a relative error.
const MAX_ORDER_FOR_TRIPLES: usize = 30;

/// A minor below this fraction of its scale factors may be rounding noise, so its relative error is
/// not judged. A lower limit would reject solutions for their noise.
const ROUNDING_NOISE: f64 = 1e-14;

/// How far a matrix is from having the given minors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Residual {
    /// The [residual](super#the-residual); infinite if the matrix or its minors are not finite.
    pub value: f64,
    /// The first subset that attains it, unless it is zero or the matrix is not finite.
    pub subset: Option<Subset>,
}

impl Target<'_> {
    /// Computes each given minor of `matrix` again and compares.
    ///
    /// # Errors
    /// If `matrix` is not square or has another order, or the monitor stops the call.
    pub fn residual(&self, matrix: &Matrix) -> Result<Residual, Error> {
        let worst = match matrix {
            Matrix::Exact(a) if self.is_exact() => self.exact_residual(a),
            Matrix::Exact(a) => self.float_residual(a, |entry| Wide::from(entry)),
            Matrix::Real(a) if a.iter().all(|entry| entry.is_finite()) => {
                self.float_residual(a, |&entry| Wide::new(entry, 0))
            }
            Matrix::Complex(a) if a.iter().all(|entry| entry.is_finite()) => {
                self.float_residual(a, |&entry| Wide::new(entry, 0))
            }
            _ => return Ok(Residual { value: f64::INFINITY, subset: None }),
        };
        match worst {
            Ok((value, position)) => {
                Ok(Residual { value, subset: (value > 0.0).then(|| self.layout.subset(position)) })
            }
            Err(Error::Overflow { subset }) => Ok(Residual { value: f64::INFINITY, subset: Some(subset) }),
            Err(Error::Input(pm_types::InputError::NotFinite { .. })) => {
                Ok(Residual { value: f64::INFINITY, subset: None })
            }
            Err(error) => Err(error),
        }
    }

    /// `Verified` if the residual is within `tolerance`, or 0 for an exact matrix and
    /// exact minors, and otherwise `NotFound` with `matrix` as the closest.
    ///
    /// # Errors
    /// As [`residual`](Self::residual).
    pub fn verify(&self, matrix: Matrix, tolerance: Tolerance) -> Result<Outcome, Error> {
        let residual = self.residual(&matrix)?.value;
        let allowed =
            if self.is_exact() && matches!(matrix, Matrix::Exact(_)) { 0.0 } else { tolerance.get() };
        Ok(Outcome::compared(matrix, residual, self.layout.len as u64, allowed))
    }

    /// A small minor of a float matrix that passes only because far larger minors set the scale factors: it
    /// is above rounding noise, yet its relative error exceeds `tolerance`. The minors up to order 3 are
    /// examined, or up to order 2 for n > 30.
    ///
    /// # Errors
    /// As [`residual`](Self::residual).
    #[doc(hidden)]
    pub fn loose_minor(&self, matrix: &Matrix, tolerance: f64) -> Result<Option<Subset>, Error> {
        let a = matrix.to_complex();
        let selection = Selection::max_order(if self.n() <= MAX_ORDER_FOR_TRIPLES { 3 } else { 2 });
        self.check_order(&a)?;
        let logs = Query::logarithms(&a).selection(selection.clone()).to_vec()?;
        let is_loose = |(subset, log): &(Subset, SignedLog<Complex64>)| {
            let found = log.sign * (log.log_abs - self.exponents.of(subset) as f64 * LN_2).exp();
            self.scaled(subset).is_some_and(|given| {
                (found - given).norm() > tolerance * given.norm()
                    && given.norm() > ROUNDING_NOISE * self.scaled_unit(subset)
            })
        };
        Ok(selection.subsets(self.n())?.zip(logs).find(is_loose).map(|(subset, _)| subset))
    }

    fn check_order<T>(&self, a: &ArrayRef2<T>) -> Result<(), Error> {
        match square_order(a)? {
            order if order == self.n() => Ok(()),
            order => Err(Error::WrongOrder { order, expected: self.n() }),
        }
    }

    /// The largest error and its first position, given the largest of each chunk.
    fn worst<V: Value>(
        &self,
        query: Query<'_, V>,
        of_chunk: impl Fn(Chunk<'_, V>) -> (f64, usize) + Sync,
    ) -> Result<(f64, usize), Error> {
        let worst = Mutex::new((0.0, 0));
        query.selection(self.selection.clone()).monitor(self.monitor.clone()).for_each(|chunk| {
            let (error, position) = of_chunk(chunk);
            let mut worst = worst.lock().unwrap_or_else(PoisonError::into_inner);
            if error > worst.0 || (error == worst.0 && position < worst.1) {
                *worst = (error, position);
            }
        })?;
        Ok(worst.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    fn scaled_factors(&self) -> Vec<SubsetTable<'_, f64>> {
        let scaled = |(ln_scale, &exponent): (&f64, &i64)| (ln_scale - exponent as f64 * LN_2).exp();
        let of_index =
            |ln_scales: &Vec<f64>| ln_scales.iter().zip(&self.exponents.of_index).map(scaled).collect();
        self.ln_scales.iter().map(|ln_scales| SubsetTable::new(self.layout, of_index(ln_scales))).collect()
    }

    fn exact_residual(&self, a: &ArrayRef2<Rational>) -> Result<(f64, usize), Error> {
        self.check_order(a)?;
        let factors = self.scaled_factors();
        self.worst(Query::minors(a), |chunk| {
            let errors = (chunk.position as usize..).zip(chunk.values).filter_map(|(position, found)| {
                let given = self.values.exact(position).filter(|given| given != found)?;
                let size = |value: &Rational| {
                    Wide::from(value).shifted(-self.exponents.at(position)).to_float().abs()
                };
                let error = size(&(found - &given)) / size(&given).max(factors[0].at(position));
                // No difference is too small to count.
                Some((error.max(f64::MIN_POSITIVE), position))
            });
            errors.fold((0.0, 0), |worst, next| if next.0 > worst.0 { next } else { worst })
        })
    }

    fn float_residual<T, F>(
        &self,
        a: &ArrayRef2<T>,
        wide: impl Fn(&T) -> Wide<F>,
    ) -> Result<(f64, usize), Error>
    where
        F: Float + Scalar + Into<Complex64>,
    {
        self.check_order(a)?;
        let half = |i: usize| self.exponents.of_index[i] / 2;
        let scaled = Array2::from_shape_fn(a.dim(), |(i, j)| {
            wide(&a[[i, j]]).shifted(half(i) - self.exponents.of_index[i] - half(j)).to_float()
        });
        let factors = self.scaled_factors();
        let compare = |start: usize, found: &[F]| {
            let mut given = [Complex64::ZERO; 256];
            let mut worst = (0.0, 0);
            for (start, found) in (start..).step_by(given.len()).zip(found.chunks(given.len())) {
                self.values.scaled(start, &self.exponents, &mut given[..found.len()]);
                for ((position, &found), &given) in (start..).zip(found).zip(&given) {
                    let scale = factors
                        .iter()
                        .map(|factors| factors.at(position))
                        .fold(f64::INFINITY, |least, next| if next < least { next } else { least });
                    let difference = found.into() - given;
                    // Most errors are below the worst so far, which a sum of absolute values shows cheaply.
                    if difference.l1_norm() > worst.0 * scale {
                        let error = if given.is_finite() {
                            difference.norm() / given.norm().max(scale)
                        } else {
                            f64::INFINITY
                        };
                        worst = if error > worst.0 { (error, position) } else { worst };
                    }
                }
            }
            worst
        };
        // A minor that underflows in this scaling is far too small to matter.
        self.worst(Query::minors(&scaled).flushing_underflow(), |chunk| {
            compare(chunk.position as usize, chunk.values)
        })
    }
}
