//! The entry points, which estimate the time that a request needs before they start.

use std::collections::BTreeMap;

use pm_types::Monitor;

use crate::spectrum::{self as counting, reduced_size};
use crate::{
    Corner, CornerSolutions, Counts, Error, Hadamard, PivotPath, PivotPattern, PivotSearch, PossibleMinor,
    ValueCount, pivots as pivoting, values,
};

/// Two days. A request whose estimated time is longer fails, unless the explorer is [patient](Explorer::patient).
const MAX_SECONDS: f64 = 2.0 * 86_400.0;

/// Computes minors and pivots, with options.
///
/// Each method has the errors of the function that it refers to, and also fails if the monitor cancels it.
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
    /// Creates an explorer that has no monitor and refuses work that could take days.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// Sets whether to start work that could take days, instead of failing with [`Error::TooLong`].
    pub fn patient(mut self, is_patient: bool) -> Self {
        self.is_patient = is_patient;
        self
    }

    fn ensure_affordable(&self, seconds: f64) -> Result<(), Error> {
        if self.is_patient || seconds < MAX_SECONDS { Ok(()) } else { Err(Error::TooLong) }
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

    /// Solves the counting systems (see [`Counts`]) of `corner` and of its transpose at order `n`. If
    /// `col_counts` is given, it is checked and used as the solution for the transpose.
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

    /// Computes the [`spectrum()`] for each of `sizes`. Two sizes that add up to the order share one
    /// computation.
    pub fn spectra(&self, h: &Hadamard, sizes: &[usize]) -> Result<Vec<Vec<ValueCount>>, Error> {
        let reduced = sizes.iter().map(|&size| reduced_size(h.n(), size)).collect::<Result<Vec<_>, _>>()?;
        let mut counted: BTreeMap<usize, Vec<ValueCount>> =
            reduced.iter().map(|&size| (size, Vec::new())).collect();
        self.ensure_affordable(counted.keys().map(|&size| counting::estimated_seconds(h.n(), size)).sum())?;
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
        self.ensure_affordable(pivoting::estimated_seconds(h.n()))?;
        Ok(pivoting::run(h, &PivotPath { matrix: 0, rows: Vec::new(), cols: Vec::new() }, &self.monitor)?)
    }

    /// See [`pivot_patterns`].
    pub fn pivot_patterns(&self, matrices: &[Hadamard]) -> Result<Vec<PivotPattern>, Error> {
        let mut search = PivotSearch::new(matrices)?;
        if search.could_take_days() && !self.is_patient {
            return Err(Error::TooLong);
        }
        search.run(&self.monitor)?;
        Ok(search.patterns())
    }
}

/// Lists one matrix of order `size` with entries ±1 from each equivalence class under permuting and
/// negating rows and columns. There are 656,108 classes of order 8, and listing them takes seconds.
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

/// Lists in ascending order each p for which a minor of order n − `size` can have the absolute value
/// p·n^(n/2−size), for some order n (Table 1). The last p is the largest determinant of a ±1 matrix of
/// order `size` (Table 2). The cost is that of [`corners`].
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

/// Runs the paper's Algorithm Minors (Section 3). It lists in ascending order each absolute value that the
/// counting systems (see [`Counts`]) allow for a minor of order n − `size` of a Hadamard matrix of order
/// `n`. It costs little more than [`corners`].
///
/// # Errors
/// Unless `n` is 1, 2 or a multiple of 4 up to 10,000, and `size` is from 1 to 8 and at most `n`.
///
/// ```
/// let possible = hadamard_minors::possible_minors(16, 4)?;
/// assert_eq!((possible[2].coefficient, &possible[2].value), (16, &1_048_576.into()));
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
pub fn possible_minors(n: usize, size: usize) -> Result<Vec<PossibleMinor>, Error> {
    Explorer::new().possible_minors(n, size)
}

/// Counts how often each absolute value occurs among the minors of order `size` of `h`, over all choices of
/// rows and columns. The values are in ascending order. The time is at least linear in the number of
/// choices of rows.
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

/// Runs Gaussian elimination with complete pivoting once, in O(n³) big-number operations. A tie is broken
/// in favour of the first entry in row-major order, so no exchange is made unless it is needed.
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

/// Lists in ascending order every sequence of pivots that complete pivoting can produce on any of
/// `matrices`. For a search that can be stopped and resumed, use [`PivotSearch`].
///
/// # Errors
/// If the orders differ, or exceed 20.
///
/// ```
/// assert_eq!(hadamard_minors::pivot_patterns(&[hadamard_minors::Hadamard::sylvester(3)?])?.len(), 1);
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
pub fn pivot_patterns(matrices: &[Hadamard]) -> Result<Vec<PivotPattern>, Error> {
    Explorer::new().pivot_patterns(matrices)
}
