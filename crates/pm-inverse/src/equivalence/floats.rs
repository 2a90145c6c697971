//! Equivalence of float matrices, to a tolerance that no row's units change.

use nalgebra::DMatrix;
use ndarray::Array2;
use pm_core::assignment::{Number, Target, equilibration};
use pm_core::{Query, Selection};
use pm_types::{Complex64, InputError, Minors, SignedLog, Subset, Verdict, Wide};
use rand::{RngExt, SeedableRng};

use super::{Comparer, Comparison, Difference, Equivalence, similarity, submatrix};
use crate::Error;
use crate::general::Rng;

/// Up to this order, all minors are compared.
const EXHAUSTIVE: usize = 16;

/// Powers of two that bring a matrix near 1.
struct Frame {
    rows: Vec<i64>,
    cols: Vec<i64>,
}

impl Frame {
    fn of(a: &Array2<Complex64>) -> Self {
        let [rows, cols] = equilibration(&a.mapv(|entry| Wide::new(entry, 0)));
        Self { rows, cols }
    }

    fn scaled(&self, (i, j): (usize, usize), entry: Complex64) -> Complex64 {
        if entry.is_finite() { Wide::new(entry, self.rows[i] + self.cols[j]).to_float() } else { entry }
    }

    fn apply(&self, a: &Array2<Complex64>) -> Array2<Complex64> {
        Array2::from_shape_fn(a.dim(), |place| self.scaled(place, a[place]))
    }
}

/// det(A + X), and how much of it a relative change of 1 in every entry could change.
fn at_point(
    a: &Array2<Complex64>,
    frame: &Frame,
    point: &[Wide<Complex64>],
) -> Option<(Wide<Complex64>, f64)> {
    let (n, scaled) = (a.nrows(), frame.apply(a));
    let shift = |i: usize| point[i].shifted(frame.rows[i] + frame.cols[i]).to_float();
    let factors =
        DMatrix::from_fn(n, n, |i, j| if i == j { scaled[[i, i]] + shift(i) } else { scaled[[i, j]] }).lu();
    let inverse = factors.try_inverse()?;
    let sensitivity =
        scaled.indexed_iter().map(|((i, j), entry)| (entry * inverse[(j, i)]).norm_sqr()).sum::<f64>().sqrt();
    let start =
        Wide::new(factors.p().determinant::<Complex64>(), -frame.rows.iter().chain(&frame.cols).sum::<i64>());
    sensitivity.is_finite().then(|| {
        (
            factors.u().diagonal().iter().fold(start, |product, &pivot| product * Wide::new(pivot, 0)),
            sensitivity,
        )
    })
}

impl Comparer {
    pub(super) fn in_floats(
        &self,
        a: &Array2<Complex64>,
        b: &Array2<Complex64>,
    ) -> Result<Equivalence, Error> {
        if let Some(((row, col), _)) =
            a.indexed_iter().chain(b.indexed_iter()).find(|(_, entry)| !entry.is_finite())
        {
            return Err(InputError::NotFinite { row, col }.into());
        }
        let (frame, tolerance) = (Frame::of(a), self.tolerance.get().max(4.0 * f64::EPSILON));
        let similar = |floor: f64| {
            let agree = |place, &left: &Complex64, &right: &Complex64| {
                frame.scaled(place, left - right).norm()
                    <= tolerance * frame.scaled(place, left).norm().max(floor)
            };
            similarity(a, b, |i, j| frame.scaled((i, j), a[[i, j]]).l1_norm(), agree, Number::from)
        };
        if let found @ Some(_) = similar(0.0) {
            return Ok(Equivalence {
                verdict: Verdict::Holds,
                similarity: found,
                method: Comparison::Similarity,
            });
        }
        let all = Subset::from_iter(0..a.nrows());
        let (verdict, method) = match a.nrows() {
            0..=EXHAUSTIVE => (self.minor_by_minor(a, b, &all)?, Comparison::AllMinors),
            _ => (self.at_random_points(a, b, all)?, Comparison::RandomPoints),
        };
        // Once the minors agree, noise in place of a zero need not spoil a similarity.
        Ok(Equivalence {
            similarity: (verdict == Verdict::Holds).then(|| similar(1.0)).flatten(),
            verdict,
            method,
        })
    }

    /// Goes by the units of each matrix in turn, since a zero row has none.
    fn minor_by_minor(
        &self,
        a: &Array2<Complex64>,
        b: &Array2<Complex64>,
        set: &Subset,
    ) -> Result<Verdict<Difference>, Error> {
        let [left, right] = [a, b].map(|whole| submatrix(whole, set));
        let firsts = [self.first_difference(&left, &right)?, self.first_difference(&right, &left)?];
        match firsts.into_iter().flatten().min() {
            Some(subset) => {
                difference(a, b, subset.iter().map(|&place| set[place]).collect()).map(Verdict::Fails)
            }
            None => Ok(Verdict::Holds),
        }
    }

