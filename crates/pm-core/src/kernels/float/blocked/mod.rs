//! A large determinant in plain floats, by matrix products, with a proved error bound.
//!
//! The error of an LU factorization cannot be bounded beforehand as tightly as the contract requires. So
//! its residual is computed with extra precision, and the determinant is corrected to first order. For
//! order k that takes 2·k³ multiplications, of which a sixth go to the factorization.
//!
//! Every sum is taken in an order that depends on k alone, so all instruction sets with a fused
//! multiply-add give the same result.

mod correction;
mod lu;
mod matrix;
mod product;
mod residual;
mod scaling;
#[cfg(test)]
mod tests;

pub(super) use correction::determinant;
