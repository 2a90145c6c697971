//! Allocation: large output buffers, which may fail without aborting, and scratch space.

use ndarray::{Array2, ArrayRef2};
use pm_types::ask_for_huge_pages;

use crate::error::Error;

/// `count` copies of `value`. For a large value `vec!` unrolls its loop into kilobytes of code at
/// each use, whereas this calls `memcpy`.
#[inline(never)]
pub(crate) fn repeated<T: Copy>(value: &T, count: usize) -> Vec<T> {
    std::slice::from_ref(value).repeat(count)
}

/// The matrix with these entries, stored by rows. Unlike `Array2::from_shape_fn`, it is compiled
/// once for each type of entry and not for each closure.
#[inline(never)]
pub(crate) fn tabulate<T>((rows, cols): (usize, usize), entry: &dyn Fn(usize, usize) -> T) -> Array2<T> {
    let mut entries = Vec::with_capacity(rows * cols);
    for i in 0..rows {
        for j in 0..cols {
            entries.push(entry(i, j));
        }
    }
    Array2::from_shape_vec((rows, cols), entries).expect("one entry for each position")
}

/// `ArrayRef2::map` by way of [`tabulate`].
pub(crate) fn mapped<'a, T, U>(a: &'a ArrayRef2<T>, convert: impl Fn(&'a T) -> U) -> Array2<U> {
    tabulate(a.dim(), &|i, j| convert(&a[[i, j]]))
}

/// A vector of `count` default values.
pub(crate) fn filled<T: Clone + Default>(count: u64) -> Result<Vec<T>, Error> {
    let mut values = with_room(count)?;
    values.resize(count as usize, T::default());
    Ok(values)
}

/// An empty vector with room for `count` values.
pub(crate) fn with_room<T>(count: u64) -> Result<Vec<T>, Error> {
    let mut values = Vec::new();
    let reserved = usize::try_from(count).ok().and_then(|len| values.try_reserve_exact(len).ok());
    reserved.map(|()| values).ok_or(Error::OutOfMemory { count })
}

/// A vector of `count` zeros whose pages have not been touched, so that the page faults are spread over the
/// threads that fill it.
pub(crate) fn untouched<T: bytemuck::Zeroable>(count: u64) -> Result<Vec<T>, Error> {
    let values = usize::try_from(count).ok().and_then(|len| bytemuck::try_zeroed_vec(len).ok());
    let mut values = values.ok_or(Error::OutOfMemory { count })?;
    ask_for_huge_pages(&mut values);
    Ok(values)
}

/// A vector of `count` zeros, for the other crates that list floats.
pub fn zeros(count: u64) -> Result<Vec<f64>, Error> {
    untouched(count)
}