    /// The first subset in binary order at which `b` has too large a residual against the minors of `a`.
    fn first_difference(
        &self,
        a: &Array2<Complex64>,
        b: &Array2<Complex64>,
    ) -> Result<Option<Subset>, Error> {
        // The same scaling of both keeps their minors in range.
        let frame = Frame::of(a);
        let scaled_minors = |matrix: &Array2<Complex64>| {
            let value = |(index, log): (u64, SignedLog<Complex64>)| {
                let exponent: i64 =
                    Subset::from_index(index).iter().map(|&i| frame.rows[i] + frame.cols[i]).sum();
                log.sign * (log.log_abs + exponent as f64 * std::f64::consts::LN_2).min(700.0).exp()
            };
            Ok::<_, Error>(Minors::new((1..).zip(Query::logarithms(matrix).to_vec()?).map(value).collect())?)
        };
        let (left, right) = (scaled_minors(a)?, scaled_minors(b)?);
        let target = Target::new(&left)?;
        let target = target.without_noise().unwrap_or(target);
        let differs = |((subset, left), right): &((Subset, &Complex64), &Complex64)| {
            let Number::Real(unit) = target.unscaled_minor(subset, target.scaled_unit(subset).into()) else {
                return false;
            };
            let scale = left.norm().max(unit);
            // Below this, a difference may be rounding in the minors themselves.
            let floor = 1e-13 * if subset.len() > 2 { scale.max(1.0) } else { scale };
            (*left - *right).norm() > floor.max(self.tolerance.get() * scale)
        };
        Ok(left.iter().zip(right.values()).find(differs).map(|((subset, _), _)| subset))
    }

    fn at_random_points(
        &self,
        a: &Array2<Complex64>,
        b: &Array2<Complex64>,
        all: Subset,
    ) -> Result<Verdict<Difference>, Error> {
        let (n, mut rng) = (a.nrows(), Rng::seed_from_u64(self.seed));
        let mut differs = |subset: &Subset| {
            self.monitor.report((n - subset.len()) as u64, n as u64)?;
            let parts = [a, b].map(|whole| submatrix(whole, subset));
            let frames = parts.each_ref().map(Frame::of);
            // The nearer X is to minus the diagonal, the more a long cycle counts.
            Ok::<_, Error>([1.0, 0.1, 1e-3].into_iter().any(|size| {
                let step = |i: usize| {
                    let offset = Complex64::from_polar(size, rng.random_range(0.0..std::f64::consts::TAU));
                    Wide::new(offset, -frames[0].rows[i] - frames[0].cols[i])
                        + Wide::new(-parts[0][[i, i]], 0)
                };
                let point: Vec<_> = (0..subset.len()).map(step).collect();
                let [left, right] = [0, 1].map(|side| at_point(&parts[side], &frames[side], &point));
                left.zip(right).is_none_or(|((left, first), (right, second))| {
                    let ratio = right.shifted(-left.exponent()).to_float() / left.mantissa();
                    let gap = (ratio - 1.0).norm();
                    gap.is_nan() || gap > self.tolerance.get().max(1e-13) * first.min(second).max(1.0)
                })
            }))
        };
        if !differs(&all)? {
            return Ok(Verdict::Holds);
        }
        let subset = all.shrink(differs)?;
        if subset.len() <= EXHAUSTIVE {
            return Ok(self
                .minor_by_minor(a, b, &subset)?
                .witness()
                .cloned()
                .map_or(Verdict::Undecided, Verdict::Fails));
        }
        let selection = Selection::listed([subset.clone()]);
        let [left, right] = [a, b].map(|a| Query::logarithms(a).selection(selection.clone()).to_vec());
        let (left, right) = (left?[0], right?[0]);
        let largest = left.log_abs.max(right.log_abs);
        let gap = (left.sign * (left.log_abs - largest).exp() - right.sign * (right.log_abs - largest).exp())
            .norm();
        if gap > self.tolerance.get() {
            difference(a, b, subset).map(Verdict::Fails)
        } else {
            Ok(Verdict::Undecided)
        }
    }
}

fn difference(a: &Array2<Complex64>, b: &Array2<Complex64>, subset: Subset) -> Result<Difference, Error> {
    let minor = |a: &Array2<Complex64>| pm_core::principal_minor(a, &subset).map(Number::from);
    Ok(Difference::new(subset.clone(), minor(a)?, minor(b)?))
}
