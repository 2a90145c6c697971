//! A common type for the requests for the minors of one matrix and of a stack.

use std::ops::ControlFlow;

use pm_core::{Chunk, Error, Query, Stack, Value};

pub enum Request<'a, V> {
    Matrix(Query<'a, V>),
    Stack(Stack<'a, V>),
}

impl<V: Value> Request<'_, V> {
    /// As [`Query::stream_folded`]. The rows of a stack follow each other in one list.
    pub fn stream_folded<A: Default + Send, B>(
        &self,
        fold: impl Fn(&mut A, Chunk<'_, V>) + Sync,
        consume: impl FnMut(A) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        match self {
            Self::Matrix(query) => query.stream_folded(fold, consume),
            Self::Stack(stack) => stack.stream_folded(fold, consume),
        }
    }

    /// Fails as a stream would, but gives no minors. It may compute them all.
    pub fn validate(&self) -> Result<(), Error> {
        match self {
            Self::Matrix(query) => query.validate(),
            Self::Stack(stack) => stack.stream_folded(|(), _| {}, ControlFlow::<()>::Continue).map(drop),
        }
    }
}
