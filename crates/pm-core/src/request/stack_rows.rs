//! The rows of minors of consecutive matrices of a stack, computed on one thread.

use std::ops::Range;

use ndarray::{Array2, ArrayView3, Axis};
use pm_types::InputError;

use super::scalar::Scalar;
use crate::consumers::engine::Engine;
use crate::consumers::list::Listing;
use crate::consumers::value::Value;
use crate::error::Error;
use crate::numbers::ExactComplex;
use crate::settings::Settings;
use crate::simd::LANES;

/// Prepares the matrix at an index of the stack.
pub(super) type PrepareMatrix<'a, V> =
    dyn Fn(usize, &Settings) -> Result<Box<dyn Engine<V>>, Error> + Send + Sync + 'a;

/// Gives the numbers that the floats of the matrix at an index were rounded from.
pub(super) type ExactEntries<'a> = dyn Fn(usize) -> Array2<ExactComplex> + Send + Sync + 'a;

/// Consecutive matrices of a stack, and what is asked of each.
pub(super) struct Run<'a> {
    /// Their indices in the stack.
    pub(super) matrices: Range<usize>,
    /// The number of selected minors of one matrix.
    pub(super) row_len: usize,
    pub(super) settings: Settings,
    pub(super) exact_entries: Option<&'a ExactEntries<'a>>,
}

impl Run<'_> {
    /// Fills `rows` with the minors of `matrices`, which are those of this run.
    pub(super) fn plain_rows<T: Scalar>(
        &self,
        matrices: ArrayView3<'_, T>,
        rows: &mut [T],
    ) -> Result<(), Error> {
        for (first, group) in (0..).step_by(LANES).zip(matrices.axis_chunks_iter(Axis(0), LANES)) {
            let rows = &mut rows[first * self.row_len..][..group.dim().0 * self.row_len];
            let stored = T::fill_small_rows(group, &self.settings, rows);
            for lane in (0..group.dim().0).filter(|lane| stored >> lane & 1 == 0) {
                let matrix = group.index_axis(Axis(0), lane);
                let row = &mut rows[lane * self.row_len..][..self.row_len];
                if !T::fill_small(matrix, &self.settings, None, row) {
                    let prepare = |_, settings: &Settings| T::minors(matrix, settings);
                    let index = self.matrices.start + first + lane;
                    self.with_listing(index, &prepare, &mut |listing| listing.store(row))?;
                }
            }
        }
        Ok(())
    }

    /// Fills `rows` by treating each matrix as a query of its own.
    pub(super) fn one_by_one<V: Value>(
        &self,
        rows: &mut [V],
        prepare: &PrepareMatrix<'_, V>,
    ) -> Result<(), Error> {
        for (offset, index) in self.matrices.clone().enumerate() {
            let row = &mut rows[offset * self.row_len..][..self.row_len];
            self.with_listing(index, prepare, &mut |listing| listing.store(row))?;
        }
        Ok(())
    }

    /// Prepares the matrix at `index` for `consume`. An error that is due to this matrix names it.
    pub(super) fn with_listing<V: Value>(
        &self,
        index: usize,
        prepare: &PrepareMatrix<'_, V>,
        consume: &mut dyn FnMut(Listing<'_, V>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let with_exact_entries = self
            .exact_entries
            .map(|entries| Settings { exact_entries: Some(entries(index).into()), ..self.settings.clone() });
        let settings = with_exact_entries.as_ref().unwrap_or(&self.settings);
        prepare(index, settings).and_then(|engine| consume(Listing::new(engine, settings))).map_err(|error| {
            match error {
                Error::Input(InputError::NotFinite { .. })
                | Error::Overflow { .. }
                | Error::Underflow { .. }
                | Error::RangeTooWide => Error::InStack { index, cause: Box::new(error) },
                _ => error,
            }
        })
    }
}
