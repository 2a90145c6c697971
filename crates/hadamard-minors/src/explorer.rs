//! The entry points, which weigh a request before they start on it.

use std::collections::BTreeMap;

use pm_types::Monitor;

use crate::spectrum::{self as counting, reduced_size};
use crate::{
    Corner, CornerSolutions, Counts, Error, Hadamard, PivotPath, PivotPattern, PivotSearch, PossibleMinor,
    ValueCount, pivots as pivoting, values,
};

/// Computes minors and pivots, with options.
///
/// Every method fails as the function that it names does, and if the monitor stops it.
///
/// ```
/// let spectra = hadamard_minors::Explorer::new().spectra(&hadamard_minors::Hadamard::sylvester(2)?, &[1, 2, 3, 4])?;
/// assert_eq!(spectra[3][0].value, 16.into());
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Explorer {
    monitor: Monitor,
    is_patient: bool,
}

impl Explorer {
    /// An explorer that nothing watches, and that refuses work that could take days.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// Whether to start on work that could take days, rather than fail with [`Error::TooLong`].
    pub fn patient(mut self, is_patient: bool) -> Self {
        self.is_patient = is_patient;
        self
    }

    fn allow(&self, seconds: f64) -> Result<(), Error> {
        if self.is_patient || seconds < 2.0 * 86_400.0 { Ok(()) } else { Err(Error::TooLong) }
    }

    /// See [`corners`].
    pub fn corners(&self, size: usize) -> Result<Vec<Corner>, Error> {
        values::corners(size, &self.monitor)
    }

    /// See [`coefficients`].
    pub fn coefficients(&self, size: usize) -> Result<Vec<u64>, Error> {
        Ok(values::by_coefficient(size, &self.monitor)?.into_keys().collect())
    }

    /// See [`possible_minors`].
    pub fn possible_minors(&self, n: usize, size: usize) -> Result<Vec<PossibleMinor>, Error> {
        values::possible_minors(n, size, &self.monitor)
    }

    /// See [`Corner::row_counts`].
    pub fn row_counts(&self, corner: &Corner, n: usize) -> Result<Option<Counts>, Error> {
        corner.any_solution(n, &self.monitor)
    }

    /// Solves both counting systems of `corner` at order `n`. Given `col_counts` are checked, and
    /// then taken as the solution for the rows below the corner.
    ///
    /// ```
    /// use hadamard_minors::{Corner, Explorer};
    ///
    /// let ones = Corner::new(&ndarray::Array2::<i64>::ones((3, 3)))?;
    /// assert!(!Explorer::new().solve_corner(&ones, 8, None)?.is_feasible());
    /// assert!(Explorer::new().solve_corner(&ones, 12, None)?.is_feasible());
    /// # Ok::<(), hadamard_minors::Error>(())
    /// ```
    pub fn solve_corner(
        &self,
        corner: &Corner,
        n: usize,
        col_counts: Option<&[usize]>,
    ) -> Result<CornerSolutions, Error> {
        let col_counts = match col_counts {
            Some(counts) => Some(Counts::new(&corner.transposed(), counts)?),
            None => self.row_counts(&corner.transposed(), n)?,
        };
        if let Some(found) = col_counts.as_ref().map(Counts::n).filter(|&found| found != n) {
            return Err(Error::CountsOfAnotherOrder { found, n });
        }
        Ok(CornerSolutions { row_counts: self.row_counts(corner, n)?, col_counts })
    }

    /// The [`spectrum()`] for each of `sizes`. Two that add up to the order cost one.
    pub fn spectra(&self, h: &Hadamard, sizes: &[usize]) -> Result<Vec<Vec<ValueCount>>, Error> {
        let reduced = sizes.iter().map(|&size| reduced_size(h.n(), size)).collect::<Result<Vec<_>, _>>()?;
        let mut counted: BTreeMap<usize, Vec<ValueCount>> =
            reduced.iter().map(|&size| (size, Vec::new())).collect();
        self.allow(counted.keys().map(|&size| counting::seconds(h.n(), size)).sum())?;
        for (&size, spectrum) in &mut counted {
            *spectrum = counting::count(h, size, &self.monitor)?;
        }
        Ok(sizes
            .iter()
            .zip(reduced)
            .map(|(&size, reduced)| counting::at_size(&counted[&reduced], h.n(), size))
            .collect())
    }

