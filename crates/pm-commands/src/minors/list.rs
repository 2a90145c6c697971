//! A list of minors that is ready to be computed.

use ndarray::Array2;
use num_complex::Complex;
use pm_core::{Method, Query, Scalar};
use pm_io::message::Message;
use pm_io::read::{Arithmetic, Typed, TypedMatrix};
use pm_types::{Monitor, Rational, Selection, Shard, SignedLog, Tolerance};

use super::summary::{Head, MinorValue};
use crate::Report;
use crate::float_list::SUMMARY_OR_SELECTION;
use crate::shard::{ListPart, Stamped};

/// All that is known of a list of minors before its values.
#[derive(Clone, Debug)]
pub struct Outline {
    pub head: Report<Head>,
    pub selection: Selection,
    /// The number of minors in the selection, over all shards.
    pub count: u64,
    pub is_log: bool,
    pub is_complex: bool,
}

/// The type that implements [`MinorValue`] for a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueType {
    Exact,
    Real,
    Complex,
    RealLog,
    ComplexLog,
}

impl Outline {
    /// What serves in place of the list, if it is too long.
    pub fn alternatives(&self) -> Message {
        Message::advice(SUMMARY_OR_SELECTION)
    }

    pub fn value_type(&self) -> ValueType {
        match (self.is_log, self.is_complex, self.head.result.arithmetic) {
            (true, true, _) => ValueType::ComplexLog,
            (true, false, _) => ValueType::RealLog,
            (false, true, _) => ValueType::Complex,
            (false, false, Arithmetic::Exact) => ValueType::Exact,
            (false, false, Arithmetic::Float) => ValueType::Real,
        }
    }
}

/// Where minors go: a file, an array or a summary. It runs the query, whatever its type of value.
pub trait Sink {
    type Output;

    fn receive<V: MinorValue>(self, query: Query<'_, V>) -> Self::Output;
}

/// Nothing is computed until it is [sent](Self::send) to a sink.
pub struct List {
    pub outline: Outline,
    pub shard: Shard,
    /// For a shard, what stands before the values in place of the outline's head.
    pub stamped: Option<Report<Stamped<ListPart>>>,
    pub method: Method,
    pub(super) matrix: TypedMatrix,
    /// The tolerance to guarantee, and the entries as they were typed.
    pub(super) guarantee: Option<(Tolerance, Array2<Complex<Rational>>)>,
    pub(super) monitor: Monitor,
}

impl List {
    /// The number of minors in this shard.
    pub fn count(&self) -> u64 {
        let positions = self.shard.range(self.outline.count);
        positions.end - positions.start
    }

    pub fn send<S: Sink>(&self, sink: S) -> S::Output {
        match &self.matrix {
            Typed::Exact(a) => self.send_minors_of(a, sink),
            Typed::Real(a) => self.send_minors_of(a, sink),
            Typed::Complex(a) => self.send_minors_of(a, sink),
        }
    }

    fn send_minors_of<T: Scalar + MinorValue, S: Sink>(&self, a: &Array2<T>, sink: S) -> S::Output
    where
        SignedLog<T::Sign>: MinorValue,
    {
        if self.outline.is_log {
            sink.receive(self.configure(Query::logarithms(a)))
        } else {
            sink.receive(self.configure(Query::minors(a)))
        }
    }

    fn configure<'a, V: MinorValue>(&self, query: Query<'a, V>) -> Query<'a, V> {
        let query = query
            .selection(self.outline.selection.clone())
            .shard(self.shard)
            .method(self.method)
            .monitor(self.monitor.clone());
        match &self.guarantee {
            Some((tolerance, entries)) => query.tolerance(*tolerance).exact_entries(entries.clone()),
            None => query,
        }
    }
}
