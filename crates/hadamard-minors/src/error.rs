//! Why a call gave no result.

use pm_types::{Cancelled, InputError};

use crate::Flaw;

/// Bad input, a request out of reach, or a call that was stopped.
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
    #[error("this construction needs a prime power that is {remainder} modulo 4, and {q} is none")]
    UnsuitableField { q: usize, remainder: usize },
    #[error("these counts do not solve the counting system of the corner")]
    NotASolution,
    #[error("the matrices have different orders, {0} and {1}")]
    DifferentOrders(usize, usize),
    #[error("path {} is not one of complete pivoting on these matrices", position + 1)]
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

pub(crate) fn within(what: &'static str, given: usize, least: usize, most: usize) -> Result<usize, Error> {
    if (least..=most).contains(&given) {
        Ok(given)
    } else {
        Err(Error::OutOfRange { what, least, most, given })
    }
}

/// The order of a matrix with 10⁸ entries at most.
pub(crate) fn bounded_order(n: usize) -> Result<usize, Error> {
    within("order", n, 1, 10_000)
}

pub(crate) fn hadamard_order(n: usize) -> Result<usize, Error> {
    if bounded_order(n)? <= 2 || n.is_multiple_of(4) { Ok(n) } else { Err(Error::ImpossibleOrder { n }) }
}
