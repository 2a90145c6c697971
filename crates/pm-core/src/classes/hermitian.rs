//! Complex matrices, through their real representation of twice the order.

use ndarray::{Array2, ArrayRef2};
use num_complex::Complex;
use pm_types::{Minor, Rational, Real, Subset, Verdict, square_order, to_rationals};

use super::checker::Checker;
use super::decision::{Class, Decision, Witness};
use super::structure::{submatrix, symmetric_part};
use crate::buffer::{mapped, tabulate};
use crate::error::Error;

impl Checker {
    /// Decides a class for a complex matrix. "Symmetric" means Hermitian here, and
    /// a Hermitian matrix is P or GKK exactly if it is definite, and P0 exactly if it is semidefinite.
    ///
    /// # Errors
    /// As [`check`](Self::check), and [`Error::NeedsReal`] if an entry is not real and
    /// the class is M, or P, P0 or GKK of a matrix that is not Hermitian.
    ///
    /// ```
    /// use pm_core::classes::{Checker, Class};
    /// use pm_core::{Complex64, Verdict};
    ///
    /// let (two, i) = (Complex64::from(2.0), Complex64::I);
    /// let decision = Checker::new().check_complex(Class::PositiveDefinite, &ndarray::array![[two, i], [-i, two]])?;
    /// assert_eq!(decision.verdict, Verdict::Holds);
    /// # Ok::<(), pm_core::Error>(())
    /// ```
    pub fn check_complex<T: Real + Clone>(
        &self,
        class: Class,
        a: &ArrayRef2<Complex<T>>,
    ) -> Result<Decision, Error> {
        square_order(a)?;
        let re = to_rationals(&mapped(a, |entry| entry.re.clone()))?;
        let im = to_rationals(&mapped(a, |entry| entry.im.clone()))?;
        self.check_parts(class, re, im)
    }

    fn check_parts(
        &self,
        class: Class,
        re: Array2<Rational>,
        im: Array2<Rational>,
    ) -> Result<Decision, Error> {
        let n = re.nrows();
        let Some(((row, col), _)) = im.indexed_iter().find(|(_, part)| !part.is_zero()) else {
            return self.check(class, &re);
        };
        let symmetric_class = match class {
            Class::M => return Err(Error::NeedsReal { row, col }),
            Class::P0 | Class::PositiveSemidefinite => Class::PositiveSemidefinite,
            _ => Class::PositiveDefinite,
        };
        // x + iy acts as [[x, −y], [y, x]]. The result has each eigenvalue twice.
        let real = tabulate((2 * n, 2 * n), &|i, j| match (i % 2, j % 2) {
            (0, 1) => -&im[[i / 2, j / 2]],
            (1, 0) => im[[i / 2, j / 2]].clone(),
            _ => re[[i / 2, j / 2]].clone(),
        });
        let mut decision = self.check(symmetric_class, &real)?;
        match &mut decision.verdict {
            Verdict::Fails(Witness::NotSymmetric { .. }) if class != symmetric_class => {
                return Err(Error::NeedsReal { row, col });
            }
            Verdict::Fails(Witness::NotSymmetric { row, col }) => (*row, *col) = (*row / 2, *col / 2),
            Verdict::Fails(Witness::Minor(minor)) => {
                let fails = |subset: &Subset| {
                    let doubled: Vec<usize> = subset.iter().flat_map(|i| [2 * i, 2 * i + 1]).collect();
                    let part = symmetric_part(&submatrix(&real, &doubled));
                    Ok::<_, Error>(self.search().positivity(&part, class.bound())?.0 != Verdict::Holds)
                };
                let subset = Subset::from_iter(minor.rows.iter().map(|i| i / 2)).shrink(fails)?;
                let hermitian_part = tabulate((subset.len(), subset.len()), &|i, j| {
                    let (i, j) = (subset[i], subset[j]);
                    let two = Rational::from(2);
                    Complex::new((&re[[i, j]] + &re[[j, i]]) / &two, (&im[[i, j]] - &im[[j, i]]) / &two)
                });
                *minor = Minor::principal(subset, pm_exact::generic::determinant(&hermitian_part)?.re);
            }
            _ => {}
        }
        Ok(decision)
    }
}
