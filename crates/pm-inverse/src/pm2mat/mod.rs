//! PM2MAT (Griffin and Tsatsomeros 2006, Section 3.2): MAT2PM run backwards.

mod fpm2mat;
mod invschurc;

use std::collections::{BTreeSet, HashSet};
use std::fmt;

use ndarray::Array2;
use pm_types::{Cancelled, Monitor};

use crate::field::Field;
pub(crate) use fpm2mat::fpm2mat;
use invschurc::invschurc;

/// A sign that the minors are not those of an ODF matrix (Definition 2.3), the kind
/// for which PM2MAT is sure to work. The check that follows has the last word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// A submatrix or Schur complement has a zero off its diagonal.
    OffDiagonalZero,
    /// More than one dot similarity gives a difference of rank one.
    SeveralSolutions,
    /// No dot similarity gives a difference of rank one.
    LooksInconsistent,
}

impl Warning {
    /// A fixed name in lower case, such as `off-diagonal-zero`.
    pub fn name(self) -> &'static str {
        match self {
            Self::OffDiagonalZero => "off-diagonal-zero",
            Self::SeveralSolutions => "several-solutions",
            Self::LooksInconsistent => "looks-inconsistent",
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OffDiagonalZero => "a submatrix or Schur complement has a zero off its diagonal",
            Self::SeveralSolutions => "there was more than one way to reach a difference of rank one",
            Self::LooksInconsistent => {
                "no difference of rank one could be reached, so the minors look inconsistent"
            }
        })
    }
}

pub(crate) type Warnings = BTreeSet<Warning>;

/// A float pivot below this, in scaled units, is treated as zero.
const SMALL_PIVOT: f64 = 1e-8;

/// Unlikely to make another zero, since no small fraction is near it.
fn pseudo_pivot<T: Field>() -> T {
    T::ratio(1381, 977)
}

struct Tree<'a, T> {
    n: usize,
    /// With the empty set's 1, and with no zero that would be divided by.
    minors: Vec<T>,
    /// The places of the pivots that were raised for that.
    raised: HashSet<usize>,
    warnings: &'a mut Warnings,
    monitor: &'a Monitor,
    built: u64,
}

/// A matrix that may have `minors`, which start with the empty set's 1.
/// `None` if a square root is not in the field.
pub(crate) fn pm2mat<T: Field>(
    mut minors: Vec<T>,
    warnings: &mut Warnings,
    monitor: &Monitor,
) -> Result<Option<Array2<T>>, Cancelled> {
    let (n, raised) = (minors.len().ilog2() as usize, raise_zero_pivots(&mut minors));
    let mut matrix = Tree { n, minors, raised, warnings, monitor, built: 0 }.build(0, 0)?;
    matrix.iter_mut().for_each(deskew);
    Ok(matrix)
}

/// Section 3.2.4: a minor is linear in each pivot above it.
fn raise_zero_pivots<T: Field>(minors: &mut [T]) -> HashSet<usize> {
    let mut raised = HashSet::new();
    for index in 1..minors.len() / 2 {
        let bit = 1 << index.ilog2();
        if minors[index].vanishes(SMALL_PIVOT * minors[index - bit].size()) {
            raised.insert(index);
            for descendant in (index..minors.len()).step_by(2 * bit) {
                minors[descendant] = pseudo_pivot::<T>() * &minors[descendant - bit] + &minors[descendant];
            }
        }
    }
    raised
}

impl<T: Field> Tree<'_, T> {
    /// The Schur complement of `subset` on the indices from `level` on. The paper goes
    /// level by level; depth first makes the same matrices, and holds only n at a time.
    fn build(&mut self, level: usize, subset: usize) -> Result<Option<Array2<T>>, Cancelled> {
        if level == self.n {
            return Ok(Some(Array2::zeros((0, 0))));
        }
        if self.built.is_multiple_of(256) {
            self.monitor.report(self.built, self.minors.len() as u64)?;
        }
        self.built += 1;
        let index = subset | 1 << level;
        let pivot = self.minors[index].clone() / &self.minors[subset];
        let Some(left) = self.build(level + 1, subset)? else { return Ok(None) };
        let Some(right) = self.build(level + 1, index)? else { return Ok(None) };
        let mut matrix = invschurc(pivot, &left, &right, self.warnings);
        if let Some(matrix) = matrix.as_mut().filter(|_| self.raised.contains(&index)) {
            matrix[[0, 0]] = matrix[[0, 0]].clone() - pseudo_pivot::<T>();
        }
        Ok(matrix)
    }
}

/// Section 3.2.5: the diagonal similarity that makes the first row and column equally large.
fn deskew<T: Field>(a: &mut Array2<T>) {
    let scales: Vec<T> = (0..a.nrows())
        .map(|i| {
            let product = a[[0, i]].clone() * &a[[i, 0]];
            if product.vanishes(1e-24) { T::one() } else { (a[[0, i]].clone() / &a[[i, 0]]).root_of_size() }
        })
        .collect();
    for ((i, j), entry) in a.indexed_iter_mut().filter(|((i, j), _)| i != j) {
        *entry = entry.clone() * &scales[i] / &scales[j];
    }
}
