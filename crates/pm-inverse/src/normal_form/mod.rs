//! Diagonal similarities that bring a solution into a form that is easy to read: symmetric, integer,
//! nonnegative or balanced.

pub(crate) mod exact;
pub(crate) mod floats;
