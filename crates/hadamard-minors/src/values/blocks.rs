//! Steps 4 to 7: the determinant of D·Dᵀ, block by block.
//!
//! With V the columns below the corner, D·Dᵀ = n·I − V·Vᵀ. Rows of V of one kind make a block, and
//! the matrix is n·I plus a constant on each pair of blocks. Eliminating a block keeps that form.

use std::ops::{Add, Div, Mul, Sub};

use pm_types::{Integer, Rational};

use super::counting::{Counts, sign_of};
use super::formula::{Formula, Ratio};

impl Counts {
    /// For each block E = n·I + λ·J of order u, the factor n + u·λ of its determinant. They end at a zero.
    fn pivots<F>(&self, n: &F) -> Vec<F>
    where
        F: Clone
            + PartialEq
            + From<i64>
            + Add<Output = F>
            + Sub<Output = F>
            + Mul<Output = F>
            + Div<Output = F>,
    {
        let product = |left: u8, right: u8| {
            (0..self.size).map(|i| sign_of(left, i, self.size) * sign_of(right, i, self.size)).sum::<i64>()
        };
        let constants = |(i, &(kind, _)): (usize, &(u8, usize))| {
            self.kinds[..=i].iter().map(|&(other, _)| F::from(-product(kind, other))).collect()
        };
        let mut lower: Vec<Vec<F>> = self.kinds.iter().enumerate().map(constants).collect();
        let mut pivots = Vec::new();
        for (k, &(_, count)) in self.kinds.iter().enumerate() {
            // Formula (2). By formula (3), the entries of E⁻¹ add up to u over it.
            let pivot = n.clone() + F::from(count as i64) * lower[k][k].clone();
            pivots.push(pivot.clone());
            if pivot == F::from(0) {
                break;
            }
            let inverse_sum = F::from(count as i64) / pivot;
            // Formula (4).
            let column: Vec<F> = lower[k + 1..].iter().map(|row| row[k].clone()).collect();
            for (row, left) in lower[k + 1..].iter_mut().zip(&column) {
                let scaled = left.clone() * inverse_sum.clone();
                row[k + 1..]
                    .iter_mut()
                    .zip(&column)
                    .for_each(|(entry, right)| *entry = entry.clone() - scaled.clone() * right.clone());
            }
        }
        pivots
    }

    /// det E₁, det E₂, … for the kinds that occur, taken as the rows below the corner. They end
    /// early at a zero. O(b³) operations for b kinds.
    pub fn block_determinants(&self) -> Vec<Rational> {
        let n = Integer::from(self.n());
        self.pivots(&Rational::from(n.clone()))
            .into_iter()
            .zip(&self.kinds)
            .map(|(pivot, &(_, count))| pivot * n.pow(count - 1))
            .collect()
    }

    /// The same with the counts fixed and n left open, as in Section 3.5.
    ///
    /// ```
    /// use hadamard_minors::{Corner, Counts};
    ///
    /// let counts = Counts::new(&Corner::new(&ndarray::array![[1, 1], [1, -1]])?, &[3, 3])?;
    /// assert_eq!(counts.block_formulas()[0].to_string(), "n^2*(n - 6)");
    /// assert_eq!(counts.minor(), 128.into());
    /// # Ok::<(), hadamard_minors::Error>(())
    /// ```
    pub fn block_formulas(&self) -> Vec<Formula> {
        self.pivots(&Ratio::order())
            .into_iter()
            .zip(&self.kinds)
            .map(|(pivot, &(_, count))| Formula::new(count - 1, pivot))
            .collect()
    }

    /// The size of the minor that is left without the corner: the root of the product of the block determinants.
    pub fn minor(&self) -> Integer {
        let square =
            self.block_determinants().into_iter().fold(Rational::ONE, |product, block| product * block);
        pm_exact::exact_sqrt(&square).expect("by Jacobi's identity it is a square").trunc()
    }
}
