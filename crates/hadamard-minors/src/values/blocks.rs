//! Steps 4 to 7 of Algorithm Minors: the determinant of D·Dᵀ by block elimination, where D is the submatrix
//! that is complementary to the corner.
//!
//! If V is the submatrix below the corner, then D·Dᵀ = n·I − V·Vᵀ. Group the rows of V that are equal up to
//! sign into blocks. The matrix is then n·I plus a constant on each pair of blocks, and eliminating a block
//! preserves that form. So only one number is stored for each pair of blocks.

use std::ops::{Add, Div, Mul, Sub};

use pm_types::{Integer, Rational};

use super::counting::{Counts, sign_of};
use super::formula::{Formula, RationalFunction};

impl Counts {
    /// Each diagonal block has the form E = n·I + λ·J at the time of its elimination, where J is all ones.
    /// If its order is u, its determinant is n^(u−1)·(n + u·λ). This returns the factors n + u·λ, up to and
    /// including the first that is zero.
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
        let constants = |(i, &(column_type, _)): (usize, &(u8, usize))| {
            self.types[..=i].iter().map(|&(other, _)| F::from(-product(column_type, other))).collect()
        };
        let mut lower: Vec<Vec<F>> = self.types.iter().enumerate().map(constants).collect();
        let mut pivots = Vec::new();
        for (k, &(_, count)) in self.types.iter().enumerate() {
            // This is formula (2). By formula (3), the entries of E⁻¹ sum to u divided by this factor.
            let pivot = n.clone() + F::from(count as i64) * lower[k][k].clone();
            pivots.push(pivot.clone());
            if pivot == F::from(0) {
                break;
            }
            let inverse_sum = F::from(count as i64) / pivot;
            // Formula (4) gives the Schur complement.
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

    /// The determinants det E₁, det E₂, … of the pivot blocks of D·Dᵀ, where D is the submatrix that is
    /// complementary to the corner. The counts are taken to describe the rows below the corner, and each
    /// type that occurs gives one block. The list ends at the first zero. It takes O(b³) operations for b
    /// blocks.
    pub fn block_determinants(&self) -> Vec<Rational> {
        let n = Integer::from(self.n());
        self.pivots(&Rational::from(n.clone()))
            .into_iter()
            .zip(&self.types)
            .map(|(pivot, &(_, count))| pivot * n.pow(count - 1))
            .collect()
    }

    /// The [block determinants](Self::block_determinants) as functions of n, with the counts fixed, as in
    /// Section 3.5.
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
        self.pivots(&RationalFunction::variable())
            .into_iter()
            .zip(&self.types)
            .map(|(pivot, &(_, count))| Formula::new(count - 1, pivot))
            .collect()
    }

    /// The absolute value of the minor that is complementary to the corner. It is the square root of the
    /// product of the block determinants.
    pub fn minor(&self) -> Integer {
        let square =
            self.block_determinants().into_iter().fold(Rational::ONE, |product, block| product * block);
        pm_exact::exact_sqrt(&square).expect("by Jacobi's identity it is a square").trunc()
    }
}
