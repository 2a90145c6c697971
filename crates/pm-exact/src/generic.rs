//! Fraction-free elimination (Bareiss 1968) for any exact number type.
//!
//! The type must be an integral domain whose `/` is right whenever the quotient
//! exists: big integers, fractions, Gaussian integers, a finite field. Machine
//! integers qualify only while the square of every minor fits in them.

use ndarray::ArrayRef2;
use num_traits::NumRef;
use pm_types::{Cancelled, Monitor, square_order};

use crate::Error;

/// The determinant, in O(n³) operations on minors of `a`.
///
/// # Errors
/// If `a` is not square.
///
/// ```
/// assert_eq!(pm_exact::generic::determinant(&ndarray::array![[0_i128, 2], [3, 1]])?, -6);
/// # Ok::<(), pm_exact::Error>(())
/// ```
pub fn determinant<T: Clone + NumRef + Eq>(a: &ArrayRef2<T>) -> Result<T, Error> {
    Ok(determinant_under(a, square_order(a)?, &Monitor::default())?)
}

/// The determinant of a square matrix of order `n`, unless the monitor stops the call.
#[doc(hidden)]
pub fn determinant_under<T: Clone + NumRef + Eq>(
    a: &ArrayRef2<T>,
    n: usize,
    monitor: &Monitor,
) -> Result<T, Cancelled> {
    let (rank, last_pivot) = eliminate(a, monitor)?;
    Ok(if rank == n { last_pivot } else { T::zero() })
}

/// The rank of `a`, and the last pivot with the sign of the row exchanges.
pub(crate) fn eliminate<T: Clone + NumRef + Eq>(
    a: &ArrayRef2<T>,
    monitor: &Monitor,
) -> Result<(usize, T), Cancelled> {
    let (rows, cols) = a.dim();
    let mut entries: Vec<T> = a.iter().cloned().collect();
    let (mut rank, mut previous, mut odd) = (0, T::one(), false);
    for col in 0..cols {
        let Some(found) = (rank..rows).find(|row| !entries[row * cols + col].is_zero()) else { continue };
        if found != rank {
            (col..cols).for_each(|j| entries.swap(rank * cols + j, found * cols + j));
            odd = !odd;
        }
        let (pivot_row, below) = entries[rank * cols..].split_at_mut(cols);
        for row in below.chunks_exact_mut(cols) {
            monitor.report(col as u64, cols as u64)?;
            for j in col + 1..cols {
                let cross = pivot_row[col].clone() * &row[j] - row[col].clone() * &pivot_row[j];
                row[j] = if rank == 0 { cross } else { cross / &previous };
            }
        }
        previous = pivot_row[col].clone();
        rank += 1;
    }
    Ok((rank, if odd { T::zero() - previous } else { previous }))
}
