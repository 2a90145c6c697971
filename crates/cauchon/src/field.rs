//! The scalars on which the Cauchon algorithm can run.

use num_traits::NumRef;

/// A number type with exact field arithmetic, on which the functions of [`generic`](crate::generic) can run.
///
/// It is implemented for every type with the four arithmetic operations and exact equality. Integer types
/// have those too, so each function first checks that division is exact, and returns
/// [`Error::NotAField`](crate::Error::NotAField) if it is not.
pub trait Field: Clone + NumRef + Eq {}

impl<T: Clone + NumRef + Eq> Field for T {}
