//! The error type, and the checks of arguments.

use pm_types::{Cancelled, InputError};

use crate::Flaw;

/// The largest order that is accepted. Such a matrix has 10⁸ entries, so the limit turns an absurd request
/// into an error instead of exhausting the memory.
pub(crate) const MAX_ORDER: usize = 10_000;

/// The input is invalid, the request is too large, or the call was cancelled.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("this is not a Hadamard matrix: {0}")]
    NotHadamard(Flaw),
    #[error("no Hadamard matrix has order {n}: the order is 1, 2 or a multiple of 4")]
    ImpossibleOrder { n: usize },
    #[error("the {what} must be from {least} to {most}, not {given}")]
    OutOfRange { what: &'static str, least: usize, most: usize, given: usize },
    #[error("this construction needs a prime power that is {remainder} modulo 4, which {q} is not")]
    UnsuitableField { q: usize, remainder: usize },
    #[error("these counts do not solve the counting system of the corner")]
    NotASolution,
    #[error("the matrices have different orders, {0} and {1}")]
    DifferentOrders(usize, usize),
    #[error("path {} does not follow complete pivoting on these matrices", position + 1)]
    NotAPath { position: usize },
    #[error("this could take days")]
    TooLong,
    #[error(
        "minors of size {size} are out of reach at order {n}: the size must be within 14 of 0 or of the order, with under 2⁶³ choices of rows"
    )]
    SpectrumOutOfReach { size: usize, n: usize },
    #[error("the squares of the minors of size {size} have the wrong sum, so the count is faulty")]
    SelfCheckFailed { size: usize },
    #[error("these counts are for order {found}, not {n}")]
    CountsOfAnotherOrder { found: usize, n: usize },
}

pub(crate) fn in_range(what: &'static str, given: usize, least: usize, most: usize) -> Result<usize, Error> {
    if (least..=most).contains(&given) {
        Ok(given)
    } else {
        Err(Error::OutOfRange { what, least, most, given })
    }
}

/// Checks that `n` is from 1 to [`MAX_ORDER`].
pub(crate) fn bounded_order(n: usize) -> Result<usize, Error> {
    in_range("order", n, 1, MAX_ORDER)
}

/// Checks that `n` is also 1, 2 or a multiple of 4.
pub(crate) fn hadamard_order(n: usize) -> Result<usize, Error> {
    if bounded_order(n)? <= 2 || n.is_multiple_of(4) { Ok(n) } else { Err(Error::ImpossibleOrder { n }) }
}
