//! All Cauchon diagrams of one size: their number, each of them, and one at random.

use pm_types::Integer;
use rand::{RngExt, SeedableRng};

use crate::{Diagram, Error};

impl Diagram {
    fn may_be_black(&self, row: usize, col: usize) -> bool {
        self.is_black_on(row..row + 1, 0..col) || self.is_black_on(0..row, col..col + 1)
    }

    /// The number of Cauchon diagrams of this size, in O(min(rows, cols)²) big-number operations.
    ///
    /// It is a poly-Bernoulli number (Launois 2007): the sum over k of (−1)^(n−k)·k!·S(n,k)·(k+1)^m,
    /// with Stirling numbers S of the second kind.
    ///
    /// # Errors
    /// If both sides are over 2,000, or the count may have over 100,000 digits.
    ///
    /// ```
    /// assert_eq!(cauchon::Diagram::count(3, 3)?, 230.into());
    /// # Ok::<(), cauchon::Error>(())
    /// ```
    pub fn count(rows: usize, cols: usize) -> Result<Integer, Error> {
        let (n, m) = (rows.min(cols), rows.max(cols));
        if n > 2000 || (n as f64 + m as f64) * (n as f64 + 1.0).log10() > 1e5 {
            return Err(Error::CountTooLarge { rows, cols });
        }
        let mut surjections = vec![Integer::ONE];
        for size in 1..=n {
            surjections.push(Integer::ZERO);
            for k in (1..=size).rev() {
                surjections[k] = (&surjections[k] + &surjections[k - 1]) * k;
            }
            surjections[0] = Integer::ZERO;
        }
        Ok(surjections
            .iter()
            .enumerate()
            .fold(Integer::ZERO, |sum, (k, onto)| onto * Integer::from(k + 1).pow(m) - sum))
    }

    /// Each Cauchon diagram of this size once, from all white to all black.
    ///
    /// # Errors
    /// As [`white`](Self::white).
    ///
    /// ```
    /// assert_eq!(cauchon::Diagram::all(2, 2)?.count(), 14);
    /// # Ok::<(), cauchon::Error>(())
    /// ```
    pub fn all(rows: usize, cols: usize) -> Result<impl Iterator<Item = Self>, Error> {
        // A square is constrained only by earlier ones, and may always be white.
        let next = move |diagram: &Self| {
            let mut next = diagram.clone();
            for (row, col) in (0..rows * cols).rev().map(|place| (place / cols, place % cols)) {
                next.black[[row, col]] = !diagram.black[[row, col]] && diagram.may_be_black(row, col);
                if next.black[[row, col]] {
                    return Some(next);
                }
            }
            None
        };
        Ok(std::iter::successors(Some(Self::white(rows, cols)?), next))
    }

    /// A Cauchon diagram in which each square that may be black is so with even chance.
    /// Every diagram can come up, but not equally often.
    ///
    /// # Errors
    /// As [`white`](Self::white).
    ///
    /// ```
    /// assert_eq!(cauchon::Diagram::random(5, 8, 42)?.check(), cauchon::Verdict::Holds);
    /// # Ok::<(), cauchon::Error>(())
    /// ```
    pub fn random(rows: usize, cols: usize, seed: u64) -> Result<Self, Error> {
        let (mut diagram, mut rng) = (Self::white(rows, cols)?, rand_chacha::ChaCha8Rng::seed_from_u64(seed));
        for (row, col) in ndarray::indices((rows, cols)) {
            diagram.black[[row, col]] = rng.random() && diagram.may_be_black(row, col);
        }
        Ok(diagram)
    }
}
