//! Counting, enumerating and sampling the Cauchon diagrams of a given size.

use pm_types::Integer;
use rand::{RngExt, SeedableRng};

use crate::{Diagram, Error};

/// The longest shorter side for which diagrams are counted. The time grows with its square.
/// The message of [`Error::CountTooLarge`] quotes this limit and the next.
const MAX_SHORTER_SIDE: usize = 2000;

/// The most decimal digits that a count may have, which bounds the cost of each operation.
const MAX_DIGITS: f64 = 1e5;

impl Diagram {
    /// Whether all squares to the left of this one are black, or all squares above it.
    fn may_be_black(&self, row: usize, col: usize) -> bool {
        self.is_black_on(row..row + 1, 0..col) || self.is_black_on(0..row, col..col + 1)
    }

    /// The number of Cauchon diagrams of this size, in O(min(rows, cols)²) big-number operations.
    ///
    /// For an n×m grid it is a poly-Bernoulli number (Launois 2007): the sum over k of (−1)^(n−k)·k!·S(n,k)·(k+1)^m,
    /// with Stirling numbers S of the second kind.
    ///
    /// # Errors
    /// If both sides exceed 2,000, or the count may have more than 100,000 digits.
    ///
    /// ```
    /// assert_eq!(cauchon::Diagram::count(3, 3)?, 230.into());
    /// # Ok::<(), cauchon::Error>(())
    /// ```
    pub fn count(rows: usize, cols: usize) -> Result<Integer, Error> {
        let (n, m) = (rows.min(cols), rows.max(cols));
        let digits_bound = (n as f64 + m as f64) * (n as f64 + 1.0).log10();
        if n > MAX_SHORTER_SIDE || digits_bound > MAX_DIGITS {
            return Err(Error::CountTooLarge { rows, cols });
        }
        // Entry k becomes k!·S(n,k), the number of surjections from n elements onto k.
        let mut surjections = vec![Integer::ONE];
        for size in 1..=n {
            surjections.push(Integer::ZERO);
            for k in (1..=size).rev() {
                surjections[k] = (&surjections[k] + &surjections[k - 1]) * k;
            }
            surjections[0] = Integer::ZERO;
        }
        // Subtracting the partial sum at each step produces the alternating signs.
        let mut sum = Integer::ZERO;
        for (k, count) in surjections.iter().enumerate() {
            sum = count * Integer::from(k + 1).pow(m) - sum;
        }
        Ok(sum)
    }

    /// Enumerates the Cauchon diagrams of this size in lexicographic order, from all white to all black.
    ///
    /// # Errors
    /// As [`white`](Self::white).
    ///
    /// ```
    /// assert_eq!(cauchon::Diagram::all(2, 2)?.count(), 14);
    /// # Ok::<(), cauchon::Error>(())
    /// ```
    pub fn all(rows: usize, cols: usize) -> Result<impl Iterator<Item = Self>, Error> {
        // This counts in binary and skips forbidden squares. It works because a square is constrained only
        // by earlier squares, and may always be white.
        let next = move |diagram: &Self| {
            let mut next = diagram.clone();
            for (row, col) in (0..rows * cols).rev().map(|index| (index / cols, index % cols)) {
                next.black[[row, col]] = !diagram.black[[row, col]] && diagram.may_be_black(row, col);
                if next.black[[row, col]] {
                    return Some(next);
                }
            }
            None
        };
        Ok(std::iter::successors(Some(Self::white(rows, cols)?), next))
    }

    /// Draws a Cauchon diagram in which each square that may be black is black with probability 1/2. Every
    /// diagram can occur, but the distribution is not uniform.
    ///
    /// # Errors
    /// As [`white`](Self::white).
    ///
    /// ```
    /// assert_eq!(cauchon::Diagram::random(5, 8, 42)?.check(), cauchon::Verdict::Holds);
    /// # Ok::<(), cauchon::Error>(())
    /// ```
    pub fn random(rows: usize, cols: usize, seed: u64) -> Result<Self, Error> {
        let mut diagram = Self::white(rows, cols)?;
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(seed);
        for (row, col) in ndarray::indices((rows, cols)) {
            diagram.black[[row, col]] = rng.random() && diagram.may_be_black(row, col);
        }
        Ok(diagram)
    }
}
