//! What a caller asks for: the builder [`Query`](crate::Query), the single calls on top of it,
//! and the types of entry that choose the arithmetic.

pub(crate) mod query;
pub(crate) mod scalar;
pub(crate) mod shorthand;
