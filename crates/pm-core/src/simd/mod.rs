//! The vector layer: arithmetic on eight independent problems at once, one in each *lane*.
//!
//! The kernels are generic over the instruction set, [`Simd`], and most of them over one of these
//! implementations of [`LaneArithmetic`]:
//!
//! | Type | Each lane holds |
//! |---|---|
//! | [`Vector`], `ComplexLanes` | a real or a complex float; both are a [`FloatVector`] |
//! | [`Ball`] | a float and a bound on its error |
//! | [`DoubleDouble`] | about 106 bits |
//! | [`DoubleBall`](double_ball::DoubleBall) | a double-double and bounds on its error |
//!
//! # Compile time
//!
//! Code gets vector instructions only if it is inlined into a `vectorized!` body, hence the many
//! `#[inline(always)]`. But every copy is compiled for each instruction set and each arithmetic. So
//! keep scalar work in functions that are not generic over `Simd`, give a large loop a function and a
//! `vectorized!` of its own, and unroll only the levels where a benchmark gains.

mod arithmetic;
mod ball;
mod double_ball;
mod double_double;
mod floats;
mod instructions;
mod modular;
mod rows;
mod vector;

pub(crate) use arithmetic::{FloatVector, KernelFloat, LaneArithmetic, Pivotable, TINY, UNIT_ROUNDOFF};
pub(crate) use ball::{Ball, Balls, ROUNDING, SLACK};
pub(crate) use double_ball::{DoubleBalls, Enclosures};
pub(crate) use double_double::{DoubleDouble, rounding};
pub(crate) use floats::all_positive;
pub use instructions::InstructionSet;
#[cfg(test)]
pub(crate) use instructions::baseline;
pub(crate) use instructions::{Simd, Token, outlined, vectorized, with_simd};
pub(crate) use modular::{Modulus, PRIME_LIMIT};
pub(crate) use rows::{RowArithmetic, Uncertainty};
pub(crate) use vector::{LANE_BITS, LANES, Mask, Vector};
