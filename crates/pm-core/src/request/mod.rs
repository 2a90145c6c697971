//! What a caller asks for: the builders [`Query`](crate::Query) and [`Stack`](crate::Stack), the single
//! calls on top of them, and the types of entry that choose the arithmetic.

pub(crate) mod enumerator;
pub(crate) mod query;
pub(crate) mod scalar;
pub(crate) mod shorthand;
pub(crate) mod stack;
mod stack_rows;