    /// See [`pivots()`].
    pub fn pivots(&self, h: &Hadamard) -> Result<PivotPattern, Error> {
        self.allow(pivoting::seconds(h.n()))?;
        Ok(pivoting::run(h, &PivotPath { matrix: 0, rows: Vec::new(), cols: Vec::new() }, &self.monitor)?)
    }

    /// See [`pivot_patterns`].
    pub fn pivot_patterns(&self, matrices: &[Hadamard]) -> Result<Vec<PivotPattern>, Error> {
        let mut search = PivotSearch::new(matrices)?;
        self.allow(if search.could_take_days() { f64::INFINITY } else { 0.0 })?;
        search.run(&self.monitor)?;
        Ok(search.patterns())
    }
}

/// One j×j matrix of ±1 from each class under permuting and negating rows and columns.
/// There are 656,108 for j = 8, which take seconds.
///
/// # Errors
/// Unless `size` is from 1 to 8.
///
/// ```
/// assert_eq!(hadamard_minors::corners(4)?.len(), 12);
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
pub fn corners(size: usize) -> Result<Vec<Corner>, Error> {
    Explorer::new().corners(size)
}

/// Each p, rising, for which a minor of order n − `size` may be p·n^(n/2−size) at some order n
/// (Table 1). The last is the largest determinant of that size (Table 2). It costs as [`corners`] does.
///
/// # Errors
/// Unless `size` is from 1 to 8.
///
/// ```
/// assert_eq!(hadamard_minors::coefficients(5)?, [0, 16, 32, 48]);
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
pub fn coefficients(size: usize) -> Result<Vec<u64>, Error> {
    Explorer::new().coefficients(size)
}

/// Algorithm Minors: each value, rising, that the counting systems allow for a minor of order
/// n − `size` in a Hadamard matrix of order `n`. It costs little more than [`corners`].
///
/// # Errors
/// Unless `n` is an order of Hadamard matrices up to 10,000, and `size` is from 1 to 8 and at most `n`.
///
/// ```
/// let possible = hadamard_minors::possible_minors(16, 4)?;
/// assert_eq!((possible[2].coefficient, &possible[2].value), (16, &1_048_576.into()));
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
pub fn possible_minors(n: usize, size: usize) -> Result<Vec<PossibleMinor>, Error> {
    Explorer::new().possible_minors(n, size)
}

/// Each absolute value of the minors of `h` of one size, rising, with its count over all choices of
/// rows and columns. The time is at least linear in the number of choices of rows.
///
/// # Errors
/// Unless `size` is from 1 to n and within 14 of 0 or n, or if it could take days.
///
/// ```
/// let spectrum = hadamard_minors::spectrum(&hadamard_minors::Hadamard::sylvester(2)?, 2)?;
/// assert_eq!((&spectrum[1].value, &spectrum[1].count), (&2.into(), &24.into()));
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
pub fn spectrum(h: &Hadamard, size: usize) -> Result<Vec<ValueCount>, Error> {
    Ok(Explorer::new().spectra(h, &[size])?.swap_remove(0))
}

/// One run of complete pivoting, in O(n³) big-number operations. A tie goes to the first entry,
/// row by row, so a matrix that needs no exchange gets none.
///
/// # Errors
/// If it could take days.
///
/// ```
/// let run = hadamard_minors::pivots(&hadamard_minors::Hadamard::sylvester(2)?)?;
/// assert_eq!(run.pivots, [1, 2, 2, 4].map(hadamard_minors::Rational::from));
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
pub fn pivots(h: &Hadamard) -> Result<PivotPattern, Error> {
    Explorer::new().pivots(h)
}

/// Every pattern that complete pivoting can give on any of `matrices`, rising. [`PivotSearch`] can be stopped and resumed.
///
/// # Errors
/// If the orders differ, or are over 20.
///
/// ```
/// assert_eq!(hadamard_minors::pivot_patterns(&[hadamard_minors::Hadamard::sylvester(3)?])?.len(), 1);
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
pub fn pivot_patterns(matrices: &[Hadamard]) -> Result<Vec<PivotPattern>, Error> {
    Explorer::new().pivot_patterns(matrices)
}
