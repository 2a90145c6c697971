//! Fraction-free elimination (Bareiss 1968) for any exact number type.
//!
//! Each step replaces the remaining entries by 2×2 determinants and divides them by the previous pivot. By
//! Sylvester's identity the division is exact, and every entry is a minor of the input.
//!
//! The type must be an integral domain whose `/` is correct whenever the quotient exists, such as big
//! integers, fractions, Gaussian integers or a finite field. Machine integers qualify only if the square of
//! every minor fits in them.

use ndarray::ArrayRef2;
use num_traits::NumRef;
use pm_types::{Cancelled, Monitor, square_order};

use crate::Error;

/// Computes the determinant in O(n³) operations, on numbers that are minors of `a`.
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

/// Computes the determinant of a square matrix of order `n`, polling `monitor`.
#[doc(hidden)]
pub fn determinant_under<T: Clone + NumRef + Eq>(
    a: &ArrayRef2<T>,
    n: usize,
    monitor: &Monitor,
) -> Result<T, Cancelled> {
    let (rank, last_pivot) = eliminate(a, monitor)?;
    Ok(if rank == n { last_pivot } else { T::zero() })
}

/// Returns the rank of `a`, and the last pivot times the sign of the row permutation. For a nonsingular
/// matrix the latter is the determinant.
pub(crate) fn eliminate<T: Clone + NumRef + Eq>(
    a: &ArrayRef2<T>,
    monitor: &Monitor,
) -> Result<(usize, T), Cancelled> {
    let (rows, cols) = a.dim();
    let mut entries: Vec<T> = a.iter().cloned().collect();
    let mut rank = 0;
    let mut previous_pivot = T::one();
    let mut is_odd_permutation = false;
    for col in 0..cols {
        let Some(found) = (rank..rows).find(|row| !entries[row * cols + col].is_zero()) else { continue };
        if found != rank {
            (col..cols).for_each(|j| entries.swap(rank * cols + j, found * cols + j));
            is_odd_permutation = !is_odd_permutation;
        }
        let (pivot_row, below) = entries[rank * cols..].split_at_mut(cols);
        for row in below.chunks_exact_mut(cols) {
            monitor.report(col as u64, cols as u64)?;
            for j in col + 1..cols {
                let minor = pivot_row[col].clone() * &row[j] - row[col].clone() * &pivot_row[j];
                row[j] = if rank == 0 { minor } else { minor / &previous_pivot };
            }
        }
        previous_pivot = pivot_row[col].clone();
        rank += 1;
    }
    Ok((rank, if is_odd_permutation { T::zero() - previous_pivot } else { previous_pivot }))
}
